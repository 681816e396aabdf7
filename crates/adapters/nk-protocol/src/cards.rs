//! Replies that hold whole cards.

use markirovka_core::{Result, Skipped};
use serde_json::Value;

use crate::{
    model::Card,
    wire::{decode, decode_tree, from_tree},
};

/// Decodes a reply of `feed-product`, `product` or `short-product`, in JSON or XML.
pub fn decode_cards(body: &[u8]) -> Result<Vec<Card>> {
    decode(body)
}

/// Decodes each card by itself, so that a damaged one leaves the others whole.
pub(crate) fn decode_each_card(body: &[u8]) -> Result<Vec<Result<Card, Skipped>>> {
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
