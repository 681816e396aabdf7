//! GS1 Data Matrix labels for marking codes, with the GTIN and serial in readable text.
//!
//! ```
//! use markirovka_labels::{Label, PdfWriter};
//!
//! let code = "0104609999000013215aB3dE6gH9jKm\u{1d}93Xy7z".parse()?;
//! let label = Label::new(30.0, 20.0).dpi(203);
//! assert!(label.zpl(&code)?.starts_with("^XA"));
//!
//! let mut pdf = PdfWriter::pages(Vec::new(), label)?;
//! pdf.add(&[code])?;
//! assert!(pdf.finish()?.starts_with(b"%PDF"));
//! # Ok::<(), markirovka_core::Error>(())
//! ```

mod label;
mod layout;
mod parallel;
mod pdf;
mod png;
mod svg;
mod symbol;
mod zpl;

pub use label::Label;
pub use pdf::PdfWriter;
pub use symbol::Symbol;
