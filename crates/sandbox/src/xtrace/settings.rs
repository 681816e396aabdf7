//! How slow and how strict the simulator is.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::{Installation, Simulator};

/// A lag that never ends.
pub const NEVER: Duration = Duration::MAX;

const SECOND: Duration = Duration::from_secs(1);

/// A field that an older state file lacks takes its default.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Settings {
    pub order_delay: Duration,
    pub order_lag: Duration,
    pub order_search_lag: Duration,
    pub document_delay: Duration,
    pub document_lag: Duration,
    pub document_search_lag: Duration,
    pub effect_lag: Duration,
    pub clock_behind: Duration,
    pub code_lifetime: Option<Duration>,
    pub rate_limit: Option<u32>,
    pub strict_dates: bool,
    pub check_repeat_quantity: bool,
    pub cut_repeats: bool,
    pub refuse_repeats_when_closed: bool,
    pub may_read_code_details: bool,
    pub box_capacity: usize,
    pub cards_seeded: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            order_delay: Duration::ZERO,
            order_lag: Duration::ZERO,
            order_search_lag: Duration::ZERO,
            document_delay: Duration::ZERO,
            document_lag: Duration::ZERO,
            document_search_lag: Duration::ZERO,
            effect_lag: Duration::ZERO,
            clock_behind: Duration::ZERO,
            code_lifetime: Some(Duration::from_secs(30 * 86_400)),
            rate_limit: Some(100),
            strict_dates: false,
            check_repeat_quantity: true,
            cut_repeats: false,
            refuse_repeats_when_closed: false,
            may_read_code_details: true,
            box_capacity: 1_500,
            cards_seeded: 0,
        }
    }
}

impl<I: Installation> Simulator<I> {
    /// For a person to try things on, as harsh as the operator's test environment and yet quick.
    ///
    /// Orders, documents and their effects take a second to show, the document search shows
    /// nothing new, dates are strict, and the clock is a second behind. Requests are not limited.
    pub fn demo() -> Self {
        let mut sandbox = Self::default();
        sandbox.set_delays(SECOND, SECOND);
        sandbox.set_order_lag(SECOND);
        sandbox.set_document_lag(SECOND);
        sandbox.set_document_search_lag(NEVER);
        sandbox.set_effect_lag(SECOND);
        sandbox.set_strict_dates(true);
        sandbox.set_clock_behind(SECOND);
        sandbox.set_rate_limit(None);
        sandbox
    }

    /// How long each later order stays pending, and each document or export in process.
    pub fn set_delays(&mut self, order: Duration, document: Duration) {
        self.settings.order_delay = order;
        self.settings.document_delay = document;
    }

    /// How long each later order is missing from the lists, even when asked for by id.
    pub fn set_order_lag(&mut self, lag: Duration) {
        self.settings.order_lag = lag;
    }

    /// How long each later order is missing from a list that does not name its id. It may be
    /// [`NEVER`].
    pub fn set_order_search_lag(&mut self, lag: Duration) {
        self.settings.order_search_lag = lag;
    }

    /// How long each later document is "not found", by id and by search.
    pub fn set_document_lag(&mut self, lag: Duration) {
        self.settings.document_lag = lag;
    }

    /// How long each later document is missing from the document search. It may be [`NEVER`].
    pub fn set_document_search_lag(&mut self, lag: Duration) {
        self.settings.document_search_lag = lag;
    }

    /// How long look-ups go on showing codes as they were before each later document.
    pub fn set_effect_lag(&mut self, lag: Duration) {
        self.settings.effect_lag = lag;
    }

    /// How far the service's clock is behind the server's.
    pub fn set_clock_behind(&mut self, behind: Duration) {
        self.settings.clock_behind = behind;
    }

    /// How long after its download an unreported code is written off. The default is 30 days.
    pub fn set_code_lifetime(&mut self, lifetime: Option<Duration>) {
        self.settings.code_lifetime = lifetime;
    }

    /// The requests a minute that orders and reports share. `None` lifts every limit on requests.
    pub fn set_rate_limit(&mut self, per_minute: Option<u32>) {
        self.settings.rate_limit = per_minute;
    }

    /// Whether a production date is refused if it is at all in the future, or before the codes'
    /// order. Otherwise only one that is over a minute ahead is.
    pub fn set_strict_dates(&mut self, strict: bool) {
        self.settings.strict_dates = strict;
    }

    /// Whether a request that repeats a pack is refused too if its quantity is above what an open
    /// line has left. The default is yes.
    pub fn set_check_repeat_quantity(&mut self, check: bool) {
        self.settings.check_repeat_quantity = check;
    }

    /// Whether a repeated pack is cut to the quantity that is asked. The default is no.
    pub fn set_cut_repeats(&mut self, cut: bool) {
        self.settings.cut_repeats = cut;
    }

    /// Whether an order that has closed itself refuses to repeat its packs. One that was closed by
    /// a request always does.
    pub fn set_refuse_repeats_when_closed(&mut self, refuse: bool) {
        self.settings.refuse_repeats_when_closed = refuse;
    }

    /// Whether the API key has the role that opens codes' details. Their public facts need none.
    pub fn set_may_read_code_details(&mut self, may: bool) {
        self.settings.may_read_code_details = may;
    }

    /// The most codes directly inside a box. The default is 1,500.
    pub fn set_box_capacity(&mut self, capacity: usize) {
        self.settings.box_capacity = capacity;
    }
}
