//! What tests can make happen to orders, documents, codes and cards.

use std::{iter::successors, time::Duration};

use chrono::{DateTime, TimeDelta, Utc};
use markirovka_core::Gtin;

use super::{
    Installation, Simulator, assortment,
    ledger::Source,
    packs::identification,
    terms::{CardStatus, CodeStatus, DocumentKind, Package, spelling},
};

/// Cards are kept by 14 digits, and a test may give a GTIN in any of its lengths.
pub(crate) fn key(gtin: impl AsRef<str>) -> String {
    format!("{:0>14}", gtin.as_ref())
}

impl<I: Installation> Simulator<I> {
    /// Accepts the next order, and rejects it for `reason` when it would have been ready.
    pub fn reject_next_order(&mut self, reason: impl Into<String>) {
        self.rejections.push_back(reason.into());
    }

    /// Closes an order as its seventh day would. Says whether there is one.
    pub fn expire_order(&mut self, id: impl AsRef<str>) -> bool {
        let found = self.orders.iter_mut().find(|order| order.id == id.as_ref());
        let Some(order) = found else { return false };
        order.expired = true;
        true
    }

    /// Shows every order line for `gtin` in `status`, a word that no dictionary has, and issues
    /// no codes from it. `None` ends that.
    pub fn set_line_status(&mut self, gtin: impl AsRef<str>, status: Option<&str>) {
        match status {
            Some(status) => self.line_statuses.insert(key(gtin), status.to_owned()),
            None => self.line_statuses.remove(&key(gtin)),
        };
    }

    /// Keeps the next document in process, and its effect out of look-ups, until
    /// [`release_stuck_documents`](Self::release_stuck_documents).
    pub fn stick_next_document(&mut self) {
        self.documents_to_stick += 1;
    }

    /// Lets the stuck documents end.
    pub fn release_stuck_documents(&mut self) {
        self.documents_to_stick = 0;
        for document in self.documents.iter_mut().filter(|document| document.stuck) {
            document.stuck = false;
            document.processed = document.created;
            self.lag.reveal(&document.id);
        }
    }

    /// Takes a package apart, and those around it, as someone in the cabinet would. Says whether
    /// it held anything.
    pub fn unpack_in_cabinet(&mut self, package: impl AsRef<str>) -> bool {
        let code = identification(package.as_ref());
        if self.entry(code).is_none_or(|entry| entry.children.is_empty()) {
            return false;
        }
        let kind = Some(DocumentKind::Disaggregation);
        let source = Source { id: self.new_id(), kind, at: self.last_request };
        self.unpack(code, &source);
        true
    }

    /// Makes an issued code the other participant's, as if that one had ordered it. Says whether
    /// the code is known.
    pub fn give_away(&mut self, code: impl AsRef<str>) -> bool {
        self.update(identification(code.as_ref()), |entry| {
            entry.issuer_tin = I::PROFILE.other_tin.to_owned();
            entry.owner_tin = I::PROFILE.other_tin.to_owned();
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
            let gtin =
                Gtin::with_check_digit(&format!("{}1{number:08}", I::PROFILE.gs1_prefix)).ok()?;
            let card = assortment::water(
                gtin.as_str(),
                &format!("Вода питьевая {number}"),
                I::PROFILE.country,
                date,
            );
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
        card.name = name.to_owned();
        if let Some(at) = at {
            card.updated = at;
        }
        true
    }

    /// Sets a card's country of manufacture, which reports must repeat. Says whether there is one.
    pub fn set_card_country(&mut self, gtin: impl AsRef<str>, country: &str) -> bool {
        let Some(card) = self.cards.get_mut(&key(gtin)) else { return false };
        country.clone_into(&mut card.country);
        true
    }

    /// Blocks a card, so that orders for it are rejected. Says whether there is one.
    pub fn block_card(&mut self, gtin: impl AsRef<str>) -> bool {
        let Some(card) = self.cards.get_mut(&key(gtin)) else { return false };
        card.status = CardStatus::Blocked;
        true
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
