//! A client for Sfera MDM (СФЕРА-MDM), a platform for product master data, API 2.0.
//!
//! [`Sfera`] has a typed method for every operation, with the types in [`api`]. It is also a
//! [`ProductSource`](markirovka_core::ProductSource) and a [`FeedSink`](markirovka_core::FeedSink).
//!
//! ```no_run
//! use futures::TryStreamExt;
//! use markirovka_core::{Environment, ProductSource};
//! use markirovka_sfera_mdm::{Sfera, api::Filter};
//!
//! # async fn example(password: String) -> markirovka_core::Result<()> {
//! let sfera = Sfera::builder()
//!     .environment(Environment::Production)
//!     .login("integration")
//!     .password(password)
//!     .build()?;
//!
//! // The neutral card, the same for every catalog.
//! let card = sfera.product(&"4609999000013".parse()?).await?;
//!
//! // Sfera's own list, page after page.
//! let mut rows = sfera.stream_products(&[Filter::new("Вес нетто", "0,75")]);
//! while let Some(row) = rows.try_next().await? {
//!     println!("{} {:?}", row.id, row.name);
//! }
//! # Ok(())
//! # }
//! ```
//!
//! The client is written from the operator's manual and has not been run against the live service.

pub mod api;
mod auth;
mod builder;
mod client;
mod config;
mod connection;
mod convert;
mod definitions;
mod error;
mod feed_sink;
mod lookup;
mod memory;
mod operations;
mod product_source;
mod walk;
mod wire;

pub use builder::SferaBuilder;
pub use client::Sfera;
