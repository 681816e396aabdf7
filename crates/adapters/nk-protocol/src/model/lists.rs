//! The replies of `product-list` and `etagslist`.

use super::{Barcode, Card, CardAttribute, CardStatus, ETag, Identifier, Timestamp};
use crate::attribute_ids;

crate::reply! {
    /// One page of the account's cards.
    pub struct CardList {
        /// How many cards match in all.
        total: u64 = "total",
        /// How many were skipped before this page.
        offset: Option<u64> = "offset",
        /// The most that a page holds.
        limit: Option<u32> = "limit",
        /// The cards of this page.
        cards: Vec<ListedCard> = "goods",
    }

    /// What a list says of one card.
    pub struct ListedCard {
        /// The catalog's id of the card.
        id: u64 = "good_id",
        /// Its code.
        gtin: Option<Barcode> = "gtin" | "GTIN",
        /// The product's name.
        name: Option<String> = "good_name",
        /// The group of its customs code (ТН ВЭД).
        tnved: Option<String> = "tnved",
        /// Kazakhstan only: the product's class (КПВЭД).
        kpved: Option<String> = "kpved",
        /// The trademark.
        brand: Option<String> = "brand_name",
        /// The technological status.
        status: Option<CardStatus> = "good_status",
        /// Every status that it has now.
        detailed_status: Vec<CardStatus> = "good_detailed_status",
        /// When its status last changed.
        updated_at: Option<Timestamp> = "to_date" | "updated_date" | "update_date",
    }

    /// One page of the versions of an owner's cards.
    pub struct ETagList {
        /// How many cards match in all.
        total: u64 = "total",
        /// How many were skipped before this page.
        offset: Option<u64> = "offset",
        /// How many this page holds: 100 at most.
        count: Option<u32> = "goods_count" | "good_count",
        /// The number of its last card in the whole list.
        last_number: Option<u64> = "last_product_number",
        /// The cards of this page.
        cards: Vec<CardETag> = "goods",
    }

    /// The version of one card.
    pub struct CardETag {
        /// The catalog's id of the card.
        id: u64 = "good_id",
        /// A mark that changes with every edit.
        etag: Option<ETag> = "etag",
    }
}

/// A card that has only what the list said of it.
impl From<ListedCard> for Card {
    fn from(row: ListedCard) -> Self {
        let group = |value| CardAttribute {
            id: Some(attribute_ids::TNVED_GROUP),
            value,
            ..CardAttribute::default()
        };
        Self {
            id: Some(row.id),
            identifiers: row.gtin.into_iter().map(Identifier::bare).collect(),
            attributes: row.tnved.into_iter().map(group).collect(),
            name: row.name,
            kpved: row.kpved,
            brand: row.brand,
            status: row.status,
            detailed_status: row.detailed_status,
            updated_at: row.updated_at,
            ..Self::default()
        }
    }
}
