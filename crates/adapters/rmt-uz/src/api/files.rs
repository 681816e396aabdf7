//! 2.3, 2.8 and 2.9: the files of `FILE_LIST` attributes.

use std::{collections::BTreeMap, fmt};

use markirovka_core::{Error, Result, setters};
use markirovka_http::{Bytes, Part, Reply, Request, lenient};
use serde::{Deserialize, Serialize};

use super::CardId;
use crate::{Rmt, config::FILE_TYPES, error, operations};

impl Rmt {
    /// A stored file. Its extension may be given or left out.
    pub async fn download_file(&self, name: &FileName) -> Result<FileContent> {
        let request = Request::new(operations::FILE).segment(name.id()).header("accept", "*/*");
        let reply = self.send(request).await?;
        if !is_document(&reply) {
            return Err(error::missing_in_reply(&reply, "file"));
        }
        let file = reply.into_raw();
        Ok(FileContent { content_type: file.content_type, bytes: file.body })
    }

    /// Attaches files to a draft. Each attribute succeeds or fails on its own, so read the results.
    pub async fn attach_files(&self, id: &CardId, files: &[Upload]) -> Result<Vec<FileResult>> {
        let request = Request::new(operations::ATTACH_FILES).segment(id).multipart(form(files)?);
        self.file_results(request).await
    }

    /// Deletes these files from a draft. Each is an attribute's code and a name with its extension.
    pub async fn delete_files(
        &self,
        id: &CardId,
        files: &[(&str, &FileName)],
    ) -> Result<Vec<FileResult>> {
        let mut names = BTreeMap::<_, Vec<_>>::new();
        for (attribute, name) in files {
            if name.id() == name.as_str() {
                return Err(Error::invalid(format!("give the file {name} with its extension")));
            }
            names.entry(*attribute).or_default().push(*name);
        }
        self.delete(id, names).await
    }

    /// Deletes every file of these attributes from a draft.
    pub async fn delete_all_files(
        &self,
        id: &CardId,
        attributes: &[&str],
    ) -> Result<Vec<FileResult>> {
        self.delete(id, attributes.iter().map(|attribute| (*attribute, Vec::new())).collect()).await
    }

    /// An attribute with no names loses all its files.
    async fn delete(
        &self,
        id: &CardId,
        names: BTreeMap<&str, Vec<&FileName>>,
    ) -> Result<Vec<FileResult>> {
        #[derive(Serialize)]
        struct Removal<'a> {
            attribute_name: &'a str,
            #[serde(skip_serializing_if = "Vec::is_empty")]
            file_names: Vec<&'a FileName>,
        }

        if names.is_empty() {
            return Err(Error::invalid("name at least one file or attribute to delete"));
        }
        let removal = |(attribute_name, file_names)| Removal { attribute_name, file_names };
        let removals: Vec<_> = names.into_iter().map(removal).collect();
        let request = Request::new(operations::DELETE_FILES).segment(id).json(&removals);
        self.file_results(request).await
    }

    async fn file_results(&self, request: Request) -> Result<Vec<FileResult>> {
        let mut results: Vec<FileResult> = error::results(&self.send(request).await?)?;
        for text in results.iter_mut().flat_map(|result| &mut result.errors) {
            *text = self.pipeline.scrub(text);
        }
        Ok(results)
    }
}

/// Whether the body is neither empty nor a gateway's web page.
pub(super) fn is_document(reply: &Reply) -> bool {
    !error::is_page(reply) && !reply.body().trim_ascii().is_empty()
}

/// The media type of a file that the service accepts, by its extension.
pub(crate) fn media_type(file_name: &str) -> Result<&'static str> {
    let extension = file_name.rsplit_once('.').map_or("", |(_, extension)| extension);
    let known = FILE_TYPES.iter().find(|(known, _)| known.eq_ignore_ascii_case(extension));
    known.map(|(_, media_type)| *media_type).ok_or_else(|| {
        let allowed = FILE_TYPES.map(|(extension, _)| extension).join(", ");
        Error::invalid(format!(
            "\"{file_name}\" has a file type that RMT does not take; use one of {allowed}"
        ))
    })
}

/// Each file once, then the list that assigns them to attributes by name.
fn form(uploads: &[Upload]) -> Result<Vec<Part>> {
    #[derive(Serialize)]
    struct Assignment<'a> {
        attribute_name: &'a str,
        file_list: Vec<Listed<'a>>,
    }

    #[derive(Serialize)]
    struct Listed<'a> {
        #[serde(skip_serializing_if = "Option::is_none")]
        description: Option<&'a str>,
        file_name: &'a str,
    }

    if uploads.is_empty() {
        return Err(Error::invalid("no files were given"));
    }
    let mut parts = Vec::<Part>::new();
    let mut lists = BTreeMap::<_, Vec<_>>::new();
    for Upload { attribute, file_name, description, bytes } in uploads {
        match parts.iter().find(|part| part.file_name == *file_name) {
            Some(part) if part.bytes == bytes => {}
            Some(_) => return Err(Error::invalid(format!("two files are named \"{file_name}\""))),
            None => parts.push(Part {
                name: "files",
                file_name: file_name.clone(),
                content_type: media_type(file_name)?.to_owned(),
                bytes: bytes.clone(),
            }),
        }
        let listed = Listed { description: description.as_deref(), file_name };
        lists.entry(attribute.as_str()).or_default().push(listed);
    }
    let assignment = |(attribute_name, file_list)| Assignment { attribute_name, file_list };
    let assignments: Vec<_> = lists.into_iter().map(assignment).collect();
    let metadata = serde_json::to_vec(&assignments)
        .map_err(|error| Error::invalid(error.to_string()).with_source(error))?;
    parts.push(Part {
        name: "filesMetadata",
        file_name: "filesMetadata.json".to_owned(),
        content_type: "application/json".to_owned(),
        bytes: metadata.into(),
    });
    Ok(parts)
}

/// The name that the service gave a stored file: a UUID and an extension.
#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct FileName(String);

impl FileName {
    /// The stored file of this name.
    pub fn new(name: impl Into<String>) -> Self {
        Self(name.into())
    }

    /// The whole name.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The name without its extension.
    pub fn id(&self) -> &str {
        self.0.rsplit_once('.').map_or(&self.0, |(id, _)| id)
    }
}

impl fmt::Display for FileName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

/// A downloaded file.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct FileContent {
    /// Its media type.
    pub content_type: Option<String>,
    /// Its content.
    pub bytes: Vec<u8>,
}

/// A file to attach.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Upload {
    /// The code of a `FILE_LIST` attribute.
    pub attribute: String,
    /// A name that ends in pdf, doc, docx, xls, xlsx, jpg, jpeg or png.
    pub file_name: String,
    /// A caption.
    pub description: Option<String>,
    bytes: Bytes,
}

impl Upload {
    /// The file `file_name`, holding `bytes`, for `attribute`.
    pub fn new(
        attribute: impl Into<String>,
        file_name: impl Into<String>,
        bytes: impl Into<Vec<u8>>,
    ) -> Self {
        Self {
            attribute: attribute.into(),
            file_name: file_name.into(),
            description: None,
            bytes: bytes.into().into(),
        }
    }
}

setters!(Upload { description: impl Into<String> });

impl fmt::Debug for Upload {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Upload({:?} for {}, {} bytes)", self.file_name, self.attribute, self.bytes.len())
    }
}

/// What became of one attribute's files.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct FileResult {
    /// The attribute's code.
    #[serde(rename = "attribute_name", alias = "attributeName")]
    #[serde(deserialize_with = "lenient::value")]
    pub attribute: String,
    /// The files that were stored. It is empty after a deletion.
    #[serde(default, deserialize_with = "lenient::or_default")]
    pub file_list: Vec<FileName>,
    /// What went wrong. It is empty on success.
    #[serde(default, deserialize_with = "lenient::or_default")]
    pub errors: Vec<String>,
}
