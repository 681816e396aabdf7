//! The account's own cards, as the neutral traits need them.
//!
//! No one method gives them whole. A card does not carry its `kpved`, and `feed-product`, the only
//! read of a draft, is not described and may answer 501.

mod search;

use std::{
    collections::HashMap,
    fmt,
    sync::{
        Mutex, MutexGuard, PoisonError,
        atomic::{AtomicBool, Ordering},
    },
};

use chrono::TimeDelta;
use markirovka_core::{Result, Skipped};
use markirovka_nk_protocol::CardKey;

use crate::{
    Nkt,
    api::{Card, CardStatus, ListQuery, ListedCard},
    config::KAZAKHSTAN,
    operations,
};

type Cards = Vec<Result<Card, Skipped>>;
type Rows = HashMap<u64, ListedCard>;

/// What a client's clones have found out.
#[derive(Default)]
pub(crate) struct Learned {
    lacks_feed_product: AtomicBool,
    /// The last page of a listing, so that reading its cards needs no second request for each.
    rows: Mutex<Rows>,
}

impl Learned {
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
}

impl fmt::Debug for Learned {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Learned").finish_non_exhaustive()
    }
}

pub(crate) async fn read(nkt: &Nkt, keys: &[CardKey]) -> Result<Cards> {
    let rows = nkt.learned.take_rows(keys);
    if !nkt.learned.lacks_feed_product.load(Ordering::Relaxed) {
        match nkt.protocol.each_card(operations::FEED_PRODUCT, keys).await {
            Err(error) if error.status() == Some(501) => {
                nkt.learned.lacks_feed_product.store(true, Ordering::Relaxed);
            }
            cards => return with_kpved(nkt, cards?, rows).await,
        }
    }
    pieced_together(nkt, keys, rows).await
}

async fn with_kpved(nkt: &Nkt, mut cards: Cards, rows: Rows) -> Result<Cards> {
    let (mut published, mut drafts) = (Vec::new(), Vec::new());
    for card in cards.iter_mut().flatten().filter(|card| card.kpved.is_none()) {
        let row = card.id.and_then(|id| rows.get(&id));
        let mut statuses = card.status.iter().chain(&card.detailed_status);
        match row.filter(|row| row.updated_at == card.updated_at) {
            Some(row) => card.kpved.clone_from(&row.kpved),
            None if statuses.all(is_in_force) => published.push(card),
            None => drafts.push(card),
        }
    }
    kpved_from_check(nkt, published).await?;
    kpved_from_list(nkt, drafts).await?;
    Ok(cards)
}

fn is_in_force(status: &CardStatus) -> bool {
    *status == CardStatus::Published
}

/// `mark-check` answers for 100 cards at once, but is not said to know drafts.
async fn kpved_from_check(nkt: &Nkt, cards: Vec<&mut Card>) -> Result<()> {
    let gtins: Vec<_> = cards.iter().filter_map(|card| card.gtin()).collect();
    let verdicts = nkt.mark_check(&gtins, &[]).await?.gtins.into_iter();
    let known: HashMap<_, _> =
        verdicts.filter_map(|it| Some((it.gtin?.gtin()?, it.kpved?))).collect();
    for card in cards {
        card.kpved = card.gtin().and_then(|gtin| known.get(&gtin).cloned());
    }
    Ok(())
}

/// The rows are sought at the cards' own dates, and then later, for a card that has just moved on.
async fn kpved_from_list(nkt: &Nkt, mut cards: Vec<&mut Card>) -> Result<()> {
    let dates = cards.iter().filter_map(|card| Some(card.updated_at?.to_utc(KAZAKHSTAN)));
    let (first, last) = (dates.clone().min(), dates.max());
    let second = TimeDelta::seconds(1);
    let own_dates = ListQuery {
        from: first.and_then(|first| first.checked_sub_signed(second)),
        to: last.and_then(|last| last.checked_add_signed(second)),
        ..ListQuery::default()
    };
    for period in [own_dates, ListQuery { from: last, ..ListQuery::default() }] {
        let keys = cards.iter().filter_map(|card| card.id).map(CardKey::Id).collect();
        let mut rows = search::rows(nkt, keys, period).await?;
        cards.retain_mut(|card| {
            let row = card.id.and_then(|id| rows.remove(&id));
            row.map(|row| card.kpved = row.kpved).is_none()
        });
    }
    Ok(())
}

/// Without `feed-product`: the list says which cards are the account's and how they stand, and
/// `product` gives what the published ones hold. Any other card has only what its row says.
async fn pieced_together(nkt: &Nkt, keys: &[CardKey], mut rows: Rows) -> Result<Cards> {
    let is_known = |key: &CardKey| matches!(key, CardKey::Id(id) if rows.contains_key(id));
    let unknown = keys.iter().copied().filter(|key| !is_known(key)).collect();
    rows.extend(search::rows(nkt, unknown, ListQuery::default()).await?);

    // A read by GTIN may decide on a signature, so the published values must not stand in for an
    // edit that nobody has seen.
    let by_id = keys.iter().all(|key| matches!(key, CardKey::Id(_)));
    let is_published = |row: &&ListedCard| {
        let mut statuses = row.status.iter().chain(&row.detailed_status);
        if by_id { statuses.any(is_in_force) } else { statuses.all(is_in_force) }
    };
    let ids: Vec<_> = rows.values().filter(is_published).map(|row| CardKey::Id(row.id)).collect();
    let mut cards = nkt.protocol.each_card(operations::PRODUCT, &ids).await?;
    for card in &mut cards {
        let id = card.as_ref().map_or_else(|damaged| damaged.id.parse().ok(), |card| card.id);
        if let (Some(row), Ok(card)) = (id.and_then(|id| rows.remove(&id)), card) {
            let listed = Card::from(row);
            if card.gtin().is_none() {
                card.identifiers.extend(listed.identifiers);
            }
            (card.kpved, card.detailed_status) = (listed.kpved, listed.detailed_status);
        }
    }
    cards.extend(rows.into_values().map(|row| Ok(row.into())));
    Ok(cards)
}
