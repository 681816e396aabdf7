use markirovka_core::{Connection, Health, RawReply, RawRequest, Result, async_trait};
use markirovka_http::{Operation, Request};

use crate::{Asl, api::OrderFilter, operations, taxpayer::foreign_key};

#[async_trait]
impl Connection for Asl {
    async fn raw(&self, request: RawRequest) -> Result<RawReply> {
        let operation = Operation::of_raw(&operations::ALL, &request);
        Ok(self.pipeline.send(Request::raw(operation, request)).await?.into_raw())
    }

    fn writes(&self, request: &RawRequest) -> bool {
        Operation::of_raw(&operations::ALL, request).writes()
    }

    async fn health(&self) -> Result<Health> {
        let mut health = Health::default();
        match self.settings.tin.as_ref().filter(|_| self.access.api_key().is_some()) {
            Some(tin) => {
                let check = self.check_api_key(tin).await?;
                if !check.is_tin_correct {
                    return Err(foreign_key(tin));
                }
                health.credential_expires_at = check.expires_on;
            }
            None => {
                self.orders_page(&OrderFilter::default().limit(1)).await?;
            }
        }
        Ok(health)
    }
}
