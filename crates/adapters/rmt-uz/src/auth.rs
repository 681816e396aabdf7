use markirovka_core::{Error, Result, async_trait};
use markirovka_http::{Bearer, Pipeline, Reply, Request, Service};

use crate::error;

/// Every operation takes a bearer token. No quota is documented or reported.
pub(crate) struct Auth(pub(crate) Bearer);

#[async_trait]
impl Service for Auth {
    async fn authorize(&self, pipeline: &Pipeline, request: Request) -> Result<Request> {
        self.0.authorize(pipeline, request).await
    }

    async fn credential_refused(&self, sent: &Request) -> bool {
        self.0.credential_refused(sent).await
    }

    fn error(&self, reply: &Reply) -> Option<Error> {
        error::of_reply(reply)
    }
}
