//! A file that a command writes. What stood there before is kept, unless a command wrote it and
//! nobody has changed it since.

use std::{
    fs::{self, File},
    io::{self, BufRead, BufReader},
    path::{Path, PathBuf},
    time::SystemTime,
};

use markirovka::{Error, Result, sheets::WholeFile};
use serde::{Deserialize, Serialize};

use crate::app::{App, wrong_usage};

/// What a file looked like when it was written. This is a stored format.
#[derive(PartialEq, Serialize, Deserialize)]
struct Stamp {
    size: u64,
    modified: SystemTime,
}

/// Fails if `path` cannot be written, so that this is known before any work is done.
pub(crate) fn check(path: &Path, extensions: &[&str]) -> Result<()> {
    if !extensions.contains(&extension(path).as_str()) {
        return Err(Error::config(format!(
            "{} must end in .{}",
            path.display(),
            extensions.join(" or .")
        )));
    }
    WholeFile::create(path).map(drop).map_err(wrong_usage)
}

pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Calls `finish`, which puts a whole new file at `path`.
pub(crate) async fn replace<T>(
    app: &App,
    path: &Path,
    finish: impl FnOnce() -> Result<T>,
) -> Result<T> {
    let in_path = |error: io::Error| Error::from(error).context(path.display());
    let note = format!("output {}", std::path::absolute(path).map_err(in_path)?.display());
    let store = app.store.if_usable().await;
    let written: Option<Stamp> = match store {
        Some(store) => store.notes().get(&note).await?,
        None => None,
    };
    let found = stamp(path);
    let is_worth_keeping = found.as_ref().is_some_and(|found| found.size > 0) && found != written;
    let kept = if is_worth_keeping { Some(keep(path).map_err(in_path)?) } else { None };

    let outcome = finish();
    if let Some(kept) = kept {
        // It is also the same if the new file could not be written.
        if have_same_content(&kept, path).unwrap_or(false) {
            fs::remove_file(&kept).map_err(in_path)?;
        } else {
            app.output.warn(format_args!(
                "the earlier {} is kept as {}",
                path.display(),
                kept.display()
            ))?;
        }
    }
    if let (Ok(_), Some(store), Some(stamp)) = (&outcome, store, stamp(path)) {
        store.notes().set(&note, &stamp).await?;
    }
    outcome
}

fn stamp(path: &Path) -> Option<Stamp> {
    let metadata = path.metadata().ok().filter(fs::Metadata::is_file)?;
    Some(Stamp { size: metadata.len(), modified: metadata.modified().ok()? })
}

/// Gives the file a second name, such as `water.1.xlsx`.
fn keep(path: &Path) -> io::Result<PathBuf> {
    let extension = path.extension().unwrap_or_default().to_string_lossy();
    let mut numbered = (1_u32..).map(|number| path.with_extension(format!("{number}.{extension}")));
    let free = numbered.find(|name| name.symlink_metadata().is_err()).unwrap_or_default();
    // Some file systems have no hard links.
    if fs::hard_link(path, &free).is_err() {
        fs::copy(path, &free)?;
    }
    Ok(free)
}

fn have_same_content(one: &Path, other: &Path) -> io::Result<bool> {
    if one.metadata()?.len() != other.metadata()?.len() {
        return Ok(false);
    }
    let mut one = BufReader::new(File::open(one)?);
    let mut other = BufReader::new(File::open(other)?);
    loop {
        let (ones, others) = (one.fill_buf()?, other.fill_buf()?);
        let length = ones.len().min(others.len());
        if length == 0 || ones.get(..length) != others.get(..length) {
            return Ok(length == 0);
        }
        one.consume(length);
        other.consume(length);
    }
}
