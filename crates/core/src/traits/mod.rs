//! What adapters implement, and the types that pass through those traits.

mod circulation;
mod code_capabilities;
mod code_orders;
mod code_reports;
mod connection;
mod feed_sink;
mod listing;
mod named_values;
mod product_source;
mod signer;
mod statement;
mod token_cache;

pub use circulation::*;
pub use code_capabilities::*;
pub use code_orders::*;
pub use code_reports::*;
pub use connection::*;
pub use feed_sink::*;
pub use listing::*;
pub use named_values::*;
pub use product_source::*;
pub use signer::*;
pub use statement::*;
pub use token_cache::*;
