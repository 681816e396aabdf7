//! Reporting that codes are on goods (5.1, 11.1).

use chrono::{DateTime, Utc};
use markirovka_core::{DocumentId, Result};
use markirovka_http::Request;
use serde::{Deserialize, Serialize};

use super::{ProductGroup, UtilisationState};
use crate::{
    Protocol,
    operations::{UTILISATION, UTILISATION_STATUS},
    wire::{self, replies},
};

replies! {
    /// Where a utilisation report stands.
    pub struct UtilisationStatus {
        /// The report.
        pub report_id: DocumentId,
        /// Its state.
        pub report_status: UtilisationState,
        /// Why it was refused.
        #[serde_with(skip_apply)]
        #[serde(default, deserialize_with = "wire::texts")]
        pub reject_reason: Vec<String>,
        /// When it was registered.
        pub created_timestamp: Option<DateTime<Utc>>,
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Receipt {
    #[serde(deserialize_with = "wire::id")]
    report_id: String,
}

/// The manual of ИС МПТ calls the id `reportId` in its example, and `orderId` in its table.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct ReceiptByTable {
    #[serde(deserialize_with = "wire::id")]
    order_id: String,
}

#[allow(missing_docs, reason = "`shared_methods!` documents them on each client")]
impl Protocol {
    /// Registers a utilisation report. Each installation has its own rules for the `report`.
    pub async fn send_utilisation(
        &self,
        group: &ProductGroup,
        report: &(impl Serialize + Sync),
    ) -> Result<DocumentId> {
        let request = Request::new(UTILISATION)
            .query("productGroup", group)
            .json(&self.placed(&UTILISATION, report)?);
        let reply = self.pipeline.send(request).await?;
        match (reply.json::<Receipt>(), reply.json::<ReceiptByTable>()) {
            (Ok(receipt), _) => Ok(DocumentId::new(receipt.report_id)),
            (Err(_), Ok(receipt)) => Ok(DocumentId::new(receipt.order_id)),
            (Err(error), Err(_)) => Err(error),
        }
    }

    pub async fn utilisation_status(&self, report: &DocumentId) -> Result<UtilisationStatus> {
        self.pipeline.json(Request::new(UTILISATION_STATUS).segment(report)).await
    }
}
