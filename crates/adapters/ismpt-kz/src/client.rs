use std::fmt;

use markirovka_xtrace_protocol::Protocol;

/// A client of ИС МПТ. Clones share credentials, pacing and connections.
///
/// Use one client for a technical user: each login cancels the token of the one before.
/// Processes share one through a [`token_cache`](crate::IsmptBuilder::token_cache).
#[derive(Clone)]
pub struct Ismpt {
    pub(crate) protocol: Protocol,
}

impl fmt::Debug for Ismpt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Ismpt").field(&self.protocol).finish()
    }
}
