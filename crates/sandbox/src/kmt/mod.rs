//! A simulator for KMT, Russia's catalog of marked goods.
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
//! | 6109100000 | T-shirts, as the real category 214943 has them. A kit gets error 31 |
//! | 6103220000, 6104220000, 6203228000, 6204228000, 6302210000 | Clothes and linen that have kits |
//! | 6112110000 | In 19 categories, from 215101 on |
//! | 6403999600 | Shoes, whose attribute 35 is blocked |
//!
//! A set of clothes has a model of its own, with no attribute 13933. The declarations
//! `ЕАЭС N RU Д-CN.РА01.В.12345/26` of 2026-02-10 and `ЕАЭС N RU Д-CN.РА02.В.67890/26` of 2026-03-05
//! are in force for clothes.
//!
//! It downloads no images: any web address passes, except one under `.invalid`. Numeric error
//! codes that the manual does not give are made up.

use std::time::Duration;

use chrono::NaiveDate;

use crate::nk::{Fork, Permit, Quota, simulator};

/// The taxpayer number (ИНН) of the account of [`API_KEY`].
pub const INN: &str = Fork::Kmt.main().tax_id;
/// The taxpayer number of the account of [`PARTNER_API_KEY`], which can be made a sub-account.
pub const PARTNER_INN: &str = Fork::Kmt.partner().tax_id;

simulator! {
    /// KMT's 25 methods and its certificate login, for a [`Server`](crate::Server).
    KmtSandbox: Fork::Kmt
}

impl KmtSandbox {
    /// Puts a permit in the register: a declaration if `attribute` is 23557, a certificate if it is
    /// 23561. It has expired if `last_day` is past. `tnved` lists the codes that it covers, if any.
    pub fn seed_permit(
        &mut self,
        attribute: u64,
        number: &str,
        issued: NaiveDate,
        last_day: NaiveDate,
        tnved: &str,
    ) {
        let number = number.to_owned();
        let tnved = tnved.to_owned();
        self.0.permits.insert(0, Permit { attribute, number, issued, last_day, tnved });
    }

    /// Makes a read of several cards answer 404 if any one of them is absent.
    pub fn set_strict_reads(&mut self, strict: bool) {
        self.0.behaviour.needs_every_card = strict;
    }

    /// Makes `product-list` refuse any date in the future. By default it allows a day.
    pub fn set_strict_dates(&mut self, strict: bool) {
        self.0.behaviour.refuses_future_dates = strict;
    }

    /// Sets the quota that `product` has beside the common one. The default is 100 in five minutes.
    pub fn set_product_quota(&mut self, requests: u32, window: Duration) {
        self.0.product_quota = Quota::new(requests, window);
    }

    /// Sets the quota that `feed` has beside the common one. The default is 10 in five minutes.
    pub fn set_feed_quota(&mut self, requests: u32, window: Duration) {
        self.0.feed_quota = Quota::new(requests, window);
    }
}
