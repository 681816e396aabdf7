//! Marking codes: their layouts, a strict parser, and one that repairs.

mod code;
mod diagnosis;
mod doubts;
mod error;
mod group;
mod identification;
mod identifiers;
mod layout;
mod repair;
mod scan;
mod syntax;
mod unwrap;

pub use code::MarkingCode;
pub use error::{CodeError, CodeFault};
pub use group::ProductGroup;
pub use identification::{IdentificationCode, PackageCode};
pub use repair::{CodeWarning, Repaired};
pub use unwrap::Repair;

/// The group separator, which begins each field of a code's tail.
const GS: char = '\u{1d}';
