//! Receipts (квитанции): the station's record of what became of each order, block and report.

use chrono::{DateTime, Utc, serde::ts_milliseconds_option};
use markirovka_core::{Gtin, Result};
use markirovka_http::{decode_json, lenient};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::{Page, ProductGroup, ReceiptState, Workflow};
use crate::{
    Gismt,
    config::limits,
    operations,
    wire::{self, replies, requests},
};

requests! {
    /// Which receipts to find. A span of time needs both ends, at most 7 days apart.
    #[serde(rename_all = "camelCase")]
    pub struct ReceiptFilter {
        /// Those whose document was made since then.
        #[serde(serialize_with = "ts_milliseconds_option::serialize")]
        pub start_create_doc_date: Option<DateTime<Utc>>,
        /// Those whose document was made until then.
        #[serde(serialize_with = "ts_milliseconds_option::serialize")]
        pub end_create_doc_date: Option<DateTime<Utc>>,
        /// Those whose processing began since then.
        #[serde(serialize_with = "ts_milliseconds_option::serialize")]
        pub start_start_doc_date: Option<DateTime<Utc>>,
        /// Those whose processing began until then.
        #[serde(serialize_with = "ts_milliseconds_option::serialize")]
        pub end_start_doc_date: Option<DateTime<Utc>>,
        /// Those for these orders, blocks or reports.
        pub result_doc_ids: Vec<String>,
        /// Those for these documents as they were sent.
        pub source_doc_ids: Vec<String>,
        /// Those that concern these orders.
        pub order_ids: Vec<String>,
        /// Those that concern these service providers.
        pub service_provider_ids: Vec<String>,
        /// Those with these [`code`](Receipt::code)s.
        pub result_codes: Vec<u32>,
        /// Those of these groups.
        pub product_groups: Vec<ProductGroup>,
        /// Those that concern orders with these names of the caller's.
        pub production_order_ids: Vec<String>,
        /// Those of these kinds.
        pub workflow_types: Vec<Workflow>,
    }
}

replies! {
    /// What became of an order, a block or a report.
    pub struct Receipt {
        /// The id of that order, block or report.
        #[serde(deserialize_with = "wire::id")]
        pub result_doc_id: String,
        /// When the receipt was made.
        pub result_doc_date: Option<DateTime<Utc>>,
        /// The id of the document as it was sent.
        pub source_doc_id: Option<String>,
        /// When that was registered.
        pub source_doc_date: Option<DateTime<Utc>>,
        /// How it ended.
        pub state: Option<ReceiptState>,
        /// The state's number.
        pub code: Option<u32>,
        /// The state in words.
        pub description: Option<String>,
        /// What it is for.
        pub workflow: Option<Workflow>,
        /// What is known of the document as a whole.
        pub details: Option<ReceiptDetails>,
        /// Its steps. The first names the document as it was sent.
        pub operations: Vec<ReceiptOperation>,
    }

    /// One step of a receipt.
    pub struct ReceiptOperation {
        /// Its id.
        pub operation_id: Option<String>,
        /// Its kind, such as `RNMS_GIS_PROCESSED`.
        pub operation_type: Option<String>,
        /// When it happened.
        pub operation_date: Option<DateTime<Utc>>,
        /// The id of its [document](Gismt::receipt_document), if it has one.
        pub doc_id: Option<String>,
        /// What it found.
        pub details: Option<ReceiptDetails>,
    }

    /// What a receipt or one of its steps says. Each kind fills a few of the fields.
    pub struct ReceiptDetails {
        /// How the step ended.
        pub state: Option<ReceiptState>,
        /// The result in words.
        pub description: Option<String>,
        /// The participant's taxpayer number.
        pub participant_inn: Option<String>,
        /// When the document was made.
        pub create_doc_date: Option<DateTime<Utc>>,
        /// The order that a block is from.
        pub order_id: Option<String>,
        /// The numbers of the product groups.
        pub product_group_ids: Vec<u32>,
        /// How many codes a report holds.
        pub quantity: Option<u32>,
        /// The product that the step is about.
        pub gtin: Option<Gtin>,
        /// How many of that product's codes were accepted.
        pub processed: Option<u32>,
        /// How many of them there were.
        pub total: Option<u32>,
        /// What a block holds.
        pub products: Vec<ReceiptProduct>,
    }

    /// The codes of one product in a block.
    pub struct ReceiptProduct {
        /// The product.
        pub gtin: Option<Gtin>,
        /// How many codes.
        pub quantity: Option<u32>,
    }

    /// What a report did to one code.
    pub struct CodeResult {
        /// The identification code.
        pub cis: String,
        /// 0 for success, and otherwise the cause.
        #[serde(deserialize_with = "lenient::value")]
        pub code: u32,
        /// The cause in words.
        pub description: Option<String>,
    }
}

/// A document that a receipt names: one that was sent, or the results for its codes.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReceiptDocument {
    /// The document's JSON.
    pub content: String,
}

impl ReceiptDocument {
    /// The result for each code, if it is a document of results.
    pub fn code_results(&self) -> Result<Vec<CodeResult>> {
        #[derive(Deserialize)]
        struct Results {
            #[serde(rename = "cisList", alias = "cislist")]
            codes: Vec<CodeResult>,
        }
        Ok(decode_json::<Results>(self.content.as_bytes())?.codes)
    }
}

impl Gismt {
    /// The receipts of an order, a block or a report. A new one has none for a while.
    pub async fn receipts(&self, result_doc_id: &str) -> Result<Vec<Receipt>> {
        let request = self.request(operations::RECEIPTS)?.query("resultDocId", result_doc_id);
        Ok(self.json::<Page<Receipt>>(request).await?.results)
    }

    /// One page of up to 100 receipts. Pages count from 1 to 100.
    pub async fn search_receipts(
        &self,
        filter: &ReceiptFilter,
        page: u32,
    ) -> Result<Page<Receipt>> {
        #[derive(Serialize)]
        struct Search<'a> {
            filter: &'a ReceiptFilter,
            limit: u32,
            skip: u32,
        }
        let search = Search { filter, limit: limits::STATION_PAGE, skip: page };
        self.json(self.request(operations::SEARCH_RECEIPTS)?.json(&search)).await
    }

    /// The document that an operation of a receipt names.
    pub async fn receipt_document(
        &self,
        result_doc_id: &str,
        doc_id: &str,
    ) -> Result<ReceiptDocument> {
        #[derive(Deserialize)]
        struct Wrapped {
            content: Box<RawValue>,
        }
        let request = self.request(operations::RECEIPT_DOCUMENT)?;
        let request = request.query("resultDocId", result_doc_id).query("docId", doc_id);
        let Wrapped { content } = self.json(request).await?;
        // The JSON comes inside a string, but the manual also shows it bare.
        let content = serde_json::from_str(content.get()).unwrap_or_else(|_| content.to_string());
        Ok(ReceiptDocument { content })
    }

    /// Every receipt that `filter` finds.
    pub(crate) async fn all_receipts(&self, filter: &ReceiptFilter) -> Result<Vec<Receipt>> {
        let mut receipts: Vec<Receipt> = Vec::new();
        for number in 1..=limits::STATION_PAGES {
            let page = self.search_receipts(filter, number).await?;
            let is_last = page.is_last(receipts.len() + page.results.len(), limits::STATION_PAGE);
            receipts.extend(page.results);
            if is_last {
                break;
            }
        }
        Ok(receipts)
    }
}
