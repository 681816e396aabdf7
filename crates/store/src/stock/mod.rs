//! Orders, codes, jobs and documents.

mod added;
mod codes;
mod counts;
mod documents;
mod jobs;
mod orders;
mod packing;
mod packs;

pub use codes::{CodeRow, StoredCode, StoredState};
pub use counts::{LineCounts, StateCounts};
pub use documents::{DocumentRow, NewDocument, Settlement};
pub use jobs::{JobRow, Range, Taken};
pub use orders::{LineRow, PartRow, ShelfLine};

use crate::database::Database;

/// The stock of codes.
#[derive(Debug, Clone, Copy)]
pub struct Ledger<'a>(pub(crate) &'a Database);
