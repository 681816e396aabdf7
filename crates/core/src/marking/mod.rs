//! Marking codes: their layouts, a strict parser, and one that repairs.

mod code;
mod error;
mod identification;
mod layout;
mod repair;
mod scan;
mod syntax;
mod unwrap;

pub use code::MarkingCode;
pub use error::{CodeError, CodeFault};
pub use identification::{IdentificationCode, PackageCode};
pub use layout::ProductGroup;
pub use repair::{CodeWarning, Repaired};
pub use unwrap::Repair;

/// The group separator, which begins each field of a code's tail.
const GS: char = '\u{1d}';
