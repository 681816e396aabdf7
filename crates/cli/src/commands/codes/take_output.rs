use std::{
    io::Write,
    path::{Path, PathBuf},
};

use markirovka::{
    Error, MarkingCode, Result,
    labels::{Label, PdfWriter},
    sheets::{CodeWriter, WholeFile},
};

use super::take::Take;

/// An XLSX sheet has 1,048,576 rows, and one is the header.
const XLSX_CODES: u64 = 1_048_575;

type Draw = fn(&Label, &MarkingCode) -> Result<Vec<u8>>;

pub(super) enum Writer {
    Codes(CodeWriter),
    Pdf(PdfWriter<WholeFile>, Label),
    /// One label after another.
    Labels(WholeFile, Label, Draw),
    /// A file for each label.
    Folder(Folder, Label, Draw),
}

impl Writer {
    pub(super) fn create(take: &Take, count: u64) -> Result<Self> {
        let (path, label) = (&take.output, take.dpi.into_iter().fold(take.size, Label::dpi));
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let draw: Draw = match extension.as_str() {
            "pdf" if take.a4 => {
                return Ok(Self::Pdf(PdfWriter::a4(WholeFile::create(path)?, label)?, label));
            }
            _ if take.a4 => return Err(Error::config("--a4 needs a .pdf file")),
            "pdf" => {
                return Ok(Self::Pdf(PdfWriter::pages(WholeFile::create(path)?, label)?, label));
            }
            "xlsx" if count > XLSX_CODES => {
                return Err(Error::config(format!("an XLSX sheet holds {XLSX_CODES} codes")));
            }
            "txt" | "csv" | "xlsx" => return CodeWriter::create(path).map(Self::Codes),
            "zpl" => |label, code| label.zpl(code).map(String::into_bytes),
            "svg" => |label, code| label.svg(code).map(String::into_bytes),
            "png" => Label::png,
            _ => {
                return Err(Error::config(format!(
                    "{} must end in .txt, .csv, .xlsx, .pdf, .zpl, .svg or .png",
                    path.display()
                )));
            }
        };
        if extension == "zpl" || count == 1 {
            return Ok(Self::Labels(WholeFile::create(path)?, label, draw));
        }
        Ok(Self::Folder(Folder::create(path, extension)?, label, draw))
    }

    pub(super) fn check_fit(&self, code: &MarkingCode) -> Result<()> {
        match self {
            Self::Codes(_) => Ok(()),
            Self::Pdf(_, label) => label.svg(code).map(drop),
            Self::Labels(_, label, draw) | Self::Folder(_, label, draw) => {
                draw(label, code).map(drop)
            }
        }
    }

    pub(super) fn add(&mut self, codes: &[MarkingCode]) -> Result<()> {
        match self {
            Self::Codes(writer) => codes.iter().try_for_each(|code| writer.add(code)),
            Self::Pdf(writer, _) => writer.add(codes),
            Self::Labels(file, label, draw) => {
                codes.iter().try_for_each(|code| Ok(file.write_all(&draw(label, code)?)?))
            }
            Self::Folder(folder, label, draw) => {
                codes.iter().try_for_each(|code| folder.add(&draw(label, code)?))
            }
        }
    }

    pub(super) fn finish(self) -> Result<()> {
        match self {
            Self::Codes(writer) => writer.finish(),
            Self::Pdf(writer, _) => writer.finish()?.finish(),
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
    files: u32,
}

impl Folder {
    fn create(path: &Path, extension: String) -> Result<Self> {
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
            unfinished: builder.prefix(".markirovka-").tempdir_in(beside)?,
            path: path.to_owned(),
            extension,
            files: 0,
        })
    }

    fn add(&mut self, content: &[u8]) -> Result<()> {
        self.files += 1;
        Ok(std::fs::write(
            self.unfinished.path().join(format!("{:07}.{}", self.files, self.extension)),
            content,
        )?)
    }

    fn finish(self) -> Result<()> {
        Ok(std::fs::rename(self.unfinished.path(), &self.path)?)
    }
}
