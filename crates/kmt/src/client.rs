use markirovka_core::{Connection, Error, Health, RawReply, RawRequest, Result, async_trait};
use markirovka_http::Operation;
use markirovka_nk_protocol::Protocol;

/// A client for KMT. Clones share credentials, quota and connections.
#[derive(Debug, Clone)]
pub struct Kmt {
    pub(crate) protocol: Protocol,
}

impl Kmt {
    /// Checks the size of a page before it is asked for.
    pub(crate) fn check_limit(&self, of: &Operation, limit: Option<u32>, most: u32) -> Result<()> {
        if limit.is_some_and(|limit| !(1..=most).contains(&limit)) {
            let error = Error::invalid(format!("the limit must be from 1 to {most}"));
            return Err(self.protocol.refuse(of, error));
        }
        Ok(())
    }
}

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
