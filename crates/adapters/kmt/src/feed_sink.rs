use std::borrow::Cow;

use markirovka_core::{
    FeedCapabilities, FeedSink, Field, Gtin, Problem, Product, Progress, Requirements, Result,
    Signer, Submission, Submitted, Tracked, async_trait,
};
use markirovka_nk_protocol::neutral;

use crate::{Kmt, fork::KmtFork, permit_warnings};

#[async_trait]
impl FeedSink for Kmt {
    fn feed_capabilities(&self) -> FeedCapabilities {
        neutral::feed_capabilities(&KmtFork(self))
    }

    async fn requirements(&self, product: &Product) -> Result<Requirements> {
        neutral::requirements(&KmtFork(self), product).await
    }

    async fn cards(&self, gtins: &[Gtin]) -> Result<Vec<Product>> {
        neutral::cards(&KmtFork(self), gtins).await
    }

    async fn check(&self, batch: &[Submission]) -> Result<Vec<Vec<Problem>>> {
        neutral::check(&KmtFork(self), batch).await
    }

    async fn warnings(&self, cards: &[&Product]) -> Vec<Vec<Problem>> {
        permit_warnings::of_cards(self, cards).await
    }

    async fn submit(&self, batch: &[Submission]) -> Result<Vec<Submitted>> {
        neutral::submit(&KmtFork(self), batch).await
    }

    async fn progress(&self, items: &[Tracked]) -> Result<Vec<Progress>> {
        neutral::progress(&KmtFork(self), items).await
    }

    async fn sign(&self, items: &[Tracked], signer: &dyn Signer) -> Result<Vec<Vec<Problem>>> {
        neutral::sign(&KmtFork(self), items, signer).await
    }

    fn stored_text<'a>(&self, text: &'a str) -> Cow<'a, str> {
        neutral::stored_text(text)
    }

    fn formatted<'a>(&self, field: &Field, text: &'a str) -> Result<Cow<'a, str>, Problem> {
        neutral::formatted(field, text)
    }

    async fn issue_gtins(&self, count: usize) -> Result<Vec<Gtin>> {
        neutral::issue_gtins(&KmtFork(self), count).await
    }

    async fn issued_gtins(&self) -> Result<Vec<Gtin>> {
        neutral::issued_gtins(&KmtFork(self)).await
    }
}
