//! Passing imported medicines' codes between participants, before circulation (chapter 6).

use chrono::{DateTime, Utc};
use futures::stream::BoxStream;
use markirovka_core::{
    DocumentId, Gtin, NamedValues, PackageCode, Result, Signer, open_enum, setters,
};
use markirovka_http::Request;
use markirovka_xtrace_protocol::{
    error::{require, require_count},
    named_values::with_texts,
    paging,
    wire::{iso, replies, requests, to_json},
};
use serde::Deserialize;
use serde_json::json;

use super::DocumentStatus;
use crate::{
    Asl,
    config::limits,
    operations::{SYSTEM, TRANSFER_CONFIRMATION, TRANSFER_REQUEST, TRANSFER_REQUESTS},
};

open_enum! {
    /// Where a request to transfer codes stands.
    pub enum ConfirmationStatus {
        /// Not yet answered.
        AwaitingConfirmation = "AWAITING_CONFIRMATION",
        /// Not answered in time.
        Revoked = "REVOKED",
        /// Granted.
        Confirmed = "CONFIRMED",
        /// Refused.
        Rejected = "REJECTED",
    }
}

open_enum! {
    /// The answer to a request to transfer codes.
    pub enum Resolution {
        /// Grant it.
        Confirmed = "CONFIRMED",
        /// Refuse it.
        Rejected = "REJECTED",
    }
}

requests! {
    /// A request that codes pass to another participant (запрос на передачу КМ).
    pub struct NewTransfer {
        /// The service's id of the participant that is to get them.
        pub buyer_id: u64,
        /// The service's id of the participant that has them.
        pub owner_id: u64,
        /// The name, number and date of the contract or other grounds.
        pub external_document_reference: Option<String>,
        /// When the goods change hands.
        pub business_datetime: DateTime<Utc>,
        /// How many consumer units of each product the codes stand for.
        pub products: Vec<TransferLine>,
        /// Up to 30,000 units and packages.
        pub codes: Vec<PackageCode>,
    }

    /// One product of a transfer.
    pub struct TransferLine {
        /// The product.
        pub gtin: Gtin,
        /// Its consumer units.
        pub quantity: u32,
    }
}

impl NewTransfer {
    /// A transfer from `owner_id` to `buyer_id` at `date`.
    pub fn new(
        owner_id: u64,
        buyer_id: u64,
        date: DateTime<Utc>,
        products: impl IntoIterator<Item = (Gtin, u32)>,
        codes: impl IntoIterator<Item = impl Into<PackageCode>>,
    ) -> Self {
        let line = |(gtin, quantity)| TransferLine { gtin, quantity };
        Self {
            buyer_id,
            owner_id,
            external_document_reference: None,
            business_datetime: date,
            products: products.into_iter().map(line).collect(),
            codes: codes.into_iter().map(Into::into).collect(),
        }
    }
}

setters!(NewTransfer { external_document_reference: impl Into<String> });

/// Which transfer requests to list. The default is all.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct TransferFilter {
    /// Only this request.
    pub document_id: Option<DocumentId>,
    /// Only requests whose document is in one of these statuses.
    pub statuses: Option<Vec<DocumentStatus>>,
    /// Only requests with one of these answers.
    pub confirmation_statuses: Option<Vec<ConfirmationStatus>>,
    /// Only transfers from this participant.
    pub owner_id: Option<u64>,
    /// Only transfers to this participant.
    pub buyer_id: Option<u64>,
    /// Only requests registered from this time.
    pub date_from: Option<DateTime<Utc>>,
    /// Only requests registered up to this time.
    pub date_to: Option<DateTime<Utc>>,
    /// Only transfers that take place from this time.
    pub business_date_from: Option<DateTime<Utc>>,
    /// Only transfers that take place up to this time.
    pub business_date_to: Option<DateTime<Utc>>,
    /// The size of a page. The default is 10.
    pub limit: Option<u32>,
    /// The last request of the page before.
    pub cursor: Option<DocumentId>,
}

setters!(TransferFilter {
    document_id: DocumentId,
    statuses: impl Into<Vec<DocumentStatus>>,
    confirmation_statuses: impl Into<Vec<ConfirmationStatus>>,
    owner_id: u64,
    buyer_id: u64,
    date_from: DateTime<Utc>,
    date_to: DateTime<Utc>,
    business_date_from: DateTime<Utc>,
    business_date_to: DateTime<Utc>,
    limit: u32,
    cursor: DocumentId,
});

replies! {
    /// A transfer request that was registered.
    pub struct Transfer {
        /// Its document.
        pub document_id: DocumentId,
        /// Where the document stands.
        pub status: DocumentStatus,
        /// How it was answered.
        pub confirmation_status: Option<ConfirmationStatus>,
        /// When it was registered.
        pub create_date: Option<DateTime<Utc>>,
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Page {
    document_infos: Vec<Transfer>,
}

impl Asl {
    /// One page of transfer requests.
    pub async fn transfers_page(&self, filter: &TransferFilter) -> Result<Vec<Transfer>> {
        let request = Request::new(TRANSFER_REQUESTS)
            .query_each("documentId", &filter.document_id)
            .query_each("statuses", filter.statuses.iter().flatten())
            .query_each("confirmationStatuses", filter.confirmation_statuses.iter().flatten())
            .query_each("ownerId", filter.owner_id)
            .query_each("buyerId", filter.buyer_id)
            .query_each("dateFrom", filter.date_from.map(iso))
            .query_each("dateTo", filter.date_to.map(iso))
            .query_each("businessDateFrom", filter.business_date_from.map(iso))
            .query_each("businessDateTo", filter.business_date_to.map(iso))
            .query_each("limit", filter.limit)
            .query_each("cursor", &filter.cursor);
        Ok(self.protocol.pipeline.json::<Page>(request).await?.document_infos)
    }

    /// The transfer requests of all pages.
    pub fn transfers(&self, filter: TransferFilter) -> BoxStream<'_, Result<Transfer>> {
        paging::rows(filter.cursor.clone(), move |cursor| {
            let filter = TransferFilter { cursor, ..filter.clone() };
            async move {
                let page = self.transfers_page(&filter).await?;
                let full = paging::is_full(&page, filter.limit, limits::TRANSFER_PAGE);
                let next = page.last().filter(|_| full).map(|last| last.document_id.clone());
                Ok((page, next))
            }
        })
    }

    /// Registers a transfer request, signed if there is a `signer`.
    pub async fn request_transfer(
        &self,
        transfer: &NewTransfer,
        signer: Option<&dyn Signer>,
    ) -> Result<DocumentId> {
        self.request_transfer_with(transfer, &NamedValues::default(), signer).await
    }

    pub(crate) async fn request_transfer_with(
        &self,
        transfer: &NewTransfer,
        texts: &NamedValues,
        signer: Option<&dyn Signer>,
    ) -> Result<DocumentId> {
        require_count(
            SYSTEM,
            &TRANSFER_REQUEST,
            "codes",
            transfer.codes.len(),
            limits::DOCUMENT_CODES,
        )?;
        require(SYSTEM, &TRANSFER_REQUEST, !transfer.products.is_empty(), "name the products")?;
        let document = with_texts(to_json(SYSTEM, &TRANSFER_REQUEST, transfer)?, texts);
        self.protocol.send_document(TRANSFER_REQUEST, document, signer).await
    }

    /// Grants or refuses a transfer request. The answer is a document with an id of its own.
    pub async fn answer_transfer(
        &self,
        request: &DocumentId,
        resolution: Resolution,
        signer: Option<&dyn Signer>,
    ) -> Result<DocumentId> {
        let answer = json!({ "resolution": resolution, "transferRequestDocId": request });
        self.protocol.send_document(TRANSFER_CONFIRMATION, answer, signer).await
    }
}
