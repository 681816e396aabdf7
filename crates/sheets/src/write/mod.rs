//! Files out.

mod annotate;
mod codes;
mod file;
mod products;
mod table;
mod template;

pub use annotate::Annotated;
pub use codes::CodeWriter;
pub use file::WholeFile;
use markirovka_core::{Error, ErrorKind};
pub use products::{ProductColumns, ProductWriter};
use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, Note, Workbook};
pub use template::write_template;

fn failed(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Io, cause.to_string())
}

/// It bears no time, so that the same content makes the same file.
fn new_workbook() -> Workbook {
    let mut workbook = Workbook::new();
    if let Ok(day) = ExcelDateTime::from_ymd(2000, 1, 1) {
        workbook.set_properties(&DocProperties::new().set_creation_datetime(&day));
    }
    workbook
}

/// The cell format that keeps a spreadsheet from turning digits into a number.
fn as_text() -> Format {
    Format::new().set_num_format("@")
}

/// A remark that shows when the pointer is over its cell.
fn note(text: &str) -> Note {
    let text: String = text.chars().take(2_000).collect();
    let lines: usize = text.lines().map(|line| line.chars().count() / 45 + 1).sum();
    Note::new(text)
        .add_author_prefix(false)
        .set_author("markirovka")
        .set_width(340)
        .set_height(24 + 18 * lines as u32)
}
