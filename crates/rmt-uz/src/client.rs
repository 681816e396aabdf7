use std::{fmt, sync::Arc};

use futures::{StreamExt, TryStreamExt, stream};
use markirovka_core::{Connection, Health, RawReply, RawRequest, Result, async_trait};
use markirovka_http::{Operation, Pipeline, Request};

use crate::{api::DictionaryQuery, operations, reference::Reference};

/// A client of RMT. Clones share the token, the connections and the cached dictionaries.
#[derive(Clone)]
pub struct Rmt {
    pub(crate) pipeline: Pipeline,
    pub(crate) reference: Arc<Reference>,
}

impl Rmt {
    /// Runs as many `reads` at once as the pipeline takes, and keeps their order.
    pub(crate) async fn all<T>(
        &self,
        reads: Vec<impl Future<Output = Result<T>>>,
    ) -> Result<Vec<T>> {
        stream::iter(reads).buffered(self.pipeline.concurrency()).try_collect().await
    }
}

#[async_trait]
impl Connection for Rmt {
    async fn raw(&self, request: RawRequest) -> Result<RawReply> {
        let operation = Operation::of_raw(&operations::ALL, &request);
        Ok(self.pipeline.send(Request::raw(operation, request)).await?.into_raw())
    }

    fn writes(&self, request: &RawRequest) -> bool {
        Operation::of_raw(&operations::ALL, request).writes()
    }

    async fn health(&self) -> Result<Health> {
        self.dictionary(&DictionaryQuery::new("language")).await?;
        Ok(Health::default())
    }
}

impl fmt::Debug for Rmt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Rmt").field(&self.pipeline).finish()
    }
}
