//! 2.1: the categories that cards can be registered in.

use chrono::NaiveDate;
use markirovka_core::{Language, Result, Tnved, setters};
use markirovka_http::{Request, lenient};
use serde::{Deserialize, Deserializer};

use super::{Named, PackageType, Translations, common::by_language};
use crate::{Rmt, operations};

impl Rmt {
    /// The categories open to this participant, by product group.
    pub async fn categories(&self, query: &CategoryQuery) -> Result<Vec<ProductGroup>> {
        let request = Request::new(operations::CATEGORIES)
            .query_each("productGroup", &query.product_group)
            .query_each("lang", &query.lang);
        self.json(request).await
    }
}

/// Which categories to list. The default is all of them, in all languages.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct CategoryQuery {
    /// Only this product group, such as `water`.
    pub product_group: Option<String>,
    /// Names in this language only.
    pub lang: Option<Language>,
}

setters!(CategoryQuery { product_group: impl Into<String>, lang: Language });

/// A product group (товарная группа) with its categories.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct ProductGroup {
    /// Its alias, such as `water`.
    pub code: String,
    /// What to show.
    #[serde(default, deserialize_with = "by_language")]
    pub name: Translations,
    /// The packages that its cards may describe.
    #[serde(default, deserialize_with = "lenient::or_default")]
    pub packages: Vec<Named<PackageType>>,
    /// Its categories.
    #[serde(default, deserialize_with = "lenient::or_default")]
    pub categories: Vec<Category>,
}

/// A category, which decides a card's attributes.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct Category {
    /// What requests use, such as `category_018`.
    #[serde(deserialize_with = "lenient::value")]
    pub code: String,
    /// What to show.
    #[serde(default, deserialize_with = "by_language")]
    pub name: Translations,
    /// Whether it takes only technical cards, whose GTIN the service makes up.
    #[serde(default, deserialize_with = "lenient::flag")]
    pub is_tech_category: bool,
    /// The codes of the statistical classifier of products (СКП) that belong here.
    #[serde(default, deserialize_with = "lenient::or_default")]
    pub skp: Vec<String>,
    /// The TN VED codes that can be registered here today.
    #[serde(default, rename = "tnved_code", deserialize_with = "lenient::or_default")]
    pub tnved_codes: Vec<TnvedEntry>,
    /// Whether its goods are subject to recognition (признание). The manual's example puts this
    /// flag here, and its table on each TN VED code.
    #[serde(default, deserialize_with = "lenient::option")]
    pub acceptable: Option<bool>,
}

/// A TN VED code of a category.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct TnvedEntry {
    /// The ten digits, unless they are malformed.
    #[serde(default, deserialize_with = "lenient::or_none")]
    pub code: Option<Tnved>,
    /// The goods that it stands for.
    #[serde(default, deserialize_with = "by_language")]
    pub name: Translations,
    /// The last day on which a card can be registered with it.
    #[serde(default, deserialize_with = "day")]
    pub validity_date: Option<NaiveDate>,
    /// Whether its goods are subject to recognition (признание).
    #[serde(default, deserialize_with = "lenient::option")]
    pub acceptable: Option<bool>,
}

fn day<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<NaiveDate>, D::Error> {
    Ok(Option::<super::Value>::deserialize(deserializer)?.and_then(|value| value.date()))
}
