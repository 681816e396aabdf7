use std::{io::Write, path::Path};

use markirovka_core::{MarkingCode, Result};

use super::{WholeFile, table::Table};

/// Writes marking codes to a file, every byte of them.
///
/// `.txt` has one code a line. `.csv` and `.xlsx` have one column, `code`, of text.
#[derive(Debug)]
pub struct CodeWriter(Output);

#[derive(Debug)]
enum Output {
    Lines(WholeFile),
    Table(Table),
}

impl CodeWriter {
    /// Begins the file at `path`, in the format of its extension.
    pub fn create(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Ok(Self(match WholeFile::extension(path).as_str() {
            "txt" => Output::Lines(WholeFile::create(path)?),
            _ => Output::Table(Table::create(path, &["code".to_owned()])?),
        }))
    }

    /// Adds a code.
    pub fn add(&mut self, code: &MarkingCode) -> Result<()> {
        match &mut self.0 {
            Output::Lines(file) => Ok(writeln!(file, "{code}")?),
            Output::Table(table) => table.add(&[code]),
        }
    }

    /// Puts the file in its place.
    pub fn finish(self) -> Result<()> {
        match self.0 {
            Output::Lines(file) => file.finish(),
            Output::Table(table) => table.finish(),
        }
    }
}
