//! Publishing base cards. A card takes a request, which is made or mended and sent to moderation.

mod body;
mod plan;
mod progress;
mod receipt;
mod rules;
mod submit;

use markirovka_core::{
    FeedCapabilities, FeedSink, Gtin, Language, Problem, Product, Progress, Requirements, Result,
    Submission, Submitted, Tracked, async_trait,
};

use crate::{
    Natcat,
    account::Standing,
    cache::age,
    config::{codes, guesses},
    convert::OKTRU_NAME,
};

#[async_trait]
impl FeedSink for Natcat {
    fn feed_capabilities(&self) -> FeedCapabilities {
        let mut capabilities = FeedCapabilities::default();
        capabilities.update = true;
        capabilities.moderation = true;
        capabilities.selectors = vec![codes::OKTRU];
        capabilities.named_selectors = vec![(codes::OKTRU, OKTRU_NAME)];
        capabilities.settle_time = guesses::SETTLE_TIME;
        capabilities
    }

    async fn requirements(&self, product: &Product) -> Result<Requirements> {
        self.requirements_for(product).await
    }

    async fn cards(&self, gtins: &[Gtin]) -> Result<Vec<Product>> {
        let standings = self.standings(gtins, &[], age::NOW).await?;
        Ok(standings.values().filter_map(Standing::own_product).collect())
    }

    async fn check(&self, batch: &[Submission]) -> Result<Vec<Vec<Problem>>> {
        let products: Vec<_> = batch.iter().map(|submission| &submission.product).collect();
        let gtins: Vec<_> = products.iter().map(|product| product.gtin).collect();
        let names: Vec<_> = products.iter().filter_map(|product| russian_name(product)).collect();
        let standings = self.standings(&gtins, &names, age::RECENT).await?;
        let mut problems = Vec::new();
        for product in products {
            problems.push(match standings.get(&product.gtin) {
                Some(standing) => self.plan(product, standing).await?.err().unwrap_or_default(),
                None => Vec::new(),
            });
        }
        Ok(problems)
    }

    async fn submit(&self, batch: &[Submission]) -> Result<Vec<Submitted>> {
        let _lock = self.submit_lock.lock().await;
        let mut outcomes = Vec::new();
        for submission in batch {
            outcomes.push(self.submit_one(&submission.product).await?);
        }
        Ok(outcomes)
    }

    async fn progress(&self, items: &[Tracked]) -> Result<Vec<Progress>> {
        self.progress_of(items).await
    }
}

fn russian_name(product: &Product) -> Option<&str> {
    product.names.get(&Language::Ru).map(String::as_str)
}
