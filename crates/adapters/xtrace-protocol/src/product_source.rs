//! [`ProductSource`] over the product registry.

use std::collections::{BTreeMap, BTreeSet};

use chrono::{DateTime, SubsecRound, TimeDelta, Utc};
use futures::{StreamExt, TryStreamExt, stream};
use markirovka_core::{
    Capabilities, Cursor, Entry, Error, ErrorKind, Fetched, Gtin, IndexPage, Listing, Product,
    ProductSource, Result, Skipped, async_trait,
};

use crate::{
    Protocol,
    api::{CardStatus, GtinFilter, ProductFilter, ProductGroup, ProductMatch},
    config::guesses,
    convert,
    error::found,
};

#[async_trait]
impl ProductSource for Protocol {
    fn capabilities(&self) -> Capabilities {
        let mut capabilities = Capabilities::new(self.system());
        capabilities.changed_since = true;
        capabilities
    }

    async fn products(&self, gtins: &[Gtin]) -> Result<Vec<Product>> {
        let distinct: BTreeSet<Gtin> = gtins.iter().copied().collect();
        let reads = stream::iter(distinct).map(|gtin| self.best_card(gtin));
        let cards: Vec<_> = reads.buffered(self.pipeline.concurrency()).try_collect().await?;
        Ok(cards.into_iter().flatten().collect())
    }

    /// A page is one product group, and the cursor names the next.
    async fn index(&self, listing: &Listing) -> Result<IndexPage> {
        let groups = self.listed_groups().await?;
        let start = match &listing.cursor {
            Some(cursor) => (groups.iter().position(|group| group.as_str() == cursor.as_str()))
                .ok_or_else(|| Error::invalid("the cursor is not of this listing"))?,
            None => 0,
        };
        let since = listing.changed_since.and_then(|it| it.checked_sub_signed(guesses::CLOCK_SKEW));
        let mut any_allowed = listing.cursor.is_some();
        let mut refusal = None;
        for (position, group) in groups.iter().enumerate().skip(start) {
            match self.entries(group, since).await {
                Ok(entries) if entries.is_empty() => any_allowed = true,
                Ok(entries) => {
                    let next = groups.get(position + 1).map(|next| Cursor::new(next.as_str()));
                    return Ok(IndexPage::new(entries, next));
                }
                Err(error) if is_not_ours(&error, group) => refusal = Some(error),
                Err(error) => return Err(error),
            }
        }
        match refusal {
            Some(error) if !any_allowed => Err(error),
            _ => Ok(IndexPage::new(Vec::new(), None)),
        }
    }

    async fn fetch(&self, ids: &[String]) -> Result<Fetched> {
        let distinct: BTreeSet<String> = ids.iter().cloned().collect();
        let reads = stream::iter(distinct).map(|id| self.named_card(id));
        let cards: Vec<_> = reads.buffered(self.pipeline.concurrency()).try_collect().await?;
        Ok(cards.into_iter().flatten().collect())
    }
}

/// Whether the service refused a product group because the account or the environment lacks it.
fn is_not_ours(error: &Error, group: &ProductGroup) -> bool {
    let text = error.to_string();
    let names_group = text.contains("productGroup") || text.contains(group.as_str());
    error.code().is_some()
        && (error.kind() == ErrorKind::Forbidden
            || (error.kind() == ErrorKind::Invalid && names_group))
}

/// Splits the period of `filter` in two, the later half first.
fn halves(filter: ProductFilter) -> Option<[ProductFilter; 2]> {
    let from = filter.updated_at_from.unwrap_or(DateTime::UNIX_EPOCH);
    let span = filter.updated_at_to.unwrap_or_else(Utc::now) - from;
    let middle = (span > TimeDelta::milliseconds(2)).then(|| (from + span / 2).trunc_subsecs(3))?;
    Some([filter.clone().updated_at_from(middle), filter.updated_at_to(middle)])
}

impl Protocol {
    async fn listed_groups(&self) -> Result<Vec<ProductGroup>> {
        if self.settings.groups_are_guessed
            && let Some(tin) = &self.settings.tin
        {
            match self.party(tin).await {
                Ok(Some(mut party)) if !party.product_groups.is_empty() => {
                    party.product_groups.sort();
                    party.product_groups.dedup();
                    return Ok(party.product_groups);
                }
                Err(error) if error.kind() != ErrorKind::Forbidden => return Err(error),
                _ => {}
            }
        }
        Ok(self.settings.product_groups.clone())
    }

    /// The list has no pages, so one that is too large for a reply is read period by period.
    async fn entries(
        &self,
        group: &ProductGroup,
        since: Option<DateTime<Utc>>,
    ) -> Result<Vec<Entry>> {
        let mut whole = ProductFilter::new(group.clone());
        whole.inn = self.settings.tin.clone();
        whole.updated_at_from = since;
        let mut periods = vec![whole];
        let mut changed = BTreeMap::new();
        while let Some(filter) = periods.pop() {
            match found(self.search_products(&filter).await) {
                Ok(cards) => changed.extend(
                    cards.into_iter().flatten().map(|it| (it.id, it.updated_at.or(it.created_at))),
                ),
                Err(error) if error.kind() == ErrorKind::TooLarge => {
                    periods.extend(halves(filter).ok_or(error)?);
                }
                Err(error) => return Err(error),
            }
        }
        let entry = |(id, updated_at)| {
            let mut entry = Entry::new(id);
            entry.updated_at = updated_at;
            entry
        };
        Ok(changed.into_iter().map(entry).collect())
    }

    async fn matches(&self, gtin: Gtin) -> Result<Vec<ProductMatch>> {
        let matches = self.products_by_gtin(GtinFilter::new(gtin)).try_collect().await;
        Ok(found(matches)?.unwrap_or_default())
    }

    /// The account's own card of `gtin`, or else a published one. Without a taxpayer number in the
    /// settings, any card may be the account's.
    async fn best_card(&self, gtin: Gtin) -> Result<Option<Product>> {
        let is_foreign =
            |card: &ProductMatch| self.settings.tin.is_some() && card.inn != self.settings.tin;
        let is_withdrawn = |card: &ProductMatch| {
            card.status.as_ref().is_none_or(|status| status.code != Some(CardStatus::Published))
        };
        let best = (self.matches(gtin).await?.into_iter())
            .filter(|card| card.gtin == Some(gtin) && !(is_foreign(card) && is_withdrawn(card)))
            .min_by_key(|card| (is_foreign(card), is_withdrawn(card)));
        let Some(best) = best else { return Ok(None) };
        let Some(mut card) = found(self.product_card(&best.id).await)? else { return Ok(None) };
        card.gtin = Some(gtin);
        Ok(convert::product(card, best.product_name).ok())
    }

    /// A card has no name of its own, so a search by its GTIN supplies that.
    async fn named_card(&self, id: String) -> Result<Option<Result<Product, Skipped>>> {
        let card = match found(self.product_card(&id).await) {
            Ok(Some(card)) => card,
            Ok(None) => return Ok(None),
            Err(error) if error.kind() == ErrorKind::Decode && error.path().is_some() => {
                return Ok(Some(Err(Skipped::damaged(id, error.to_string()))));
            }
            Err(error) => return Err(error),
        };
        let matches = match card.gtin {
            Some(gtin) => self.matches(gtin).await?,
            None => Vec::new(),
        };
        let names = matches.into_iter().find(|it| it.id == card.id).map(|it| it.product_name);
        Ok(Some(convert::product(card, names.unwrap_or_default())))
    }
}
