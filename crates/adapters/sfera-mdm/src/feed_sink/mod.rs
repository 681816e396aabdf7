//! Sfera has neither moderation nor signatures, and no call that makes a whole card: see `write`.

mod check;
mod fields;
mod packaging;
mod refusal;
mod values;
mod write;

use std::{collections::HashMap, sync::Arc};

use futures::TryStreamExt;
use markirovka_core::{
    Choice, FeedCapabilities, FeedSink, Gtin, Problem, Product, Progress, Receipt, Requirements,
    Result, Stage, Status, Submission, Submitted, Tracked, async_trait,
};

use self::refusal::WriteError;
use crate::{
    Sfera,
    api::{AttributeDefinition, Dictionary},
    convert::{
        card, names,
        rules::{self, Lists},
    },
    definitions::Definitions,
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
        let definitions = rules::distinct(self.read_definitions().await?.all());
        Ok(rules::requirements(&definitions, &self.lists(&definitions).await?))
    }

    async fn cards(&self, gtins: &[Gtin]) -> Result<Vec<Product>> {
        let found = self.own_rows(gtins).await?;
        let mut reads = Vec::new();
        for (gtin, rows) in &found {
            if let Some(oldest) = rows.first() {
                reads.push(self.product_at(oldest, *gtin));
            }
        }
        self.gather(reads).await
    }

    async fn check(&self, batch: &[Submission]) -> Result<Vec<Vec<Problem>>> {
        let definitions = match self.memory.recent_definitions() {
            Some(definitions) => definitions,
            None => self.read_definitions().await?,
        };
        let problems = |submission| self.check_card(submission, &definitions).err();
        Ok(batch.iter().map(problems).map(Option::unwrap_or_default).collect())
    }

    async fn submit(&self, batch: &[Submission]) -> Result<Vec<Submitted>> {
        let mut outcomes = Vec::with_capacity(batch.len());
        for submission in batch {
            outcomes.push(match self.write_card(submission).await {
                Ok(id) => Submitted::Accepted(Receipt::new(id)),
                Err(WriteError::Refused(problems)) => Submitted::Refused(problems),
                Err(WriteError::Failed(error) | WriteError::Unclear(_, error)) => {
                    return Err(error);
                }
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
    /// Reads all of Sfera's attribute definitions, and remembers them for `check`.
    async fn read_definitions(&self) -> Result<Arc<Definitions>> {
        let mut all: Vec<_> = self.stream_attributes(None, &[]).try_collect().await?;
        // Templates repeat a name. The definition that all categories share then comes first.
        all.sort_by_key(|definition| !rules::is_shared(definition));
        let definitions = Arc::new(Definitions::new(all));
        self.memory.note_definitions(definitions.clone());
        Ok(definitions)
    }

    async fn stage(&self, item: &Tracked, listed: Option<&Status>) -> Result<Stage> {
        Ok(match listed {
            Some(Status::Published) => Stage::Published,
            Some(_) => Stage::Draft,
            None if self.has_unlisted_product(item).await? => Stage::Processing,
            None => Stage::Absent,
        })
    }

    /// Whether the receipt's product is there. The manual does not say how soon the list shows it.
    async fn has_unlisted_product(&self, item: &Tracked) -> Result<bool> {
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
        let mut reads = Vec::new();
        for definition in definitions.iter().filter(|it| it.list_only == Some(true)) {
            let Some(key) = &definition.list_parameters else { continue };
            let is_named = |it: &&Dictionary| it.id == *key || it.name.as_ref() == Some(key);
            if let Some(dictionary) = dictionaries.iter().find(is_named) {
                reads.push(self.list_of(&definition.id, &dictionary.id));
            }
        }
        reads.truncate(MOST_DICTIONARIES);
        let lists = self.gather(reads).await?;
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
