//! A client for GIS MT (ГИС МТ, «Честный знак»), Russia's product-marking system: the order station
//! (СУЗ, API 3.0.38) and True API (719.0).
//!
//! [`Gismt`] has a typed method for each operation, with its types in [`api`]. It also implements
//! [`CodeOrders`](markirovka_core::CodeOrders) and [`Circulation`](markirovka_core::Circulation),
//! which code that crosses borders uses.
//!
//! ```no_run
//! use markirovka_core::{CodeOrders, Environment, OrderLine, OrderRequest, Release, Signer};
//! use markirovka_gismt_ru::Gismt;
//!
//! # async fn run(signer: std::sync::Arc<dyn Signer>) -> markirovka_core::Result<()> {
//! let gismt = Gismt::builder()
//!     .environment(Environment::Test)
//!     .oms_id("cdf12109-10d3-11e6-8b6f-0050569977a1")
//!     .oms_connection("a5ed4f3d-150b-49ae-bc1d-1582c4da634a")
//!     .taxpayer_id("7700000001")
//!     .signer(signer)
//!     .build()?;
//!
//! let shirts = OrderLine::new("04600000000015".parse()?, 3_000);
//! let order = gismt.order(&OrderRequest::new("may", "lp", [shirts]).release(Release::Import)).await?;
//! for buffer in gismt.buffers(order.as_str(), None).await? {
//!     println!("{:?}: {:?} codes are left", buffer.gtin, buffer.available_codes);
//! }
//! # Ok(())
//! # }
//! ```

pub mod api;
mod auth;
mod builder;
mod circulation;
mod client;
mod code_facts;
mod code_orders;
mod code_packs;
mod config;
mod connection;
mod error;
mod filed;
mod groups;
mod named_values;
mod operations;
mod order_request;
mod order_status;
mod report_aggregated;
mod report_applied;
mod wire;

pub use builder::GismtBuilder;
pub use client::Gismt;
pub use config::Pacing;
pub use groups::group_capabilities;
