//! A client for KMT (Каталог маркированных товаров), Russia's national catalog of marked goods.
//!
//! [`Kmt`] has a typed method for each operation of the API, whose types are in [`api`]. It also
//! implements the neutral [`ProductSource`](markirovka_core::ProductSource) and
//! [`FeedSink`](markirovka_core::FeedSink).
//!
//! ```no_run
//! use markirovka_core::{Environment, ProductSource};
//! use markirovka_kmt::{Kmt, api::CardQuery};
//!
//! # async fn example(key: &str) -> markirovka_core::Result<()> {
//! let kmt = Kmt::builder().environment(Environment::Test).api_key(key).build()?;
//! let gtin = "4609999000013".parse()?;
//!
//! if let Some(product) = kmt.product(&gtin).await? {
//!     println!("{:?} is {}", product.name(), product.status);
//! }
//! for card in kmt.own_cards(&CardQuery::gtins([gtin])).await? {
//!     println!("codes can be ordered: {:?}", card.ready_for_codes);
//! }
//! # Ok(())
//! # }
//! ```
//!
//! It follows version 5.45 of the manual, and has not been run against the live service.

pub mod api;
mod builder;
mod client;
mod config;
mod connection;
mod feed_sink;
mod fork;
mod operations;
mod permit_warnings;
mod product_source;

pub use builder::KmtBuilder;
pub use client::Kmt;
