use std::collections::BTreeMap;

use chrono::{DateTime, NaiveTime, Utc};
use markirovka_core::{
    Capabilities, Cursor, Entry, Error, ErrorKind, Fetched, Gtin, IndexPage, Listing, Product,
    ProductSource, Result, Skipped, Status, async_trait,
};

use crate::{
    Sfera,
    api::ProductRow,
    client::SYSTEM,
    config::guesses::{CHANGES_OVERLAP, END_OF_TIME},
    convert::card,
    error::is_absence,
    walk::{Bookmark, NextRows},
};

/// `getChanges` has no pages and is called again for each page of a listing, so those are long.
const CHANGES_A_PAGE: usize = 2000;

#[async_trait]
impl ProductSource for Sfera {
    fn capabilities(&self) -> Capabilities {
        let mut capabilities = Capabilities::new(SYSTEM);
        capabilities.changed_since = true;
        capabilities
    }

    async fn products(&self, gtins: &[Gtin]) -> Result<Vec<Product>> {
        let rows = self.rows_with(gtins).await?;
        let cards = rows.into_iter().map(|(gtin, rows)| self.best_card(gtin, rows));
        let found = self.gather(cards.collect()).await?;
        Ok(found.into_iter().flatten().collect())
    }

    async fn index(&self, listing: &Listing) -> Result<IndexPage> {
        let cursor = listing.cursor.as_ref().map(Cursor::as_str);
        match listing.changed_since {
            Some(since) => self.changes_page(since, cursor).await,
            None => self.rows_page(cursor).await,
        }
    }

    async fn fetch(&self, ids: &[String]) -> Result<Fetched> {
        let found = self.gather(ids.iter().map(|id| self.card_with_id(id)).collect()).await?;
        Ok(found.into_iter().flatten().collect())
    }
}

impl Sfera {
    async fn best_card(&self, gtin: Gtin, mut rows: Vec<ProductRow>) -> Result<Option<Product>> {
        rows.sort_by_key(|row| !self.owns(row));
        for row in &rows {
            match self.product_at(row, gtin).await {
                Ok(card) if self.owns(row) || card.status == Status::Published => {
                    return Ok(Some(card));
                }
                Err(error) if !is_absence(&error) => return Err(error),
                _ => {}
            }
        }
        Ok(None)
    }

    async fn card_with_id(&self, id: &str) -> Result<Option<Result<Product, Skipped>>> {
        match self.read_card(id).await {
            Ok(card) => Ok(Some(card::listed(id, &card))),
            Err(error) if is_absence(&error) => Ok(None),
            Err(error) if concerns_one_card(&error) => {
                Ok(Some(Err(Skipped::damaged(id, error.to_string()))))
            }
            Err(error) => Err(error),
        }
    }

    async fn rows_page(&self, cursor: Option<&str>) -> Result<IndexPage> {
        let last = match cursor {
            Some(cursor) => Some(Bookmark::read(cursor).ok_or_else(foreign_cursor)?),
            None => None,
        };
        let NextRows { rows, next, total } = self.rows_after(last.as_ref(), &[]).await?;
        let entries = rows.into_iter().map(|row| Entry::new(row.id)).collect();
        let mut index = IndexPage::new(entries, next.map(|next| Cursor::new(next.to_string())));
        index.total = total.map(u64::from);
        Ok(index)
    }

    /// Changed products in the order of their ids. The cursor is `after:<id>`.
    async fn changes_page(&self, since: DateTime<Utc>, cursor: Option<&str>) -> Result<IndexPage> {
        let after = match cursor {
            Some(cursor) => Some(cursor.strip_prefix("after:").ok_or_else(foreign_cursor)?),
            None => None,
        };
        let end = END_OF_TIME.unwrap_or_default().and_time(NaiveTime::MIN).and_utc();
        let start = since.checked_sub_signed(CHANGES_OVERLAP).unwrap_or(since);
        let mut latest: BTreeMap<String, Option<DateTime<Utc>>> = BTreeMap::new();
        for change in self.get_changes(start.clamp(DateTime::UNIX_EPOCH, end)..=end).await? {
            let time = latest.entry(change.product_id).or_default();
            *time = change.changed_at.max(*time);
        }
        let total = latest.len() as u64;
        if let Some(after) = after {
            latest.retain(|id, _| id.as_str() > after);
        }
        let has_more = latest.len() > CHANGES_A_PAGE;
        let mut entries = Vec::new();
        for (id, time) in latest.into_iter().take(CHANGES_A_PAGE) {
            let mut entry = Entry::new(id);
            entry.updated_at = time;
            entries.push(entry);
        }
        let next = match entries.last() {
            Some(last) if has_more => Some(Cursor::new(format!("after:{}", last.id))),
            _ => None,
        };
        let mut index = IndexPage::new(entries, next);
        index.total = Some(total);
        Ok(index)
    }
}

/// A field of the card cannot be decoded, or the service itself bars this card. A gateway's page has
/// neither a path nor a code.
fn concerns_one_card(error: &Error) -> bool {
    match error.kind() {
        ErrorKind::Decode => error.path().is_some(),
        ErrorKind::Forbidden => error.code().is_some(),
        _ => false,
    }
}

fn foreign_cursor() -> Error {
    Error::invalid("the cursor belongs to another listing; start this one without it")
}
