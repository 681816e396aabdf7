use std::{
    io::Write,
    ops::RangeInclusive,
    path::{Path, PathBuf},
};

use markirovka::{
    Error, Result,
    labels::{A4, Form, Item, PdfWriter},
    sheets::{CodeWriter, WholeFile},
};

use crate::output_file::extension;

/// An XLSX sheet has 1,048,576 rows, and one is the header.
const XLSX_CODES: u64 = 1_048_575;

type Draw = fn(&Form, &Item) -> Result<Vec<u8>>;

/// Where a job's codes or labels go.
pub(super) enum Writer {
    Codes(CodeWriter),
    Pdf(Box<PdfWriter<WholeFile>>),
    /// One label after another.
    Labels(WholeFile, Form, Draw),
    /// A file for each label.
    Folder(Folder, Form, Draw),
}

/// Whether `path` is for labels, and not for a list of codes.
pub(super) fn is_for_labels(path: &Path, sheet: Option<A4>) -> Result<bool> {
    match extension(path).as_str() {
        "pdf" => Ok(true),
        _ if sheet.is_some() => Err(Error::config("--a4 needs a .pdf file")),
        "zpl" | "svg" | "png" => Ok(true),
        "txt" | "csv" | "xlsx" => Ok(false),
        _ => Err(Error::config(format!(
            "{} must end in .txt, .csv, .xlsx, .pdf, .zpl, .svg or .png",
            path.display()
        ))),
    }
}

impl Writer {
    pub(super) fn of_codes(path: &Path, count: u64) -> Result<Self> {
        if extension(path) == "xlsx" && count > XLSX_CODES {
            return Err(Error::config(format!("an XLSX sheet holds {XLSX_CODES} codes")));
        }
        CodeWriter::create(path).map(Self::Codes)
    }

    pub(super) fn of_labels(
        path: &Path,
        numbers: RangeInclusive<u64>,
        form: Form,
        sheet: Option<A4>,
    ) -> Result<Self> {
        let extension = extension(path);
        let draw: Draw = match extension.as_str() {
            "pdf" => {
                return Ok(Self::Pdf(Box::new(PdfWriter::of_form(
                    WholeFile::create(path)?,
                    form,
                    sheet,
                )?)));
            }
            "zpl" => |form, item| form.zpl(item).map(String::into_bytes),
            "svg" => |form, item| form.svg(item).map(String::into_bytes),
            _ => Form::png,
        };
        if extension == "zpl" || numbers.start() == numbers.end() {
            return Ok(Self::Labels(WholeFile::create(path)?, form, draw));
        }
        Ok(Self::Folder(Folder::create(path, extension, *numbers.start())?, form, draw))
    }

    pub(super) fn add(&mut self, items: &[Item]) -> Result<()> {
        match self {
            Self::Codes(writer) => {
                items.iter().filter_map(Item::code).try_for_each(|code| writer.add(code))
            }
            Self::Pdf(writer) => writer.add_items(items),
            Self::Labels(file, form, draw) => {
                items.iter().try_for_each(|item| Ok(file.write_all(&draw(form, item)?)?))
            }
            Self::Folder(folder, form, draw) => {
                items.iter().try_for_each(|item| folder.add(&draw(form, item)?))
            }
        }
    }

    pub(super) fn finish(self) -> Result<()> {
        match self {
            Self::Codes(writer) => writer.finish(),
            Self::Pdf(writer) => writer.finish()?.finish(),
            Self::Labels(file, ..) => file.finish(),
            Self::Folder(folder, ..) => folder.finish(),
        }
    }
}

/// Numbered files in a new, private folder that appears whole or not at all.
pub(super) struct Folder {
    unfinished: tempfile::TempDir,
    path: PathBuf,
    extension: String,
    next_number: u64,
}

impl Folder {
    fn create(path: &Path, extension: String, first_number: u64) -> Result<Self> {
        if path.exists() {
            return Err(Error::config(format!(
                "{} is already there; name a new folder",
                path.display()
            )));
        }
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
        let beside =
            path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
        Ok(Self {
            unfinished: builder
                .prefix(".markirovka-")
                .tempdir_in(beside)
                .map_err(|error| Error::from(error).context(path.display()))?,
            path: path.to_owned(),
            extension,
            next_number: first_number,
        })
    }

    fn add(&mut self, content: &[u8]) -> Result<()> {
        let name = format!("{:07}.{}", self.next_number, self.extension);
        self.next_number += 1;
        Ok(std::fs::write(self.unfinished.path().join(name), content)?)
    }

    fn finish(self) -> Result<()> {
        Ok(std::fs::rename(self.unfinished.path(), &self.path)?)
    }
}
