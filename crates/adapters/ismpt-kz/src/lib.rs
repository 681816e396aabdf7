//! A client for ИС МПТ, Kazakhstan's product-marking system, on its xTrace platform at
//! `markirovka.kz`. The older platform of the same name at `ismet.kz` has an unrelated API, which
//! this crate does not speak.
//!
//! [`Ismpt`] has a typed method for each operation, with its types in [`api`]. It also implements
//! [`CodeOrders`](markirovka_core::CodeOrders), [`Circulation`](markirovka_core::Circulation) and
//! [`ProductSource`](markirovka_core::ProductSource), which code that crosses borders uses.
//!
//! ```no_run
//! use std::time::Duration;
//!
//! use markirovka_core::{Environment, Sscc};
//! use markirovka_ismpt_kz::{Ismpt, api::Import};
//!
//! # async fn run(key: String, pallet: Sscc) -> markirovka_core::Result<()> {
//! let ismpt =
//!     Ismpt::builder().environment(Environment::Test).api_key(key).business_place(27).build()?;
//!
//! let id = ismpt.notify_import(&Import::new("RU".parse()?, [pallet])).await?;
//! let outcome = ismpt.wait_for_document(&id, Duration::from_secs(300)).await?;
//! for row in outcome.codes.iter().filter(|row| !row.is_accepted()) {
//!     println!("{} was not imported: {:?}", row.code, row.result);
//! }
//! # Ok(())
//! # }
//! ```
//!
//! It follows the operator's manuals, and has not been run against the live service.

pub mod api;
mod builder;
mod circulation;
mod client;
mod config;
mod groups;
mod operations;
mod roles;
mod traits;

pub use builder::IsmptBuilder;
pub use client::Ismpt;
pub use groups::group_capabilities;
#[doc(inline)]
pub use markirovka_xtrace_protocol::Pacing;
