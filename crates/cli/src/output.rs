//! Results go to standard output, and remarks to standard error.

use std::{
    cell::RefCell,
    fmt::Display,
    io::{self, BufWriter, Stdout, Write},
};

use comfy_table::{ContentArrangement, Table, presets};
use markirovka::{Error, ErrorKind, Result};
use serde::Serialize;

use crate::{progress::Progress, terminal::printable};

const CLOSED: &str = "standard output is closed";
const SANDBOX: &str = "This is the sandbox: no real service was used.";

/// A longer table is printed row by row and not fitted to the terminal, which would hold all of it.
const WRAPPED_ROWS: usize = 1_000;

pub(crate) struct Output {
    pub(crate) is_json: bool,
    is_sandbox: bool,
    progress: Progress,
    out: RefCell<BufWriter<Stdout>>,
}

#[derive(Serialize)]
struct Marked<'a, T> {
    #[serde(flatten)]
    object: &'a T,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    sandbox: bool,
}

impl Output {
    pub(crate) fn new(is_json: bool, is_sandbox: bool, progress: Progress) -> Self {
        Self {
            is_json,
            is_sandbox,
            progress,
            out: RefCell::new(BufWriter::with_capacity(1 << 16, io::stdout())),
        }
    }

    /// Prints `object` as a line of JSON.
    pub(crate) fn json(&self, object: &impl Serialize) -> Result<()> {
        let mut line = serde_json::to_vec(&Marked { object, sandbox: self.is_sandbox })
            .map_err(io::Error::from)?;
        line.push(b'\n');
        self.bytes(&line)
    }

    /// Prints a line for a person.
    pub(crate) fn line(&self, text: impl Display) -> Result<()> {
        self.bytes(format!("{}\n", printable(text)).as_bytes())
    }

    /// Prints `items` as JSON lines, or as a table of their `cells`.
    pub(crate) fn rows<T: Serialize, const N: usize>(
        &self,
        items: &[T],
        header: [&str; N],
        cells: impl Fn(&T) -> [String; N],
    ) -> Result<()> {
        if self.is_json {
            return items.iter().try_for_each(|item| self.json(item));
        }
        let mut widths = [0; N];
        for item in items {
            for (width, cell) in widths.iter_mut().zip(cells(item)) {
                *width = cell.chars().count().max(*width);
            }
        }
        // A column that is blank in every row is left out.
        let kept = |row: [String; N]| -> Vec<_> {
            row.into_iter()
                .zip(widths)
                .filter(|(_, width)| *width > 0)
                .map(|(cell, _)| cell)
                .collect()
        };
        let header = kept(header.map(String::from));
        let rows = items.iter().map(|item| kept(cells(item)));
        if items.len() <= WRAPPED_ROWS {
            return self.table(header, rows);
        }
        let widths = widths.into_iter().filter(|width| *width > 0);
        let widths: Vec<_> =
            widths.zip(&header).map(|(width, title)| width.max(title.len())).collect();
        for row in std::iter::once(header).chain(rows) {
            let padded: Vec<_> = row
                .iter()
                .zip(&widths)
                .map(|(cell, width)| format!("{cell:0$}", (*width).min(80)))
                .collect();
            self.line(padded.join("  ").trim_end())?;
        }
        Ok(())
    }

    pub(crate) fn table(
        &self,
        header: impl IntoIterator<Item = impl Display>,
        rows: impl IntoIterator<Item = impl IntoIterator<Item = String>>,
    ) -> Result<()> {
        let mut table = Table::new();
        table
            .load_style(presets::NOTHING)
            .set_content_arrangement(ContentArrangement::Dynamic)
            .set_header(header.into_iter().map(printable).collect::<Vec<_>>());
        table.add_rows(
            rows.into_iter().map(|cells| cells.into_iter().map(printable).collect::<Vec<_>>()),
        );
        for column in table.column_iter_mut() {
            column.set_padding((0, 2));
        }
        if table.is_empty() {
            Ok(())
        } else {
            self.bytes(format!("{}\n", table.trim_fmt()).as_bytes())
        }
    }

    /// Prints `object` with `--json`, and otherwise `text`.
    pub(crate) fn result(&self, object: &impl Serialize, text: impl Display) -> Result<()> {
        if self.is_json { self.json(object) } else { self.line(text) }
    }

    /// A closing sentence. It is no JSON, so with `--json` it goes to standard error.
    pub(crate) fn summary(&self, text: impl Display) -> Result<()> {
        if self.is_json { self.remark(text) } else { self.line(text) }
    }

    pub(crate) fn remark(&self, text: impl Display) -> Result<()> {
        self.flush().map(|()| self.progress.say(text))
    }

    pub(crate) fn warn(&self, text: impl Display) -> Result<()> {
        self.remark(format_args!("warning: {text}"))
    }

    pub(crate) fn bytes(&self, bytes: &[u8]) -> Result<()> {
        self.progress.clear();
        self.out.borrow_mut().write_all(bytes).map_err(failed)
    }

    pub(crate) fn flush(&self) -> Result<()> {
        self.out.borrow_mut().flush().map_err(failed)
    }

    /// Ends the output. `is_data` keeps the sandbox's notice out of output that a program reads.
    pub(crate) fn finish(&self, is_data: bool) -> Result<()> {
        match (self.is_sandbox, is_data) {
            (true, true) => self.remark(SANDBOX),
            (true, false) => self.summary(SANDBOX),
            _ => Ok(()),
        }?;
        self.flush()
    }
}

/// Whether the reader has gone, as `head` does, which deserves no message.
pub(crate) fn is_closed(error: &Error) -> bool {
    error.kind() == ErrorKind::Io && error.message() == CLOSED
}

pub(crate) fn or_blank(value: Option<impl Display>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

/// A word of `--json` output, for a table.
pub(crate) fn word(value: &impl Serialize) -> String {
    serde_json::to_string(value).unwrap_or_default().trim_matches('"').replace('_', " ")
}

fn failed(error: io::Error) -> Error {
    if error.kind() == io::ErrorKind::BrokenPipe {
        Error::new(ErrorKind::Io, CLOSED)
    } else {
        error.into()
    }
}
