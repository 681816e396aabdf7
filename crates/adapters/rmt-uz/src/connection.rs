use markirovka_core::{Connection, Health, RawReply, RawRequest, Result, async_trait};
use markirovka_http::{Operation, Request};

use crate::{Rmt, api::DictionaryQuery, error, operations};

#[async_trait]
impl Connection for Rmt {
    async fn raw(&self, request: RawRequest) -> Result<RawReply> {
        let operation = Operation::of_raw(&operations::ALL, &request);
        let reply = self.pipeline.send(Request::raw(operation, request)).await;
        Ok(reply.map_err(error::hint_if_unreachable)?.into_raw())
    }

    fn writes(&self, request: &RawRequest) -> bool {
        Operation::of_raw(&operations::ALL, request).writes()
    }

    async fn health(&self) -> Result<Health> {
        self.dictionary(&DictionaryQuery::new("language")).await?;
        Ok(Health::default())
    }
}
