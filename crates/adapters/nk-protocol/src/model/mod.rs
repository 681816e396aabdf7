//! The requests and replies that both catalogs have. Adapters re-export them.

mod card;
mod entry;
mod feed_status;
mod image;
mod lists;
mod marking;
mod reference;
mod signing;
mod values;

pub use card::*;
pub use entry::*;
pub use feed_status::*;
pub use image::*;
pub use lists::*;
pub use marking::*;
pub use reference::*;
pub use signing::*;
pub use values::*;
