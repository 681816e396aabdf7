//! The shared reports whose signature is "reserved, and not sent" here.

use markirovka_core::{DocumentId, Result};

use super::{Correction, Disaggregation, Validation};
use crate::Ismpt;

impl Ismpt {
    /// Registers a report on print quality.
    pub async fn report_validation(&self, report: &Validation) -> Result<DocumentId> {
        self.protocol.report_validation(report, None).await
    }

    /// Registers a correction.
    pub async fn report_correction(&self, report: &Correction) -> Result<DocumentId> {
        self.protocol.report_correction(report, None).await
    }

    /// Registers that packages were taken apart.
    pub async fn report_disaggregation(&self, report: &Disaggregation) -> Result<DocumentId> {
        self.protocol.report_disaggregation(report, None).await
    }
}
