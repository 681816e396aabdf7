//! Listing cards.

use chrono::{DateTime, Utc};
use futures::stream::BoxStream;
use markirovka_core::{Error, Result, setters};
use markirovka_nk_protocol::{by_offset, or_none, with_more};

use super::{CardETag, CardList, ETagList, ListedCard};
use crate::{
    Nkt,
    operations::{self, ROWS_IN_A_PAGE},
};

/// Which of the account's cards to list. The default is all of them.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ListQuery {
    /// Only those that last changed after this.
    pub from: Option<DateTime<Utc>>,
    /// Only those that last changed before this.
    pub to: Option<DateTime<Utc>>,
    /// The size of a page: 1,000 at most.
    pub limit: Option<u32>,
    /// How many to skip.
    pub offset: Option<u64>,
}

setters!(ListQuery { from: DateTime<Utc>, to: DateTime<Utc>, limit: u32, offset: u64 });

/// Whose cards to list the versions of.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ETagQuery {
    /// Only those of this trademark.
    pub brand_id: Option<u64>,
    /// The owner's taxpayer id (ИИН).
    pub owner_iin: Option<String>,
    /// Only those in this category.
    pub category_id: Option<u64>,
    /// How many to skip.
    pub offset: Option<u64>,
}

setters!(ETagQuery { brand_id: u64, owner_iin: impl Into<String>, category_id: u64, offset: u64 });

impl Nkt {
    /// One page of the account's cards (`product-list`).
    pub async fn card_list_page(&self, query: &ListQuery) -> Result<CardList> {
        if query.limit.is_some_and(|limit| !(1..=ROWS_IN_A_PAGE).contains(&limit)) {
            let error = Error::invalid(format!("the limit must be from 1 to {ROWS_IN_A_PAGE}"));
            return Err(self.protocol.refuse(&operations::PRODUCT_LIST, error));
        }
        let request = (self.protocol.list_request(query.from, query.to))
            .query_each("limit", query.limit)
            .query_each("offset", query.offset);
        self.protocol.read(request).await
    }

    /// Every page of [`card_list_page`](Self::card_list_page). Cards that change meanwhile shift
    /// the pages, which only the neutral listing allows for.
    pub fn card_list(&self, query: ListQuery) -> BoxStream<'_, Result<ListedCard>> {
        by_offset(query.offset.unwrap_or(0), move |offset| {
            let query = query.clone().offset(offset).limit(query.limit.unwrap_or(ROWS_IN_A_PAGE));
            async move {
                let page = self.card_list_page(&query).await;
                or_none(page.map(|page| with_more(page.cards, offset, page.total)))
            }
        })
    }

    /// One page of 100 cards' versions (`etagslist`). A version moves with every edit.
    pub async fn etags_page(&self, query: &ETagQuery) -> Result<ETagList> {
        let request = (self.protocol.request(operations::ETAGSLIST))
            .query_each("brand_id", query.brand_id)
            .query_each("owner_iin", &query.owner_iin)
            .query_each("cat_id", query.category_id)
            .query_each("offset", query.offset);
        self.protocol.read(request).await
    }

    /// Every page of [`etags_page`](Self::etags_page).
    pub fn etags(&self, query: ETagQuery) -> BoxStream<'_, Result<CardETag>> {
        by_offset(query.offset.unwrap_or(0), move |offset| {
            let query = query.clone().offset(offset);
            async move {
                let page = self.etags_page(&query).await;
                or_none(page.map(|page| with_more(page.cards, offset, page.total)))
            }
        })
    }
}
