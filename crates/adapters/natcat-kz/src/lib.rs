//! Client for Kazakhstan's National Catalog of goods (Национальный каталог товаров), which gives
//! each product its NTIN.
//!
//! [`Natcat`] has a typed method for each operation, with its types in [`api`], and implements the
//! neutral `ProductSource` and `FeedSink` for base cards. Nobody writes a card directly: a request
//! (заявка) goes to a moderator, and makes or changes the card when it is approved.
//!
//! ```no_run
//! use markirovka_core::{Environment, ProductSource};
//! use markirovka_natcat_kz::Natcat;
//!
//! # async fn example(key: String) -> markirovka_core::Result<()> {
//! let natcat = Natcat::builder().environment(Environment::Production).api_key(key).build()?;
//! let categories = natcat.dictionary_roots("OKTRU").await?;
//! let product = natcat.product(&"4609999000013".parse()?).await?;
//! let ntin = product.and_then(|product| product.ntin);
//! # Ok(())
//! # }
//! ```

mod account;
pub mod api;
mod auth;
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
mod wire;

pub use builder::NatcatBuilder;
pub use client::Natcat;
