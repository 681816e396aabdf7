//! The file store, and the files of drafts.

use std::collections::BTreeSet;

use base64::{Engine, engine::general_purpose::STANDARD};
use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use serde_json::json;
use sha3::{Digest, Sha3_256};
use uuid::Uuid;

use super::{
    RmtSandbox,
    attributes::{Kind, Spec},
    card::Card,
    refusal::{Answer, Refusal, body, ok},
    values::{Attachment, StoredValue},
};
use crate::kit::{Request, Response};

/// The real limit is a setting of the service that its manual does not give.
const MAX_FILE_SIZE: usize = 10 << 20;

#[derive(Serialize, Deserialize)]
pub(super) struct Blob {
    media_type: String,
    base64: String,
}

#[derive(Deserialize)]
struct Assignment {
    attribute_name: String,
    file_list: Vec<Listed>,
}

#[derive(Deserialize)]
struct Listed {
    file_name: String,
    description: Option<String>,
}

#[derive(Deserialize)]
struct Removal {
    attribute_name: String,
    #[serde(default)]
    file_names: Vec<String>,
}

impl RmtSandbox {
    pub(super) fn download(&self, id: &str) -> Answer {
        let id = Uuid::parse_str(id).map_err(|_| Refusal::of_field("id", "must be a UUID"))?;
        let blob = self.files.get(&id).ok_or_else(|| Refusal::new(404, "File not found"))?;
        let bytes = STANDARD.decode(&blob.base64).map_err(|e| Refusal::new(500, e.to_string()))?;
        Ok(Response::bytes(200, &blob.media_type, bytes))
    }

    pub(super) fn attach(&mut self, id: &str, request: &Request, now: DateTime<Utc>) -> Answer {
        let parts =
            request.parts().ok_or_else(|| Refusal::new(415, "Expected multipart/form-data"))?;
        let metadata = parts.iter().find(|part| part.name == "filesMetadata");
        let metadata =
            metadata.ok_or_else(|| Refusal::of_field("filesMetadata", "must not be null"))?;
        let assignments: Vec<Assignment> = serde_json::from_slice(metadata.body)
            .map_err(|error| Refusal::of_field("filesMetadata", error.to_string()))?;
        let specs = file_specs(self.card(id)?, assignments.iter().map(|a| &a.attribute_name))?;
        let mut results = Vec::new();
        for (spec, assignment) in specs.into_iter().zip(assignments) {
            let mut files = self.card(id)?.files(spec.code).to_vec();
            let mut stored = Vec::new();
            let mut errors = Vec::new();
            for listed in assignment.file_list {
                let is_listed = |name: &Option<String>| name.as_ref() == Some(&listed.file_name);
                let part =
                    parts.iter().find(|part| part.name == "files" && is_listed(&part.file_name));
                match self.store(spec, &files, listed, part.map(|part| part.body)) {
                    Ok(file) => {
                        stored.push(file.name.clone());
                        files.push(file);
                    }
                    Err(error) => errors.push(error),
                }
            }
            if !stored.is_empty() {
                set_files(self.card_mut(id)?, spec, files, now);
            }
            results.push(
                json!({ "attribute_name": spec.code, "file_list": stored, "errors": errors }),
            );
        }
        ok(&results.into())
    }

    fn store(
        &mut self,
        spec: &Spec,
        present: &[Attachment],
        Listed { file_name, description }: Listed,
        bytes: Option<&[u8]>,
    ) -> Result<Attachment, String> {
        let bytes = bytes.ok_or_else(|| format!("File '{file_name}' not present in request"))?;
        let extension = file_name.rsplit_once('.').unwrap_or_default().1.to_ascii_lowercase();
        let media_type = media_type(&extension)
            .ok_or_else(|| format!("Type of file '{file_name}' is not allowed"))?;
        let code = spec.code;
        let hash = hash(bytes);
        if bytes.len() > MAX_FILE_SIZE {
            return Err(format!("File '{file_name}' is larger than {MAX_FILE_SIZE} bytes"));
        }
        if present.iter().any(|file| file.hash == hash) {
            return Err(format!(
                "Attribute '{code}' should not contain files with duplicate signatures"
            ));
        }
        if spec.max.parse().is_ok_and(|max: usize| present.len() >= max) {
            return Err(format!(
                "Attribute '{code}' should not contain more than {} files",
                spec.max
            ));
        }
        Ok(Attachment { description, ..self.save_file(bytes, &extension, media_type) })
    }

    pub(super) fn save_file(
        &mut self,
        bytes: &[u8],
        extension: &str,
        media_type: &str,
    ) -> Attachment {
        let id = Uuid::new_v4();
        self.files
            .insert(id, Blob { media_type: media_type.to_owned(), base64: STANDARD.encode(bytes) });
        Attachment { name: format!("{id}.{extension}"), hash: hash(bytes), description: None }
    }

    pub(super) fn detach(&mut self, id: &str, request: &Request, now: DateTime<Utc>) -> Answer {
        let removals: Vec<Removal> = body(request)?;
        let specs = file_specs(self.card(id)?, removals.iter().map(|r| &r.attribute_name))?;
        let mut results = Vec::new();
        for (spec, Removal { file_names: names, .. }) in specs.into_iter().zip(removals) {
            let card = self.card_mut(id)?;
            let (gone, kept): (Vec<_>, _) = (card.files(spec.code).iter().cloned())
                .partition(|file| names.is_empty() || names.contains(&file.name));
            set_files(card, spec, kept, now);
            for file in &gone {
                self.files.retain(|id, _| !file.name.starts_with(&id.to_string()));
            }
            let unknown = names.iter().filter(|name| gone.iter().all(|file| file.name != **name));
            let errors: Vec<_> =
                unknown.map(|name| format!("File '{name}' not present in attribute")).collect();
            results.push(json!({ "attribute_name": spec.code, "errors": errors }));
        }
        ok(&results.into())
    }
}

/// The attributes `codes` of a draft. Each must hold files and be named once.
fn file_specs<'a>(
    card: &Card,
    codes: impl Iterator<Item = &'a String>,
) -> Result<Vec<&'static Spec>, Refusal> {
    card.must_be_draft()?;
    let mut named = BTreeSet::new();
    let specs = codes.map(|code| match card.layout().spec(code)? {
        _ if !named.insert(code) => Err(format!("Attribute '{code}' is given more than once")),
        spec if matches!(spec.kind, Kind::Files) => Ok(spec),
        _ => Err(format!("Attribute '{code}' is not of type FILE_LIST")),
    });
    specs.collect::<Result<_, _>>().map_err(|message| Refusal::of_field("attribute_name", message))
}

fn set_files(card: &mut Card, spec: &Spec, files: Vec<Attachment>, now: DateTime<Utc>) {
    if files.is_empty() {
        card.values.remove(spec.code);
    } else {
        card.values.insert(spec.code.to_owned(), StoredValue::Files(files));
    }
    card.touch(now);
}

fn hash(bytes: &[u8]) -> String {
    Sha3_256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

fn media_type(extension: &str) -> Option<&'static str> {
    Some(match extension {
        "png" => "image/png",
        "jpg" | "jpeg" => "image/jpeg",
        "pdf" => "application/pdf",
        "doc" | "docx" | "xls" | "xlsx" => "application/octet-stream",
        _ => return None,
    })
}
