//! The records of files, as a card lists them. Their bytes travel apart: see `media`.

use chrono::NaiveDate;
use markirovka_core::open_enum;
use markirovka_http::lenient::{option, or_none, value};
use serde::Deserialize;

use super::photos::PhotoAngle;
use crate::wire;

open_enum! {
    /// What a file is. The manual does not show the word for a 3D model.
    pub enum FileType {
        /// A photo.
        Photo = "Фото",
        /// A certificate, a declaration or the like.
        Document = "Документ",
    }
}

/// The record of a photo, a document or a 3D model.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct File {
    /// The id that [`download_media`](crate::Sfera::download_media) takes.
    #[serde(deserialize_with = "value")]
    pub id: String,
    /// The product or package that it belongs to.
    #[serde(default, deserialize_with = "option")]
    pub owner_id: Option<String>,
    /// Its media type.
    pub mime: Option<String>,
    /// The file's name.
    #[serde(rename = "display_name")]
    pub name: Option<String>,
    /// What it is.
    #[serde(rename = "type")]
    pub file_type: Option<FileType>,
    /// Its place among the owner's files.
    #[serde(default, deserialize_with = "or_none")]
    pub sort_order: Option<i32>,
    /// The user's own word for this kind of photo.
    pub photo_type: Option<String>,
    /// What the photo shows.
    pub photo_angle: Option<PhotoAngle>,
    /// Whether it is the main photo.
    #[serde(default, deserialize_with = "or_none")]
    pub photo_is_main: Option<bool>,
    /// The first day on which the photo is current.
    #[serde(rename = "photo_dt_start", default, deserialize_with = "wire::day")]
    pub photo_valid_from: Option<NaiveDate>,
    /// The last day on which the photo is current.
    #[serde(rename = "photo_dt_end", default, deserialize_with = "wire::day")]
    pub photo_valid_to: Option<NaiveDate>,
    /// The kind of document.
    #[serde(rename = "doc_type")]
    pub document_type: Option<String>,
    /// The document's number.
    #[serde(rename = "doc_number", default, deserialize_with = "option")]
    pub document_number: Option<String>,
    /// Who issued the document.
    #[serde(rename = "doc_issuer")]
    pub document_issuer: Option<String>,
    /// The document's date.
    #[serde(rename = "doc_date", default, deserialize_with = "wire::day")]
    pub document_date: Option<NaiveDate>,
    /// The first day on which the document is in force.
    #[serde(rename = "doc_valid_from", default, deserialize_with = "wire::day")]
    pub document_valid_from: Option<NaiveDate>,
    /// The last day on which the document is in force.
    #[serde(rename = "doc_valid_to", default, deserialize_with = "wire::day")]
    pub document_valid_to: Option<NaiveDate>,
}
