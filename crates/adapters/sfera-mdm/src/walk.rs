//! Reading the list of products while it changes.
//!
//! Rows are numbered, so a deletion moves all later ones up, and paging by number alone would skip
//! one. A [`Bookmark`] holds the id of the last row that was given, and the next page looks for it.

use std::fmt;

use markirovka_core::{Error, ErrorKind, Result};

use crate::{
    Sfera,
    api::{Filter, ProductRow, Rows},
    config::guesses::PAGE_ROWS,
};

/// How often a listing goes back to find its bookmark. After that it goes on by row numbers alone,
/// or a list with no steady order would never end.
const MOST_REWINDS: u32 = 5;

/// The last row that was given. Its text, `row:<number>:<rewinds>:<id>`, is a stored cursor.
pub(crate) struct Bookmark {
    row: u32,
    rewinds: u32,
    id: String,
}

impl Bookmark {
    pub(crate) fn read(cursor: &str) -> Option<Self> {
        let (row, rest) = cursor.strip_prefix("row:")?.split_once(':')?;
        let (rewinds, id) = rest.split_once(':')?;
        Some(Self { row: row.parse().ok()?, rewinds: rewinds.parse().ok()?, id: id.to_owned() })
    }

    fn is_out_of_rewinds(&self) -> bool {
        self.rewinds >= MOST_REWINDS
    }

    fn moved_to(&self, row: u32, id: String) -> Result<Self> {
        if row > self.row {
            Ok(Self { row, rewinds: self.rewinds, id })
        } else if self.is_out_of_rewinds() || (row == self.row && id == self.id) {
            Err(Error::new(ErrorKind::Decode, "the service gives the same page of products again"))
        } else {
            Ok(Self { row, rewinds: self.rewinds + 1, id })
        }
    }
}

impl fmt::Display for Bookmark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "row:{}:{}:{}", self.row, self.rewinds, self.id)
    }
}

/// The rows after a [`Bookmark`].
pub(crate) struct NextRows {
    pub(crate) rows: Vec<ProductRow>,
    pub(crate) next: Option<Bookmark>,
    pub(crate) total: Option<u32>,
}

impl Sfera {
    pub(crate) async fn rows_after(
        &self,
        last: Option<&Bookmark>,
        filter: &[Filter],
    ) -> Result<NextRows> {
        let mut start = last.map_or(1, |last| last.row);
        let (page, seen) = loop {
            let page = self.get_products(Rows::new(start, PAGE_ROWS), filter).await?;
            let Some(last) = last.filter(|last| !last.is_out_of_rewinds()) else { break (page, 0) };
            match page.items.iter().enumerate().find(|(_, item)| item.id == last.id) {
                Some((place, item)) if item.row <= last.row => break (page, place + 1),
                // Rows were added before the bookmark, so the whole page is given, repeats and all.
                Some(_) => break (page, 0),
                None if start == 1 => break (page, 0),
                None => start = start.saturating_sub(PAGE_ROWS).max(1),
            }
        };
        let mut next = None;
        if let Some(next_row) = page.next_row(start, |item| item.row)?
            && let Some(item) = page.items.last()
        {
            let id = item.id.clone();
            next = Some(match last {
                Some(last) => last.moved_to(next_row - 1, id)?,
                None => Bookmark { row: next_row - 1, rewinds: 0, id },
            });
        }
        let rows = page.items.into_iter().skip(seen).collect();
        Ok(NextRows { rows, next, total: page.total_rows })
    }

    /// All the rows to `keep`, some perhaps twice. It fails if it may have missed one.
    pub(crate) async fn all_rows(
        &self,
        filter: &[Filter],
        keep: &(impl Fn(&ProductRow) -> bool + Sync),
    ) -> Result<Vec<ProductRow>> {
        let mut kept = Vec::new();
        let mut last = None;
        loop {
            let NextRows { rows, next, .. } = self.rows_after(last.as_ref(), filter).await?;
            kept.extend(rows.into_iter().filter(keep));
            match next {
                None => return Ok(kept),
                Some(next) if next.is_out_of_rewinds() => {
                    let cause = "the list of products keeps changing its order";
                    return Err(Error::new(ErrorKind::Decode, cause));
                }
                next => last = next,
            }
        }
    }
}
