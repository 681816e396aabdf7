//! A client for ASL BELGISI, Uzbekistan's product-marking system (xTrace Open API 1.21.1).
//!
//! [`Asl`] has a typed method for each operation, with its types in [`api`]. It also implements
//! [`CodeOrders`](markirovka_core::CodeOrders), [`Circulation`](markirovka_core::Circulation) and
//! [`ProductSource`](markirovka_core::ProductSource), which code that crosses borders uses.
//!
//! ```no_run
//! use markirovka_aslbelgisi_uz::Asl;
//! use markirovka_aslbelgisi_uz::api::{NewOrder, NewSubOrder, OrderFilter, ProductGroup};
//! use markirovka_core::Environment;
//!
//! # async fn run(key: String) -> markirovka_core::Result<()> {
//! let asl =
//!     Asl::builder().environment(Environment::Test).api_key(key).business_place(27).build()?;
//!
//! let bottles = NewSubOrder::new("04780000000014".parse()?, 5_000);
//! let order = NewOrder::new(ProductGroup::Water, [bottles]).po_number("may");
//! let id = asl.create_order(&order).await?;
//!
//! for order in asl.orders_page(&OrderFilter::default().order_id(id)).await? {
//!     println!("{}: {}", order.order_id, order.order_status);
//! }
//! # Ok(())
//! # }
//! ```

pub mod api;
mod builder;
mod circulation;
mod client;
mod config;
mod groups;
mod operations;
mod roles;
mod traits;

pub use builder::AslBuilder;
pub use client::Asl;
pub use groups::group_capabilities;
#[doc(inline)]
pub use markirovka_xtrace_protocol::Pacing;
