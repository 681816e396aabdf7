//! The requests and replies of [`Sfera`](crate::Sfera)'s own methods.
//!
//! Sfera leaves out what is empty, so most fields of a reply are optional. A malformed GTIN, date
//! or flag is `None` too: it never fails a page.

mod attributes;
mod catalogs;
mod changes;
mod directories;
mod documents;
mod files;
mod media;
mod mercury;
mod models;
mod packages;
mod paging;
mod photos;
mod price_lists;
mod products;
mod requests;
mod subscriptions;
mod tasks;
mod value;

pub use attributes::*;
pub use catalogs::*;
pub use changes::*;
pub use directories::*;
pub use documents::*;
pub use files::*;
pub use media::*;
pub use mercury::*;
pub use models::*;
pub use packages::*;
pub use paging::*;
pub use photos::*;
pub use price_lists::*;
pub use products::*;
pub use requests::*;
pub use subscriptions::*;
pub use tasks::*;
pub use value::*;
