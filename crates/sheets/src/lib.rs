//! Spreadsheets in and out.
//!
//! [`Sheet`] reads CSV, TSV, XLSX, XLS and ODS as offices save them: in UTF-8, UTF-16 or a Cyrillic
//! code page, with any usual separator, and with a title above the header. What cannot be recovered
//! is refused with its row, column and cause.
//!
//! ```
//! use markirovka_sheets::Sheet;
//!
//! let csv = "Прайс-лист\nШтрихкод;Наименование;Страна\n4609999000013;Вода;Россия\n";
//! let products = Sheet::from_bytes(csv.as_bytes())?.products();
//! assert_eq!(products.items[0].product.origin[0].as_str(), "RU");
//! # Ok::<(), markirovka_core::Error>(())
//! ```
//!
//! Every file that is written here appears whole or not at all.

mod aliases;
mod heading;
mod names;
mod read;
mod write;

pub use read::{
    MAX_COLUMNS, MAX_FILE_SIZE, MAX_ROWS, MAX_UNPACKED_SIZE, ProductRows, ReadOptions, Reading,
    Rows, Scans, Sheet, decode_text,
};
pub use write::{Annotated, CodeWriter, ProductColumns, ProductWriter, WholeFile, write_template};
