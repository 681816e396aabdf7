use std::{fmt, sync::Arc};

use futures::{StreamExt, TryStreamExt, stream};
use markirovka_core::Result;
use markirovka_http::Pipeline;

use crate::cache::Cache;

/// A client of RMT. Clones share the token, the connections and the cached dictionaries.
#[derive(Clone)]
pub struct Rmt {
    pub(crate) pipeline: Pipeline,
    pub(crate) cache: Arc<Cache>,
}

impl Rmt {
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
