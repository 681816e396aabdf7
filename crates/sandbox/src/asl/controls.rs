//! What tests can set and see.

use std::{iter::successors, time::Duration};

use chrono::{DateTime, TimeDelta, Utc};
use markirovka_core::Gtin;
use serde::{Deserialize, Serialize};

use super::{
    AslSandbox, OTHER_TIN, assortment,
    packs::identification,
    terms::{CardStatus, CodeStatus, Package, spelling},
};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Settings {
    pub order_delay: Duration,
    pub document_delay: Duration,
    pub document_lag: Duration,
    pub rate_limit: Option<u32>,
    pub refuse_repeats_when_closed: bool,
    pub box_capacity: usize,
    cards_seeded: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            order_delay: Duration::ZERO,
            document_delay: Duration::ZERO,
            document_lag: Duration::ZERO,
            rate_limit: Some(100),
            refuse_repeats_when_closed: false,
            box_capacity: 1_500,
            cards_seeded: 0,
        }
    }
}

/// An order that the stand-in accepted.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct PlacedOrder {
    /// Its id.
    pub id: String,
    /// The caller's own number (`poNumber`).
    pub reference: Option<String>,
    /// Each GTIN, with the number of codes ordered.
    pub lines: Vec<(Gtin, u32)>,
    /// How many codes have left, in all its packs.
    pub issued: u32,
    /// Whether it is, or will be, rejected.
    pub rejected: bool,
    /// Whether a request closed it or one of its lines.
    pub closed_by_hand: bool,
}

/// A report or other document that the stand-in registered.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct FiledDocument {
    /// Its id.
    pub id: String,
    /// Its type, such as `UTILISATION` or `AGGREGATION`.
    pub kind: String,
    /// The status that it ends in: `SUCCESS`, `PARTIALLY_PROCESSED` or `ERROR`.
    pub outcome: String,
    /// Whether it came with a signature.
    pub signed: bool,
    /// The identification codes in it; a package stands before its contents.
    pub codes: Vec<String>,
    /// Those of them that were refused.
    pub refused: Vec<String>,
}

/// Cards are kept by 14 digits, and a test may give a GTIN in any of its lengths.
fn key(gtin: impl AsRef<str>) -> String {
    format!("{:0>14}", gtin.as_ref())
}

impl AslSandbox {
    /// For a person to try things on: orders and documents take a second, and requests are not
    /// limited.
    pub fn demo() -> Self {
        let mut sandbox = Self::default();
        sandbox.set_delays(Duration::from_secs(1), Duration::from_secs(1));
        sandbox.set_rate_limit(None);
        sandbox
    }

    /// How long each later order stays pending, and each document or export in process.
    pub fn set_delays(&mut self, order: Duration, document: Duration) {
        (self.settings.order_delay, self.settings.document_delay) = (order, document);
    }

    /// How long each later document is "not found", by id and by search.
    pub fn set_document_lag(&mut self, lag: Duration) {
        self.settings.document_lag = lag;
    }

    /// The requests a minute that orders and reports share. `None` lifts every limit on requests.
    pub fn set_rate_limit(&mut self, per_minute: Option<u32>) {
        self.settings.rate_limit = per_minute;
    }

    /// Whether an order that has closed itself refuses to repeat its packs. One that was closed by
    /// a request always does.
    pub fn set_refuse_repeats_when_closed(&mut self, refuse: bool) {
        self.settings.refuse_repeats_when_closed = refuse;
    }

    /// The most codes directly inside a box. The default is 1,500.
    pub fn set_box_capacity(&mut self, capacity: usize) {
        self.settings.box_capacity = capacity;
    }

    /// Accepts the next order, and rejects it for `reason` when it would have been ready.
    pub fn reject_next_order(&mut self, reason: impl Into<String>) {
        self.rejections.push_back(reason.into());
    }

    /// Every order that was accepted, oldest first.
    pub fn orders(&self) -> Vec<PlacedOrder> {
        let orders = self.orders.iter().map(|order| PlacedOrder {
            id: order.id.clone(),
            reference: order.po_number.clone(),
            lines: (order.subs.iter())
                .filter_map(|sub| Some((sub.gtin.parse().ok()?, sub.quantity)))
                .collect(),
            issued: order.subs.iter().map(|sub| sub.passed()).sum(),
            rejected: order.rejection.is_some(),
            closed_by_hand: order.subs.iter().any(|sub| sub.closed_by_hand),
        });
        orders.collect()
    }

    /// Every full code that has left in a pack, each once: by order, line and place.
    pub fn issued_codes(&self) -> impl Iterator<Item = String> + '_ {
        self.issued_codes_of(None)
    }

    pub(super) fn issued_codes_of(&self, gtin: Option<&str>) -> impl Iterator<Item = String> {
        self.orders.iter().flat_map(move |order| {
            let subs = order.subs.iter().filter(move |sub| gtin.is_none_or(|it| it == sub.gtin));
            subs.flat_map(|sub| (0..sub.passed()).map(|index| sub.code(index, order.group)))
        })
    }

    /// Every document that was registered, oldest first.
    pub fn documents(&self) -> Vec<FiledDocument> {
        let documents = self.documents.iter().map(|document| {
            let refused = document.rows.iter().filter(|row| row.fault.is_some());
            FiledDocument {
                id: document.id.clone(),
                kind: spelling(document.kind),
                outcome: spelling(document.outcome()),
                signed: document.signed,
                codes: document.rows.iter().map(|row| row.code.clone()).collect(),
                refused: refused.map(|row| row.code.clone()).collect(),
            }
        });
        documents.collect()
    }

    /// The status of a full code, an identification code or an SSCC with its `00`, such as
    /// `RECEIVED`. A report makes it `APPLIED`, or `INTRODUCED` for goods made in Uzbekistan.
    pub fn code_status(&self, code: impl AsRef<str>) -> Option<String> {
        self.entry(identification(code.as_ref())).map(|entry| spelling(entry.status))
    }

    /// Makes an issued code the other participant's, as if that one had ordered it. Says whether
    /// the code is known.
    pub fn give_away(&mut self, code: impl AsRef<str>) -> bool {
        self.update(identification(code.as_ref()), |entry| {
            (entry.issuer_tin, entry.owner_tin) = (OTHER_TIN.to_owned(), OTHER_TIN.to_owned());
        })
    }

    /// Writes a code off, so that reports on it are refused. Says whether the code is known.
    pub fn write_off(&mut self, code: impl AsRef<str>) -> bool {
        self.update(identification(code.as_ref()), |entry| entry.status = CodeStatus::WrittenOff)
    }

    /// How many times the technical user was given tokens, by password or by refresh token.
    pub fn logins(&self) -> u32 {
        self.access.logins
    }

    /// The GTINs of the consumer units that can be ordered in `group`, such as `water`.
    pub fn gtins(&self, group: &str) -> Vec<Gtin> {
        let orderable = self.cards.iter().filter(|(_, card)| {
            (card.package, card.status) == (Package::Unit, CardStatus::Published)
                && spelling(card.group) == group
        });
        orderable.filter_map(|(gtin, _)| gtin.parse().ok()).collect()
    }

    /// Adds `count` published cards of water, changed at `first` and then every `step`.
    pub fn seed(&mut self, count: usize, first: DateTime<Utc>, step: Duration) -> Vec<Gtin> {
        let step = TimeDelta::from_std(step).unwrap_or(TimeDelta::MAX);
        let dates = successors(Some(first), |at| at.checked_add_signed(step).or(Some(*at)));
        let add = |date| {
            self.settings.cards_seeded += 1;
            let number = self.settings.cards_seeded;
            let gtin = Gtin::with_check_digit(&format!("4781{number:08}")).ok()?;
            let card = assortment::water(gtin.as_str(), &format!("Вода питьевая {number}"), date);
            self.cards.insert(gtin.to_string(), card);
            Some(gtin)
        };
        dates.take(count).filter_map(add).collect()
    }

    /// Renames a card, and moves its date of change if `at` is given. Says whether there is one.
    pub fn edit_card(
        &mut self,
        gtin: impl AsRef<str>,
        name: &str,
        at: Option<DateTime<Utc>>,
    ) -> bool {
        let Some(card) = self.cards.get_mut(&key(gtin)) else { return false };
        (card.name, card.updated) = (name.to_owned(), at.unwrap_or(card.updated));
        true
    }

    /// Blocks a card, so that orders for it are rejected. Says whether there is one.
    pub fn block_card(&mut self, gtin: impl AsRef<str>) -> bool {
        self.cards.get_mut(&key(gtin)).map(|card| card.status = CardStatus::Blocked).is_some()
    }

    /// Removes a card. Says whether there was one.
    pub fn delete_card(&mut self, gtin: impl AsRef<str>) -> bool {
        self.cards.remove(&key(gtin)).is_some()
    }

    /// How many cards the registry holds.
    pub fn card_count(&self) -> usize {
        self.cards.len()
    }
}
