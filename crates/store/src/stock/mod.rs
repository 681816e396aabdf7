//! Orders, codes, jobs and reports.

mod counts;
mod jobs;
mod orders;
mod packs;
mod reports;

pub use counts::LineCounts;
pub use jobs::{JobRow, StoredCode};
pub use orders::{LineRow, PartRow};
pub use reports::ReportRow;

use crate::database::Pool;

/// The stock of codes.
#[derive(Debug, Clone, Copy)]
pub struct Ledger<'a>(pub(crate) &'a Pool);

/// A code's state: reported as applied.
pub const APPLIED: &str = "applied";
/// A code's state: a report on it was refused.
pub const REFUSED: &str = "refused";
/// A code's state: its label was spoiled, and it is never reported.
pub const SPOILED: &str = "spoiled";
/// A code's state: reported as packed.
pub const AGGREGATED: &str = "aggregated";
