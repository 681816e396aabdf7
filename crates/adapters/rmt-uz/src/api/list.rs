//! 2.6: the list of cards.

use std::collections::BTreeMap;

use futures::stream::BoxStream;
use markirovka_core::{Error, ErrorKind, Gtin, Language, Result, Tnved, setters};
use markirovka_http::{Request, lenient, paged};
use serde::Deserialize;

use super::{CardId, CardStatus, Named, PackageType, Translations, common::by_language};
use crate::{
    Rmt,
    config::{PAGE_SIZE, SYSTEM},
    error, operations,
};

mod position;

pub(crate) use position::ListPosition;

impl Rmt {
    /// One page of the cards that match `filter`.
    pub async fn card_page(&self, filter: &CardFilter) -> Result<CardPage> {
        filter.check()?;
        let request = Request::new(operations::PRODUCT_LIST)
            .query_each("inn", &filter.inn)
            .query_each("gtin", &filter.gtin)
            .query_each("tnved", &filter.tnved)
            .query_each("productGroup", &filter.product_group)
            .query_each("productCategory", &filter.product_category)
            .query_each("status", &filter.status)
            .query_each("languageComplete", &filter.language_complete)
            .query_each("limit", filter.limit)
            .query_each("offset", filter.offset);
        let reply = self.send(request).await?;
        let page: CardPage = reply.json()?;
        if page.has_next_page && page.products.is_empty() {
            return Err(error::missing_in_reply(&reply, "cards, though it promises more"));
        }
        Ok(page)
    }

    /// All cards that match `filter`, from its offset on, in pages of the largest size.
    ///
    /// If cards are added or removed meanwhile, some may come twice, but none is passed over.
    pub fn card_summaries(&self, filter: CardFilter) -> BoxStream<'_, Result<CardSummary>> {
        paged(ListPosition::start(filter.offset.unwrap_or_default()), move |position| {
            let filter = filter.clone();
            async move { self.summaries_at(filter, position).await }
        })
    }

    /// The rows after `position`, and the position after them.
    pub(crate) async fn summaries_at(
        &self,
        filter: CardFilter,
        position: ListPosition,
    ) -> Result<(Vec<CardSummary>, Option<ListPosition>)> {
        let first = filter.offset.unwrap_or_default();
        let page = self.card_page(&filter.limit(PAGE_SIZE).offset(position.offset)).await?;
        let ids: Vec<_> = page.products.iter().map(|row| row.id.as_str()).collect();
        let (seen, next) = position.advance(&ids, page.has_next_page, first).ok_or_else(|| {
            Error::new(ErrorKind::Conflict, "the list of cards kept changing while it was read, so some could be missed; try again later")
                .with_origin(SYSTEM, operations::PRODUCT_LIST.name)
        })?;
        Ok((page.products.into_iter().skip(seen).collect(), next))
    }
}

/// Which cards to list. The default is the first 20 of the participant's own.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct CardFilter {
    /// The applicant's taxpayer number. Only the operator may give another's.
    pub inn: Option<String>,
    /// 3 to 14 digits that stand anywhere in the GTIN.
    pub gtin: Option<String>,
    /// 3 to 10 digits that stand anywhere in the TN VED code.
    pub tnved: Option<String>,
    /// A product group's alias.
    pub product_group: Option<String>,
    /// A category's code.
    pub product_category: Option<String>,
    /// Only cards in this status.
    pub status: Option<CardStatus>,
    /// Only cards that are complete in this language.
    pub language_complete: Option<Language>,
    /// The size of the page, 1 to 100.
    pub limit: Option<u32>,
    /// How many cards to pass over.
    pub offset: Option<u32>,
}

setters!(CardFilter {
    inn: impl Into<String>,
    gtin: impl Into<String>,
    tnved: impl Into<String>,
    product_group: impl Into<String>,
    product_category: impl Into<String>,
    status: CardStatus,
    language_complete: Language,
    limit: u32,
    offset: u32,
});

impl CardFilter {
    fn check(&self) -> Result<()> {
        for (name, part, longest) in [("gtin", &self.gtin, 14), ("tnved", &self.tnved, 10)] {
            let fits = |part: &String| {
                (3..=longest).contains(&part.len()) && part.bytes().all(|b| b.is_ascii_digit())
            };
            if !part.as_ref().is_none_or(fits) {
                return Err(Error::invalid(format!(
                    "the {name} filter must be 3 to {longest} digits"
                )));
            }
        }
        if self.limit.is_some_and(|limit| !(1..=PAGE_SIZE).contains(&limit)) {
            return Err(Error::invalid(format!("the limit must be 1 to {PAGE_SIZE} cards")));
        }
        if self.offset.is_some_and(|offset| i32::try_from(offset).is_err()) {
            return Err(Error::invalid(format!("the offset must be at most {}", i32::MAX)));
        }
        Ok(())
    }
}

/// One page of the list.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct CardPage {
    /// One row a card.
    pub products: Vec<CardSummary>,
    /// Whether a greater offset gives more.
    #[serde(rename = "hasNextPage", deserialize_with = "lenient::value")]
    pub has_next_page: bool,
}

/// What the list says of one card.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct CardSummary {
    /// The id to [read](Rmt::card) it by.
    pub id: CardId,
    /// Its GTIN, unless that is malformed.
    #[serde(default, deserialize_with = "lenient::or_none")]
    pub gtin: Option<Gtin>,
    /// The product's trade name.
    #[serde(default, deserialize_with = "by_language")]
    pub product_name: Translations,
    /// The applicant's taxpayer number. A participant may not be told it.
    #[serde(default, deserialize_with = "lenient::option")]
    pub inn: Option<String>,
    /// The applicant's name. Only the operator is told it.
    #[serde(default, deserialize_with = "by_language")]
    pub participant_name: Translations,
    /// Its product group.
    #[serde(rename = "pg")]
    pub product_group: Option<Named>,
    /// Its category.
    pub product_category: Option<Named>,
    /// Its TN VED code, unless that is malformed.
    #[serde(default, deserialize_with = "lenient::or_none")]
    pub tnved: Option<Tnved>,
    /// The package that it describes.
    pub package_type: Option<Named<PackageType>>,
    /// How far it has come.
    pub status: Option<Named<CardStatus>>,
    /// For each language, whether the card is complete in it.
    #[serde(default, deserialize_with = "by_language")]
    pub languages_complete: BTreeMap<Language, bool>,
}
