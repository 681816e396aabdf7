//! The requests, replies and dictionaries of [`Gismt`](crate::Gismt)'s native methods.
//!
//! Fields keep the manuals' names. A GTIN, count or time that the service sends malformed is
//! `None`, so that it cannot fail a page. So is the count -1, which stands for "not known yet".

mod account;
mod blocks;
mod code_info;
mod code_search;
mod dictionaries;
mod document_items;
mod documents;
mod entry_documents;
mod exit_documents;
mod fields;
mod orders;
mod packing_documents;
mod product_group;
mod receipts;
mod reports;
mod station;
mod waiting;

pub use account::*;
pub use blocks::*;
pub use code_info::*;
pub use code_search::*;
pub use dictionaries::*;
pub use document_items::*;
pub use documents::*;
pub use entry_documents::*;
pub use exit_documents::*;
pub use fields::*;
pub use orders::*;
pub use packing_documents::*;
pub use product_group::*;
pub use receipts::*;
pub use reports::*;
pub use station::*;
pub use waiting::*;

crate::wire::replies! {
    /// One page of a search.
    pub struct Page<T> {
        /// What was found. A reply without it is an error, and never passes for "nothing".
        #[serde_with(skip_apply)]
        #[serde(alias = "result")]
        pub results: Vec<T>,
        /// How many there are on all pages, where the service counts.
        #[serde(alias = "total")]
        pub total_count: Option<u64>,
        /// Whether another page follows, where the service says.
        pub next_page: Option<bool>,
    }
}

impl<T> Page<T> {
    /// Whether no page follows, when `seen` results have come with this one and those before it.
    pub(crate) fn is_last(&self, seen: usize, limit: u32) -> bool {
        let is_short = self.results.len() < limit as usize;
        self.results.is_empty()
            || (is_short && self.total_count.is_none_or(|total| total <= seen as u64))
    }
}
