//! The country-neutral part of markirovka: the traits, one product model, validated GS1 values
//! and one error. It does no I/O.
//!
//! | Trait | Job |
//! |---|---|
//! | [`ProductSource`] | Read product cards |
//! | [`FeedSink`] | Create and update cards, and follow them to publication |
//! | [`CodeOrders`] | Order, download and report marking codes |
//! | [`Circulation`] | State that goods were produced, imported, exported or withdrawn |
//! | [`Signer`] | Sign documents with a national key |
//!
//! Applications depend on the `markirovka` crate, which re-exports all of this.

mod environment;
mod error;
mod gs1;
mod macros;
mod marking;
mod model;
mod problem;
mod secret;
#[doc(hidden)]
pub mod text;
mod traits;

pub use async_trait::async_trait;
pub use environment::Environment;
pub use error::{Error, ErrorKind, Result, SignerFault};
pub use gs1::*;
pub use marking::*;
pub use model::*;
pub use problem::{Field, Problem, Severity};
pub use secret::Secret;
pub use traits::*;

#[doc(hidden)]
pub mod __private {
    pub use serde;
}
