//! The account's own cards, as the neutral traits need them.
//!
//! No one method gives them whole. The manual's card has no `kpved`, no detailed status and, in its
//! example, no GTIN; the list has all three. And `feed-product`, the only read of a draft, is not
//! described and may answer 501.

mod search;

use std::{
    collections::HashMap,
    fmt,
    sync::{
        Mutex, MutexGuard, PoisonError,
        atomic::{AtomicBool, Ordering},
    },
};

use chrono::{FixedOffset, TimeDelta};
use markirovka_core::{Result, Skipped};
use markirovka_nk_protocol::{
    CardKey, Protocol,
    model::{Card, CardStatus, ListedCard},
};

use self::search::{Period, Rows};
use crate::operations;

type Cards = Vec<Result<Card, Skipped>>;

/// Reads cards, and keeps what a client's clones have found out.
pub(crate) struct OwnCards {
    zone: FixedOffset,
    lacks_feed_product: AtomicBool,
    /// The last page of a listing, so that reading its cards needs no second request for each.
    rows: Mutex<Rows>,
}

impl OwnCards {
    pub(crate) fn new(zone: FixedOffset) -> Self {
        Self { zone, lacks_feed_product: AtomicBool::new(false), rows: Mutex::default() }
    }

    pub(crate) fn keep_rows(&self, rows: &[ListedCard]) {
        *self.rows() = rows.iter().map(|row| (row.id, row.clone())).collect();
    }

    /// A row serves once, and only a read by id: whatever decides on a write asks by GTIN.
    fn take_rows(&self, keys: &[CardKey]) -> Rows {
        let mut rows = self.rows();
        let take = |key: &CardKey| match key {
            CardKey::Id(id) => rows.remove_entry(id),
            CardKey::Gtin(_) => None,
        };
        keys.iter().filter_map(take).collect()
    }

    fn rows(&self) -> MutexGuard<'_, Rows> {
        self.rows.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) async fn read(&self, protocol: &Protocol, keys: &[CardKey]) -> Result<Cards> {
        let rows = self.take_rows(keys);
        if !self.lacks_feed_product.load(Ordering::Relaxed) {
            match protocol.each_card(operations::FEED_PRODUCT, keys).await {
                Err(error) if error.status() == Some(501) => {
                    self.lacks_feed_product.store(true, Ordering::Relaxed);
                }
                cards => return self.completed(protocol, cards?, rows).await,
            }
        }
        from_list_and_product(protocol, keys, rows).await
    }

    /// Gives each card what it lacks, from the cheapest place that has it.
    async fn completed(
        &self,
        protocol: &Protocol,
        mut cards: Cards,
        mut rows: Rows,
    ) -> Result<Cards> {
        let mut published = Vec::new();
        let mut others = Vec::new();
        for card in cards.iter_mut().flatten() {
            let lacks_more = card.gtin().is_none() || card.detailed_status.is_empty();
            let is_published = card.status.iter().chain(&card.detailed_status).all(is_in_force);
            let row = card.id.and_then(|id| rows.remove(&id));
            match row.filter(|row| row.updated_at == card.updated_at) {
                Some(row) => complete(card, row),
                None if lacks_more => others.push(card),
                None if card.kpved.is_some() => {}
                None if is_published => published.push(card),
                None => others.push(card),
            }
        }
        kpved_from_check(protocol, published).await?;
        self.complete_from_list(protocol, others).await?;
        Ok(cards)
    }

    /// The rows are sought at the cards' own dates, and then later, for a card that has just moved on.
    async fn complete_from_list(
        &self,
        protocol: &Protocol,
        mut cards: Vec<&mut Card>,
    ) -> Result<()> {
        let dates = cards.iter().filter_map(|card| Some(card.updated_at?.to_utc(self.zone)));
        let first = dates.clone().min();
        let last = dates.max();
        let second = TimeDelta::seconds(1);
        let own_dates = Period {
            from: first.and_then(|first| first.checked_sub_signed(second)),
            to: last.and_then(|last| last.checked_add_signed(second)),
        };
        for period in [own_dates, Period { from: last, to: None }] {
            let keys = cards.iter().filter_map(|card| card.id).map(CardKey::Id).collect();
            let mut rows = search::rows(protocol, keys, period).await?;
            cards.retain_mut(|card| {
                let row = card.id.and_then(|id| rows.remove(&id));
                let Some(row) = row else { return true };
                complete(card, row);
                false
            });
        }
        Ok(())
    }
}

impl fmt::Debug for OwnCards {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("OwnCards").finish_non_exhaustive()
    }
}

/// Without its GTIN a card would pass for no marked product, and without its detailed status one
/// that waits for a signature would pass for a draft.
fn complete(card: &mut Card, row: ListedCard) {
    let listed = Card::from(row);
    if card.gtin().is_none() {
        card.identifiers.extend(listed.identifiers);
    }
    if card.detailed_status.is_empty() {
        card.detailed_status = listed.detailed_status;
    }
    card.kpved = card.kpved.take().or(listed.kpved);
}

fn is_in_force(status: &CardStatus) -> bool {
    *status == CardStatus::Published
}

/// `mark-check` answers for 100 cards at once, but is not said to know drafts.
async fn kpved_from_check(protocol: &Protocol, cards: Vec<&mut Card>) -> Result<()> {
    let gtins: Vec<_> = cards.iter().filter_map(|card| card.gtin()).collect();
    let answers = protocol.mark_check(&gtins, &[]).await?.gtins.into_iter();
    let known: HashMap<_, _> =
        answers.filter_map(|it| Some((it.gtin?.gtin()?, it.kpved?))).collect();
    for card in cards {
        card.kpved = card.gtin().and_then(|gtin| known.get(&gtin).cloned());
    }
    Ok(())
}

/// Without `feed-product`: the list says which cards are the account's and how they stand, and
/// `product` gives what the published ones hold. Any other card has only what its row says.
async fn from_list_and_product(
    protocol: &Protocol,
    keys: &[CardKey],
    mut rows: Rows,
) -> Result<Cards> {
    let is_known = |key: &CardKey| matches!(key, CardKey::Id(id) if rows.contains_key(id));
    let unknown = keys.iter().copied().filter(|key| !is_known(key)).collect();
    rows.extend(search::rows(protocol, unknown, Period::default()).await?);

    // A read by GTIN may decide on a signature, so the published values must not hide an edit
    // that nobody has seen.
    let by_id = keys.iter().all(|key| matches!(key, CardKey::Id(_)));
    let is_published = |row: &&ListedCard| {
        let mut statuses = row.status.iter().chain(&row.detailed_status);
        if by_id { statuses.any(is_in_force) } else { statuses.all(is_in_force) }
    };
    let ids: Vec<_> = rows.values().filter(is_published).map(|row| CardKey::Id(row.id)).collect();
    let mut cards = protocol.each_card(operations::PRODUCT, &ids).await?;
    for card in &mut cards {
        let id = match card {
            Ok(card) => card.id,
            Err(damaged) => damaged.id.parse().ok(),
        };
        if let (Some(row), Ok(card)) = (id.and_then(|id| rows.remove(&id)), card) {
            // `product` knows nothing of an edit under way.
            card.detailed_status.clear();
            complete(card, row);
        }
    }
    cards.extend(rows.into_values().map(|row| Ok(row.into())));
    Ok(cards)
}
