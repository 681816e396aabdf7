use std::{fmt, sync::Arc};

use futures::{StreamExt, TryStreamExt, stream};
use markirovka_core::Result;
use markirovka_http::Pipeline;
use tokio::sync::Mutex;

use crate::cache::Cache;

/// A client of the National Catalog. Clones share the connections and the cache.
#[derive(Clone)]
pub struct Natcat {
    pub(crate) pipeline: Pipeline,
    pub(crate) cache: Arc<Cache>,
    /// Held during a submission, so that two tasks cannot both find no request and make one.
    pub(crate) submit_lock: Arc<Mutex<()>>,
}

impl Natcat {
    /// Runs as many `reads` at once as the pipeline takes, and keeps their order.
    pub(crate) async fn all<T>(
        &self,
        reads: Vec<impl Future<Output = Result<T>>>,
    ) -> Result<Vec<T>> {
        stream::iter(reads).buffered(self.pipeline.concurrency()).try_collect().await
    }
}

impl fmt::Debug for Natcat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Natcat").field(&self.pipeline).finish()
    }
}
