use std::sync::Arc;

use markirovka_core::{Error, Result};
use markirovka_http::Operation;
use markirovka_nk_protocol::Protocol;

use crate::permit_warnings::KnownPermits;

/// A client for KMT. Clones share credentials, quota and connections.
#[derive(Debug, Clone)]
pub struct Kmt {
    pub(crate) protocol: Protocol,
    pub(crate) permits: Arc<KnownPermits>,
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
