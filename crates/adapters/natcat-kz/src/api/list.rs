//! The list of the account's requests.

use chrono::{DateTime, Utc};
use futures::stream::BoxStream;
use markirovka_core::Result;
use markirovka_http::{Request, lenient, paged};
use serde::Deserialize;

use super::{
    CardType, Category, Labelled, Named, Page, RequestId, RequestStatus, common::with_page,
};
use crate::{Natcat, config::PAGE_SIZE, operations, wire};

impl Natcat {
    /// One page of the account's requests, in `status` or in any. Pages are counted from 1, and
    /// hold up to 100 rows.
    pub async fn request_page(
        &self,
        status: Option<&RequestStatus>,
        page: u32,
        size: u32,
    ) -> Result<Page<RequestSummary>> {
        let request = Request::new(operations::REQUESTS).query_each("status", status);
        self.pipeline.json(with_page(request, page, size)?).await
    }

    /// The account's requests, in `status` or in any. Their order is not documented, so one that
    /// changes meanwhile may come twice or not at all.
    pub fn requests(&self, status: Option<RequestStatus>) -> BoxStream<'_, Result<RequestSummary>> {
        paged(1, move |number| {
            let status = status.clone();
            async move {
                let page = self.request_page(status.as_ref(), number, PAGE_SIZE).await?;
                let next = page.next(number);
                Ok((page.content, next))
            }
        })
    }
}

/// A row of the list. It has neither the GTIN nor the NTIN.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct RequestSummary {
    /// The request's number.
    pub id: RequestId,
    /// The number of its category.
    #[serde(default, deserialize_with = "lenient::or_none")]
    pub category_id: Option<u64>,
    /// Its category with all those above it.
    #[serde(rename = "categoryAncestors", default, deserialize_with = "wire::list")]
    pub categories: Vec<Category>,
    /// The product's names.
    #[serde(rename = "productData", default, deserialize_with = "lenient::or_default")]
    pub names: ProductNames,
    /// Where it stands.
    pub status: Labelled<RequestStatus>,
    /// Why it was rejected.
    pub rejection_reason: Option<RejectionReason>,
    /// Whether it is for a base or an extended card.
    #[serde(rename = "requestType")]
    pub card_type: Option<Labelled<CardType>>,
    /// Whether the card is published as soon as it is approved.
    #[serde(default, deserialize_with = "lenient::flag")]
    pub auto_publication: bool,
    /// When it was made.
    #[serde(rename = "createdDate", default, deserialize_with = "wire::time")]
    pub created_at: Option<DateTime<Utc>>,
    /// When it last changed, if it has.
    #[serde(rename = "updatedDate", default, deserialize_with = "wire::time")]
    pub updated_at: Option<DateTime<Utc>>,
}

impl RequestSummary {
    pub(crate) fn is_completed(&self) -> bool {
        self.status.code == RequestStatus::Completed
    }

    pub(crate) fn changed_at(&self) -> Option<DateTime<Utc>> {
        self.updated_at.or(self.created_at)
    }
}

/// The names in a row of the list.
#[derive(Debug, Clone, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct ProductNames {
    /// The Russian name.
    #[serde(default, deserialize_with = "lenient::option")]
    pub name_ru: Option<String>,
    /// The Kazakh name.
    #[serde(default, deserialize_with = "lenient::option")]
    pub name_kk: Option<String>,
    /// The short Russian name.
    #[serde(default, deserialize_with = "lenient::option")]
    pub short_name_ru: Option<String>,
    /// The short Kazakh name.
    #[serde(default, deserialize_with = "lenient::option")]
    pub short_name_kk: Option<String>,
    /// The name in the catalog's standard form.
    #[serde(default, deserialize_with = "lenient::option")]
    pub standardized_name: Option<String>,
}

/// Why a request was rejected.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct RejectionReason {
    /// The moderator's words.
    #[serde(default, deserialize_with = "lenient::option")]
    pub reason: Option<String>,
    /// The entry of the dictionary of reasons.
    #[serde(rename = "reasonItem")]
    pub entry: Option<Named>,
}
