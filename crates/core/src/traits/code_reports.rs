use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};

use crate::{
    Country, IdentificationCode, MarkingCode, NamedValues, PackageCode, Release, Step,
    macros::opaque_id,
};

opaque_id! {
    /// A service's id of a report.
    DocumentId
}

opaque_id! {
    /// The code that a service gave a consignment for its customs declaration (АИК, АТК).
    ConsignmentCode
}

/// A report on codes.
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
    /// Further values for the report.
    #[serde(default, skip_serializing_if = "NamedValues::is_empty")]
    pub with: NamedValues,
}

impl Production {
    /// Goods of `group`, made in `country`.
    pub fn new(group: impl Into<String>, country: Country) -> Self {
        Self {
            group: group.into(),
            country,
            produced_at: None,
            expires_at: None,
            series: None,
            with: NamedValues::default(),
        }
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
    /// The product group of the goods inside. The packages of one report share it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub group: Option<String>,
    /// Further values for the report. The packages of one report share them.
    #[serde(default, skip_serializing_if = "NamedValues::is_empty")]
    pub with: NamedValues,
}

impl Aggregate {
    /// `package` holds `contents`.
    pub fn new(package: PackageCode, contents: impl IntoIterator<Item = PackageCode>) -> Self {
        let contents = contents.into_iter().collect();
        Self { package, contents, capacity: None, group: None, with: NamedValues::default() }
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
    /// The customs codes that the document made.
    pub customs_codes: Vec<ConsignmentCode>,
}

impl ReportStatus {
    /// A report in `state`.
    pub fn new(state: ReportState) -> Self {
        Self { state, codes: Vec::new(), errors: Vec::new(), customs_codes: Vec::new() }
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
        /// A package that was taken apart (расформирован).
        Unpacked = "unpacked",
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

/// All that a service tells of one unit or package.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct CodeFacts {
    /// The unit or package.
    pub code: PackageCode,
    /// Whose it is.
    pub ownership: Ownership,
    /// Where it is in its life, unless the service does not know the code.
    pub state: Option<CodeState>,
    /// The service's own word for a special state beside that, such as waiting for customs.
    pub special_state: Option<String>,
    /// What it is packed in.
    pub packing: Packing,
    /// What a package holds, one level down, if the service tells all of it.
    pub contents: Option<Vec<PackageCode>>,
    /// The customs code that it stands under.
    pub customs_code: Option<ConsignmentCode>,
    /// The documents that changed it, oldest first, as far as the service tells.
    pub history: Vec<(Step, DocumentId)>,
    /// Whether it was ordered for goods made at home or for imports, if the service tells.
    pub release: Option<Release>,
    /// The authorities that have blocked it, in the service's own words.
    pub blocked_by: Vec<String>,
    /// The service's own word for why it left circulation.
    pub withdrawal_reason: Option<String>,
}

impl CodeFacts {
    /// A code of which only the owner and the state are known.
    pub fn new(code: PackageCode, ownership: Ownership, state: Option<CodeState>) -> Self {
        Self {
            code,
            ownership,
            state,
            special_state: None,
            packing: Packing::NotTold,
            contents: None,
            customs_code: None,
            history: Vec::new(),
            release: None,
            blocked_by: Vec::new(),
            withdrawal_reason: None,
        }
    }

    /// A code that the service does not know.
    pub fn unknown(code: PackageCode) -> Self {
        Self::new(code, Ownership::Unknown, None)
    }
}

/// What a code is packed in.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Packing {
    /// The service does not say.
    NotTold,
    /// It is in no package.
    Loose,
    /// It lies directly in this package.
    Inside(PackageCode),
}
