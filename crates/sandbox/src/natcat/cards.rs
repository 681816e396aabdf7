//! Published cards, and the look-up by GTIN or NTIN.

use std::time::Duration;

use chrono::{DateTime, Utc};
use markirovka_core::{Gtin, Ntin};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{
    NatcatSandbox,
    content::Content,
    dictionaries, has_passed,
    refusal::{Answer, Refusal, local_time, reply},
};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Card {
    pub(super) id: u64,
    pub(super) ntin: Ntin,
    pub(super) content: Content,
    /// The API never shows this, and lets anyone edit any base card.
    pub(super) is_foreign: bool,
    pub(super) created_at: DateTime<Utc>,
    pub(super) updated_at: DateTime<Utc>,
    /// How long after its publication a look-up by GTIN misses it.
    pub(super) search_lag: Duration,
}

impl Card {
    fn show(&self) -> Value {
        let content = &self.content;
        json!({
            "id": self.id,
            "gtin": content.value("gtin"),
            "ntin": self.ntin,
            "nameRu": content.value("name_ru"),
            "nameKk": content.value("name_kk"),
            "shortNameRu": content.value("short_name_ru"),
            "shortNameKk": content.value("short_name_kk"),
            "requestType": if content.is_extended { "gov" } else { "base" },
            "categoryAncestors": dictionaries::ancestors(&content.oktru),
            "createdDate": local_time(self.created_at),
            "updatedDate": local_time(self.updated_at),
        })
    }
}

impl NatcatSandbox {
    /// Publishes a new card of the account. `None` once the numbers have run out.
    pub(super) fn add_card(&mut self, content: Content, now: DateTime<Utc>) -> Option<&mut Card> {
        let id = self.next_number();
        // An NTIN has the check digit of a GTIN.
        let digits = Gtin::with_check_digit(&format!("02{id:010}")).ok()?;
        let ntin = digits.as_str().strip_prefix('0')?.parse().ok()?;
        let card = Card {
            id,
            ntin,
            content,
            is_foreign: false,
            created_at: now,
            updated_at: now,
            search_lag: Duration::ZERO,
        };
        Some(self.cards.entry(ntin).or_insert(card))
    }

    /// Version 1 gives the oldest card, and does not say that there are more.
    pub(super) fn first_card(&self, code: &str, now: DateTime<Utc>) -> Answer {
        let cards = self.search(code, &[13, 14], now)?;
        reply(cards.first().ok_or_else(Refusal::not_found)?.show())
    }

    pub(super) fn all_cards(&self, code: &str, now: DateTime<Utc>) -> Answer {
        let cards = self.search(code, &[13], now)?;
        if cards.is_empty() {
            return Err(Refusal::business("Товар не найден"));
        }
        reply(cards.into_iter().map(Card::show).collect())
    }

    fn search(
        &self,
        code: &str,
        lengths: &[usize],
        now: DateTime<Utc>,
    ) -> Result<Vec<&Card>, Refusal> {
        if !lengths.contains(&code.len()) || !code.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(Refusal::validation("Некорректный код NTIN или GTIN"));
        }
        let is_found = |card: &&Card| {
            let has_gtin = card.content.value("gtin") == Some(code);
            card.ntin.as_str() == code
                || (has_gtin && has_passed(card.search_lag, card.created_at, now))
        };
        Ok(self.cards.values().filter(is_found).collect())
    }

    pub(super) fn editable_card(&self, ntin: &str) -> Result<&Card, Refusal> {
        let card = self.cards.values().find(|card| card.ntin.as_str() == ntin);
        let card = card.ok_or_else(Refusal::not_found)?;
        if card.content.is_extended {
            return Err(Refusal::business(
                "Расширенная карточка не редактируется через внешний API",
            ));
        }
        Ok(card)
    }
}
