//! A simulator for NKT, Kazakhstan's catalog of marked goods.
//!
//! NKT is a fork of KMT's server, and this simulator has the classifier and the rules of KMT's. It
//! differs as the manuals do: one card a read, `kpved` in every new card, no filters on
//! `categories` and `brands`, an attribute's `attr_type` only for a category, and deletion of a
//! value by its id.

use crate::nk::{Fork, simulator};

/// The taxpayer number (ИИН) of the account of [`API_KEY`].
pub const IIN: &str = Fork::Nkt.main().tax_id;
/// The taxpayer number of the account of [`PARTNER_API_KEY`].
pub const PARTNER_IIN: &str = Fork::Nkt.partner().tax_id;

simulator! {
    /// NKT's 18 methods and a certificate login, for a [`Server`](crate::Server).
    NktSandbox: Fork::Nkt
}

impl NktSandbox {
    /// Whether the four methods that the manual only names work as KMT's, which is the default,
    /// or answer 501: `feed-product`, `generate-gtins`, `isocountry` and `feed-product-sign-pkcs`.
    pub fn set_undescribed_methods(&mut self, served: bool) {
        self.0.has_undescribed_methods = served;
    }
}
