//! Dictionaries (справочники), such as `OKTRU`, `TNVED`, `COUNTRY` and `MEASURE_UNIT`.

use chrono::{DateTime, Utc};
use markirovka_core::Result;
use markirovka_http::{Request, lenient};
use serde::Deserialize;

use super::{Named, Page, common::with_page};
use crate::{Natcat, operations, wire};

impl Natcat {
    /// The dictionaries that there are.
    pub async fn dictionaries(&self) -> Result<Vec<Dictionary>> {
        self.pipeline.json(Request::new(operations::DICTIONARIES)).await
    }

    /// The top level of a dictionary that is a tree.
    pub async fn dictionary_roots(&self, dictionary: &str) -> Result<Vec<DictionaryItem>> {
        self.pipeline.json(Request::new(operations::DICTIONARY_ROOTS).segment(dictionary)).await
    }

    /// The items right below the one whose [`id`](DictionaryItem::id) is `parent`.
    pub async fn dictionary_children(
        &self,
        dictionary: &str,
        parent: u64,
    ) -> Result<Vec<DictionaryItem>> {
        let request = Request::new(operations::DICTIONARY_CHILDREN);
        self.pipeline.json(request.segment(dictionary).segment(parent)).await
    }

    /// One page of all items of a dictionary. Pages are counted from 1, and hold up to 100 rows.
    pub async fn dictionary_page(
        &self,
        dictionary: &str,
        page: u32,
        size: u32,
    ) -> Result<Page<DictionaryItem>> {
        let request = Request::new(operations::DICTIONARY_ITEMS).segment(dictionary);
        self.pipeline.json(with_page(request, page, size)?).await
    }
}

/// A dictionary. The specification does not give its shape, so all but the code may be absent.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Dictionary {
    /// Its number.
    #[serde(default, deserialize_with = "lenient::or_none")]
    pub id: Option<u64>,
    /// The code by which it is asked for.
    #[serde(deserialize_with = "lenient::value")]
    pub code: String,
    /// Its Russian name.
    #[serde(default, deserialize_with = "lenient::option")]
    pub name_ru: Option<String>,
    /// Its Kazakh name.
    #[serde(default, deserialize_with = "lenient::option")]
    pub name_kk: Option<String>,
}

/// One row of a dictionary.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct DictionaryItem {
    /// Its number, by which its children are asked for.
    #[serde(deserialize_with = "lenient::value")]
    pub id: u64,
    /// The number of the item above it.
    #[serde(default, deserialize_with = "lenient::or_none")]
    pub parent_id: Option<u64>,
    /// What a card holds.
    #[serde(deserialize_with = "lenient::value")]
    pub code: String,
    /// Its depth, from 1.
    #[serde(default, deserialize_with = "lenient::or_none")]
    pub level: Option<u32>,
    /// Whether there are items below it.
    #[serde(default, deserialize_with = "lenient::flag")]
    pub has_child: bool,
    /// Whether it is out of use.
    #[serde(default, deserialize_with = "lenient::flag")]
    pub is_deleted: bool,
    /// Its names.
    #[serde(default, deserialize_with = "lenient::or_default")]
    pub properties: Named,
    /// When it was added.
    #[serde(rename = "createdDate", default, deserialize_with = "wire::time")]
    pub created_at: Option<DateTime<Utc>>,
    /// When it last changed.
    #[serde(rename = "updatedDate", default, deserialize_with = "wire::time")]
    pub updated_at: Option<DateTime<Utc>>,
}
