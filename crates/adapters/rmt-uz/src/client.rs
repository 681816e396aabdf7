use std::{fmt, sync::Arc};

use futures::{StreamExt, TryStreamExt, stream};
use markirovka_core::Result;
use markirovka_http::{Pipeline, Reply, Request};
use serde::de::DeserializeOwned;

use crate::{cache::Cache, error};

/// A client of RMT. Clones share the token, the connections and the cached dictionaries.
#[derive(Clone)]
pub struct Rmt {
    pub(crate) pipeline: Pipeline,
    pub(crate) cache: Arc<Cache>,
}

impl Rmt {
    /// Sends `request`. If RMT does not answer, the error says that it is probably retired.
    pub(crate) async fn send(&self, request: Request) -> Result<Reply> {
        let reply = self.pipeline.send(request).await.map_err(error::hint_if_unreachable)?;
        if error::is_page(&reply) && reply.body().trim_ascii_start().starts_with(b"<") {
            return Err(error::with_retirement_hint(error::missing_in_reply(&reply, "data")));
        }
        Ok(reply)
    }

    pub(crate) async fn json<T: DeserializeOwned>(&self, request: Request) -> Result<T> {
        self.send(request).await?.json()
    }

    /// Runs as many `reads` at once as the pipeline takes, and keeps their order.
    pub(crate) async fn read_all<T>(
        &self,
        reads: Vec<impl Future<Output = Result<T>>>,
    ) -> Result<Vec<T>> {
        stream::iter(reads).buffered(self.pipeline.concurrency()).try_collect().await
    }
}

impl fmt::Debug for Rmt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Rmt").field(&self.pipeline).finish()
    }
}
