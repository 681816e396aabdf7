//! Reading the list of products while it changes.
//!
//! Rows are numbered, so a deletion moves all later ones up, past a plain row number. A [`Place`]
//! names the last row that was given, and the next page looks for it.

use std::fmt;

use markirovka_core::{Error, ErrorKind, Result};

use crate::{
    Sfera,
    api::{Filter, ProductRow, Rows},
    config::guesses::PAGE_ROWS,
};

/// A list with no steady order would send a walk back for ever. After this many times, it goes on
/// by row numbers alone.
const MOST_SETBACKS: u32 = 5;

/// The last row that was given. Its text, `row:<number>:<setbacks>:<id>`, is a stored cursor.
pub(crate) struct Place {
    row: u32,
    setbacks: u32,
    id: String,
}

impl Place {
    pub(crate) fn read(cursor: &str) -> Option<Self> {
        let (row, rest) = cursor.strip_prefix("row:")?.split_once(':')?;
        let (setbacks, id) = rest.split_once(':')?;
        Some(Self { row: row.parse().ok()?, setbacks: setbacks.parse().ok()?, id: id.to_owned() })
    }

    fn is_adrift(&self) -> bool {
        self.setbacks >= MOST_SETBACKS
    }

    fn moved_to(&self, row: u32, id: String) -> Result<Self> {
        if row > self.row {
            Ok(Self { row, setbacks: self.setbacks, id })
        } else if self.is_adrift() || (row == self.row && id == self.id) {
            Err(Error::new(ErrorKind::Decode, "the list of products does not move on"))
        } else {
            Ok(Self { row, setbacks: self.setbacks + 1, id })
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "row:{}:{}:{}", self.row, self.setbacks, self.id)
    }
}

/// The rows after a [`Place`].
pub(crate) struct Stretch {
    pub(crate) rows: Vec<ProductRow>,
    pub(crate) next: Option<Place>,
    pub(crate) total: Option<u32>,
}

impl Sfera {
    pub(crate) async fn rows_after(
        &self,
        last: Option<&Place>,
        filter: &[Filter],
    ) -> Result<Stretch> {
        let mut start = last.map_or(1, |last| last.row);
        let (page, seen) = loop {
            let page = self.get_products(Rows::new(start, PAGE_ROWS), filter).await?;
            let Some(last) = last.filter(|last| !last.is_adrift()) else { break (page, 0) };
            match page.items.iter().enumerate().find(|(_, item)| item.id == last.id) {
                Some((place, item)) if item.row <= last.row => break (page, place + 1),
                // It moved down, so nothing above it is sure to have been given.
                Some(_) => break (page, 0),
                None if start == 1 => break (page, 0),
                None => start = start.saturating_sub(PAGE_ROWS).max(1),
            }
        };
        let more = page.next_row(start, |item| item.row)?.zip(page.items.last());
        let next = more.map(|(next, item)| match last {
            Some(last) => last.moved_to(next - 1, item.id.clone()),
            None => Ok(Place { row: next - 1, setbacks: 0, id: item.id.clone() }),
        });
        let next = next.transpose()?;
        let rows = page.items.into_iter().skip(seen).collect();
        Ok(Stretch { rows, next, total: page.total_rows })
    }

    /// All the rows to `keep`, some perhaps twice. It fails if it may have missed one.
    pub(crate) async fn all_rows(
        &self,
        filter: &[Filter],
        keep: &(impl Fn(&ProductRow) -> bool + Sync),
    ) -> Result<Vec<ProductRow>> {
        let (mut kept, mut last) = (Vec::new(), None);
        loop {
            let Stretch { rows, next, .. } = self.rows_after(last.as_ref(), filter).await?;
            kept.extend(rows.into_iter().filter(keep));
            match next {
                None => return Ok(kept),
                Some(next) if next.is_adrift() => {
                    let cause = "the list of products keeps changing its order";
                    return Err(Error::new(ErrorKind::Decode, cause));
                }
                next => last = next,
            }
        }
    }
}
