//! What several operations share.

use std::{fmt, str::FromStr};

use markirovka_core::{Error, Result, open_enum};
use markirovka_http::{Request, lenient};
use serde::Deserialize;

use crate::config::PAGE_SIZE;

/// The number of a request.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Deserialize)]
#[serde(transparent)]
pub struct RequestId(#[serde(deserialize_with = "lenient::value")] u64);

impl RequestId {
    /// The request with this number.
    pub fn new(number: u64) -> Self {
        Self(number)
    }

    /// Its number.
    pub fn get(self) -> u64 {
        self.0
    }
}

impl fmt::Display for RequestId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl FromStr for RequestId {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let wrong = || Error::invalid(format!("\"{text}\" is not the number of a request"));
        text.parse().map(Self).map_err(|cause| wrong().with_source(cause))
    }
}

open_enum! {
    /// The kind of a card, or of a request for one.
    pub enum CardType {
        /// A base card (базовая карточка).
        Base = "base",
        /// An extended card (расширенная карточка).
        Extended = "gov",
    }
}

/// A code with the text that the cabinet shows for it.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Labelled<T> {
    /// What to match on.
    pub code: T,
    /// The text, in Russian or in English.
    #[serde(rename = "value", default, deserialize_with = "lenient::option")]
    pub label: Option<String>,
}

/// An entry of a dictionary, as another object refers to it.
#[derive(Debug, Clone, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Named {
    /// Its code.
    #[serde(default, deserialize_with = "lenient::option")]
    pub code: Option<String>,
    /// Its Russian name.
    #[serde(default, deserialize_with = "lenient::option")]
    pub name_ru: Option<String>,
    /// Its Kazakh name.
    #[serde(default, deserialize_with = "lenient::option")]
    pub name_kk: Option<String>,
}

/// One level of a product's place in the classifier ОКТРУ.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Category {
    /// Its id in the dictionary `OKTRU`. Only a look-alike has it.
    #[serde(default, deserialize_with = "lenient::or_none")]
    pub id: Option<u64>,
    /// From 1 at the top to 4 at a leaf.
    #[serde(default, deserialize_with = "lenient::or_none")]
    pub level: Option<u32>,
    /// Its code, such as `1015-0001-0029`.
    #[serde(default, deserialize_with = "lenient::option")]
    pub code: Option<String>,
    /// Its Russian name.
    #[serde(default, deserialize_with = "lenient::option")]
    pub name_ru: Option<String>,
    /// Its Kazakh name.
    #[serde(default, deserialize_with = "lenient::option")]
    pub name_kk: Option<String>,
}

/// One page of a list.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase", bound = "T: Deserialize<'de>")]
#[non_exhaustive]
pub struct Page<T> {
    /// The rows.
    #[serde(default = "Vec::new", deserialize_with = "lenient::or_default")]
    pub content: Vec<T>,
    /// How many rows all pages have together.
    #[serde(deserialize_with = "lenient::value")]
    pub total_elements: u64,
    /// How many pages there are.
    #[serde(deserialize_with = "lenient::value")]
    pub total_pages: u32,
}

impl<T> Page<T> {
    /// The number of the page after this one, whose own number is `page`.
    pub(crate) fn next(&self, page: u32) -> Option<u32> {
        (page < self.total_pages && !self.content.is_empty()).then(|| page + 1)
    }
}

pub(super) fn with_page(request: Request, page: u32, size: u32) -> Result<Request> {
    if page == 0 {
        return Err(Error::invalid("pages are counted from 1"));
    }
    if !(1..=PAGE_SIZE).contains(&size) {
        return Err(Error::invalid(format!("a page holds 1 to {PAGE_SIZE} rows, not {size}")));
    }
    Ok(request.query("page", page).query("size", size))
}
