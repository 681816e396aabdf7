//! The three jobs, written against the neutral traits and naming no country.
//!
//! | Job | Start at |
//! |---|---|
//! | Get products registered in every catalog | [`Publisher`] |
//! | Keep a local copy of a catalog | [`LocalCopy`] |
//! | Take codes from order to circulation | [`Stock`] |
//!
//! Each stores its intent before a write and the receipt after it. So any call may be cancelled or
//! killed, and the same call made again goes on from there and writes nothing twice.

mod check;
mod copy;
mod event;
mod fit;
mod publish;
mod source;
mod stock;
mod waiting;

pub use check::{Verdict, check_codes};
pub use copy::{LocalCopy, SyncSummary};
pub use event::Event;
pub use publish::{Action, Change, Line, Mode, Outcome, Publisher, State, Target};
pub use source::describe_catalog;
pub use stock::{
    AddSummary, Batch, CodeKind, CodeRecord, DocumentRecord, DocumentState, Job, JobSummary, Loss,
    OrderSummary, Reconciliation, ReportSummary, Selection, Stock, StockLine, Twin,
};
