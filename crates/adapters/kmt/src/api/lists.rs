//! Listing cards (3.1.4, 3.1.5).

use chrono::{DateTime, Utc};
use futures::stream::BoxStream;
use markirovka_core::{Result, setters};
use markirovka_nk_protocol::{by_offset, or_none, with_more};

use super::{CardETag, CardList, CardStatus, ETagList, ListedCard};
use crate::{
    Kmt,
    config::{ROWS_IN_A_PAGE, ROWS_IN_A_PERIOD},
    operations,
};

/// Which of the account's cards to list. Unless both dates are given, the period is one month.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ListQuery {
    /// The start of the period in which they last changed.
    pub from: Option<DateTime<Utc>>,
    /// Its end.
    pub to: Option<DateTime<Utc>>,
    /// Only drafts, published or archived cards.
    pub status: Option<CardStatus>,
    /// The size of a page: 1,000 at most, and by default.
    pub limit: Option<u32>,
    /// How many to skip.
    pub offset: Option<u64>,
}

setters!(ListQuery {
    from: DateTime<Utc>,
    to: DateTime<Utc>,
    status: CardStatus,
    limit: u32,
    offset: u64,
});

/// Whose cards to list the versions of.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ETagQuery {
    /// Only those of this trademark.
    pub brand_id: Option<u64>,
    /// The owner's taxpayer id (ИНН).
    pub owner_inn: Option<String>,
    /// Only those in this category.
    pub category_id: Option<u64>,
    /// How many to skip.
    pub offset: Option<u64>,
}

setters!(ETagQuery { brand_id: u64, owner_inn: impl Into<String>, category_id: u64, offset: u64 });

impl Kmt {
    /// One page of the account's cards (`product-list`). A period that holds over 10,000 is
    /// `TooLarge`; the neutral [`index`](markirovka_core::ProductSource::index) has no such limit.
    pub async fn card_list_page(&self, query: &ListQuery) -> Result<CardList> {
        self.check_limit(&operations::PRODUCT_LIST, query.limit, ROWS_IN_A_PAGE)?;
        let request = (self.protocol.list_request(query.from, query.to))
            .query_each("good_status", &query.status)
            .query_each("limit", query.limit)
            .query_each("offset", query.offset);
        self.protocol.read(request).await
    }

    /// Every page of [`card_list_page`](Self::card_list_page). Cards that change meanwhile shift
    /// the pages, which only the neutral listing allows for.
    pub fn card_list(&self, query: ListQuery) -> BoxStream<'_, Result<ListedCard>> {
        by_offset(query.offset.unwrap_or(0), move |offset| {
            // The limit and the offset together must stay within the period's ceiling.
            let room = u32::try_from(ROWS_IN_A_PERIOD.saturating_sub(offset).max(1));
            let limit = query.limit.unwrap_or(ROWS_IN_A_PAGE).min(room.unwrap_or(u32::MAX));
            let query = query.clone().offset(offset).limit(limit);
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
            .query_each("owner_inn", &query.owner_inn)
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
