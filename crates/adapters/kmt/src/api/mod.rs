//! The requests and replies of the native methods of [`Kmt`](crate::Kmt).

mod access;
mod accounts;
mod cards;
mod feeds;
mod lists;
mod permits;
mod reference;
mod signing;

pub use access::*;
pub use accounts::*;
pub use cards::*;
pub use lists::*;
pub use markirovka_nk_protocol::{Format, model::*};
pub use permits::*;
pub use reference::*;

/// For a list that gives no total: more may follow a page that is full.
fn until_short<T>(items: Vec<T>, limit: u32) -> (Vec<T>, bool) {
    let is_full = items.len() as u64 >= u64::from(limit);
    (items, is_full)
}
