//! The files that commands read.

use std::path::Path;

use clap::{Args, ValueEnum};
use markirovka::{
    Error, Problem, Result,
    sheets::{ReadOptions, Reading, Rows, Scans, Sheet},
};

use crate::app::{App, wrong_usage};

/// Choices for a file that can be read in more than one way.
#[derive(Debug, Args)]
#[command(next_help_heading = "Reading a workbook")]
pub(super) struct Input {
    /// The worksheet to read [default: the first that has a table]
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// Which rows to read where some are hidden or filtered out
    #[arg(long)]
    rows: Option<RowsFlag>,
    /// The column to use where two could be meant
    #[arg(long, value_name = "HEADING")]
    column: Vec<String>,
}

#[derive(Debug, Clone, Copy, ValueEnum)]
enum RowsFlag {
    Visible,
    All,
}

impl Input {
    pub(super) fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.worksheet.clone_from(&self.sheet);
        options.columns.clone_from(&self.column);
        options.rows = self.rows.map(|rows| match rows {
            RowsFlag::Visible => Rows::Visible,
            RowsFlag::All => Rows::All,
        });
        options
    }

    /// What `read` finds in the sheet at `path`. What it leaves out is printed.
    pub(super) fn read_sheet<T>(
        &self,
        app: &App,
        path: &Path,
        read: impl FnOnce(&Sheet) -> Result<Reading<T>>,
    ) -> Result<T> {
        let sheet = Sheet::open_with(path, &self.options()).map_err(wrong_usage)?;
        let reading = read(&sheet).map_err(|error| wrong_usage(error.context(path.display())))?;
        warn(app, path, &reading.warnings)?;
        Ok(reading.value)
    }

    /// The scans in a file, or on standard input for `-`, for a command that only looks at them.
    pub(super) fn open_scans(&self, app: &App, path: &Path) -> Result<Scans<'static>> {
        let scans = self.scans(path)?;
        warn(app, path, &scans.warnings())?;
        Ok(scans)
    }

    /// Every scan of a file, for a command that acts on them. `read` is told whether the heading says
    /// that they are identification codes. One that it cannot read refuses them all.
    pub(super) fn read_scans<T>(
        &self,
        app: &App,
        path: &Path,
        read: impl Fn(&str, bool) -> Result<T>,
    ) -> Result<Vec<T>> {
        let scans = self.scans(path)?;
        scans.check_unambiguous().map_err(|error| wrong_usage(error.context(path.display())))?;
        warn(app, path, &scans.warnings())?;
        let is_list = scans.are_identification_codes();
        let mut all = Vec::new();
        for scan in scans {
            let (line, text) = scan?;
            let in_line = |error| {
                Error::config(format!(
                    "{}: line {line}: {}: {error}",
                    path.display(),
                    quoted(&text)
                ))
            };
            all.push(read(&text, is_list).map_err(in_line)?);
        }
        Ok(all)
    }

    fn scans(&self, path: &Path) -> Result<Scans<'static>> {
        let scans = if path.as_os_str() == "-" {
            Scans::from_reader_with(std::io::stdin(), &self.options())
        } else {
            Scans::open_with(path, &self.options())
        };
        scans.map_err(wrong_usage)
    }
}

pub(super) fn warn(app: &App, path: &Path, warnings: &[Problem]) -> Result<()> {
    warnings
        .iter()
        .try_for_each(|warning| app.output.warn(format_args!("{}: {warning}", path.display())))
}

/// A refused scan, for a message.
pub(super) fn quoted(text: &str) -> String {
    const SHOWN: usize = 140;
    let end = if text.chars().count() > SHOWN { "…" } else { "" };
    format!("\"{}{end}\"", text.trim().chars().take(SHOWN).collect::<String>())
}
