//! Sfera has neither moderation nor signatures, and no call that makes a whole card: see `write`.

mod packaging;
mod values;
mod write;

use std::collections::{BTreeSet, HashMap};

use futures::TryStreamExt;
use markirovka_core::{
    Choice, FeedCapabilities, FeedSink, Gtin, Product, Progress, Receipt, Requirements, Result,
    Stage, Status, Submission, Submitted, Tracked, async_trait,
};

use self::values::Stop;
use crate::{
    Sfera,
    api::{AttributeDefinition, Dictionary},
    convert::rules::{self, Lists},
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
        let gtins = Vec::from_iter(gtins.iter().copied().collect::<BTreeSet<_>>());
        let found = self.own_rows(&gtins).await?;
        let oldest = found.iter().zip(gtins).filter_map(|(rows, gtin)| Some((rows.first()?, gtin)));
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
        let stage = |gtin| match statuses.get(gtin) {
            Some(Status::Published) => Stage::Published,
            Some(_) => Stage::Draft,
            None => Stage::Absent,
        };
        Ok(gtins.iter().map(stage).map(Progress::new).collect())
    }
}

impl Sfera {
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
