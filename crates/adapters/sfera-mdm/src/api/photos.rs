use chrono::NaiveDate;
use markirovka_core::{Result, open_enum, setters};
use serde::Serialize;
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
