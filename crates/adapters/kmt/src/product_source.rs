use markirovka_core::{
    Capabilities, Fetched, Gtin, IndexPage, Listing, Product, ProductSource, Result, async_trait,
};
use markirovka_nk_protocol::neutral;

use crate::{Kmt, fork::KmtFork};

#[async_trait]
impl ProductSource for Kmt {
    fn capabilities(&self) -> Capabilities {
        neutral::capabilities(&KmtFork(self))
    }

    async fn products(&self, gtins: &[Gtin]) -> Result<Vec<Product>> {
        neutral::products(&KmtFork(self), gtins).await
    }

    async fn index(&self, listing: &Listing) -> Result<IndexPage> {
        neutral::index(&KmtFork(self), listing).await
    }

    async fn fetch(&self, ids: &[String]) -> Result<Fetched> {
        neutral::fetch(&KmtFork(self), ids).await
    }
}
