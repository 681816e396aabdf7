//! Where the catalog may be harsher than its manual. A saved state that lacks this has it all off.

use std::{collections::BTreeSet, time::Duration};

use serde::{Deserialize, Serialize};

#[derive(Debug, Default, Deserialize, Serialize)]
#[serde(default)]
pub(crate) struct Behaviour {
    /// How long a feed says `Received` before its entries show.
    pub(crate) show_delay: Duration,
    /// The processing delay of the next feed alone.
    pub(crate) next_feed_delay: Option<Duration>,
    pub(crate) rejects_whole_feeds: bool,
    /// The text of the 400 that every feed gets.
    pub(crate) feed_refusal: Option<String>,
    /// An attribute that updates leave as it is.
    pub(crate) frozen_attribute: Option<u64>,
    pub(crate) misses_first_read: bool,
    /// New cards that have yet to be missed.
    pub(crate) unread_cards: BTreeSet<u64>,
    /// Whether a read of several cards is 404 if any one is absent.
    pub(crate) needs_every_card: bool,
    pub(crate) mark_check_knows_nothing: bool,
    /// Whether `product-list` refuses a date in the future, where it otherwise allows a day.
    pub(crate) refuses_future_dates: bool,
    /// Without it, the manual's 100.
    pub(crate) gtins_in_a_month: Option<usize>,
    /// The error that `generate-gtins` gives inside HTTP 200.
    pub(crate) gtin_refusal: Option<String>,
}
