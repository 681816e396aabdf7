//! The requests and replies of the native methods of [`Nkt`](crate::Nkt).
//!
//! The manual names four methods without describing them: `feed-product`, `generate-gtins`,
//! `isocountry` and `feed-product-sign-pkcs`. They are built as KMT's, and are `Unsupported` where
//! the service does not have them.

mod cards;
mod feeds;
mod lists;
mod reference;
mod signing;

pub use cards::*;
pub use lists::*;
pub use markirovka_nk_protocol::{Format, model::*};
pub use reference::*;
