//! What markirovka must not forget: the publishing journal, the local copy of catalogs, and the
//! stock of codes. SQLite by default, and PostgreSQL with the feature `postgres`.
//!
//! Open a [`Store`] and hand it to a workflow; only the workflows read and write it.

mod cards;
mod database;
mod gtins;
mod journal;
mod lock;
mod migrations;
mod notes;
mod open;
#[cfg(feature = "postgres")]
mod postgres;
mod stock;
mod tokens;

pub use open::Store;

/// For `markirovka-workflows` alone. Nothing here is stable.
#[doc(hidden)]
pub mod internal {
    pub use crate::{
        cards::{CardRow, CardStamp, Cards},
        gtins::IssuedGtins,
        journal::Journal,
        lock::Lock,
        notes::Notes,
        stock::*,
    };
}
