//! Labels for marking codes and boxes, as PDF, SVG, PNG and ZPL.
//!
//! A [`Label`] has the GS1 Data Matrix, the GTIN and the serial:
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
//!
//! A [`Design`] adds the product's name, its EAN-13 and the like. Filled for one product, it is a
//! [`Form`], on which each [`Item`] of a job is drawn:
//!
//! ```
//! use markirovka_core::MarkingCode;
//! use markirovka_labels::{Design, Fields, Item};
//!
//! let code: MarkingCode = "0104609999000013215aB3dE6gH9jKm\u{1d}93Xy7z".parse()?;
//! let fields = Fields::new(code.gtin()).with("name", "Жейде, ақ").with("size", "48");
//! let first = Item::unit(code, 1);
//! let form = Design::goods()?.fill(&fields, 203, std::slice::from_ref(&first))?;
//! assert!(form.svg(&first)?.contains("Жейде"));
//! # Ok::<(), markirovka_core::Error>(())
//! ```

mod areas;
mod canvas;
mod design;
mod fields;
mod font;
mod form;
mod item;
mod label;
mod linear;
mod paragraph;
mod parallel;
mod pdf;
mod picture;
mod plain;
mod png;
mod scene;
mod svg;
mod symbol;
mod template;
mod zpl;

pub use design::Design;
pub use fields::Fields;
pub use form::Form;
pub use item::Item;
pub use label::Label;
pub use pdf::{A4, PdfWriter};
pub use symbol::Symbol;
