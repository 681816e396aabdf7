use std::sync::Arc;

use markirovka_core::{
    Connection, Health, RawReply, RawRequest, Result, Skipped, Tnved, async_trait,
};
use markirovka_nk_protocol::{CardKey, Fork, Protocol};

use crate::{
    api::{Card, Category, ListedCard},
    own_cards::{self, Learned},
};

/// A client for NKT. Clones share credentials, quota and connections.
#[derive(Debug, Clone)]
pub struct Nkt {
    pub(crate) protocol: Protocol,
    pub(crate) learned: Arc<Learned>,
}

#[async_trait]
impl Connection for Nkt {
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

#[doc(hidden)]
#[async_trait]
impl Fork for Nkt {
    fn protocol(&self) -> &Protocol {
        &self.protocol
    }

    async fn own_cards(&self, keys: &[CardKey]) -> Result<Vec<Result<Card, Skipped>>> {
        own_cards::read(self, keys).await
    }

    fn listed(&self, rows: &[ListedCard]) {
        self.learned.keep_rows(rows);
    }

    /// `categories` has no filter, and its tree does not say which codes lead where.
    async fn categories_of(&self, _registered: &Tnved) -> Result<Vec<Category>> {
        Ok(Vec::new())
    }
}
