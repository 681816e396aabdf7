use std::borrow::Cow;

use markirovka_core::{
    FeedCapabilities, FeedSink, Field, Gtin, Problem, Product, Progress, Requirements, Result,
    Signer, Submission, Submitted, Tracked, async_trait,
};
use markirovka_nk_protocol::neutral;

use crate::{Nkt, operations::FEED_PRODUCT_SIGN_PKCS};

#[async_trait]
impl FeedSink for Nkt {
    fn feed_capabilities(&self) -> FeedCapabilities {
        neutral::feed_capabilities(&self.fork)
    }

    async fn requirements(&self, product: &Product) -> Result<Requirements> {
        neutral::requirements(&self.fork, product).await
    }

    async fn cards(&self, gtins: &[Gtin]) -> Result<Vec<Product>> {
        neutral::cards(&self.fork, gtins).await
    }

    async fn check(&self, batch: &[Submission]) -> Result<Vec<Vec<Problem>>> {
        neutral::check(&self.fork, batch).await
    }

    async fn submit(&self, batch: &[Submission]) -> Result<Vec<Submitted>> {
        neutral::submit(&self.fork, batch).await
    }

    async fn progress(&self, items: &[Tracked]) -> Result<Vec<Progress>> {
        neutral::progress(&self.fork, items).await
    }

    async fn sign(&self, items: &[Tracked], signer: &dyn Signer) -> Result<Vec<Vec<Problem>>> {
        neutral::sign(&self.fork, items, signer).await.map_err(|error| {
            let sent_detached = error.operation() == Some(FEED_PRODUCT_SIGN_PKCS.name);
            if sent_detached && error.status() == Some(501) {
                error.context("this catalog needs a signer that makes enveloped XML")
            } else {
                error
            }
        })
    }

    fn stored_text<'a>(&self, text: &'a str) -> Cow<'a, str> {
        neutral::stored_text(text)
    }

    fn formatted<'a>(&self, field: &Field, text: &'a str) -> Result<Cow<'a, str>, Problem> {
        neutral::formatted(field, text)
    }

    async fn issue_gtins(&self, count: usize) -> Result<Vec<Gtin>> {
        neutral::issue_gtins(&self.fork, count).await
    }

    async fn issued_gtins(&self) -> Result<Vec<Gtin>> {
        neutral::issued_gtins(&self.fork).await
    }
}
