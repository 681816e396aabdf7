//! What NKT does in its own way. It is not the client itself, so that the trait stays internal.

use std::sync::Arc;

use markirovka_core::{Result, Skipped, Tnved, async_trait};
use markirovka_nk_protocol::{
    CardKey, Fork, Protocol,
    model::{Card, Category, ListedCard},
};

use crate::own_cards::OwnCards;

#[derive(Debug, Clone)]
pub(crate) struct NktFork {
    pub(crate) protocol: Protocol,
    pub(crate) own_cards: Arc<OwnCards>,
}

#[async_trait]
impl Fork for NktFork {
    fn protocol(&self) -> &Protocol {
        &self.protocol
    }

    async fn own_cards(&self, keys: &[CardKey]) -> Result<Vec<Result<Card, Skipped>>> {
        self.own_cards.read(&self.protocol, keys).await
    }

    fn listed(&self, rows: &[ListedCard]) {
        self.own_cards.keep_rows(rows);
    }

    /// `categories` has no filter, and its tree does not say which codes lead where.
    async fn categories_of(&self, _registered: &Tnved) -> Result<Vec<Category>> {
        Ok(Vec::new())
    }
}
