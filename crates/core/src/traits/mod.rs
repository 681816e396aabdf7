//! What adapters implement, and the types that pass through those traits.

mod code_orders;
mod code_reports;
mod connection;
mod feed_sink;
mod listing;
mod product_source;
mod signer;

pub use code_orders::*;
pub use code_reports::*;
pub use connection::*;
pub use feed_sink::*;
pub use listing::*;
pub use product_source::*;
pub use signer::*;
