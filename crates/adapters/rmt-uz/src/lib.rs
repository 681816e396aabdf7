//! Client for RMT (Реестр маркированных товаров), Uzbekistan's register of marked goods.
//!
//! [`Rmt`] has a typed method for each operation, with its types in [`api`], and implements the
//! neutral `ProductSource` and `FeedSink`. A card starts as a draft, gets its files, is signed, and
//! then goes to a moderator. The API has no way to change a card's values.
//!
//! RMT is probably retired: cards are now made by hand in ASL BELGISI's marking cabinet.
//!
//! ```no_run
//! use markirovka_core::{Environment, ProductSource};
//! use markirovka_rmt_uz::{Rmt, api::CategoryQuery};
//!
//! # async fn example(token: String) -> markirovka_core::Result<()> {
//! let rmt = Rmt::builder().environment(Environment::Production).token(token).build()?;
//! let water = rmt.categories(&CategoryQuery::default().product_group("water")).await?;
//! let product = rmt.product(&"4609999000013".parse()?).await?;
//! # Ok(())
//! # }
//! ```

pub mod api;
mod auth;
mod blame;
mod builder;
mod cache;
mod client;
mod config;
mod connection;
mod convert;
mod error;
mod feed_sink;
mod operations;
mod product_source;
mod reference;

pub use builder::RmtBuilder;
pub use client::Rmt;
