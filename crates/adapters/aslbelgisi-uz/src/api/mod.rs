//! The requests, replies and dictionaries of [`Asl`](crate::Asl)'s native methods.
//!
//! Fields keep the manual's names. A GTIN, country or time that the service sends malformed is
//! `None`, so that it cannot fail a page.

mod code_checks;
mod customs;
mod reports;
mod shared;
mod transfers;
mod utilisation;

pub use code_checks::*;
pub use customs::*;
#[doc(inline)]
pub use markirovka_xtrace_protocol::api::*;
pub use transfers::*;
pub use utilisation::*;
