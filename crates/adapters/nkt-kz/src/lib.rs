//! A client for NKT (Национальный каталог товаров), Kazakhstan's catalog of marked goods at
//! `catalog.nc.ismet.kz`. The newer state catalog at `nationalcatalog.kz` has the same name and an
//! unrelated API, which this crate does not speak. NKT may be retired in its favour.
//!
//! [`Nkt`] has a typed method for each operation of the API, whose types are in [`api`]. It also
//! implements the neutral [`ProductSource`](markirovka_core::ProductSource) and
//! [`FeedSink`](markirovka_core::FeedSink).
//!
//! ```no_run
//! use markirovka_core::{Environment, ProductSource};
//! use markirovka_nkt_kz::Nkt;
//!
//! # async fn example(key: &str) -> markirovka_core::Result<()> {
//! let nkt = Nkt::builder().environment(Environment::Test).api_key(key).build()?;
//! let gtin = "4609999000013".parse()?;
//!
//! if let Some(product) = nkt.product(&gtin).await? {
//!     println!("{:?} is {}", product.name(), product.status);
//! }
//! for answer in nkt.mark_check(&[gtin], &[]).await?.gtins {
//!     println!("{} (КПВЭД {:?})", answer.text, answer.kpved);
//! }
//! # Ok(())
//! # }
//! ```
//!
//! It follows the operator's manual, and has not been run against the live service.

pub mod api;
mod builder;
mod client;
mod config;
mod connection;
mod feed_sink;
mod fork;
mod operations;
mod own_cards;
mod product_source;

pub use builder::NktBuilder;
pub use client::Nkt;
