//! **Internal to markirovka.** Nothing here is stable except the types that `markirovka-kmt` and
//! `markirovka-nkt-kz` re-export.
//!
//! Russia's KMT and Kazakhstan's NKT are two forks of one server. What they share is here:
//!
//! | Part | Job |
//! |---|---|
//! | [`model`] | The typed requests and replies |
//! | [`wire`] | Those types from JSON or XML, and feeds to either |
//! | [`Protocol`] | The common operations over one pipeline, with credentials and errors |
//! | [`neutral`] | `ProductSource` and `FeedSink`, over a [`Fork`] |
//!
//! A fork's figures and spellings are a [`Dialect`]; its behaviour is a [`Fork`].

mod attribute_ids;
mod auth;
mod cache;
mod cards;
mod dialect;
mod error;
mod feed_body;
pub mod model;
pub mod neutral;
pub mod operations;
mod paging;
mod protocol;
pub mod wire;

pub use auth::Credentials;
pub use cache::Cache;
pub use cards::decode_cards;
pub use dialect::{Dialect, Listed};
pub use error::{missing, or_none};
pub use neutral::Fork;
pub use paging::{by_offset, with_more};
pub use protocol::{CardKey, Protocol, Settings};
pub use wire::Format;
