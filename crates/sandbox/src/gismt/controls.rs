//! What tests can set.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::{
    GismtSandbox,
    ledger::{Entry, Key, Status},
    serials::without_check,
};

/// What customs says to an import.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum CustomsDecision {
    /// The goods enter circulation.
    #[default]
    Release,
    /// They stay applied, as `FTS_RESPOND_NOT_OK`.
    Refuse,
    /// They stay applied, as `FTS_CONTROL`.
    Inspect,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Settings {
    pub order_delay: Duration,
    pub document_delay: Duration,
    pub document_lag: Duration,
    pub search_lag: Duration,
    pub block_lag: Duration,
    pub applied_delay: Duration,
    pub customs_delay: Duration,
    pub customs_decision: CustomsDecision,
    pub limits_rate: bool,
    pub closes_when_drained: bool,
    pub stray_refusals: u32,
    pub unanswered_look_ups: u32,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            order_delay: Duration::ZERO,
            document_delay: Duration::ZERO,
            document_lag: Duration::ZERO,
            search_lag: Duration::ZERO,
            block_lag: Duration::ZERO,
            applied_delay: Duration::ZERO,
            customs_delay: Duration::ZERO,
            customs_decision: CustomsDecision::Release,
            limits_rate: true,
            closes_when_drained: false,
            stray_refusals: 0,
            unanswered_look_ups: 0,
        }
    }
}

impl GismtSandbox {
    /// For a person to try things on: orders and documents take a second, customs releases the
    /// goods at once, and requests are not limited.
    pub fn demo() -> Self {
        let mut sandbox = Self::default();
        sandbox.set_delays(Duration::from_secs(1), Duration::from_secs(1));
        sandbox.set_rate_limits(false);
        sandbox
    }

    /// How long each later order stays pending, and each report or document in process. A document
    /// takes effect when that time is over.
    pub fn set_delays(&mut self, order: Duration, document: Duration) {
        self.settings.order_delay = order;
        self.settings.document_delay = document;
    }

    /// How long each later report or document is "not found" by its id.
    pub fn set_document_lag(&mut self, lag: Duration) {
        self.settings.document_lag = lag;
    }

    /// How long each later order, report, receipt and document stays out of every search and list.
    /// With `Duration::MAX` it never shows.
    pub fn set_search_lag(&mut self, lag: Duration) {
        self.settings.search_lag = lag;
    }

    /// How long each later block stays out of its line's list. The line counts it at once.
    pub fn set_block_lag(&mut self, lag: Duration) {
        self.settings.block_lag = lag;
    }

    /// How long after each later download the codes of `lp` and its like become `APPLIED`.
    pub fn set_applied_delay(&mut self, delay: Duration) {
        self.settings.applied_delay = delay;
    }

    /// What customs says to each later import, and how long after its document it says so.
    pub fn set_customs(&mut self, decision: CustomsDecision, delay: Duration) {
        self.settings.customs_decision = decision;
        self.settings.customs_delay = delay;
    }

    /// Whether more than 100 requests a second to the station, or 50 to True API, get 429.
    pub fn set_rate_limits(&mut self, are_kept: bool) {
        self.settings.limits_rate = are_kept;
    }

    /// Whether an order closes itself with its last code, and then repeats no block. By default it
    /// stays open, and counts toward the 100, until a request closes it.
    pub fn set_closes_when_drained(&mut self, closes: bool) {
        self.settings.closes_when_drained = closes;
    }

    /// Sets the kopecks on the account of `group`.
    pub fn set_balance(&mut self, group: &str, kopecks: i64) {
        self.balances.insert(group.to_owned(), kopecks);
    }

    /// Gives a product a TN VED code of its own. By default, all of one group share one.
    pub fn set_tnved(&mut self, gtin: impl AsRef<str>, tnved: &str) {
        self.tnveds.insert(format!("{:0>14}", gtin.as_ref()), tnved.to_owned());
    }

    /// Makes a card unfit: orders for it are declined, and its codes cannot enter circulation.
    pub fn block_card(&mut self, gtin: impl AsRef<str>) {
        self.unready_cards.insert(format!("{:0>14}", gtin.as_ref()));
    }

    /// Accepts the next order, and declines it for `reason` when it would have been ready.
    pub fn reject_next_order(&mut self, reason: impl Into<String>) {
        self.rejections.push_back(reason.into());
    }

    /// Has the station refuse the next `count` good tokens with 1090, as it does under load.
    pub fn refuse_good_tokens(&mut self, count: u32) {
        self.settings.stray_refusals = count;
    }

    /// Has each of the next `count` look-ups give no answer (504) on its first code.
    pub fn leave_look_ups_unanswered(&mut self, count: u32) {
        self.settings.unanswered_look_ups = count;
    }

    /// Makes an issued code the other participant's. Says whether the code is known.
    pub fn give_away(&mut self, code: impl AsRef<str>) -> bool {
        self.change_code(code.as_ref(), |entry| entry.is_foreign = true)
    }

    /// Writes a code off, so that reports on it are refused. Says whether the code is known.
    pub fn write_off(&mut self, code: impl AsRef<str>) -> bool {
        self.change_code(code.as_ref(), |entry| entry.status = Status::WrittenOff)
    }

    /// Has an authority, such as `RPN`, block a code. Says whether the code is known.
    pub fn block_code(&mut self, code: impl AsRef<str>, authority: &str) -> bool {
        self.change_code(code.as_ref(), |entry| entry.blocked_by = Some(authority.to_owned()))
    }

    fn change_code(&mut self, code: &str, change: impl FnOnce(&mut Entry)) -> bool {
        let Some(Key::Code(number)) = self.find(without_check(code)) else { return false };
        self.update(number, change);
        true
    }
}
