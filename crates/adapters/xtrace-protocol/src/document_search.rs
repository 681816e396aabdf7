//! Finding a document whose reply was lost. No search takes anything of the sender's, so each
//! recent document is read and compared.

use base64::{Engine, engine::general_purpose::STANDARD};
use chrono::{DateTime, Utc};
use futures::TryStreamExt;
use markirovka_core::{DocumentId, Error, ErrorKind, Result, Step};
use markirovka_http::decode_json;
use serde::{Deserialize, de::DeserializeOwned};

use crate::{
    Protocol,
    api::{DocumentContent, DocumentFilter, DocumentType},
    code_records::step_of,
    config::guesses,
    error::{found, local},
    operations::DOCUMENT_CONTENT,
};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Envelope {
    document_body: Option<String>,
}

/// A document is stored "as it arrived", which may mean in its envelope.
fn open<T: DeserializeOwned>(content: &DocumentContent) -> Result<T> {
    let Some(body) = content.decode::<Envelope>()?.document_body else { return content.decode() };
    let json = STANDARD.decode(body.trim()).map_err(|error| {
        Error::new(ErrorKind::Decode, "the stored document is not base64").with_source(error)
    })?;
    decode_json(&json)
}

/// The dictionary of the search has no word for a return, so one may be listed under any new word.
fn may_be_a_return(kind: Option<&DocumentType>) -> bool {
    matches!(kind, None | Some(DocumentType::Undefined | DocumentType::Unknown(_)))
}

impl Protocol {
    /// The documents of `step` since about `since` whose content `is_same`, oldest first. Give
    /// the type that they are `listed_as` only if the search is known to take it.
    pub async fn find_documents<T: DeserializeOwned>(
        &self,
        step: Step,
        listed_as: Option<DocumentType>,
        since: DateTime<Utc>,
        is_same: impl Fn(T) -> bool,
    ) -> Result<Vec<DocumentId>> {
        let filter = DocumentFilter {
            types: listed_as.clone().map(|kind| vec![kind]),
            date_from: since.checked_sub_signed(guesses::CLOCK_SKEW),
            ..DocumentFilter::default()
        };
        let mut recent: Vec<_> = self.documents(filter).try_collect().await?;
        recent.reverse();
        recent.sort_by_key(|document| document.create_date);
        let mut same = Vec::new();
        for document in recent {
            let id = document.document_id;
            let is_of_step = match (&document.document_type, &listed_as) {
                (Some(kind), Some(listed_as)) => kind == listed_as,
                (Some(kind), None) => step_of(kind) == Some(step),
                (None, listed_as) => listed_as.is_some(),
            };
            let is_found = if is_of_step {
                is_same(self.listed_content(&id).await?)
            } else if step == Step::Returned && may_be_a_return(document.document_type.as_ref()) {
                let content = self.read_listed(&id).await?;
                open(&content).is_ok_and(&is_same)
            } else {
                false
            };
            if is_found {
                same.push(id);
            }
        }
        Ok(same)
    }

    /// What a document says that a search has shown.
    pub async fn listed_content<T: DeserializeOwned>(&self, id: &DocumentId) -> Result<T> {
        open(&self.read_listed(id).await?)
            .map_err(|error| error.with_origin(self.system(), DOCUMENT_CONTENT.name))
    }

    /// A listed document that cannot be read yet is an error: skipping it could have it sent again.
    async fn read_listed(&self, id: &DocumentId) -> Result<DocumentContent> {
        found(self.document_content(id).await)?.ok_or_else(|| {
            let message = format!("document {id} is listed and cannot be read yet");
            local(self.system(), &DOCUMENT_CONTENT, ErrorKind::Unavailable, message)
        })
    }
}
