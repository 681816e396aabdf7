//! The dictionaries (chapter 13). Each keeps the values that it does not know.

mod codes;
mod documents;
mod orders;

pub use codes::*;
pub use documents::*;
pub use orders::*;
