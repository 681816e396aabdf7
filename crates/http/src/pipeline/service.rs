use markirovka_core::{Error, Result, async_trait};

use crate::{Limit, Pipeline, Reply, Request, Usage};

/// What the [`Pipeline`] must know of one service.
#[async_trait]
pub trait Service: Send + Sync + 'static {
    /// Adds credentials with [`Request::secret_query`], [`Request::secret_header`] or
    /// [`Request::bearer`]. It is called afresh for every attempt, except of
    /// [anonymous](Request::anonymous) requests, and may log in through `pipeline`.
    async fn authorize(&self, pipeline: &Pipeline, request: Request) -> Result<Request>;

    /// Told that the credential in `sent` drew an `Unauthorized` error. Returns whether another
    /// [`authorize`](Self::authorize) may give a better one; the request is then sent once more.
    async fn credential_refused(&self, sent: &Request) -> bool {
        let _ = sent;
        false
    }

    /// The error that `reply` stands for, if any. It sees every reply, 2xx too.
    ///
    /// Start from [`Reply::error`], and return `None` for a shape that is not the service's own:
    /// the pipeline then keeps the status and the text of anything but a 2xx or a 304. The
    /// pipeline adds the origin, scrubs secrets, and turns a write's `Unavailable`, `Timeout` and
    /// `Decode` into `OutcomeUnknown`.
    fn error(&self, reply: &Reply) -> Option<Error>;

    /// Whether `reply` is data in spite of its status, such as a 404 that lists what was not found.
    fn is_data(&self, reply: &Reply) -> bool {
        let _ = reply;
        false
    }

    /// The request limits that operations name.
    fn limits(&self) -> Vec<Limit> {
        Vec::new()
    }

    /// What the headers of `reply` say of the [reported](Limit::reported) limits.
    fn usage(&self, reply: &Reply) -> Vec<Usage> {
        let _ = reply;
        Vec::new()
    }
}
