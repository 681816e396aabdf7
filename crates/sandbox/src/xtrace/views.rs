//! What tests can see: the truth, whatever the API shows so far.

use markirovka_core::Gtin;

use super::{
    Installation, Simulator,
    packs::identification,
    terms::{Package, spelling},
};

/// An order that the simulator accepted.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct PlacedOrder {
    /// Its id.
    pub id: String,
    /// The caller's own number (`poNumber`).
    pub reference: Option<String>,
    /// Each GTIN, with the number of codes ordered.
    pub lines: Vec<(Gtin, u32)>,
    /// How many codes have left, in all its packs.
    pub issued: u32,
    /// Whether it is, or will be, rejected.
    pub rejected: bool,
    /// Whether a request closed it or one of its lines.
    pub closed_by_hand: bool,
}

/// A report or other document that the simulator registered.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct FiledDocument {
    /// Its id.
    pub id: String,
    /// Its type, such as `UTILISATION` or `AGGREGATION`.
    pub kind: String,
    /// The status that it ends in: `SUCCESS`, `PARTIALLY_PROCESSED` or `ERROR`.
    pub outcome: String,
    /// Whether it came with a signature.
    pub signed: bool,
    /// The identification codes in it; a package stands before its contents.
    pub codes: Vec<String>,
    /// Those of them that were refused, or left as they were with a warning.
    pub refused: Vec<String>,
    /// Whether it is kept in process.
    pub stuck: bool,
}

impl<I: Installation> Simulator<I> {
    /// Every order that was accepted, oldest first.
    pub fn orders(&self) -> Vec<PlacedOrder> {
        let orders = self.orders.iter().map(|order| PlacedOrder {
            id: order.id.clone(),
            reference: order.po_number.clone(),
            lines: (order.subs.iter())
                .filter_map(|sub| Some((sub.gtin.parse().ok()?, sub.quantity)))
                .collect(),
            issued: order.subs.iter().map(|sub| sub.passed()).sum(),
            rejected: order.rejection.is_some(),
            closed_by_hand: order.subs.iter().any(|sub| sub.closed_by_hand),
        });
        orders.collect()
    }

    /// Every full code that has left in a pack, each once: by order, line and place.
    pub fn issued_codes(&self) -> impl Iterator<Item = String> + '_ {
        self.issued_codes_of(None)
    }

    pub(crate) fn issued_codes_of(&self, gtin: Option<&str>) -> impl Iterator<Item = String> {
        self.orders.iter().flat_map(move |order| {
            let subs = order.subs.iter().filter(move |sub| gtin.is_none_or(|it| it == sub.gtin));
            subs.flat_map(|sub| (0..sub.passed()).map(|index| sub.code(index, order.group)))
        })
    }

    /// Every document that was registered, oldest first.
    pub fn documents(&self) -> Vec<FiledDocument> {
        let documents = self.documents.iter().map(|document| {
            let refused = document.rows.iter().filter(|row| row.fault.is_some());
            FiledDocument {
                id: document.id.clone(),
                kind: spelling(document.kind),
                outcome: spelling(document.outcome()),
                signed: document.signed,
                stuck: document.stuck,
                codes: document.rows.iter().map(|row| row.code.clone()).collect(),
                refused: refused.map(|row| row.code.clone()).collect(),
            }
        });
        documents.collect()
    }

    /// The status of a full code, an identification code or an SSCC with its `00`, such as
    /// `RECEIVED`. A report makes it `APPLIED`, or `INTRODUCED` for goods made in the system's own country.
    pub fn code_status(&self, code: impl AsRef<str>) -> Option<String> {
        self.entry(identification(code.as_ref())).map(|entry| spelling(entry.status))
    }

    /// The orders whose `poNumber` is `reference`, oldest first.
    pub fn orders_with_reference(&self, reference: &str) -> Vec<PlacedOrder> {
        let mut orders = self.orders();
        orders.retain(|order| order.reference.as_deref() == Some(reference));
        orders
    }

    /// The documents of one type, such as `UTILISATION`, oldest first.
    pub fn documents_of_type(&self, kind: &str) -> Vec<FiledDocument> {
        let mut documents = self.documents();
        documents.retain(|document| document.kind == kind);
        documents
    }

    /// The package that a code lies directly in. A customs code is no package.
    pub fn code_parent(&self, code: impl AsRef<str>) -> Option<String> {
        let parent = self.entry(identification(code.as_ref()))?.parent.clone()?;
        let is_package = self.entry(&parent)?.package != Package::Customs;
        is_package.then_some(parent)
    }

    /// The taxpayer number of a code's owner.
    pub fn code_owner(&self, code: impl AsRef<str>) -> Option<String> {
        Some(self.entry(identification(code.as_ref()))?.owner_tin.clone())
    }
}
