use markirovka_core::{Result, setters};
use serde::Serialize;
use serde_with::skip_serializing_none;

use crate::{Sfera, operations::*};

impl Sfera {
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
