//! Finds given cards in `product-list`, which has no filter but the date.

use std::collections::{HashMap, HashSet};

use chrono::{DateTime, Utc};
use markirovka_core::{Error, ErrorKind, Result};
use markirovka_nk_protocol::{
    CardKey, Protocol,
    model::{CardList, ListedCard},
};

use crate::operations::{PRODUCT_LIST, ROWS_IN_A_PAGE};

const MOST_PASSES: usize = 5;

/// By the card's id.
pub(super) type Rows = HashMap<u64, ListedCard>;

/// When the cards last changed. The default is any time.
#[derive(Clone, Copy, Default)]
pub(super) struct Period {
    pub(super) from: Option<DateTime<Utc>>,
    pub(super) to: Option<DateTime<Utc>>,
}

struct Search {
    lacking: HashSet<CardKey>,
    found: Rows,
}

/// The rows of `keys` within `period`. A card counts as absent only after a pass that saw every
/// row, since one that was missed would be created again.
pub(super) async fn rows(
    protocol: &Protocol,
    keys: HashSet<CardKey>,
    period: Period,
) -> Result<Rows> {
    let mut search = Search { lacking: keys, found: Rows::new() };
    for _ in 0..MOST_PASSES {
        if search.pass(protocol, period).await? || search.lacking.is_empty() {
            return Ok(search.found);
        }
    }
    let error = Error::new(
        ErrorKind::Conflict,
        "the list of cards kept changing while it was read; try again",
    );
    Err(protocol.refuse(&PRODUCT_LIST, error))
}

impl Search {
    /// Reads pages until nothing is lacking. True if it saw the whole list. A card that comes, goes
    /// or moves can push another out of sight, so each page must begin with the row that ended the
    /// last, and the distinct rows must add up to the total.
    async fn pass(&mut self, protocol: &Protocol, period: Period) -> Result<bool> {
        let mut seen = HashSet::new();
        let mut offset = 0;
        let mut previous = None;
        while !self.lacking.is_empty() {
            let (rows, total) = page(protocol, period, offset).await?;
            let id = |row: Option<&ListedCard>| row.map(|row| row.id);
            let first = id(rows.first());
            let last = id(rows.last());
            let end = offset + rows.len() as u64;
            let seen_before = seen.len();
            for row in rows {
                seen.insert(row.id);
                self.consider(row);
            }
            if previous.is_some_and(|previous| previous != (first, total)) {
                break;
            }
            previous = Some((last, total));
            if end >= total || seen.len() == seen_before {
                return Ok(seen.len() as u64 >= total);
            }
            offset = end.saturating_sub(1);
        }
        Ok(false)
    }

    fn consider(&mut self, row: ListedCard) {
        let gtin = row.gtin.as_ref().and_then(|code| code.gtin());
        let by_gtin = gtin.is_some_and(|gtin| self.lacking.remove(&CardKey::Gtin(gtin)));
        if self.lacking.remove(&CardKey::Id(row.id)) || by_gtin {
            self.found.insert(row.id, row);
        }
    }
}

/// The rows from `offset` on, and how many the period has.
async fn page(protocol: &Protocol, period: Period, offset: u64) -> Result<(Vec<ListedCard>, u64)> {
    let rows = |page: CardList| Ok((page.cards, page.total));
    protocol.list_page((period.from, period.to), offset, ROWS_IN_A_PAGE.into(), rows).await
}
