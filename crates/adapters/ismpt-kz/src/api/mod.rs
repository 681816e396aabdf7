//! The requests, replies and dictionaries of [`Ismpt`](crate::Ismpt)'s native methods.
//!
//! Fields keep the manual's names. A GTIN, country or time that the service sends malformed is
//! `None`, so that it cannot fail a page. Most of these types are shared with ASL BELGISI.

mod imports;
mod reports;
mod shared;
mod utilisation;
mod withdrawals;

pub use imports::*;
#[doc(inline)]
pub use markirovka_xtrace_protocol::api::*;
pub use utilisation::*;
pub use withdrawals::*;
