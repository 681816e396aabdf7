use chrono::NaiveDate;
use markirovka_core::{Result, setters};
use serde::Serialize;
use serde_with::skip_serializing_none;

use crate::{Sfera, operations::*, wire};

impl Sfera {
    /// Makes the record of a product's document (`addDocument`). Send its bytes to the returned id
    /// with [`upload_media`](Self::upload_media).
    pub async fn add_document(&self, product_id: &str, document: &NewDocument) -> Result<String> {
        self.create(ADD_DOCUMENT.with(Some(product_id), document)?).await
    }

    /// Changes the record of a document (`updateDocument`).
    pub async fn update_document(&self, id: &str, changes: &DocumentChanges) -> Result<()> {
        self.change(UPDATE_DOCUMENT.with(Some(id), changes)?).await
    }

    /// Deletes a document (`deleteDocument`).
    pub async fn delete_document(&self, id: &str) -> Result<()> {
        self.change(DELETE_DOCUMENT.bare(Some(id))?).await
    }
}

/// The record of a document to make.
#[skip_serializing_none]
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct NewDocument {
    /// The file's name.
    #[serde(rename = "file_display_name")]
    pub name: String,
    /// Its media type.
    #[serde(rename = "file_mime")]
    pub mime: String,
    /// Its place among the product's files.
    #[serde(rename = "file_sort_order")]
    pub sort_order: Option<u32>,
    /// The kind of document, such as `Декларация о соответствии`.
    #[serde(rename = "doc_type")]
    pub document_type: Option<String>,
    /// Its number.
    #[serde(rename = "doc_number")]
    pub number: Option<String>,
    /// Who issued it.
    #[serde(rename = "doc_issuer")]
    pub issuer: Option<String>,
    /// Its date.
    #[serde(rename = "doc_date", serialize_with = "wire::write_day")]
    pub date: Option<NaiveDate>,
    /// The first day on which it is in force.
    #[serde(rename = "doc_valid_from", serialize_with = "wire::write_day")]
    pub valid_from: Option<NaiveDate>,
    /// The last day on which it is in force.
    #[serde(rename = "doc_valid_to", serialize_with = "wire::write_day")]
    pub valid_to: Option<NaiveDate>,
}

impl NewDocument {
    /// Takes what the service requires.
    pub fn new(name: impl Into<String>, mime: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            mime: mime.into(),
            sort_order: None,
            document_type: None,
            number: None,
            issuer: None,
            date: None,
            valid_from: None,
            valid_to: None,
        }
    }
}

setters!(NewDocument {
    sort_order: u32,
    document_type: impl Into<String>,
    number: impl Into<String>,
    issuer: impl Into<String>,
    date: NaiveDate,
    valid_from: NaiveDate,
    valid_to: NaiveDate,
});

/// Changes to the record of a document. A field that is `None` stays as it is.
#[skip_serializing_none]
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct DocumentChanges {
    /// The product to move it to.
    #[serde(rename = "file_owner_id")]
    pub owner_id: Option<String>,
    /// The file's name.
    #[serde(rename = "file_display_name")]
    pub name: Option<String>,
    /// Its media type.
    #[serde(rename = "file_mime")]
    pub mime: Option<String>,
    /// Its place among the product's files.
    #[serde(rename = "file_sort_order")]
    pub sort_order: Option<u32>,
    /// The kind of document.
    #[serde(rename = "doc_type")]
    pub document_type: Option<String>,
    /// Its number.
    #[serde(rename = "doc_number")]
    pub number: Option<String>,
    /// Who issued it.
    #[serde(rename = "doc_issuer")]
    pub issuer: Option<String>,
    /// Its date.
    #[serde(rename = "doc_date", serialize_with = "wire::write_day")]
    pub date: Option<NaiveDate>,
    /// The first day on which it is in force.
    #[serde(rename = "doc_valid_from", serialize_with = "wire::write_day")]
    pub valid_from: Option<NaiveDate>,
    /// The last day on which it is in force.
    #[serde(rename = "doc_valid_to", serialize_with = "wire::write_day")]
    pub valid_to: Option<NaiveDate>,
}

setters!(DocumentChanges {
    owner_id: impl Into<String>,
    name: impl Into<String>,
    mime: impl Into<String>,
    sort_order: u32,
    document_type: impl Into<String>,
    number: impl Into<String>,
    issuer: impl Into<String>,
    date: NaiveDate,
    valid_from: NaiveDate,
    valid_to: NaiveDate,
});
