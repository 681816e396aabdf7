//! The shared reports that take a signature here, and none in ИС МПТ (5.2, 5.4, 5.5).

use markirovka_core::{DocumentId, Result, Signer};

use super::{Correction, Disaggregation, Validation};
use crate::Asl;

impl Asl {
    /// Registers a report on print quality, signed if there is a `signer`.
    pub async fn report_validation(
        &self,
        report: &Validation,
        signer: Option<&dyn Signer>,
    ) -> Result<DocumentId> {
        self.protocol.report_validation(report, signer).await
    }

    /// Registers a correction, signed if there is a `signer`.
    pub async fn report_correction(
        &self,
        report: &Correction,
        signer: Option<&dyn Signer>,
    ) -> Result<DocumentId> {
        self.protocol.report_correction(report, signer).await
    }

    /// Registers that packages were taken apart, signed if there is a `signer`.
    pub async fn report_disaggregation(
        &self,
        report: &Disaggregation,
        signer: Option<&dyn Signer>,
    ) -> Result<DocumentId> {
        self.protocol.report_disaggregation(report, signer).await
    }
}
