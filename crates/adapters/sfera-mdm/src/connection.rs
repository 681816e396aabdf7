use markirovka_core::{Connection, Health, RawReply, RawRequest, Result, async_trait};
use markirovka_http::Request;

use crate::{
    Sfera,
    operations::{self, GET_PRODUCTS},
};

#[async_trait]
impl Connection for Sfera {
    async fn raw(&self, request: RawRequest) -> Result<RawReply> {
        let request = Request::raw(operations::of_raw(&request), request);
        Ok(self.pipeline.send(request).await?.into_raw())
    }

    fn writes(&self, request: &RawRequest) -> bool {
        operations::of_raw(request).writes()
    }

    async fn health(&self) -> Result<Health> {
        let one_row = serde_json::json!({ "start_row": 1, "rows": 1 });
        self.read::<serde::de::IgnoredAny>(GET_PRODUCTS.with(None, &one_row)?).await?;
        Ok(Health::default())
    }
}
