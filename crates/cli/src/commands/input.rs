//! The files that commands read.

use std::path::Path;

use markirovka::{
    Error, Result,
    sheets::{Scans, Sheet},
};

use crate::app::wrong_usage;

pub(super) fn open_sheet(path: &Path) -> Result<Sheet> {
    Sheet::open(path).map_err(wrong_usage)
}

/// The scans in a file, or on standard input for `-`.
pub(super) fn open_scans(path: &Path) -> Result<Scans<'static>> {
    if path.as_os_str() == "-" { Scans::from_reader(std::io::stdin()) } else { Scans::open(path) }
        .map_err(wrong_usage)
}

/// Every scan of a file, as `read` reads it. One that cannot be read refuses them all.
pub(super) fn read_scans<T>(path: &Path, read: impl Fn(&str) -> Result<T>) -> Result<Vec<T>> {
    let mut all = Vec::new();
    for scan in open_scans(path)? {
        let (line, text) = scan?;
        let in_line = |error| Error::config(format!("{}: line {line}: {error}", path.display()));
        all.push(read(&text).map_err(in_line)?);
    }
    Ok(all)
}
