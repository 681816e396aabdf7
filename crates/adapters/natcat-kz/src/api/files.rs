//! The photos and documents of a request.
//!
//! The specification uploads with no request's number. The paths here are the later ones that other
//! clients of the catalog use.

use std::fmt;

use markirovka_core::{Error, ErrorKind, ImageView, Result};
use markirovka_http::{Bytes, Part, Request, lenient};
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use super::RequestId;
use crate::{Natcat, config::MAX_FILE_SIZE, operations, wire};

const PDF: &str = "application/pdf";

impl Natcat {
    /// Uploads a photo of up to 5 MB to a request that can be edited. It counts only after
    /// [`update_request`](Self::update_request) names it.
    pub async fn upload_image(
        &self,
        id: RequestId,
        view: ImageView,
        file: &Upload,
    ) -> Result<UploadedFile> {
        let request = Request::new(operations::UPLOAD_IMAGE).segment(id).query("imageType", view);
        self.pipeline.json(request.multipart(vec![file.part()?])).await
    }

    /// Uploads a PDF document of up to 5 MB to a request that can be edited. It counts only after
    /// [`update_request`](Self::update_request) names it.
    pub async fn upload_document(&self, id: RequestId, file: &Upload) -> Result<UploadedFile> {
        if file.media_type() != PDF {
            return Err(Error::invalid(format!("the document {} is not a .pdf file", file.name)));
        }
        let request = Request::new(operations::UPLOAD_DOCUMENT).segment(id);
        self.pipeline.json(request.multipart(vec![file.part()?])).await
    }

    /// Deletes an uploaded file by the name that the catalog gave it.
    pub async fn delete_file(&self, id: RequestId, file_name: &str) -> Result<()> {
        let request = Request::new(operations::DELETE_FILE).segment(id).segment(file_name);
        self.pipeline.send(request).await?;
        Ok(())
    }
}

/// A file to upload.
#[derive(Clone, PartialEq, Eq)]
pub struct Upload {
    name: String,
    bytes: Bytes,
}

impl Upload {
    /// The file `name` with this content. Its extension gives its type.
    pub fn new(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), bytes: bytes.into().into() }
    }

    fn media_type(&self) -> &'static str {
        let extension = self.name.rsplit_once('.').map(|(_, end)| end.to_ascii_lowercase());
        match extension.as_deref() {
            Some("jpg" | "jpeg") => "image/jpeg",
            Some("png") => "image/png",
            Some("webp") => "image/webp",
            Some("pdf") => PDF,
            _ => "application/octet-stream",
        }
    }

    fn part(&self) -> Result<Part> {
        if self.bytes.len() > MAX_FILE_SIZE {
            let message = format!("the file {} is larger than 5 MB", self.name);
            return Err(Error::new(ErrorKind::TooLarge, message));
        }
        Ok(Part {
            name: "file",
            file_name: self.name.clone(),
            content_type: self.media_type().to_owned(),
            bytes: self.bytes.clone(),
        })
    }
}

impl fmt::Debug for Upload {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Upload({}, {} bytes)", self.name, self.bytes.len())
    }
}

/// A file that the catalog has stored.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct UploadedFile {
    /// Its number.
    #[serde(default, deserialize_with = "lenient::or_none")]
    pub id: Option<u64>,
    /// The name by which a request refers to it.
    #[serde(rename = "filename", deserialize_with = "lenient::value")]
    pub file_name: String,
    /// The name that it was uploaded under.
    #[serde(rename = "originalFilename", default, deserialize_with = "lenient::option")]
    pub original_name: Option<String>,
    /// Its extension.
    #[serde(rename = "fileExtension", default, deserialize_with = "lenient::option")]
    pub extension: Option<String>,
    /// Its size in bytes.
    #[serde(default, deserialize_with = "lenient::or_none")]
    pub size_bytes: Option<u64>,
    /// Its size in megabytes.
    #[serde(rename = "sizeMB", default, deserialize_with = "lenient::or_none")]
    pub size_mb: Option<Decimal>,
    /// When it was stored, as a Unix time whose unit the specification does not give.
    #[serde(default, deserialize_with = "lenient::or_none")]
    pub created_at: Option<i64>,
}

/// A photo of a card or a request.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct ImageFile {
    /// The name that the catalog gave it.
    #[serde(deserialize_with = "lenient::value")]
    pub file_name: String,
    /// The side that it shows. A request must give one.
    #[serde(rename = "imageType", skip_serializing_if = "Option::is_none")]
    pub view: Option<ImageView>,
    /// What the moderator said of it. It is only read.
    #[serde(default, deserialize_with = "lenient::option", skip_serializing)]
    pub moderator_comment: Option<String>,
    /// What the automatic check said of it. It is only read.
    #[serde(default, deserialize_with = "lenient::option", skip_serializing)]
    pub ai_comment: Option<String>,
}

impl ImageFile {
    /// The uploaded photo `file_name`, which shows the side `view`.
    pub fn new(file_name: impl Into<String>, view: ImageView) -> Self {
        let file_name = file_name.into();
        Self { file_name, view: Some(view), moderator_comment: None, ai_comment: None }
    }
}

/// A PDF document of a request.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct DocumentFile {
    /// The name that the catalog gave it.
    #[serde(deserialize_with = "lenient::value")]
    pub file_name: String,
}

impl DocumentFile {
    /// The uploaded document `file_name`.
    pub fn new(file_name: impl Into<String>) -> Self {
        Self { file_name: file_name.into() }
    }
}

/// The photos of a card or a request.
#[derive(Debug, Clone, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Images {
    /// The photos.
    #[serde(rename = "imageFiles", default, deserialize_with = "wire::list")]
    pub files: Vec<ImageFile>,
}

/// The documents of a request.
#[derive(Debug, Clone, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Documents {
    /// The documents.
    #[serde(rename = "documents", default, deserialize_with = "wire::list")]
    pub files: Vec<DocumentFile>,
}
