//! What tests can see: the truth, as of the last request.

use markirovka_core::Gtin;

use super::{GismtSandbox, ledger::Entry, serials::without_check};

/// An order that the simulator accepted.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct PlacedOrder {
    /// Its id.
    pub id: String,
    /// The caller's own name for it (`productionOrderId`).
    pub reference: Option<String>,
    /// Each GTIN, with the number of codes ordered.
    pub lines: Vec<(Gtin, u32)>,
    /// How many codes have left, in all its blocks.
    pub issued: u32,
    /// Whether it is, or will be, declined.
    pub rejected: bool,
    /// Whether a request closed it or one of its lines.
    pub closed_by_hand: bool,
}

/// A report or document that the simulator registered.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct FiledDocument {
    /// Its id.
    pub id: String,
    /// `UTILISATION` for a report of applied codes, or True API's type, such as `LP_FTS_INTRODUCE`.
    pub kind: String,
    /// Its status, such as `SUCCESS` for a report or `CHECKED_OK` for a document.
    pub outcome: String,
    /// The codes that it names, outside any `children`. A package stands before its contents.
    pub codes: Vec<String>,
    /// Its JSON. That of a report has no checks in it.
    pub content: String,
    /// Why it was refused, in whole or in part.
    pub errors: Vec<String>,
}

impl GismtSandbox {
    /// Every order that was accepted, oldest first.
    pub fn orders(&self) -> Vec<PlacedOrder> {
        let orders = self.orders.iter().map(|order| PlacedOrder {
            id: order.id.clone(),
            reference: order.reference.clone(),
            lines: order
                .lines
                .iter()
                .filter_map(|it| Some((it.gtin.parse().ok()?, it.quantity)))
                .collect(),
            issued: order.lines.iter().map(|line| line.passed()).sum(),
            rejected: order.decline_reason.is_some(),
            closed_by_hand: order.lines.iter().any(|line| line.closed_by_hand),
        });
        orders.collect()
    }

    /// Every full code that has left in a block, each once: by order, line and place.
    pub fn issued_codes(&self) -> impl Iterator<Item = String> + '_ {
        let lines = self.orders.iter().flat_map(|order| &order.lines);
        lines.flat_map(|line| {
            (0..line.passed()).map(|place| line.full_code(line.first + u64::from(place)))
        })
    }

    /// Every report and document that the participant sent, oldest first.
    pub fn documents(&self) -> Vec<FiledDocument> {
        let reports = self.reports.iter().map(|report| (report.created, report.view()));
        let sent = self.documents.iter().filter(|document| !document.is_incoming);
        let mut all: Vec<_> = reports.chain(sent.map(|it| (it.created, it.view()))).collect();
        all.sort_by_key(|(created, _)| *created);
        all.into_iter().map(|(_, document)| document).collect()
    }

    /// The status of a full code, an identification code, a box or a customs code, such as
    /// `APPLIED`. A box must be written as it was reported.
    pub fn code_status(&self, code: impl AsRef<str>) -> Option<String> {
        Some(self.entry_named(code.as_ref())?.status.word().to_owned())
    }

    /// Its special state, such as `FTS_RESPOND_WAITING`.
    pub fn special_state(&self, code: impl AsRef<str>) -> Option<String> {
        self.entry_named(code.as_ref())?.special
    }

    /// The package or customs code that it lies directly in.
    pub fn parent(&self, code: impl AsRef<str>) -> Option<String> {
        self.entry_named(code.as_ref())?.parent
    }

    /// How many tokens the station has given out.
    pub fn logins(&self) -> u32 {
        self.access.station_logins
    }

    fn entry_named(&self, code: &str) -> Option<Entry> {
        Some(self.entry(&self.find(without_check(code))?))
    }
}
