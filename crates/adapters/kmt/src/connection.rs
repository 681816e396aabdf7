use markirovka_core::{Connection, Health, RawReply, RawRequest, Result, async_trait};

use crate::Kmt;

#[async_trait]
impl Connection for Kmt {
    async fn raw(&self, request: RawRequest) -> Result<RawReply> {
        self.protocol.raw(request).await
    }

    fn writes(&self, request: &RawRequest) -> bool {
        self.protocol.writes(request)
    }

    async fn health(&self) -> Result<Health> {
        self.protocol.health().await
    }
}
