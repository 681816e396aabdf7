use std::{
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
};

use markirovka_core::{Error, ErrorKind, Result};
use tempfile::NamedTempFile;

/// A file that appears whole or not at all, and that on Unix only its owner can read.
///
/// It is written beside its place, and moved there by [`finish`](Self::finish). If it is dropped
/// before that, an earlier file of the same name is untouched.
#[derive(Debug)]
pub struct WholeFile {
    unfinished: BufWriter<NamedTempFile>,
    path: PathBuf,
}

impl WholeFile {
    /// Begins the file at `path`.
    pub fn create(path: impl Into<PathBuf>) -> Result<Self> {
        let path = path.into();
        // Moving a file over a device or a pipe would replace it.
        if path.metadata().is_ok_and(|found| !found.is_file()) {
            return Err(Error::invalid(format!("{} is not a plain file", path.display())));
        }
        let folder =
            path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let unfinished =
            tempfile::Builder::new().prefix(".markirovka-").suffix(".part").tempfile_in(folder);
        // The error's own text would name the temporary file.
        let unfinished = unfinished.map_err(|error| {
            let cause = match error.kind() {
                io::ErrorKind::NotFound => "does not exist".to_owned(),
                kind => format!("cannot be written to ({kind})"),
            };
            let message = format!("{}: the folder {} {cause}", path.display(), folder.display());
            Error::new(ErrorKind::Io, message).with_source(error)
        })?;
        Ok(Self { unfinished: BufWriter::with_capacity(1 << 16, unfinished), path })
    }

    /// Puts the file on the disk, and then in its place.
    pub fn finish(self) -> Result<()> {
        let finish = || -> io::Result<()> {
            let file = self.unfinished.into_inner()?;
            file.as_file().sync_all()?;
            file.persist(&self.path)?;
            Ok(())
        };
        finish().map_err(|error| Error::from(error).context(self.path.display()))
    }

    pub(super) fn extension(path: &Path) -> String {
        path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
    }

    pub(super) fn finish_workbook(mut self, mut workbook: rust_xlsxwriter::Workbook) -> Result<()> {
        workbook.save_to_writer(self.unfinished.get_mut()).map_err(super::failed)?;
        self.finish()
    }

    pub(super) fn create_workbook(path: &Path) -> Result<Self> {
        if Self::extension(path) != "xlsx" {
            return Err(Error::config(format!("{} must end in .xlsx", path.display())));
        }
        Self::create(path)
    }
}

impl Write for WholeFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.unfinished.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.unfinished.flush()
    }
}
