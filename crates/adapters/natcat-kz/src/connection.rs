use markirovka_core::{Connection, Health, RawReply, RawRequest, Result, async_trait};
use markirovka_http::{Operation, Request};

use crate::{Natcat, operations};

#[async_trait]
impl Connection for Natcat {
    async fn raw(&self, request: RawRequest) -> Result<RawReply> {
        let operation = Operation::of_raw(&operations::ALL, &request);
        let operation = operation.limited_by(&[operations::LIMIT]);
        Ok(self.pipeline.send(Request::raw(operation, request)).await?.into_raw())
    }

    fn writes(&self, request: &RawRequest) -> bool {
        Operation::of_raw(&operations::ALL, request).writes()
    }

    async fn health(&self) -> Result<Health> {
        self.request_page(None, 1, 1).await?;
        Ok(Health::default())
    }
}
