use markirovka_core::{CodeOutcome, ConsignmentCode, DocumentId};
use serde::Serialize;

/// What came of reporting codes. In a statement, a package counts as the units that are known to be
/// in it.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
#[must_use]
pub struct ReportSummary {
    /// The documents that this call sent or found.
    pub documents: Vec<DocumentId>,
    /// Codes that those documents got accepted.
    pub accepted: u64,
    /// Codes for which the report was already true, and that were not sent again.
    pub already_reported: u64,
    /// Codes that were left out as spoiled.
    pub spoiled: u64,
    /// Codes that were refused, each with the reason. The next call reports them again.
    pub refused: Vec<CodeOutcome>,
    /// Codes that are filed and wait for someone else. The same call again looks at them.
    pub waiting: u64,
    /// Who they wait for, such as customs.
    pub waiting_for: Option<String>,
    /// The customs codes that the goods stand under.
    pub customs_codes: Vec<ConsignmentCode>,
    /// What the caller should know, though nothing failed.
    pub warnings: Vec<String>,
}

impl ReportSummary {
    /// Whether no code was refused.
    pub fn is_success(&self) -> bool {
        self.refused.is_empty()
    }
}
