//! A stand-in for KMT, Russia's catalog of marked goods.
//!
//! Its classifier has one of each case:
//!
//! | TN VED | Case |
//! |---|---|
//! | 2201101100, 2201101900, 2203000100, 2203000900 | Registered with all ten digits |
//! | 2202100000, 3303001000 | Only the group is registered; the ten digits go in attribute 13933 |
//! | 2106909200 | In two categories, 31005 and 31006 |
//! | 0403201100 | Attribute 15653 with the value `ДА` makes 15654 mandatory |
//! | 2008119100 | Not subject to marking |
//!
//! It downloads no images: any web address passes, except one under `.invalid`. Numeric error
//! codes that the manual does not give are made up.

use std::time::Duration;

use crate::nk::{Fork, Quota, stand_in};

/// The taxpayer number (ИНН) of the account of [`API_KEY`].
pub const INN: &str = Fork::Kmt.main().tax_id;
/// The taxpayer number of the account of [`PARTNER_API_KEY`], which can be made a sub-account.
pub const PARTNER_INN: &str = Fork::Kmt.partner().tax_id;

stand_in! {
    /// KMT's 23 methods and its certificate login, for a [`Server`](crate::Server).
    KmtSandbox: Fork::Kmt
}

impl KmtSandbox {
    /// Sets the quota that `product` has beside the common one. The default is 100 in five minutes.
    pub fn set_product_quota(&mut self, requests: u32, window: Duration) {
        self.0.product_quota = Quota::new(requests, window);
    }

    /// Sets the quota that `feed` has beside the common one. The default is 10 in five minutes.
    pub fn set_feed_quota(&mut self, requests: u32, window: Duration) {
        self.0.feed_quota = Quota::new(requests, window);
    }
}
