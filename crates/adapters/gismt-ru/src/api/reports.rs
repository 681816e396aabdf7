//! Reports to the station. Each is signed, and none is ever sent twice.

use chrono::{DateTime, NaiveDate, Utc};
use markirovka_core::{MarkingCode, Result, Signer};
use markirovka_http::Request;
use serde::{Deserialize, Serialize};

use super::{AggregationUnit, Fields, ProductGroup, ReportStatus};
use crate::{
    Gismt,
    config::limits,
    operations,
    wire::{self, replies, requests},
};

requests! {
    /// A report that codes are on goods (отчёт о нанесении).
    #[serde(rename_all = "camelCase")]
    pub struct Utilisation {
        /// The goods' group.
        pub product_group: ProductGroup,
        /// The kind of report, such as `RESORT`, if it is not the usual one.
        pub utilisation_type: Option<String>,
        /// Up to 30,000 full codes.
        pub sntins: Vec<MarkingCode>,
        /// The group's attributes, such as `productionDate`.
        pub attributes: Fields,
    }

    /// A report of spoiled codes (отчёт о выбытии), for the few groups that have it.
    #[serde(rename_all = "camelCase")]
    pub struct Dropout {
        /// The goods' group.
        pub product_group: ProductGroup,
        /// Why they drop out, such as `DEFECT`.
        pub dropout_reason: String,
        /// Up to 30,000 full codes.
        pub sntins: Vec<MarkingCode>,
        /// The group's attributes.
        pub attributes: Fields,
    }

    /// The station's aggregation report, which 13 groups have. True API's
    /// [`Aggregation`](super::Aggregation) serves nearly all.
    #[serde(rename_all = "camelCase")]
    pub struct AggregationReport {
        /// The goods' group.
        pub product_group: ProductGroup,
        /// The participant's taxpayer number.
        pub participant_id: String,
        /// The packages, each with its count and capacity.
        pub aggregation_units: Vec<AggregationUnit>,
        /// The group's attributes.
        pub attributes: Fields,
    }

    /// A notice that beer which was withdrawn as mixed up is taken back on the books.
    #[serde(rename_all = "camelCase")]
    pub struct Surplus {
        /// The time of the notice.
        #[serde(serialize_with = "wire::as_iso")]
        pub document_date: DateTime<Utc>,
        /// The participant's taxpayer number.
        pub participant_inn: String,
        /// The site's КПП, for a company.
        pub participant_kpp: Option<String>,
        /// The site's ФИАС id, for a sole trader.
        pub participant_fias: Option<String>,
        /// What the primary document is called.
        pub primary_document_custom_name: String,
        /// Its date.
        pub primary_document_date: NaiveDate,
        /// Its number.
        pub primary_document_number: String,
        /// Up to 30,000 full codes.
        pub codes: Vec<MarkingCode>,
    }
}

replies! {
    /// Where a report is. Its [receipt](Gismt::receipts) has the result for each code.
    pub struct ReportInfo {
        /// Its state.
        pub report_status: ReportStatus,
        /// Why it was `Rejected`.
        pub error_reason: Option<String>,
    }
}

impl Gismt {
    /// Reports codes as applied, and gives the report's id.
    pub async fn send_utilisation(&self, report: &Utilisation) -> Result<String> {
        self.send_utilisation_signed_by(report, None).await
    }

    pub(crate) async fn send_utilisation_signed_by(
        &self,
        report: &Utilisation,
        signer: Option<&dyn Signer>,
    ) -> Result<String> {
        wire::check_count("codes", report.sntins.len(), limits::DOCUMENT_CODES)?;
        self.report_id(self.signed_request(operations::UTILISATION, report, signer).await?).await
    }

    /// Reports codes as spoiled, and gives the report's id.
    pub async fn send_dropout(&self, report: &Dropout) -> Result<String> {
        wire::check_count("codes", report.sntins.len(), limits::DOCUMENT_CODES)?;
        self.report_id(self.signed_request(operations::DROPOUT, report, None).await?).await
    }

    /// Reports packages to the station, and gives the report's id.
    pub async fn send_aggregation(&self, report: &AggregationReport) -> Result<String> {
        let codes = report.aggregation_units.iter().map(|unit| unit.sntins.len()).sum();
        wire::check_count("codes", codes, limits::DOCUMENT_CODES)?;
        self.report_id(self.signed_request(operations::AGGREGATION, report, None).await?).await
    }

    /// Sends a notice of surplus, and gives the report's id.
    pub async fn send_surplus(&self, group: &ProductGroup, notice: &Surplus) -> Result<String> {
        #[derive(Serialize)]
        #[serde(rename_all = "camelCase")]
        struct Versioned<'a> {
            document_type: &'a str,
            document_version: &'a str,
            #[serde(flatten)]
            notice: &'a Surplus,
        }
        wire::check_count("codes", notice.codes.len(), limits::DOCUMENT_CODES)?;
        let body = Versioned { document_type: "SURPLUS_POSTING", document_version: "1.0", notice };
        let request = self.signed_request(operations::SURPLUS, &body, None).await?;
        self.report_id(request.query("productGroup", group)).await
    }

    /// Where a report is.
    pub async fn report_info(&self, report_id: &str) -> Result<ReportInfo> {
        self.json(self.request(operations::REPORT_INFO)?.query("reportId", report_id)).await
    }

    async fn report_id(&self, request: Request) -> Result<String> {
        #[derive(Deserialize)]
        #[serde(rename_all = "camelCase")]
        struct Registered {
            #[serde(deserialize_with = "wire::id")]
            report_id: String,
        }
        Ok(self.json::<Registered>(request).await?.report_id)
    }
}
