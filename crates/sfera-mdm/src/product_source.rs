use std::collections::{BTreeMap, BTreeSet};

use chrono::{DateTime, NaiveTime, Utc};
use markirovka_core::{
    Capabilities, Cursor, Entry, Error, ErrorKind, Fetched, Gtin, IndexPage, Listing, Product,
    ProductSource, Result, Skipped, Status, async_trait,
};

use crate::{
    Sfera,
    api::Rows,
    client::SYSTEM,
    convert::card,
    error::is_absence,
    guesses::{CHANGES_OVERLAP, END_OF_TIME, PAGE_ROWS},
};

/// `getChanges` has no pages, and is asked anew for each of ours. So ours are long.
const CHANGES_A_PAGE: usize = 2000;

#[async_trait]
impl ProductSource for Sfera {
    fn capabilities(&self) -> Capabilities {
        let mut capabilities = Capabilities::new(SYSTEM);
        capabilities.changed_since = true;
        capabilities
    }

    async fn products(&self, gtins: &[Gtin]) -> Result<Vec<Product>> {
        let distinct: BTreeSet<_> = gtins.iter().copied().collect();
        let found =
            self.gather(distinct.into_iter().map(|gtin| self.best_card(gtin)).collect()).await?;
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
    async fn best_card(&self, gtin: Gtin) -> Result<Option<Product>> {
        let mut rows = self.rows_with(&gtin).await?;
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
        match self.get_product(id).await {
            Ok(details) => Ok(Some(card::listed(id, &details))),
            Err(error) if is_absence(&error) => Ok(None),
            Err(error) if concerns_one_card(&error) => {
                Ok(Some(Err(Skipped::damaged(id, error.to_string()))))
            }
            Err(error) => Err(error),
        }
    }

    /// Rows are numbered, so a deletion moves all later ones up, past a plain cursor. This cursor,
    /// `row:<number>:<id>`, names the last row that was given, and the next page looks for it.
    async fn rows_page(&self, cursor: Option<&str>) -> Result<IndexPage> {
        let read = |cursor: &'_ str| {
            let (row, id) = cursor.strip_prefix("row:")?.split_once(':')?;
            Some((row.parse::<u32>().ok()?, id.to_owned()))
        };
        let last = cursor.map(|cursor| read(cursor).ok_or_else(foreign_cursor)).transpose()?;
        let mut start = last.as_ref().map_or(1, |(row, _)| *row);
        let (page, seen) = loop {
            let page = self.get_products(Rows::new(start, PAGE_ROWS), &[]).await?;
            let Some((row, id)) = &last else { break (page, 0) };
            match page.items.iter().enumerate().find(|(_, item)| item.id == *id) {
                Some((place, item)) if item.row <= *row => break (page, place + 1),
                // It moved down, so nothing above it is sure to have been given.
                Some(_) => break (page, 0),
                None if start == 1 => break (page, 0),
                None => start = start.saturating_sub(PAGE_ROWS).max(1),
            }
        };
        let more = page.next_row(start, |item| item.row)?;
        let next =
            more.zip(page.items.last()).map(|(next, item)| format!("row:{}:{}", next - 1, item.id));
        if next.is_some() && next.as_deref() == cursor {
            return Err(Error::new(ErrorKind::Decode, "the list ends before its stated total"));
        }
        let entries = page.items.into_iter().skip(seen).map(|item| Entry::new(item.id));
        let mut index = IndexPage::new(entries.collect(), next.map(Cursor::new));
        index.total = page.total_rows.map(u64::from);
        Ok(index)
    }

    /// Changed products in the order of their ids. The cursor is `after:<id>`.
    async fn changes_page(&self, since: DateTime<Utc>, cursor: Option<&str>) -> Result<IndexPage> {
        let after = cursor.map(|cursor| cursor.strip_prefix("after:").ok_or_else(foreign_cursor));
        let after = after.transpose()?;
        let end = END_OF_TIME.unwrap_or_default().and_time(NaiveTime::MIN).and_utc();
        let start = since.checked_sub_signed(CHANGES_OVERLAP).unwrap_or(since);
        let mut latest = BTreeMap::new();
        for change in self.get_changes(start.clamp(DateTime::UNIX_EPOCH, end)..=end).await? {
            let time = latest.entry(change.product_id).or_default();
            *time = change.changed_at.max(*time);
        }
        let total = latest.len() as u64;
        let mut rest =
            latest.into_iter().filter(|(id, _)| Some(id.as_str()) > after).map(|(id, time)| {
                let mut entry = Entry::new(id);
                entry.updated_at = time;
                entry
            });
        let entries: Vec<_> = rest.by_ref().take(CHANGES_A_PAGE).collect();
        let next = rest.next().and(entries.last()).map(|last| format!("after:{}", last.id));
        let mut index = IndexPage::new(entries, next.map(Cursor::new));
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
    Error::invalid("the cursor belongs to another listing")
}
