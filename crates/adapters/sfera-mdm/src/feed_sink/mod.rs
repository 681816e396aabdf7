//! Sfera has neither moderation nor signatures, and no call that makes a whole card: see `write`.

mod packaging;
mod values;
mod write;

use std::collections::HashMap;

use futures::TryStreamExt;
use markirovka_core::{
    Choice, FeedCapabilities, FeedSink, Gtin, Product, Progress, Receipt, Requirements, Result,
    Stage, Status, Submission, Submitted, Tracked, async_trait,
};

use self::values::Stop;
use crate::{
    Sfera,
    api::{AttributeDefinition, Dictionary},
    convert::{
        card, names,
        rules::{self, Lists},
    },
    error::is_absence,
};

/// Sfera has hundreds of dictionaries, at a request each. The values of further attributes are
/// checked by the service alone.
const MOST_DICTIONARIES: usize = 50;

#[async_trait]
impl FeedSink for Sfera {
    fn feed_capabilities(&self) -> FeedCapabilities {
        let mut capabilities = FeedCapabilities::default();
        capabilities.update = true;
        capabilities
    }

    async fn requirements(&self, _: &Product) -> Result<Requirements> {
        let definitions = rules::distinct(self.stream_attributes(None, &[]).try_collect().await?);
        Ok(rules::requirements(&definitions, &self.lists(&definitions).await?))
    }

    async fn cards(&self, gtins: &[Gtin]) -> Result<Vec<Product>> {
        let found = self.own_rows(gtins).await?;
        let oldest = found.iter().filter_map(|(gtin, rows)| Some((rows.first()?, *gtin)));
        self.gather(oldest.map(|(row, gtin)| self.product_at(row, gtin)).collect()).await
    }

    async fn submit(&self, batch: &[Submission]) -> Result<Vec<Submitted>> {
        let mut outcomes = Vec::with_capacity(batch.len());
        for submission in batch {
            outcomes.push(match self.write_card(submission).await {
                Ok(id) => Submitted::Accepted(Receipt::new(id)),
                Err(Stop::Refused(problems)) => Submitted::Refused(problems),
                Err(Stop::Failed(error)) => return Err(error),
            });
        }
        Ok(outcomes)
    }

    async fn progress(&self, items: &[Tracked]) -> Result<Vec<Progress>> {
        let gtins: Vec<_> = items.iter().map(|item| item.gtin).collect();
        let cards = self.cards(&gtins).await?;
        let statuses: HashMap<_, _> =
            cards.into_iter().map(|card| (card.gtin, card.status)).collect();
        let stages = items.iter().map(|item| self.stage(item, statuses.get(&item.gtin)));
        Ok(self.gather(stages.collect()).await?.into_iter().map(Progress::new).collect())
    }
}

impl Sfera {
    async fn stage(&self, item: &Tracked, listed: Option<&Status>) -> Result<Stage> {
        Ok(match listed {
            Some(Status::Published) => Stage::Published,
            Some(_) => Stage::Draft,
            None if self.is_held(item).await? => Stage::Processing,
            None => Stage::Absent,
        })
    }

    /// Whether the receipt's product is there. The manual does not say how soon the list shows it.
    async fn is_held(&self, item: &Tracked) -> Result<bool> {
        let Some(receipt) = &item.receipt else { return Ok(false) };
        let details = match self.get_product(receipt.as_str()).await {
            Err(error) if is_absence(&error) => return Ok(false),
            details => details?,
        };
        let given = card::gtin_among(&details.attributes).and_then(Result::ok);
        let marked = details.name.as_deref().and_then(names::unfinished).map(|(_, gtin)| gtin);
        Ok(given.or(marked) == Some(item.gtin))
    }

    /// The values of the attributes whose `lov_data` is the id or name of a dictionary.
    async fn lists(&self, definitions: &[AttributeDefinition]) -> Result<Lists> {
        let dictionaries: Vec<Dictionary> = self.stream_dictionaries().try_collect().await?;
        let listed =
            definitions.iter().filter(|one| one.list_only == Some(true)).filter_map(|one| {
                let key = one.list_parameters.as_ref()?;
                let is_meant = |it: &&Dictionary| it.id == *key || it.name.as_ref() == Some(key);
                Some(self.list_of(&one.id, &dictionaries.iter().find(is_meant)?.id))
            });
        let lists = self.gather(listed.take(MOST_DICTIONARIES).collect()).await?;
        Ok(lists.into_iter().filter(|(_, choices)| !choices.is_empty()).collect())
    }

    async fn list_of(
        &self,
        definition_id: &str,
        dictionary_id: &str,
    ) -> Result<(String, Vec<Choice>)> {
        let entries: Vec<_> = self.stream_dictionary(dictionary_id).try_collect().await?;
        Ok((definition_id.to_owned(), entries.into_iter().filter_map(rules::choice).collect()))
    }
}
