//! Categories, attributes and dictionaries (3.3).

use chrono::NaiveDate;
use futures::stream::BoxStream;
use markirovka_core::{Error, Result, Tnved, setters};
use markirovka_http::Request;
use markirovka_nk_protocol::{by_offset, or_none, reply, wire::Gather};
use serde::Serialize;

use super::{AttributeSpec, Brand, Category, Countries, ETag, Need, Tagged};
use crate::{Kmt, config::ITEMS_IN_A_PAGE, operations};

/// Which categories to get. The default is the whole tree, without its root.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct CategoryQuery {
    /// This category and those below it.
    pub category_id: Option<u64>,
    /// Those of this marked product group, such as 13 for packaged water.
    pub product_group: Option<u32>,
    /// Those of this customs code, as the catalog has it registered. It goes with no other filter.
    pub tnved: Option<Tnved>,
}

setters!(CategoryQuery { category_id: u64, product_group: u32, tnved: Tnved });

/// Which attributes to get. The default is all that the account can see.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct AttributeQuery {
    /// Those of this category.
    pub category_id: Option<u64>,
    /// Those of this customs code. For a code that is in several categories, ask by category.
    pub tnved: Option<Tnved>,
    /// Those of a set (набор).
    pub is_set: Option<bool>,
    /// Only those that a card needs this much. It needs one of the other filters.
    pub need: Option<Need>,
}

setters!(AttributeQuery { category_id: u64, tnved: Tnved, is_set: bool, need: Need });

/// Which trademarks to get.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct BrandQuery {
    /// All or a part of the name.
    pub name: Option<String>,
    /// The size of a page: 10,000 at most.
    pub limit: Option<u32>,
    /// How many to skip.
    pub offset: Option<u64>,
}

setters!(BrandQuery { name: impl Into<String>, limit: u32, offset: u64 });

/// Which permits (разрешительные документы) to look for.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct PermitQuery {
    /// The attribute of their kind: 23555 for a registration, 23557 for a declaration of
    /// conformity, 23561 for a certificate.
    pub attribute_id: u64,
    /// All or a part of the number. A declaration's has a Latin `N`, not `№`.
    pub number: String,
    /// For a registration: all or a part of a model's name.
    pub model: Option<String>,
    /// With a whole number: also give the dates of registration.
    pub with_dates: Option<bool>,
}

impl PermitQuery {
    /// The permits of the kind `attribute_id` whose number holds `number`.
    pub fn new(attribute_id: u64, number: impl Into<String>) -> Self {
        Self { attribute_id, number: number.into(), model: None, with_dates: None }
    }
}

setters!(PermitQuery { model: impl Into<String>, with_dates: bool });

#[derive(Serialize)]
struct PermitSearch<'a> {
    attr_id: u64,
    number: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    model: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    search_date_from: Option<u8>,
}

reply! {
    /// A permit that a card may name.
    pub struct Permit {
        /// Its whole number.
        number: String = "number",
        /// The models that it covers.
        models: Vec<String> = "models" => Gather::column("model"),
        /// The days on which it was registered.
        registered_on: Vec<NaiveDate> = "dates" => Gather::column("date_from"),
    }
}

impl Kmt {
    /// The categories that match (`categories`).
    pub async fn categories(&self, query: &CategoryQuery) -> Result<Vec<Category>> {
        or_none(self.protocol.read(self.category_request(query)?).await)
    }

    /// The [categories](Self::categories) with their mark, or `None` if that is still `known`.
    pub async fn categories_if_changed(
        &self,
        query: &CategoryQuery,
        known: Option<&ETag>,
    ) -> Result<Option<Tagged<Vec<Category>>>> {
        self.protocol.read_list_if_changed(self.category_request(query)?, known).await
    }

    /// The attributes that match (`attributes`).
    pub async fn attributes(&self, query: &AttributeQuery) -> Result<Vec<AttributeSpec>> {
        let AttributeQuery { category_id, tnved, is_set, need } = query;
        if need.is_some() && category_id.is_none() && tnved.is_none() && *is_set != Some(true) {
            let error =
                Error::invalid("the need of an attribute depends on a category, code or set");
            return Err(self.protocol.refuse(&operations::ATTRIBUTES, error));
        }
        let request = (self.protocol.request(operations::ATTRIBUTES))
            .query_each("cat_id", category_id)
            .query_each("tnved", tnved)
            .query_each("is_set", is_set.map(u8::from))
            .query_each("attr_type", need);
        or_none(self.protocol.read(request).await)
    }

    /// The countries of production (`isocountry`).
    pub async fn countries(&self) -> Result<Countries> {
        self.protocol.countries().await
    }

    /// One page of trademarks (`brands`).
    pub async fn brands_page(&self, query: &BrandQuery) -> Result<Vec<Brand>> {
        or_none(self.protocol.read(self.brand_request(query)?).await)
    }

    /// [One page of trademarks](Self::brands_page) with its mark, or `None` if that is still `known`.
    pub async fn brands_page_if_changed(
        &self,
        query: &BrandQuery,
        known: Option<&ETag>,
    ) -> Result<Option<Tagged<Vec<Brand>>>> {
        self.protocol.read_list_if_changed(self.brand_request(query)?, known).await
    }

    /// Every page of [`brands_page`](Self::brands_page).
    pub fn brands(&self, query: BrandQuery) -> BoxStream<'_, Result<Brand>> {
        let limit = query.limit.unwrap_or(ITEMS_IN_A_PAGE);
        by_offset(query.offset.unwrap_or(0), move |offset| {
            let query = query.clone().offset(offset).limit(limit);
            async move { Ok(super::until_short(self.brands_page(&query).await?, limit)) }
        })
    }

    /// The permits that match, and so may be named on a card (`rd/suggest`).
    pub async fn find_permits(&self, query: &PermitQuery) -> Result<Vec<Permit>> {
        let search = PermitSearch {
            attr_id: query.attribute_id,
            number: &query.number,
            model: query.model.as_deref(),
            search_date_from: query.with_dates.map(u8::from),
        };
        or_none(
            self.protocol.read(self.protocol.request(operations::RD_SUGGEST).json(&search)).await,
        )
    }

    fn category_request(&self, query: &CategoryQuery) -> Result<Request> {
        let CategoryQuery { category_id, product_group, tnved } = query;
        if tnved.is_some() && (category_id.is_some() || product_group.is_some()) {
            let error = Error::invalid("a customs code goes with no other filter");
            return Err(self.protocol.refuse(&operations::CATEGORIES, error));
        }
        Ok((self.protocol.request(operations::CATEGORIES))
            .query_each("cat_id", category_id)
            .query_each("gismt_code", product_group)
            .query_each("tnved", tnved))
    }

    fn brand_request(&self, query: &BrandQuery) -> Result<Request> {
        self.check_limit(&operations::BRANDS, query.limit, ITEMS_IN_A_PAGE)?;
        Ok((self.protocol.request(operations::BRANDS))
            .query_each("name", &query.name)
            .query_each("limit", query.limit)
            .query_each("offset", query.offset))
    }
}
