//! Orders and reports that wait at the station, to be signed or passed on.

use base64::{Engine, engine::general_purpose::STANDARD};
use chrono::{DateTime, Utc};
use markirovka_core::{Error, ErrorKind, Result};
use markirovka_http::{Request, lenient};
use serde::{Deserialize, Serialize};

use super::{Page, ProductGroup, WaitingKind};
use crate::{
    Gismt,
    config::limits,
    operations,
    wire::{self, replies},
};

replies! {
    /// An order or report that waits at the station.
    pub struct WaitingDocument {
        /// The id of the order or report.
        #[serde(deserialize_with = "wire::id")]
        pub doc_id: String,
        /// Its kind.
        pub document_type: Option<WaitingKind>,
        /// Its group.
        pub product_group: Option<ProductGroup>,
        /// `CREATED`, `DRAFT` or `PENDING`.
        pub status: Option<String>,
        /// When it was made.
        pub created_timestamp: Option<DateTime<Utc>>,
        /// Its JSON in base64. A search leaves it out.
        pub content: Option<String>,
    }
}

impl WaitingDocument {
    /// The bytes of its JSON.
    pub fn json(&self) -> Result<Vec<u8>> {
        let bytes = self.content.as_ref().and_then(|content| STANDARD.decode(content).ok());
        bytes.ok_or_else(|| {
            let message = format!("the document {} came without its content", self.doc_id);
            Error::new(ErrorKind::Decode, message)
        })
    }
}

impl Gismt {
    /// Up to 1,000 waiting documents of one kind, after the first `skip`.
    pub async fn waiting_documents(
        &self,
        kind: &WaitingKind,
        skip: usize,
    ) -> Result<Page<WaitingDocument>> {
        let request = self.request(operations::WAITING_DOCUMENTS)?.query("documentType", kind);
        self.json(request.query("limit", limits::DOCUMENT_PAGE).query("skip", skip)).await
    }

    /// A waiting document with its content.
    pub async fn waiting_document(&self, doc_id: &str) -> Result<WaitingDocument> {
        self.json(self.request(operations::WAITING_DOCUMENT)?.query("docId", doc_id)).await
    }

    /// Deletes a waiting document.
    pub async fn delete_waiting_document(&self, doc_id: &str) -> Result<()> {
        self.carry_out(self.request(operations::DELETE_WAITING)?.query("docId", doc_id)).await
    }

    /// Signs a document from [`waiting_document`](Self::waiting_document), which sends it on.
    pub async fn sign_waiting_document(&self, document: &WaitingDocument) -> Result<()> {
        #[derive(Serialize)]
        #[serde(rename_all = "camelCase")]
        struct Signed<'a> {
            doc_id: &'a str,
            signature: String,
        }
        let request = self.request(operations::SIGN_WAITING)?;
        let signature = self.signature(&document.json()?, None).await?;
        self.carry_out(request.json(&Signed { doc_id: &document.doc_id, signature })).await
    }

    /// Sends a request whose reply says only whether it succeeded.
    pub(super) async fn carry_out(&self, request: Request) -> Result<()> {
        #[derive(Deserialize)]
        struct Outcome {
            #[serde(deserialize_with = "lenient::value")]
            success: bool,
        }
        let reply = self.send(request).await?;
        if reply.json::<Outcome>()?.success {
            return Ok(());
        }
        Err(reply.fault(Error::invalid("the station refused, and gave no reason")))
    }
}
