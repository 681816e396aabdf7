//! Bringing a draft's files in line with the local ones.

use std::path::Path;

use markirovka_core::{Error, ErrorKind, Field, Problem, Result};
use sha3::{Digest, Sha3_256};

use super::encode::{Filled, Filling};
use crate::{
    Rmt,
    api::{self, Card, CardId, FileName, FileResult, StoredFile, Upload, media_type},
    config::{SYSTEM, guesses},
    error, operations,
};

/// What to delete and what to upload. Files are told apart by their hashes, so a run that is
/// repeated moves nothing twice.
#[derive(Default)]
pub(super) struct Attachments<'a> {
    stale: Vec<(&'a str, &'a FileName)>,
    missing: Vec<Upload>,
}

impl<'a> Attachments<'a> {
    /// Reads the files that `filled` names, and compares them with those of `card`.
    pub(super) async fn plan(
        filled: &'a [Filled<'a>],
        card: Option<&'a Card>,
    ) -> Result<Self, Vec<Problem>> {
        let mut plan = Self::default();
        let mut problems = Vec::new();
        for Filled { slot, filling, .. } in filled {
            let Filling::Files(paths) = filling else { continue };
            let code = slot.attribute.code.as_str();
            if let Err(error) = plan.compare(code, paths, stored_files(card, code)).await {
                problems.push(Problem::error(error.message()).field(slot.field.clone()));
            }
        }
        if problems.is_empty() { Ok(plan) } else { Err(problems) }
    }

    /// Whether it deletes or uploads anything in the attribute `code`.
    pub(super) fn touches(&self, code: &str) -> bool {
        self.stale.iter().any(|(attribute, _)| *attribute == code)
            || self.missing.iter().any(|upload| upload.attribute == code)
    }

    async fn compare(
        &mut self,
        code: &'a str,
        paths: &[String],
        stored: &'a [StoredFile],
    ) -> Result<()> {
        let mut kept = Vec::new();
        let mut hashes = Vec::new();
        for path in paths {
            let name = file_name(path);
            // An exported sheet names a file as the card does.
            if let Some(file) = stored.iter().find(|file| file.file_name.as_str() == name) {
                kept.push(&file.file_name);
                continue;
            }
            check_file(path).await?;
            let bytes =
                tokio::fs::read(path).await.map_err(|error| Error::from(error).context(path))?;
            let hash: String =
                Sha3_256::digest(&bytes).iter().map(|b| format!("{b:02x}")).collect();
            let is_same = |file: &&StoredFile| {
                file.signature.as_ref().is_some_and(|s| s.eq_ignore_ascii_case(&hash))
            };
            match stored.iter().find(is_same) {
                Some(file) => kept.push(&file.file_name),
                None if hashes.contains(&hash) => {}
                None => {
                    // The name only links the file to its attribute, so a plain, unique one is safest.
                    let extension = name.rsplit('.').next().unwrap_or_default().to_lowercase();
                    let name = format!("file{}.{extension}", self.missing.len() + 1);
                    self.missing.push(Upload::new(code, name, bytes));
                }
            }
            hashes.push(hash);
        }
        let stale = stored.iter().map(|file| &file.file_name).filter(|name| !kept.contains(name));
        self.stale.extend(stale.map(|name| (code, name)));
        Ok(())
    }

    /// Carries the plan out on the draft `id`, and gives what the service refused.
    pub(super) async fn apply(&self, rmt: &Rmt, id: &CardId) -> Result<Vec<Problem>> {
        // Deleting comes first, since an attribute may be at its limit.
        if !self.stale.is_empty() {
            let asked = self.stale.iter().map(|(code, _)| *code).collect();
            let results = rmt.delete_files(id, &self.stale).await;
            let problems = refusals(results, asked, operations::DELETE_FILES.name)?;
            if !problems.is_empty() {
                return Ok(problems);
            }
        }
        if self.missing.is_empty() {
            return Ok(Vec::new());
        }
        let asked = self.missing.iter().map(|upload| upload.attribute.as_str()).collect();
        refusals(rmt.attach_files(id, &self.missing).await, asked, operations::ATTACH_FILES.name)
    }
}

pub(super) fn stored_files<'a>(card: Option<&'a Card>, code: &str) -> &'a [StoredFile] {
    match card.and_then(|card| card.attribute(code)?.value.as_ref()) {
        Some(api::Value::Files(files)) => files,
        _ => &[],
    }
}

fn file_name(path: &str) -> &str {
    Path::new(path).file_name().and_then(|name| name.to_str()).unwrap_or(path)
}

/// Checks that the file at `path` can be uploaded, without reading it.
pub(super) async fn check_file(path: &str) -> Result<()> {
    media_type(file_name(path))?;
    check_size_and_access(path).await.map_err(|error| error.context(path))
}

async fn check_size_and_access(path: &str) -> Result<()> {
    let metadata = tokio::fs::metadata(path).await?;
    match metadata.len() {
        _ if !metadata.is_file() => Err(Error::invalid("it is not a file")),
        0 => Err(Error::invalid("the file is empty")),
        size if size > guesses::MAX_FILE_SIZE => {
            Err(Error::invalid(format!("the file is over {} MiB", guesses::MAX_FILE_SIZE >> 20)))
        }
        _ => {
            tokio::fs::File::open(path).await?;
            Ok(())
        }
    }
}

fn refusals(
    results: Result<Vec<FileResult>>,
    asked: Vec<&str>,
    operation: &'static str,
) -> Result<Vec<Problem>> {
    let results = match results {
        Err(error) if error::is_refusal_of_card(&error) => return Ok(error::problems(&error)),
        results => results?,
    };
    if let Some(code) = asked.iter().find(|code| results.iter().all(|r| r.attribute != **code)) {
        let message = format!("the reply says nothing of the files of {code}");
        return Err(Error::new(ErrorKind::OutcomeUnknown, message).with_origin(SYSTEM, operation));
    }
    let mut problems = Vec::new();
    for result in &results {
        for text in &result.errors {
            problems.push(Problem::error(text).field(Field::Attribute(result.attribute.clone())));
        }
    }
    Ok(problems)
}
