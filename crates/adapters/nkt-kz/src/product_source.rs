use markirovka_core::{
    Capabilities, Fetched, Gtin, IndexPage, Listing, Product, ProductSource, Result, async_trait,
};
use markirovka_nk_protocol::neutral;

use crate::Nkt;

#[async_trait]
impl ProductSource for Nkt {
    fn capabilities(&self) -> Capabilities {
        neutral::capabilities(&self.fork)
    }

    async fn products(&self, gtins: &[Gtin]) -> Result<Vec<Product>> {
        neutral::products(&self.fork, gtins).await
    }

    async fn index(&self, listing: &Listing) -> Result<IndexPage> {
        neutral::index(&self.fork, listing).await
    }

    async fn fetch(&self, ids: &[String]) -> Result<Fetched> {
        neutral::fetch(&self.fork, ids).await
    }
}
