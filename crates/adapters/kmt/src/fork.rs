//! What KMT does in its own way under the neutral traits.

use markirovka_core::{Gtin, Result, Skipped, Tnved, async_trait};
use markirovka_nk_protocol::{Fork, Protocol};

use crate::{
    Kmt,
    api::{Card, Category, CategoryQuery},
};

/// Wraps the client, so that the internal trait is no part of its API.
pub(crate) struct KmtFork<'a>(pub(crate) &'a Kmt);

#[async_trait]
impl Fork for KmtFork<'_> {
    fn protocol(&self) -> &Protocol {
        &self.0.protocol
    }

    async fn own_standings(&self, gtins: &[Gtin]) -> Result<Vec<Result<Card, Skipped>>> {
        self.0.protocol.each_standing(gtins).await
    }

    async fn categories_of(&self, registered: &Tnved) -> Result<Vec<Category>> {
        self.0.categories(&CategoryQuery::default().tnved(registered.clone())).await
    }
}
