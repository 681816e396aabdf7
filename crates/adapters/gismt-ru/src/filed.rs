//! Documents that were filed with True API: finding one again, and reading its result.

use std::collections::{BTreeSet, HashMap, HashSet};

use base64::{Engine, engine::general_purpose::STANDARD};
use chrono::{DateTime, Utc};
use markirovka_core::{
    CodeOutcome, ConsignmentCode, DocumentId, ErrorKind, MarkingCode, PackageCode, ReportState,
    ReportStatus, Result,
};
use markirovka_http::{decode_json, lenient};
use serde::Deserialize;

use crate::{
    Gismt,
    api::{DocumentFilter, DocumentInfo, DocumentStatus, DocumentType, ProductGroup},
    code_facts::spell,
    config::{guesses, limits},
};

/// What tells one document from another of its type: its codes and its main facts.
#[serde_with::apply(
    Option<String> => #[serde(default, deserialize_with = "lenient::option")],
    Vec => #[serde(default, deserialize_with = "lenient::or_default")],
)]
#[derive(Deserialize)]
struct Outline {
    #[serde(alias = "products_list", alias = "aggregationUnits")]
    products: Vec<OutlineItem>,
    sntins: Vec<String>,
    #[serde(alias = "return_type", alias = "dropoutReason")]
    action: Option<String>,
    declaration_number: Option<String>,
    release_order_number: Option<String>,
    #[serde(alias = "receiver_country_code", alias = "country_oksm")]
    destination_country_code: Option<String>,
    #[serde(alias = "primary_document_number", alias = "document_num", alias = "sourceDocNum")]
    document_number: Option<String>,
}

/// One unit or package of an [`Outline`].
#[serde_with::apply(
    Option<String> => #[serde(default, deserialize_with = "lenient::option")],
    Vec => #[serde(default, deserialize_with = "lenient::or_default")],
)]
#[derive(Deserialize)]
struct OutlineItem {
    #[serde(alias = "unitSerialNumber", alias = "uitu")]
    cis: Option<String>,
    #[serde(alias = "uit_code")]
    ki: Option<String>,
    #[serde(alias = "uitu_code")]
    kitu: Option<String>,
    sntins: Vec<String>,
}

impl OutlineItem {
    fn code(&self) -> &str {
        let mut names = [&self.cis, &self.ki, &self.kitu].into_iter().flatten();
        names.find(|name| !name.is_empty()).map_or("", String::as_str)
    }
}

impl Outline {
    /// Each code that it names outside `children`, with the package that it is put into.
    fn codes(&self) -> BTreeSet<(String, String)> {
        let plain = |text: &str| read_code(text).map_or(text.to_owned(), |code| code.to_string());
        let mut codes: BTreeSet<_> =
            self.sntins.iter().map(|it| (plain(it), String::new())).collect();
        for item in &self.products {
            let package = plain(item.code());
            codes.extend(item.sntins.iter().map(|inner| (plain(inner), package.clone())));
            codes.insert((package, String::new()));
        }
        codes
    }

    fn facts(&self) -> [&Option<String>; 5] {
        [
            &self.action,
            &self.declaration_number,
            &self.release_order_number,
            &self.destination_country_code,
            &self.document_number,
        ]
    }
}

/// A unit or package, as a reply or a document names it: with or without a code's check.
pub(crate) fn read_code(text: &str) -> Option<PackageCode> {
    text.parse().ok().or_else(|| Some(MarkingCode::issued(text).ok()?.identification().into()))
}

/// The JSON of a document that was read with its content.
pub(crate) fn content_of(document: &DocumentInfo) -> Option<Vec<u8>> {
    let content = document.content.as_ref()?.trim();
    if content.starts_with('{') { Some(content.into()) } else { STANDARD.decode(content).ok() }
}

impl Gismt {
    /// The documents of this `kind` since about `since` that state what `json` does.
    pub(crate) async fn find_documents(
        &self,
        group: &ProductGroup,
        kind: DocumentType,
        json: &[u8],
        since: DateTime<Utc>,
    ) -> Result<Vec<DocumentId>> {
        let ours: Outline = decode_json(json)?;
        let our_codes = ours.codes();
        let filter = DocumentFilter::builder()
            .group(group.clone())
            .document_type(kind)
            .sender_inn(self.taxpayer_id()?)
            .date_from(since - guesses::CLOCK_SKEW)
            .date_to(Utc::now().max(since) + guesses::CLOCK_SKEW);
        let mut found = Vec::new();
        for listed in self.every_document(&filter.build()).await? {
            let document = match self.document_info(&listed.number, Some(group), true).await {
                Err(error) if error.kind() == ErrorKind::NotFound => continue,
                document => document?,
            };
            let theirs = content_of(&document).and_then(|json| decode_json::<Outline>(&json).ok());
            if theirs.is_some_and(|it| it.facts() == ours.facts() && it.codes() == our_codes) {
                found.push(DocumentId::new(listed.number));
            }
        }
        Ok(found)
    }

    /// Every document that `filter` finds, oldest first.
    pub(crate) async fn every_document(
        &self,
        filter: &DocumentFilter,
    ) -> Result<Vec<DocumentInfo>> {
        let mut documents = Vec::new();
        let mut seen = HashSet::new();
        for _ in 0..limits::STATION_PAGES {
            let page = self.documents_page(filter, documents.last()).await?;
            let before = documents.len();
            // A page may begin with the document that the last one ended with.
            documents.extend(page.results.into_iter().filter(|it| seen.insert(it.number.clone())));
            if page.next_page != Some(true) || documents.len() == before {
                break;
            }
        }
        documents
            .retain(|it| it.document_type.is_none() || it.document_type == filter.document_type);
        documents.sort_by_key(|document| document.received_at.or(document.doc_date));
        Ok(documents)
    }

    /// A document passes or fails as a whole. Each error is traced to those of `codes` that it
    /// names, or without `codes` to those of the document as the service has it.
    pub(crate) async fn document_status(
        &self,
        id: &DocumentId,
        group: Option<&ProductGroup>,
        codes: Option<Vec<&PackageCode>>,
    ) -> Result<ReportStatus> {
        let document = match self.document_info(id.as_str(), group, codes.is_none()).await {
            Err(error) if error.kind() == ErrorKind::NotFound => {
                return Ok(ReportStatus::new(ReportState::Processing));
            }
            document => document?,
        };
        let mut status = ReportStatus::new(state_of(document.status.as_ref()));
        if status.state == ReportState::Accepted {
            let made = document.atk.iter().filter(|code| !code.is_empty());
            status.customs_codes.extend(made.map(ConsignmentCode::new));
        }
        if status.state != ReportState::Rejected {
            return Ok(status);
        }

        let outline = content_of(&document).and_then(|json| decode_json::<Outline>(&json).ok());
        let filed =
            outline.iter().flat_map(Outline::codes).filter_map(|(code, _)| read_code(&code));
        let filed: Vec<_> = filed.collect();
        let finder = CodeFinder::new(codes.unwrap_or_else(|| filed.iter().collect()));
        let mut errors: Vec<_> = document.errors.iter().map(|text| (text.as_str(), "")).collect();
        for error in &document.common_errors {
            let text = error.error_message.as_deref().or(error.error_code.as_deref());
            errors.push((
                text.unwrap_or_default(),
                error.error_object.as_deref().unwrap_or_default(),
            ));
        }
        let mut refused = HashSet::new();
        let mut traced = HashSet::new();
        for (text, object) in &errors {
            for code in finder.codes_in(text).into_iter().chain(finder.codes_in(object)) {
                traced.insert(text);
                if refused.insert(code) {
                    let reason = Some(self.pipeline.scrub(text));
                    status.codes.push(CodeOutcome::new(code.clone(), false, reason));
                }
            }
        }
        let general = errors.iter().map(|(text, _)| text).filter(|text| traced.insert(text));
        status
            .errors
            .extend(general.take(MOST_GENERAL_ERRORS).map(|text| self.pipeline.scrub(text)));
        if let Some(state) = document.status.as_ref().filter(|_| errors.is_empty()) {
            status.errors.push(format!("the document is {state}, and the service gives no reason"));
        }
        Ok(status)
    }
}

/// Each of them is repeated for every code of the document.
const MOST_GENERAL_ERRORS: usize = 10;

fn state_of(status: Option<&DocumentStatus>) -> ReportState {
    use DocumentStatus::*;
    match status {
        Some(CheckedOk | WaitAcceptance | WaitParticipantRegistration | Accepted) => {
            ReportState::Accepted
        }
        Some(CheckedNotOk | ParseError | ProcessingError | Cancelled) => ReportState::Rejected,
        Some(InProgress | WaitForContinuation | Unknown(_)) | None => ReportState::Processing,
    }
}

/// Finds known codes inside a text. A serial may hold quotes, commas and full stops, so the text
/// cannot be cut into words.
struct CodeFinder<'a> {
    codes: HashMap<String, &'a PackageCode>,
    lengths: BTreeSet<usize>,
}

impl<'a> CodeFinder<'a> {
    fn new(known: Vec<&'a PackageCode>) -> Self {
        // A box's 18 digits are also the end of its 20.
        let codes: HashMap<_, _> =
            known.into_iter().map(|code| (spell(code, true), code)).collect();
        Self { lengths: codes.keys().map(String::len).collect(), codes }
    }

    fn codes_in(&self, text: &str) -> Vec<&'a PackageCode> {
        let mut found = Vec::new();
        for (start, _) in text.match_indices(|c: char| c.is_ascii_digit()) {
            let mut longest_first = self.lengths.iter().rev();
            found.extend(
                longest_first.find_map(|length| self.codes.get(text.get(start..start + length)?)),
            );
        }
        found
    }
}
