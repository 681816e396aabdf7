//! **Internal to markirovka.** Nothing here is stable except the types that
//! `markirovka-aslbelgisi-uz` and `markirovka-ismpt-kz` re-export.
//!
//! Uzbekistan's ASL BELGISI and Kazakhstan's ИС МПТ are two installations of one server, xTrace.
//! What they share is here:
//!
//! | Part | Job |
//! |---|---|
//! | [`api`] | The typed requests and replies |
//! | [`Protocol`] | The common operations, `CodeOrders` and `ProductSource`, over one pipeline |
//! | [`shared_methods!`], [`shared_traits!`] | Give those to a client that holds a `Protocol` |
//! | [`statements`], [`unpacking`] | The parts of `Circulation` that both have |
//!
//! An installation's hosts, figures and habits are an [`Installation`]. Section numbers in this
//! crate are those of ASL BELGISI's manual.

// The macros name this crate by its full name, so that they also work in the adapters.
extern crate self as markirovka_xtrace_protocol;

pub mod api;
mod auth;
mod code_facts;
mod code_orders;
mod code_packs;
mod code_records;
mod code_reports;
pub mod config;
mod connection;
mod convert;
mod document_search;
pub mod error;
mod groups;
mod installation;
pub mod named_values;
pub mod operations;
pub mod paging;
mod product_source;
mod protocol;
mod shared_methods;
mod shared_traits;
pub mod statements;
mod taxpayer;
mod tokens;
pub mod unpacking;
pub mod wire;

pub use auth::Credentials;
pub use code_records::{Record, Records};
pub use config::Pacing;
pub use convert::product;
pub use groups::service_group;
pub use installation::Installation;
pub use protocol::{Protocol, Settings};
