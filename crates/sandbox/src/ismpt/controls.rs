//! What tests can make happen in this installation only.

use super::{IsmptSandbox, OTHER_TIN};
use crate::xtrace::{
    controls::key,
    ledger::Entry,
    packs::identification,
    terms::{CardStatus, Package, Purpose, Release},
};

/// The extended status of a foreign code that has been recognised.
pub(super) const WAITING_FOR_IMPORT: &str = "WAITING_FOR_IMPORT";

impl IsmptSandbox {
    /// Whether the API key has the role that checks and replaces keys. The default is no.
    pub fn set_may_manage_keys(&mut self, may: bool) {
        self.own.may_manage_keys = may;
    }

    /// Whether the user may list orders. The default is yes.
    pub fn set_may_list_orders(&mut self, may: bool) {
        self.own.order_list_is_closed = !may;
    }

    /// Cancels an order, as the operator would. Says whether there is one.
    pub fn cancel_order(&mut self, id: impl AsRef<str>) -> bool {
        let found = self.orders.iter_mut().find(|order| order.id == id.as_ref());
        let Some(order) = found else { return false };
        order.cancelled = true;
        true
    }

    /// Gives a code an extended status, such as `WAIT_SHIPMENT`, or takes it away. While it has
    /// one, an import, withdrawal or return succeeds with a `WARNING`, and leaves the code as it
    /// was. Says whether the code is known.
    pub fn set_extended_status(&mut self, code: impl AsRef<str>, status: Option<&str>) -> bool {
        let status = status.map(str::to_owned);
        self.update(identification(code.as_ref()), |entry| entry.extended_status = status)
    }

    /// Recognises a code of another state, as the operator's support would. It is then the other
    /// participant's, and waits for its import.
    pub fn recognise_foreign_code(&mut self, code: impl AsRef<str>) {
        let code = identification(code.as_ref());
        let gtin = code.get(2..16).map(str::to_owned);
        let entry = Entry {
            group: gtin.as_ref().and_then(|gtin| self.cards.get(gtin)).map(|card| card.group),
            gtin,
            release: Some(Release::Import),
            extended_status: Some(WAITING_FOR_IMPORT.to_owned()),
            ..Entry::new(OTHER_TIN, Package::Unit, Purpose::External, self.last_request)
        };
        self.ledger.insert(code.to_owned(), entry);
    }

    /// Makes a card inactive, so that orders for it are rejected. Says whether there is one.
    pub fn deactivate_card(&mut self, gtin: impl AsRef<str>) -> bool {
        let Some(card) = self.cards.get_mut(&key(gtin)) else { return false };
        card.status = CardStatus::Inactive;
        true
    }
}
