//! Finding and reading registered documents (11.2 to 11.4).

use std::fmt;

use chrono::{DateTime, Utc};
use futures::stream::BoxStream;
use markirovka_core::{DocumentId, Error, ErrorKind, Result, setters};
use markirovka_http::{Request, decode_json};
use serde::{Deserialize, de::DeserializeOwned};
use serde_json::value::RawValue;

use super::{DocumentStatus, DocumentType, ProductGroup};
use crate::{
    Protocol,
    config::limits,
    operations::{DOCUMENT, DOCUMENT_CONTENT, DOCUMENTS},
    paging,
    wire::{iso, replies},
};

/// Which documents to list. The default is all.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct DocumentFilter {
    /// Only this document.
    pub document_id: Option<DocumentId>,
    /// Only documents in one of these groups.
    pub product_groups: Option<Vec<ProductGroup>>,
    /// Only documents in one of these statuses.
    pub statuses: Option<Vec<DocumentStatus>>,
    /// Only documents of one of these kinds.
    pub types: Option<Vec<DocumentType>>,
    /// Only documents registered at or after this time.
    pub date_from: Option<DateTime<Utc>>,
    /// Only documents registered before this time.
    pub date_to: Option<DateTime<Utc>>,
    /// Only documents that left some code as it was, or only the others. Only ИС МПТ takes this.
    pub with_warning: Option<bool>,
    /// The size of a page. The default is 100.
    pub limit: Option<u32>,
    /// The last document of the page before.
    pub cursor: Option<DocumentId>,
}

setters!(DocumentFilter {
    document_id: DocumentId,
    product_groups: impl Into<Vec<ProductGroup>>,
    statuses: impl Into<Vec<DocumentStatus>>,
    types: impl Into<Vec<DocumentType>>,
    date_from: DateTime<Utc>,
    date_to: DateTime<Utc>,
    with_warning: bool,
    limit: u32,
    cursor: DocumentId,
});

replies! {
    /// A registered document. A list gives only its id, kind, status and date.
    pub struct Document {
        /// The service's id of it.
        pub document_id: DocumentId,
        /// Its kind.
        #[serde(rename = "type")]
        pub document_type: Option<DocumentType>,
        /// Where it stands.
        pub status: DocumentStatus,
        /// When it was registered.
        pub create_date: Option<DateTime<Utc>>,
        /// An invoice's id in the system that it came from.
        pub original_doc_id: Option<String>,
        /// The number of the paper behind it, such as a customs declaration.
        pub document_number: Option<String>,
        /// The group of its goods.
        pub product_group: Option<ProductGroup>,
        /// Whether it left some code as it was, even if it succeeded. Only ИС МПТ tells.
        pub with_warning: Option<bool>,
    }
}

impl DocumentStatus {
    /// Whether the service has finished with the document, for better or worse.
    pub fn is_final(&self) -> bool {
        matches!(self, Self::Success | Self::PartiallyProcessed | Self::Error)
    }
}

/// A document as its sender wrote it. Its shape depends on its kind.
#[derive(Clone, PartialEq, Eq)]
pub struct DocumentContent(String);

impl DocumentContent {
    /// The JSON object, unchanged.
    pub fn as_json(&self) -> &str {
        &self.0
    }

    /// Reads it into a type of the caller's.
    pub fn decode<T: DeserializeOwned>(&self) -> Result<T> {
        decode_json(self.0.as_bytes())
    }
}

impl fmt::Debug for DocumentContent {
    /// Leaves out the text, which may hold 30,000 full codes.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "DocumentContent({} bytes)", self.0.len())
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Wrapped<T> {
    document_infos: T,
}

#[allow(missing_docs, reason = "`shared_methods!` documents them on each client")]
impl Protocol {
    pub async fn documents_page(&self, filter: &DocumentFilter) -> Result<Vec<Document>> {
        let request = Request::new(DOCUMENTS)
            .query_each("documentId", &filter.document_id)
            .query_each("productGroups", filter.product_groups.iter().flatten())
            .query_each("status", filter.statuses.iter().flatten())
            .query_each("types", filter.types.iter().flatten())
            .query_each("dateFrom", filter.date_from.map(iso))
            .query_each("dateTo", filter.date_to.map(iso))
            .query_each("withWarning", filter.with_warning)
            .query_each("limit", filter.limit)
            .query_each("cursor", &filter.cursor);
        Ok(self.pipeline.json::<Wrapped<_>>(request).await?.document_infos)
    }

    pub fn documents(&self, filter: DocumentFilter) -> BoxStream<'_, Result<Document>> {
        paging::rows(filter.cursor.clone(), move |cursor| {
            let filter = DocumentFilter { cursor, ..filter.clone() };
            async move {
                let page = self.documents_page(&filter).await?;
                let full = paging::is_full(&page, filter.limit, limits::PAGE);
                let next = page.last().filter(|_| full).map(|last| last.document_id.clone());
                Ok((page, next))
            }
        })
    }

    pub async fn document(&self, id: &DocumentId) -> Result<Document> {
        let reply = self.pipeline.send(Request::new(DOCUMENT).segment(id)).await?;
        // The manual's example is bare, and its table wraps it.
        let wrapped = |error| reply.json().map(|it: Wrapped<_>| it.document_infos).or(Err(error));
        reply.json().or_else(wrapped)
    }

    pub async fn document_content(&self, id: &DocumentId) -> Result<DocumentContent> {
        let reply = self.pipeline.send(Request::new(DOCUMENT_CONTENT).segment(id)).await?;
        let json = reply.json::<&RawValue>()?.get();
        if !json.strip_prefix('{').is_some_and(|fields| fields.trim_start().starts_with('"')) {
            return Err(reply.fault(Error::new(ErrorKind::Decode, "the reply is no document")));
        }
        Ok(DocumentContent(json.to_owned()))
    }
}
