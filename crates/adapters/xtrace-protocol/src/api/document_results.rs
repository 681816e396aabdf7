//! What became of a document and of each of its codes (11.5, 11.6).

use std::time::Duration;

use futures::{TryStreamExt, stream::BoxStream};
use markirovka_core::{DocumentId, Result, setters};
use markirovka_http::Request;
use serde::Deserialize;

use super::{CodeId, Datum, Document, DocumentStatus, ProcessingState};
use crate::{
    Protocol,
    config::limits,
    error::found,
    operations::{DOCUMENT_CODES, DOCUMENT_ERRORS},
    paging,
    wire::replies,
};

/// Which of a document's errors to list. The default is all.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ErrorFilter {
    /// Only errors about this part of the document, such as `CODE`, or `cis` in ИС МПТ.
    pub property_name: Option<String>,
    /// The size of a page. The default is 30,000.
    pub limit: Option<u32>,
    /// The index of the last error of the page before.
    pub last_index: Option<u32>,
}

setters!(ErrorFilter { property_name: impl Into<String>, limit: u32, last_index: u32 });

/// Which of a document's codes to list. The default is all.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct CodeRange {
    /// The size of a page. The default is 30,000.
    pub limit: Option<u32>,
    /// The index of the last code of the page before.
    pub last_index: Option<u32>,
}

setters!(CodeRange { limit: u32, last_index: u32 });

replies! {
    /// One thing that is wrong with a document.
    pub struct DocumentError {
        /// The part of the document that it is about, such as `CODE`, or `cis` in ИС МПТ.
        pub property_name: Option<String>,
        /// The row that it is about, from 0.
        pub index: Option<u32>,
        /// What is wrong, such as `invalid-code-status`.
        pub error_code: Option<String>,
        /// The particulars, by name.
        #[serde(default)]
        pub error_tags: Datum,
    }

    /// What a document did to one code.
    pub struct DocumentCode {
        /// Its place in the document, from 0.
        pub index: u32,
        /// The code, without its tail.
        pub code: CodeId,
        /// Whether it went through.
        pub state: ProcessingState,
        /// The reason for an error or a warning, such as `code-not-found`.
        pub result: Option<String>,
        /// Whether a warning left the code as it was. In ИС МПТ every warning does.
        #[serde_with(skip_apply)]
        #[serde(skip)]
        pub unchanged: bool,
    }
}

impl DocumentCode {
    /// Whether the document was carried out for this code. In ASL BELGISI that may be with a
    /// warning.
    pub fn is_accepted(&self) -> bool {
        matches!(self.state, ProcessingState::Success | ProcessingState::Warning) && !self.unchanged
    }
}

/// A document that the service has finished with.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
#[must_use = "a finished document may have been refused, in whole or in part"]
pub struct DocumentOutcome {
    /// The document, in its final status.
    pub document: Document,
    /// The result for each code.
    pub codes: Vec<DocumentCode>,
    /// What was wrong, unless it succeeded.
    pub errors: Vec<DocumentError>,
}

impl DocumentOutcome {
    /// Whether it was carried out for every code. Partly processed is not success.
    pub fn is_success(&self) -> bool {
        self.document.status == DocumentStatus::Success
            && self.document.with_warning != Some(true)
            && self.codes.iter().all(DocumentCode::is_accepted)
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Errors {
    document_errors: Vec<DocumentError>,
}

#[allow(missing_docs, reason = "`shared_methods!` documents them on each client")]
impl Protocol {
    pub async fn wait_for_document(
        &self,
        id: &DocumentId,
        patience: Duration,
    ) -> Result<DocumentOutcome> {
        self.poll(format!("document {id}"), patience, || self.document_outcome(id)).await
    }

    pub async fn document_outcome(&self, id: &DocumentId) -> Result<Option<DocumentOutcome>> {
        let document = found(self.document(id).await)?;
        let Some(document) = document.filter(|it| it.status.is_final()) else { return Ok(None) };
        let codes = self.document_codes(id, CodeRange::default()).try_collect().await;
        let codes = match found(codes)? {
            Some(codes) => codes,
            // One that was refused as a whole may have no list of codes.
            None if document.status == DocumentStatus::Error => Vec::new(),
            None => return Ok(None),
        };
        let errors = match document.status {
            DocumentStatus::Success => Vec::new(),
            // They only explain the status, which stands without them.
            _ => found(self.document_errors(id, ErrorFilter::default()).try_collect().await)?
                .unwrap_or_default(),
        };
        Ok(Some(DocumentOutcome { document, codes, errors }))
    }

    pub async fn document_errors_page(
        &self,
        id: &DocumentId,
        filter: &ErrorFilter,
    ) -> Result<Vec<DocumentError>> {
        let request = Request::new(DOCUMENT_ERRORS)
            .segment(id)
            .query_each("propertyName", &filter.property_name)
            .query("limit", filter.limit.unwrap_or(limits::CODE_PAGE))
            .query_each("lastIndex", filter.last_index);
        Ok(self.pipeline.json::<Errors>(request).await?.document_errors)
    }

    pub fn document_errors(
        &self,
        id: &DocumentId,
        filter: ErrorFilter,
    ) -> BoxStream<'_, Result<DocumentError>> {
        let id = id.clone();
        paging::rows(filter.last_index, move |last_index| {
            let id = id.clone();
            let filter = ErrorFilter { last_index, ..filter.clone() };
            async move {
                let page = self.document_errors_page(&id, &filter).await?;
                // The manual has two page sizes and names neither here: allow the smaller.
                let full = paging::is_full(&page, filter.limit, limits::PAGE);
                let next = page.iter().filter_map(|error| error.index).max().filter(|_| full);
                Ok((page, next))
            }
        })
    }

    pub async fn document_codes_page(
        &self,
        id: &DocumentId,
        range: &CodeRange,
    ) -> Result<Vec<DocumentCode>> {
        let request = Request::new(DOCUMENT_CODES)
            .segment(id)
            .query_each("limit", range.limit)
            .query_each("lastIndex", range.last_index);
        let mut rows: Vec<DocumentCode> = self.pipeline.json(request).await?;
        for row in &mut rows {
            row.unchanged =
                self.installation.warning_means_unchanged && row.state == ProcessingState::Warning;
        }
        Ok(rows)
    }

    pub fn document_codes(
        &self,
        id: &DocumentId,
        range: CodeRange,
    ) -> BoxStream<'_, Result<DocumentCode>> {
        let id = id.clone();
        paging::rows(range.last_index, move |last_index| {
            let id = id.clone();
            let range = CodeRange { last_index, limit: range.limit };
            async move {
                let page = self.document_codes_page(&id, &range).await?;
                let full = paging::is_full(&page, range.limit, limits::CODE_PAGE);
                let next = page.last().filter(|_| full).map(|last| last.index);
                Ok((page, next))
            }
        })
    }
}
