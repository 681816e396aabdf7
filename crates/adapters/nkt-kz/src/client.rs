use markirovka_nk_protocol::Protocol;

use crate::fork::NktFork;

/// A client for NKT. Clones share credentials, quota and connections.
#[derive(Debug, Clone)]
pub struct Nkt {
    pub(crate) protocol: Protocol,
    pub(crate) fork: NktFork,
}
