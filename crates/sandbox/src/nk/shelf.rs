//! The cards, with the indexes that keep reading and listing quick however many there are.

use std::collections::BTreeMap;

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};

use super::{
    account::Account,
    card::{Card, Published},
    gtin::Gtin,
};

/// A card's place in the list by date: the second of its last update, and its id.
pub(super) type Dated = (i64, u64);

/// Saved as its cards alone.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(from = "Vec<Card>")]
pub(super) struct Shelf {
    cards: BTreeMap<u64, Card>,
    by_gtin: BTreeMap<Gtin, u64>,
    owned: BTreeMap<Account, Owned>,
}

/// Both are sorted, so that a page at any offset is a slice.
#[derive(Clone, Debug, Default)]
struct Owned {
    ids: Vec<u64>,
    dated: Vec<Dated>,
}

impl Shelf {
    pub(super) fn get(&self, id: u64) -> Option<&Card> {
        self.cards.get(&id)
    }

    /// The card that has this GTIN on any level of packaging.
    pub(super) fn with_gtin(&self, gtin: Gtin) -> Option<&Card> {
        self.get(*self.by_gtin.get(&gtin)?)
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &Card> {
        self.cards.values()
    }

    pub(super) fn ids(&self, owner: Account) -> &[u64] {
        self.owned.get(&owner).map_or(&[], |owned| &owned.ids)
    }

    /// The cards updated from one second to another, both included, oldest first.
    pub(super) fn updated_within(&self, owner: Account, from: i64, to: i64) -> &[Dated] {
        let dated = self.owned.get(&owner).map_or(&[][..], |owned| &owned.dated);
        let start = dated.partition_point(|&(at, _)| at < from);
        dated.get(start..dated.partition_point(|&(at, _)| at <= to)).unwrap_or_default()
    }

    pub(super) fn insert(&mut self, card: Card) {
        let owned = self.owned.entry(card.owner).or_default();
        insert_sorted(&mut owned.ids, card.id);
        insert_sorted(&mut owned.dated, dated(&card));
        self.store(card);
    }

    /// Sorts once, where inserting one by one would shift the lists for each card.
    pub(super) fn insert_many(&mut self, cards: impl IntoIterator<Item = Card>) {
        for card in cards {
            let owned = self.owned.entry(card.owner).or_default();
            owned.ids.push(card.id);
            owned.dated.push(dated(&card));
            self.store(card);
        }
        for owned in self.owned.values_mut() {
            owned.ids.sort();
            owned.dated.sort();
        }
    }

    pub(super) fn remove(&mut self, id: u64) -> Option<Card> {
        let card = self.cards.remove(&id)?;
        for gtin in gtins(&card) {
            self.by_gtin.remove(&gtin);
        }
        let owned = self.owned.entry(card.owner).or_default();
        remove_sorted(&mut owned.ids, id);
        remove_sorted(&mut owned.dated, dated(&card));
        Some(card)
    }

    /// Changes a card and its etag; its date too, if one is given. False if there is no such card.
    pub(super) fn change(
        &mut self,
        id: u64,
        at: Option<DateTime<Utc>>,
        change: impl FnOnce(&mut Card),
    ) -> bool {
        let Some(card) = self.cards.get_mut(&id) else { return false };
        let old_date = dated(card);
        for gtin in gtins(card) {
            self.by_gtin.remove(&gtin);
        }
        change(card);
        card.revision += 1;
        card.updated = at.unwrap_or(card.updated);
        self.by_gtin.extend(gtins(card).map(|gtin| (gtin, id)));
        if dated(card) != old_date {
            let owned = self.owned.entry(card.owner).or_default();
            remove_sorted(&mut owned.dated, old_date);
            insert_sorted(&mut owned.dated, dated(card));
        }
        true
    }

    fn store(&mut self, card: Card) {
        self.by_gtin.extend(gtins(&card).map(|gtin| (gtin, card.id)));
        self.cards.insert(card.id, card);
    }
}

fn dated(card: &Card) -> Dated {
    (card.updated.timestamp(), card.id)
}

fn gtins(card: &Card) -> impl Iterator<Item = Gtin> {
    let published = match &card.published {
        Some(Published::Stored(content)) => content.packs.as_slice(),
        _ => &[],
    };
    let drafted = card.draft.iter().flat_map(|draft| &draft.content.packs);
    published.iter().chain(drafted).map(|pack| pack.gtin).chain([card.gtin])
}

fn insert_sorted<T: Ord>(list: &mut Vec<T>, item: T) {
    if let Err(at) = list.binary_search(&item) {
        list.insert(at, item);
    }
}

fn remove_sorted<T: Ord>(list: &mut Vec<T>, item: T) {
    if let Ok(at) = list.binary_search(&item) {
        list.remove(at);
    }
}

impl From<Vec<Card>> for Shelf {
    fn from(cards: Vec<Card>) -> Self {
        let mut shelf = Self::default();
        shelf.insert_many(cards);
        shelf
    }
}

impl Serialize for Shelf {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.all())
    }
}
