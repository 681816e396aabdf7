use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};

use crate::{Country, IdentificationCode, MarkingCode, PackageCode, macros::opaque_id};

opaque_id! {
    /// A service's id of a report.
    DocumentId
}

/// A statement about codes.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Report {
    /// These codes are now on goods (отчет о нанесении).
    Applied {
        /// The full codes.
        codes: Vec<MarkingCode>,
        /// The goods that they are on.
        production: Production,
    },
    /// These goods were packed together (отчет об агрегации).
    Aggregated {
        /// The packages, inner ones first.
        packages: Vec<Aggregate>,
        /// When they were packed.
        packed_at: DateTime<Utc>,
    },
}

/// The goods that codes were applied to.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Production {
    /// The product group, in the service's own word.
    pub group: String,
    /// Where they were made. The adapter tells production from import by it.
    pub country: Country,
    /// When they were made.
    pub produced_at: Option<DateTime<Utc>>,
    /// When they expire.
    pub expires_at: Option<DateTime<Utc>>,
    /// Their batch (серия, партия).
    pub series: Option<String>,
}

impl Production {
    /// Goods of `group`, made in `country`.
    pub fn new(group: impl Into<String>, country: Country) -> Self {
        Self { group: group.into(), country, produced_at: None, expires_at: None, series: None }
    }
}

crate::setters!(Production {
    produced_at: DateTime<Utc>,
    expires_at: DateTime<Utc>,
    series: impl Into<String>,
});

/// One package and what is in it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Aggregate {
    /// The package.
    pub package: PackageCode,
    /// The units or smaller packages inside.
    pub contents: Vec<PackageCode>,
    /// How many it is meant to hold. The default is as many as it does.
    pub capacity: Option<u32>,
}

impl Aggregate {
    /// `package` holds `contents`.
    pub fn new(package: PackageCode, contents: impl IntoIterator<Item = PackageCode>) -> Self {
        Self { package, contents: contents.into_iter().collect(), capacity: None }
    }
}

/// How far a report has come.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ReportState {
    /// The service is still working on it.
    Processing,
    /// Every code was accepted.
    Accepted,
    /// Some codes were refused. This is not success.
    PartlyAccepted,
    /// No code was accepted.
    Rejected,
}

/// Where a report stands.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReportStatus {
    /// The report as a whole.
    pub state: ReportState,
    /// The result for each code that the service names. A code that is not named was accepted only
    /// if the whole report was.
    pub codes: Vec<CodeOutcome>,
    /// Errors that are about no single code.
    pub errors: Vec<String>,
}

impl ReportStatus {
    /// A report in `state`.
    pub fn new(state: ReportState) -> Self {
        Self { state, codes: Vec::new(), errors: Vec::new() }
    }
}

/// What a report did to one code.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct CodeOutcome {
    /// The unit or package.
    pub code: PackageCode,
    /// Whether the service accepted it.
    pub accepted: bool,
    /// The service's reason or warning.
    pub reason: Option<String>,
}

impl CodeOutcome {
    /// The result for `code`.
    pub fn new(code: PackageCode, accepted: bool, reason: Option<String>) -> Self {
        Self { code, accepted, reason }
    }
}

crate::open_enum! {
    /// Where a code is in its life.
    pub enum CodeState {
        /// Issued, and not yet reported on goods.
        Issued = "issued",
        /// On goods that are not yet in circulation (нанесен).
        Applied = "applied",
        /// In circulation (в обороте).
        InCirculation = "in_circulation",
        /// Sold or otherwise withdrawn (выведен из оборота).
        Withdrawn = "withdrawn",
        /// Written off (списан).
        WrittenOff = "written_off",
    }
}

/// Whose a code is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Ownership {
    /// The account's.
    Own,
    /// Someone else's.
    Foreign,
    /// The service does not know the code.
    Unknown,
}

/// What a service knows of one code.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct CodeInfo {
    /// The code.
    pub code: IdentificationCode,
    /// Whose it is.
    pub ownership: Ownership,
    /// Where it is in its life, unless it is unknown.
    pub state: Option<CodeState>,
}

impl CodeInfo {
    /// What is known of `code`.
    pub fn new(code: IdentificationCode, ownership: Ownership, state: Option<CodeState>) -> Self {
        Self { code, ownership, state }
    }
}
