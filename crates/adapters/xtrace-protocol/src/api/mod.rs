//! The requests, replies and dictionaries of the shared operations.
//!
//! Fields keep the manual's names. A GTIN, country or time that the service sends malformed is
//! `None`, so that it cannot fail a page.

mod code_details;
mod code_history;
mod code_id;
mod code_lookup;
mod credentials;
mod datum;
mod dictionaries;
mod document_results;
mod documents;
mod envelope;
mod exports;
mod orders;
mod packs;
mod parties;
mod product_cards;
mod products;
mod reports;
mod utilisation;

pub use code_details::*;
pub use code_history::*;
pub use code_id::*;
pub use code_lookup::*;
pub use credentials::*;
pub use datum::*;
pub use dictionaries::*;
pub use document_results::*;
pub use documents::*;
pub use exports::*;
pub use orders::*;
pub use packs::*;
pub use parties::*;
pub use product_cards::*;
pub use products::*;
pub use reports::*;
pub use utilisation::*;

pub use crate::tokens::Tokens;

/// A text in each of the service's languages.
pub type Names = std::collections::BTreeMap<markirovka_core::Language, String>;
