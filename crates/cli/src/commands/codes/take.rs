use std::{
    io::Write,
    path::{Path, PathBuf},
};

use clap::Args;
use futures::{StreamExt, TryStreamExt};
use markirovka::{
    Error, Gtin, MarkingCode, Result,
    labels::{Label, PdfWriter},
    sheets::{CodeWriter, WholeFile},
};
use serde::Serialize;

use crate::app::{App, Verdict, wrong_usage};

/// Codes handed to a writer at a time.
const BATCH: usize = 2_000;

/// An XLSX sheet has 1,048,576 rows, and one is the header.
const XLSX_CODES: u32 = 1_048_575;

#[derive(Debug, Args)]
pub(crate) struct Take {
    #[arg(long)]
    gtin: Gtin,
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    count: u32,
    /// Your name for the print job. The same name again is a reprint of the same codes
    #[arg(long, value_name = "NAME")]
    job: String,
    /// Codes as .txt, .csv or .xlsx, or labels as .pdf, .zpl, .svg or .png. Several SVG or PNG
    /// labels become a folder of that name
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
    /// A label's width and height in millimetres
    #[arg(long, value_name = "WxH", default_value = "40x30", value_parser = parse_size)]
    size: Label,
    /// The printer's dots per inch [default: 300, and 203 for ZPL]
    #[arg(long)]
    dpi: Option<u32>,
    /// Fill A4 sheets, and not a PDF page for each label
    #[arg(long)]
    a4: bool,
}

#[derive(Serialize)]
struct Taken<'a> {
    job: &'a str,
    gtin: Gtin,
    count: u64,
    reprint: bool,
    file: &'a str,
}

pub(super) async fn run(app: &App, take: Take) -> Result<Verdict> {
    let stock = app.stock(&[]).await?;
    // Whatever can be refused is refused before a code is spent.
    let mut writer = Writer::create(&take).map_err(wrong_usage)?;
    if stock.job(&take.job).await.map_err(wrong_usage)?.is_none()
        && let Some(next) = stock.peek(take.gtin).await?
    {
        writer.check_fit(&next).map_err(wrong_usage)?;
    }
    let job = stock.take(&take.job, take.gtin, take.count).await?;

    let (mut batches, mut done) =
        (job.codes().try_chunks(BATCH).map(|batch| batch.map_err(|error| error.1)), 0);
    let written = async {
        while let Some(codes) = batches.try_next().await? {
            writer.add(&codes)?;
            done += codes.len() as u64;
            app.progress.step("codes", "writing", done, Some(job.count()));
        }
        writer.finish()
    };
    let kept = format!("the job \"{}\" keeps its codes, and can be written again", job.name());
    written.await.map_err(|error| error.context(kept))?;

    let (file, count, gtin) = (take.output.display().to_string(), job.count(), job.gtin());
    let text = if job.is_reprint() {
        format!(
            "This is a reprint of the job {}: the same {count} codes of {gtin} are in {file}.",
            job.name()
        )
    } else {
        format!("The job {} has taken {count} codes of {gtin}. They are in {file}.", job.name())
    };
    app.output.result(
        &Taken { job: job.name(), gtin, count, reprint: job.is_reprint(), file: &file },
        text,
    )?;
    Ok(Verdict::Done)
}

fn parse_size(text: &str) -> Result<Label, String> {
    let side = |text: &str| text.trim().replace(',', ".").parse().ok();
    let sides = text.trim_end_matches("mm").split_once(['x', 'X', 'х', '×']);
    sides
        .and_then(|(width, height)| Some(Label::new(side(width)?, side(height)?)))
        .ok_or_else(|| "write it as 40x30".to_owned())
}

type Draw = fn(&Label, &MarkingCode) -> Result<Vec<u8>>;

enum Writer {
    Codes(CodeWriter),
    Pdf(PdfWriter<WholeFile>, Label),
    /// One label after another.
    Labels(WholeFile, Label, Draw),
    /// A file for each label.
    Folder(Folder, Label, Draw),
}

impl Writer {
    fn create(take: &Take) -> Result<Self> {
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
            "xlsx" if take.count > XLSX_CODES => {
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
        if extension == "zpl" || take.count == 1 {
            return Ok(Self::Labels(WholeFile::create(path)?, label, draw));
        }
        Ok(Self::Folder(Folder::create(path, extension)?, label, draw))
    }

    fn check_fit(&self, code: &MarkingCode) -> Result<()> {
        match self {
            Self::Codes(_) => Ok(()),
            Self::Pdf(_, label) => label.svg(code).map(drop),
            Self::Labels(_, label, draw) | Self::Folder(_, label, draw) => {
                draw(label, code).map(drop)
            }
        }
    }

    fn add(&mut self, codes: &[MarkingCode]) -> Result<()> {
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

    fn finish(self) -> Result<()> {
        match self {
            Self::Codes(writer) => writer.finish(),
            Self::Pdf(writer, _) => writer.finish()?.finish(),
            Self::Labels(file, ..) => file.finish(),
            Self::Folder(folder, ..) => folder.finish(),
        }
    }
}

/// Numbered files in a new, private folder that appears whole or not at all.
struct Folder {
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
