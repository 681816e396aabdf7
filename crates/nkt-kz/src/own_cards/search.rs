//! Finds given cards in `product-list`, which has no filter but the date.

use std::collections::HashSet;

use markirovka_core::{Error, ErrorKind, Result};
use markirovka_nk_protocol::{CardKey, or_none};

use super::Rows;
use crate::{
    Nkt,
    api::{ListQuery, ListedCard},
    config::ROWS_IN_A_PAGE,
    operations,
};

const MOST_PASSES: usize = 5;

struct Search {
    lacking: HashSet<CardKey>,
    found: Rows,
}

/// The rows of `keys` within `period`. A card counts as absent only after a pass that saw every
/// row, since one that was missed would be created again.
pub(super) async fn rows(nkt: &Nkt, keys: HashSet<CardKey>, period: ListQuery) -> Result<Rows> {
    let mut search = Search { lacking: keys, found: Rows::new() };
    let period = period.limit(ROWS_IN_A_PAGE);
    for _ in 0..MOST_PASSES {
        if search.pass(nkt, &period).await? || search.lacking.is_empty() {
            return Ok(search.found);
        }
    }
    let error = Error::new(ErrorKind::Conflict, "the list of cards never came whole");
    Err(nkt.protocol.refuse(&operations::PRODUCT_LIST, error))
}

impl Search {
    /// Reads pages until nothing is lacking. True if it saw the whole list: a card that moves
    /// between pages pushes another out of sight, and leaves fewer distinct rows than the total.
    async fn pass(&mut self, nkt: &Nkt, period: &ListQuery) -> Result<bool> {
        let (mut seen, mut offset, mut first_total) = (HashSet::new(), 0, None);
        while !self.lacking.is_empty() {
            let page = nkt.card_list_page(&period.clone().offset(offset)).await;
            let (rows, total) = or_none(page.map(|page| (page.cards, page.total)))?;
            let seen_before = seen.len();
            offset += rows.len() as u64;
            for row in rows {
                seen.insert(row.id);
                self.consider(row);
            }
            if *first_total.get_or_insert(total) != total {
                break;
            }
            if offset >= total || seen.len() == seen_before {
                return Ok(seen.len() as u64 >= total);
            }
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
