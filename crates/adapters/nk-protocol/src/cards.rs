//! Replies that hold whole cards.

use markirovka_core::{Result, Skipped};
use serde_json::Value;

use crate::{
    model::{Card, CardStatus, Identifier, Timestamp},
    wire::{decode, decode_tree, from_tree},
};

/// How much of a card is decoded.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Detail {
    Whole,
    /// Only which card it is and where it stands, which takes half the time.
    Standing,
}

crate::reply! {
    struct Standing {
        id: Option<u64> = "good_id",
        identifiers: Vec<Identifier> = "identified_by",
        is_set: bool = "is_set",
        status: Option<CardStatus> = "good_status",
        detailed_status: Vec<CardStatus> = "good_detailed_status",
        ready_for_codes: Option<bool> = "good_mark_flag",
        ready_for_circulation: Option<bool> = "good_turn_flag",
        updated_at: Option<Timestamp> = "update_date" | "updated_date",
    }
}

impl Standing {
    fn into_card(self) -> Card {
        Card {
            id: self.id,
            identifiers: self.identifiers,
            is_set: self.is_set,
            status: self.status,
            detailed_status: self.detailed_status,
            ready_for_codes: self.ready_for_codes,
            ready_for_circulation: self.ready_for_circulation,
            updated_at: self.updated_at,
            ..Card::default()
        }
    }
}

/// Decodes a reply of `feed-product`, `product` or `short-product`, in JSON or XML.
pub fn decode_cards(body: &[u8]) -> Result<Vec<Card>> {
    decode(body)
}

/// Decodes each card by itself, so that a damaged one leaves the others whole.
pub(crate) fn decode_each_card(body: &[u8], detail: Detail) -> Result<Vec<Result<Card, Skipped>>> {
    if detail == Detail::Standing
        && let Ok(cards) = decode::<Vec<Standing>>(body)
    {
        return Ok(cards.into_iter().map(|card| Ok(card.into_card())).collect());
    }
    let fault = match decode_cards(body) {
        Ok(cards) => return Ok(cards.into_iter().map(Ok).collect()),
        Err(fault) => fault,
    };
    let tree = decode_tree(body)?;
    let card = |card: &Value| match from_tree(card) {
        Ok(card) => Ok(Ok(card)),
        Err(damage) => {
            let id = card.get("good_id").and_then(|id| from_tree::<u64>(id).ok());
            let id = id.ok_or_else(|| fault.clone())?;
            Ok(Err(Skipped::damaged(id.to_string(), damage.to_string())))
        }
    };
    let cards = tree.get("result").and_then(Value::as_array).ok_or_else(|| fault.clone())?;
    cards.iter().map(card).collect()
}

#[cfg(test)]
mod tests {
    use std::{fs, path::Path};

    use super::*;

    #[test]
    fn a_cards_standing_is_what_the_whole_card_says() {
        let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../fixtures");
        for name in [
            "kmt/feed-product/manual-example.200.json",
            "kmt/feed-product/manual-example.200.xml",
            "kmt/feed-product/made-up-every-field.200.json",
            "nkt/feed-product/made-up-published-and-edited.200.json",
        ] {
            let body = fs::read(fixtures.join(name)).unwrap();
            let first = |detail| decode_each_card(&body, detail).unwrap().remove(0).unwrap();
            let whole = first(Detail::Whole);
            let expected = Card {
                id: whole.id,
                identifiers: whole.identifiers,
                is_set: whole.is_set,
                status: whole.status,
                detailed_status: whole.detailed_status,
                ready_for_codes: whole.ready_for_codes,
                ready_for_circulation: whole.ready_for_circulation,
                updated_at: whole.updated_at,
                ..Card::default()
            };
            assert_eq!(first(Detail::Standing), expected, "{name}");
        }
    }
}
