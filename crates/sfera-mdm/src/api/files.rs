//! The records of files. Their bytes travel apart: see `media`.

use chrono::NaiveDate;
use markirovka_core::{Result, open_enum, setters};
use markirovka_http::lenient::{option, or_none, value};
use serde::{Deserialize, Serialize};
use serde_with::skip_serializing_none;

use crate::{Sfera, operations::*, wire};

impl Sfera {
    /// Makes the record of a photo of a product or package (`addPhoto`). Send its bytes to the
    /// returned id with [`upload_media`](Self::upload_media).
    pub async fn add_photo(&self, owner_id: &str, photo: &NewPhoto) -> Result<String> {
        self.create(ADD_PHOTO.with(Some(owner_id), photo)?).await
    }

    /// Changes the record of a photo (`updatePhoto`).
    pub async fn update_photo(&self, id: &str, changes: &PhotoChanges) -> Result<()> {
        self.change(UPDATE_PHOTO.with(Some(id), changes)?).await
    }

    /// Deletes a photo (`deletePhoto`).
    pub async fn delete_photo(&self, id: &str) -> Result<()> {
        self.change(DELETE_PHOTO.bare(Some(id))?).await
    }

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

    /// Makes the record of a 3D model of a product or package (`add3D`). Send its bytes to the
    /// returned id with [`upload_media`](Self::upload_media).
    pub async fn add_3d(&self, owner_id: &str, model: &NewModel) -> Result<String> {
        self.create(ADD_3D.with(Some(owner_id), model)?).await
    }

    /// Changes the record of a 3D model (`update3D`).
    pub async fn update_3d(&self, id: &str, changes: &ModelChanges) -> Result<()> {
        self.change(UPDATE_3D.with(Some(id), changes)?).await
    }

    /// Deletes a 3D model (`delete3D`).
    pub async fn delete_3d(&self, id: &str) -> Result<()> {
        self.change(DELETE_3D.bare(Some(id))?).await
    }
}

open_enum! {
    /// What a file is. The manual does not show the word for a 3D model.
    pub enum FileType {
        /// A photo.
        Photo = "Фото",
        /// A certificate, a declaration or the like.
        Document = "Документ",
    }
}

open_enum! {
    /// What a photo shows (ракурс).
    pub enum PhotoAngle {
        /// The front.
        Front = "Лицевая сторона",
        /// The left side.
        Left = "Левая сторона",
        /// The right side.
        Right = "Правая сторона",
        /// The top.
        Top = "Верхняя сторона",
        /// The bottom.
        Bottom = "Нижняя сторона",
        /// A side.
        Side = "Боковая сторона",
        /// Three faces at once.
        ThreeFaces = "Три грани",
        /// The logo.
        Logo = "Логотип",
        /// The label with the barcode.
        BarcodeLabel = "Этикетка с ШК",
        /// The label with the text.
        TextLabel = "Этикетка текст",
        /// The product out of its packaging.
        Unpacked = "Товар без упаковки",
        /// A new design.
        Redesign = "Редизайн",
        /// Anything else.
        Other = "Другое",
    }
}

/// The record of a photo, a document or a 3D model.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct File {
    /// The id that [`Sfera::download_media`] takes.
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

/// The record of a photo to make.
#[skip_serializing_none]
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct NewPhoto {
    /// The file's name.
    #[serde(rename = "file_display_name")]
    pub name: String,
    /// Its media type.
    #[serde(rename = "file_mime")]
    pub mime: String,
    /// Its place among the owner's files.
    #[serde(rename = "file_sort_order")]
    pub sort_order: Option<u32>,
    /// The user's own word for this kind of photo.
    pub photo_type: Option<String>,
    /// What it shows.
    #[serde(rename = "photo_angle")]
    pub angle: PhotoAngle,
    /// Whether it is the main photo.
    #[serde(rename = "photo_is_main", serialize_with = "wire::write_flag")]
    pub is_main: bool,
    /// The first day on which it is current.
    #[serde(rename = "photo_dt_start", serialize_with = "wire::write_day")]
    pub valid_from: Option<NaiveDate>,
    /// The last day on which it is current.
    #[serde(rename = "photo_dt_end", serialize_with = "wire::write_day")]
    pub valid_to: Option<NaiveDate>,
}

impl NewPhoto {
    /// Takes what the service requires.
    pub fn new(
        name: impl Into<String>,
        mime: impl Into<String>,
        angle: PhotoAngle,
        is_main: bool,
    ) -> Self {
        Self {
            name: name.into(),
            mime: mime.into(),
            sort_order: None,
            photo_type: None,
            angle,
            is_main,
            valid_from: None,
            valid_to: None,
        }
    }
}

setters!(NewPhoto {
    sort_order: u32,
    photo_type: impl Into<String>,
    valid_from: NaiveDate,
    valid_to: NaiveDate,
});

/// Changes to the record of a photo. A field that is `None` stays as it is.
#[skip_serializing_none]
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct PhotoChanges {
    /// The product or package to move it to.
    #[serde(rename = "file_owner_id")]
    pub owner_id: Option<String>,
    /// The file's name.
    #[serde(rename = "file_display_name")]
    pub name: Option<String>,
    /// Its media type.
    #[serde(rename = "file_mime")]
    pub mime: Option<String>,
    /// Its place among the owner's files.
    #[serde(rename = "file_sort_order")]
    pub sort_order: Option<u32>,
    /// The user's own word for this kind of photo.
    pub photo_type: Option<String>,
    /// What it shows.
    #[serde(rename = "photo_angle")]
    pub angle: Option<PhotoAngle>,
    /// Whether it is the main photo.
    #[serde(rename = "photo_is_main", serialize_with = "wire::write_flag")]
    pub is_main: Option<bool>,
    /// The first day on which it is current.
    #[serde(rename = "photo_dt_start", serialize_with = "wire::write_day")]
    pub valid_from: Option<NaiveDate>,
    /// The last day on which it is current.
    #[serde(rename = "photo_dt_end", serialize_with = "wire::write_day")]
    pub valid_to: Option<NaiveDate>,
}

setters!(PhotoChanges {
    owner_id: impl Into<String>,
    name: impl Into<String>,
    mime: impl Into<String>,
    sort_order: u32,
    photo_type: impl Into<String>,
    angle: PhotoAngle,
    is_main: bool,
    valid_from: NaiveDate,
    valid_to: NaiveDate,
});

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

/// The record of a 3D model to make: a zip with numbered JPG frames in a folder `img`.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct NewModel {
    /// The file's name.
    #[serde(rename = "file_display_name")]
    pub name: String,
    /// Its media type, `application/zip`.
    #[serde(rename = "file_mime")]
    pub mime: String,
}

impl NewModel {
    /// Takes what the service requires.
    pub fn new(name: impl Into<String>, mime: impl Into<String>) -> Self {
        Self { name: name.into(), mime: mime.into() }
    }
}

/// Changes to the record of a 3D model. A field that is `None` stays as it is.
#[skip_serializing_none]
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ModelChanges {
    /// The product to move it to.
    #[serde(rename = "file_owner_id")]
    pub owner_id: Option<String>,
    /// The file's name.
    #[serde(rename = "file_display_name")]
    pub name: Option<String>,
    /// Its media type.
    #[serde(rename = "file_mime")]
    pub mime: Option<String>,
}

setters!(ModelChanges {
    owner_id: impl Into<String>,
    name: impl Into<String>,
    mime: impl Into<String>,
});
