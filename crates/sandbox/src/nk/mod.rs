//! The server of the national catalog, of which KMT and NKT are two forks.

mod account;
mod api;
mod attributes;
mod behaviour;
mod call;
mod card;
mod categories;
mod controls;
mod edit;
mod entry;
mod feed;
mod fork;
mod gate;
mod gtin;
mod light_industry;
mod quota;
mod rules;
mod shelf;
mod time;
mod xml;

use std::{
    collections::{BTreeMap, BTreeSet},
    time::Duration,
};

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};

use self::{
    account::{Account, Grant},
    behaviour::Behaviour,
    feed::{Event, Feed},
    gtin::Gtin,
    rules::Objection,
    shelf::Shelf,
};
pub(crate) use self::{api::Permit, controls::simulator, fork::Fork, quota::Quota};
use crate::kit::CertificateLogins;

/// Real brand names can be empty or hold tabs.
const FIRST_BRANDS: [&str; 5] = ["Родник", "Без товарного знака", "1000 секретов", "", "\tЗаря"];

/// The whole state of one catalog.
#[derive(Deserialize, Serialize)]
pub(crate) struct Catalog {
    fork: Fork,
    shelf: Shelf,
    last_card_id: u64,
    feeds: BTreeMap<u64, Feed>,
    agenda: BTreeSet<(DateTime<Utc>, Event)>,
    brands: Vec<String>,
    generated: Vec<(Account, DateTime<Utc>, Gtin)>,
    grants: Vec<Grant>,
    logins: CertificateLogins,
    creations: BTreeMap<Gtin, usize>,
    /// What the moderator will say of a card when it next comes up.
    rejections: BTreeMap<Gtin, Vec<Objection>>,
    pub(crate) processing_delay: Duration,
    pub(crate) moderation_delay: Duration,
    pub(crate) quota: Quota,
    pub(crate) product_quota: Quota,
    pub(crate) feed_quota: Quota,
    /// Whether the methods that NKT's manual only names are there.
    pub(crate) has_undescribed_methods: bool,
    #[serde(default)]
    pub(crate) behaviour: Behaviour,
    #[serde(default)]
    pub(crate) permits: Vec<Permit>,
    /// Whether the last request changed nothing but the count of requests.
    #[serde(skip)]
    pub(crate) only_read: bool,
}

impl Catalog {
    pub(crate) fn new(fork: Fork) -> Self {
        Self {
            fork,
            shelf: Shelf::default(),
            last_card_id: 720_000,
            feeds: BTreeMap::new(),
            agenda: BTreeSet::new(),
            brands: FIRST_BRANDS.map(str::to_owned).into(),
            generated: Vec::new(),
            grants: Vec::new(),
            logins: CertificateLogins::default(),
            creations: BTreeMap::new(),
            rejections: BTreeMap::new(),
            processing_delay: Duration::ZERO,
            moderation_delay: Duration::ZERO,
            quota: Quota::in_five_minutes(500),
            product_quota: Quota::in_five_minutes(100),
            feed_quota: Quota::in_five_minutes(10),
            has_undescribed_methods: true,
            behaviour: Behaviour::default(),
            permits: Vec::new(),
            only_read: false,
        }
    }
}

impl std::fmt::Debug for Catalog {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} cards, {} feeds", self.card_count(), self.feeds.len())
    }
}
