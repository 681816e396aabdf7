use markirovka_core::{Connection, ErrorKind, Health, RawReply, RawRequest, Result, async_trait};
use markirovka_http::{Operation, Request};

use crate::{Protocol, api::OrderFilter, operations};

#[async_trait]
impl Connection for Protocol {
    async fn raw(&self, request: RawRequest) -> Result<RawReply> {
        let operation = self.operation_of(&request);
        Ok(self.pipeline.send(Request::raw(operation, request)).await?.into_raw())
    }

    fn writes(&self, request: &RawRequest) -> bool {
        self.operation_of(request).writes()
    }

    async fn health(&self) -> Result<Health> {
        let mut health = Health::default();
        if let Some(tin) = &self.settings.tin
            && self.access.api_key().is_some()
        {
            match self.check_api_key(tin).await {
                Ok(check) if check.is_tin_correct => {
                    health.credential_expires_at = check.expires_on;
                    return Ok(health);
                }
                Ok(_) => return Err(self.foreign_key(tin)),
                // In ИС МПТ the check needs a role that most users lack.
                Err(error) if error.kind() == ErrorKind::Forbidden => {}
                Err(error) => return Err(error),
            }
        }
        self.orders_page(&OrderFilter::default().limit(1)).await?;
        Ok(health)
    }
}

impl Protocol {
    fn operation_of(&self, request: &RawRequest) -> Operation {
        let known = [operations::ALL.as_slice(), self.installation.own_operations].concat();
        Operation::of_raw(&known, request)
    }
}
