//! What has happened to each code. A code that was only issued is not stored, and one that was
//! only applied is stored as its number.

use std::borrow::Cow;

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};

use super::{
    Installation, Simulator,
    terms::{CodeStatus, DocumentKind, Group, Package, Purpose, Release},
};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Entry {
    pub package: Package,
    pub status: CodeStatus,
    pub purpose: Purpose,
    pub issuer_tin: String,
    pub owner_tin: String,
    pub gtin: Option<String>,
    pub group: Option<Group>,
    pub emitted: DateTime<Utc>,
    pub issued: DateTime<Utc>,
    pub release: Option<Release>,
    pub batch: Batch,
    pub parent: Option<String>,
    pub children: Vec<String>,
    pub history: Vec<Event>,
    /// An extended status that was given to it, such as `WAIT_SHIPMENT`.
    #[serde(default)]
    pub extended_status: Option<String>,
    #[serde(default)]
    pub withdrawal_reason: Option<String>,
}

/// What a utilisation report states and a correction changes.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Batch {
    pub produced: Option<DateTime<Utc>>,
    pub expires: Option<DateTime<Utc>>,
    pub series: Option<String>,
    pub country: Option<String>,
}

/// What one utilisation report did to its codes.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Application {
    pub release: Release,
    pub batch: Batch,
    pub source: Source,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Event {
    pub kind: EventKind,
    pub source: Source,
    pub status: CodeStatus,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub(crate) enum EventKind {
    Usage,
    Utilisation,
    Validation,
    ChangeParent,
    UpdateChildren,
    Introduction,
    OwnerChange,
    Enrollment,
    CodeCorrection,
    Withdraw,
    WriteOff,
    Return,
}

/// The document behind an event; an order has no `kind`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Source {
    pub id: String,
    pub kind: Option<DocumentKind>,
    pub at: DateTime<Utc>,
}

/// Why a document could not do its work on one code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Fault {
    CodeNotFound,
    InvalidCodeStatus,
    InvalidCodeOwner,
    InvalidProductGroup,
    InvalidProduct,
    InvalidPackageType,
    InvalidCountry,
    InvalidQuantity,
    TransferRequired,
    DuplicateCode,
    AlreadyAggregated,
    CapacityExceeded,
    PackageNotFormed,
    InvalidCodeProperties,
    /// This one is only a warning: the document succeeds, and leaves the code as it was.
    #[serde(rename = "EXTENDED_STATUS_EXISTS")]
    ExtendedStatusExists,
}

pub(crate) fn ensure(holds: bool, otherwise: Fault) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err(otherwise) }
}

impl Entry {
    pub(crate) fn new(tin: &str, package: Package, purpose: Purpose, at: DateTime<Utc>) -> Self {
        Self {
            package,
            status: CodeStatus::Applied,
            purpose,
            issuer_tin: tin.to_owned(),
            owner_tin: tin.to_owned(),
            gtin: None,
            group: None,
            emitted: at,
            issued: at,
            release: None,
            batch: Batch::default(),
            parent: None,
            children: Vec::new(),
            history: Vec::new(),
            extended_status: None,
            withdrawal_reason: None,
        }
    }

    pub(crate) fn record(&mut self, kind: EventKind, source: &Source) {
        self.history.push(Event { kind, source: source.clone(), status: self.status });
    }

    pub(crate) fn apply(&mut self, Application { release, batch, source }: &Application) {
        self.release = Some(*release);
        self.batch = batch.clone();
        self.status = CodeStatus::Applied;
        self.record(EventKind::Utilisation, source);
        // Imports enter circulation later, at customs or by a notice of import.
        if *release != Release::Import {
            self.status = CodeStatus::Introduced;
            self.record(EventKind::Introduction, source);
        }
    }

    /// Whether it is on medicines or medical devices.
    pub(crate) fn is_medical(&self) -> bool {
        matches!(self.group, Some(Group::Pharma | Group::Medicals))
    }

    pub(crate) fn was_transferred(&self) -> bool {
        self.history.iter().any(|event| event.kind == EventKind::OwnerChange)
    }

    pub(crate) fn is_on_goods(&self) -> bool {
        matches!(self.status, CodeStatus::Applied | CodeStatus::Introduced)
    }
}

impl<I: Installation> Simulator<I> {
    pub(crate) fn entry(&self, code: &str) -> Option<Cow<'_, Entry>> {
        if let Some(snapshot) = self.lag.snapshot(code) {
            return snapshot.entry.as_ref().map(Cow::Borrowed);
        }
        let mut entry = self.recorded_entry(code)?;
        if self.has_lapsed(&entry) {
            entry.to_mut().status = CodeStatus::WrittenOff;
        }
        Some(entry)
    }

    fn has_lapsed(&self, entry: &Entry) -> bool {
        let age = (self.last_request - entry.issued).to_std().unwrap_or_default();
        entry.status == CodeStatus::Received
            && self.settings.code_lifetime.is_some_and(|lifetime| age >= lifetime)
    }

    fn recorded_entry(&self, code: &str) -> Option<Cow<'_, Entry>> {
        if let Some(entry) = self.ledger.get(code) {
            return Some(Cow::Borrowed(entry));
        }
        let issued = self.issued(code)?;
        let mut entry = Entry {
            status: CodeStatus::Received,
            gtin: Some(issued.sub.gtin.clone()),
            group: Some(issued.order.group),
            issued: issued.pack.issued,
            ..Entry::new(
                I::PROFILE.tin,
                issued.sub.package,
                issued.order.purpose,
                issued.order.ready,
            )
        };
        let order = Source { id: issued.order.id.clone(), kind: None, at: issued.pack.issued };
        entry.record(EventKind::Usage, &order);
        if let Some(index) = self.applied.get(&issued.number) {
            entry.apply(self.applications.get(*index)?);
        }
        Some(Cow::Owned(entry))
    }

    pub(crate) fn own_entry(&self, code: &str) -> Result<Cow<'_, Entry>, Fault> {
        let entry = self.entry(code).ok_or(Fault::CodeNotFound)?;
        ensure(entry.owner_tin == I::PROFILE.tin, Fault::InvalidCodeOwner)?;
        Ok(entry)
    }

    /// Changes a known code's entry, and says whether there was one.
    pub(crate) fn update(&mut self, code: &str, change: impl FnOnce(&mut Entry)) -> bool {
        self.take_snapshot(code);
        let known = self.ledger.remove(code).or_else(|| self.entry(code).map(Cow::into_owned));
        let Some(mut entry) = known else { return false };
        change(&mut entry);
        self.ledger.insert(code.to_owned(), entry);
        true
    }

    /// Enters a box, a pallet or a customs code that a document has made.
    pub(crate) fn enrol(&mut self, code: &str, mut entry: Entry, source: &Source) {
        self.take_snapshot(code);
        entry.record(EventKind::Enrollment, source);
        self.ledger.insert(code.to_owned(), entry);
    }

    pub(crate) fn pack_into(&mut self, parent: &str, children: &[String], source: &Source) {
        for child in children {
            self.update(child, |entry| {
                entry.parent = Some(parent.to_owned());
                entry.record(EventKind::ChangeParent, source);
            });
        }
        self.update(parent, |entry| {
            entry.children = children.to_vec();
            entry.record(EventKind::UpdateChildren, source);
        });
    }

    /// Empties a package, and every package above it.
    pub(crate) fn unpack(&mut self, code: &str, source: &Source) {
        let mut next = Some(code.to_owned());
        while let Some(package) = next.take() {
            let mut children = Vec::new();
            self.update(&package, |entry| {
                children = std::mem::take(&mut entry.children);
                next.clone_from(&entry.parent);
                entry.record(EventKind::UpdateChildren, source);
            });
            for child in children {
                self.update(&child, |entry| {
                    entry.parent = None;
                    entry.record(EventKind::ChangeParent, source);
                });
            }
        }
    }

    /// The consumer units in a package at any depth; a unit holds itself.
    pub(crate) fn units_in(&self, code: &str) -> Vec<Cow<'_, Entry>> {
        match self.entry(code) {
            Some(entry) if entry.package == Package::Unit => vec![entry],
            Some(entry) => entry.children.iter().flat_map(|child| self.units_in(child)).collect(),
            None => Vec::new(),
        }
    }
}
