//! True API's documents: filing one, and reading what became of it.

use base64::{Engine, engine::general_purpose::STANDARD};
use chrono::{DateTime, Utc};
use markirovka_core::{Error, ErrorKind, Result, Signer};
use markirovka_http::Reply;
use serde::{Deserialize, Serialize};

use super::{DocumentStatus, DocumentType, Page, ProductGroup};
use crate::{
    Gismt,
    config::limits,
    operations,
    wire::{self, replies, requests},
};

/// The body of a document. Implement it for a type of document that this crate lacks.
pub trait Document: Serialize + Sync {
    /// The type that it is filed as.
    fn document_type(&self) -> DocumentType;
}

/// Makes each struct the [`Document`] of the [`DocumentType`] of the same name.
macro_rules! documents {
    ($($name:ident),+) => {$(
        impl super::Document for $name {
            fn document_type(&self) -> super::DocumentType {
                super::DocumentType::$name
            }
        }
    )+};
}

pub(super) use documents;

requests! {
    /// Which documents to list. Give the sender or the receiver, not both.
    pub struct DocumentFilter {
        /// Their group.
        pub group: ProductGroup,
        /// Their sender's taxpayer number.
        pub sender_inn: Option<String>,
        /// Their receiver's taxpayer number.
        pub receiver_inn: Option<String>,
        /// Their type.
        pub document_type: Option<DocumentType>,
        /// Their state.
        pub document_status: Option<DocumentStatus>,
        /// Those since then.
        pub date_from: Option<DateTime<Utc>>,
        /// Those until then.
        pub date_to: Option<DateTime<Utc>>,
    }
}

replies! {
    /// A document that was filed.
    pub struct DocumentInfo {
        /// Its id.
        #[serde(deserialize_with = "wire::id")]
        pub number: String,
        /// Its time, by which lists are sorted.
        pub doc_date: Option<DateTime<Utc>>,
        /// When the service received it.
        pub received_at: Option<DateTime<Utc>>,
        /// Its type.
        #[serde(rename = "type")]
        pub document_type: Option<DocumentType>,
        /// Where it is.
        pub status: Option<DocumentStatus>,
        /// Its sender's taxpayer number.
        pub sender_inn: Option<String>,
        /// Its sender's name.
        pub sender_name: Option<String>,
        /// Its receiver's taxpayer number.
        pub receiver_inn: Option<String>,
        /// Its receiver's name.
        pub receiver_name: Option<String>,
        /// The shipment that it accepts, or the acceptance of this shipment.
        pub related_doc_id: Option<String>,
        /// Whether it came from someone else.
        pub input: Option<bool>,
        /// Why it was refused, each as a number and a text that may name a code.
        pub errors: Vec<String>,
        /// The same and further errors, in parts.
        pub common_errors: Vec<DocumentError>,
        /// Its JSON as it was sent, if that was asked for.
        pub content: Option<String>,
        /// The customs code that it made. The manual does not promise this field.
        pub atk: Option<String>,
    }

    /// One reason why a document was refused.
    pub struct DocumentError {
        /// The error's code.
        pub error_code: Option<String>,
        /// The error in words.
        pub error_message: Option<String>,
        /// The value that it is about.
        pub error_object: Option<String>,
    }

    /// The codes of a document, without its outermost packages.
    pub struct DocumentCodes {
        /// The document's id.
        #[serde(deserialize_with = "wire::id")]
        pub document_id: String,
        /// Its type.
        #[serde(rename = "type")]
        pub document_type: Option<DocumentType>,
        /// Where it is.
        pub status: Option<DocumentStatus>,
        /// Up to 30,000 codes.
        pub cis_list: Vec<String>,
        /// The codes of a re-marking.
        pub products: Vec<RemarkedCode>,
    }

    /// A code that took the place of another.
    pub struct RemarkedCode {
        /// The new code.
        pub cis: Option<String>,
        /// The old one.
        pub prev_cis: Option<String>,
    }
}

impl Gismt {
    /// Signs and files a document, and gives its id. It is never sent twice: after
    /// `OutcomeUnknown`, look at the codes and then at the [list](Self::documents_page).
    pub async fn create_document(
        &self,
        group: &ProductGroup,
        document: &impl Document,
    ) -> Result<String> {
        self.send_document(group, &document.document_type(), &wire::to_json(document)?, None).await
    }

    pub(crate) async fn send_document(
        &self,
        group: &ProductGroup,
        kind: &DocumentType,
        json: &[u8],
        signer: Option<&dyn Signer>,
    ) -> Result<String> {
        #[derive(Serialize)]
        struct Envelope<'a> {
            document_format: &'a str,
            #[serde(rename = "type")]
            kind: &'a DocumentType,
            product_document: String,
            signature: String,
        }
        let product_document = STANDARD.encode(json);
        if product_document.len() > limits::DOCUMENT_BYTES {
            return Err(Error::new(ErrorKind::TooLarge, "a document may take 30 MB at most"));
        }
        let signature = self.signature(json, signer).await?;
        let envelope = Envelope { document_format: "MANUAL", kind, product_document, signature };
        let request = self.request(operations::CREATE_DOCUMENT)?.query("pg", group);
        new_document_id(&self.send(request.json(&envelope)).await?)
    }

    /// Up to 1,000 documents, oldest first: the first ones, or those that follow `after`.
    pub async fn documents_page(
        &self,
        filter: &DocumentFilter,
        after: Option<&DocumentInfo>,
    ) -> Result<Page<DocumentInfo>> {
        let mut request = (self.request(operations::DOCUMENTS)?.query("pg", &filter.group))
            .query_each("senderInn", &filter.sender_inn)
            .query_each("receiverInn", &filter.receiver_inn)
            .query_each("documentType", &filter.document_type)
            .query_each("documentStatus", &filter.document_status)
            .query_each("dateFrom", filter.date_from.map(wire::iso))
            .query_each("dateTo", filter.date_to.map(wire::iso))
            .query("order", "ASC")
            .query("limit", limits::DOCUMENT_PAGE);
        if let Some(last) = after {
            request = (request.query("did", &last.number))
                .query_each("orderedColumnValue", last.doc_date.map(wire::iso))
                .query("pageDir", "NEXT");
        }
        self.json(request).await
    }

    /// One document, perhaps with its content. For its first seconds, a new one is `NotFound`.
    pub async fn document_info(
        &self,
        id: &str,
        group: Option<&ProductGroup>,
        with_content: bool,
    ) -> Result<DocumentInfo> {
        let mut request =
            self.request(operations::DOCUMENT_INFO)?.segment(id).query_each("pg", group);
        if with_content {
            request = request.query("content", true);
        }
        let reply = self.send(request).await?;
        if reply.body().trim_ascii_start().starts_with(b"{") {
            return reply.json();
        }
        let unknown = || Error::new(ErrorKind::NotFound, format!("there is no document {id}"));
        reply.json::<Vec<DocumentInfo>>()?.into_iter().next().ok_or_else(|| reply.fault(unknown()))
    }

    /// The codes of a document, for the types that have this.
    pub async fn document_codes(&self, id: &str, group: &ProductGroup) -> Result<DocumentCodes> {
        let request = self.request(operations::DOCUMENT_CODES)?.query("documentId", id);
        self.json(request.query("productGroup", group)).await
    }
}

/// The reply is a bare UUID. For a write-off, the manual shows it in an object.
fn new_document_id(reply: &Reply) -> Result<String> {
    #[derive(Deserialize)]
    struct Created {
        id: String,
    }
    let text = match reply.json::<Created>() {
        Ok(created) => created.id,
        Err(_) => String::from_utf8_lossy(reply.body()).into_owned(),
    };
    let id = text.trim().trim_matches('"');
    if id.split('-').map(str::len).eq([8, 4, 4, 4, 12])
        && id.bytes().all(|byte| byte == b'-' || byte.is_ascii_hexdigit())
    {
        return Ok(id.to_owned());
    }
    let message = format!("the reply is no document's id: {}", reply.excerpt());
    Err(reply.fault(Error::new(ErrorKind::Decode, message)))
}
