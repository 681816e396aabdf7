//! Organisations, users and dictionaries.

use futures::stream::BoxStream;
use markirovka_core::{Result, open_enum};
use markirovka_http::lenient::{option, value};
use serde::Deserialize;

use super::paging::{Filter, List, Page, Rows};
use crate::{Sfera, operations::*};

impl Sfera {
    /// One page of organisations (`getOrganizations`). Filters name an [`OrganizationField`].
    pub async fn get_organizations(
        &self,
        rows: Rows,
        filter: &[Filter],
    ) -> Result<Page<Organization>> {
        List::new(GET_ORGANIZATIONS, None, filter).page(self, rows).await
    }

    /// All pages of [`get_organizations`](Self::get_organizations).
    pub fn stream_organizations(
        &self,
        filter: &[Filter],
    ) -> BoxStream<'static, Result<Organization>> {
        List::new(GET_ORGANIZATIONS, None, filter).stream(self, |item: &Organization| item.row)
    }

    /// One page of users (`getUsers`). The manual's example filters on `usr_fio`.
    pub async fn get_users(&self, rows: Rows, filter: &[Filter]) -> Result<Page<User>> {
        List::new(GET_USERS, None, filter).page(self, rows).await
    }

    /// All pages of [`get_users`](Self::get_users).
    pub fn stream_users(&self, filter: &[Filter]) -> BoxStream<'static, Result<User>> {
        List::new(GET_USERS, None, filter).stream(self, |item: &User| item.row)
    }

    /// One page of dictionaries (`getDictionaries`).
    pub async fn get_dictionaries(&self, rows: Rows) -> Result<Page<Dictionary>> {
        List::new(GET_DICTIONARIES, None, &[]).page(self, rows).await
    }

    /// All pages of [`get_dictionaries`](Self::get_dictionaries).
    pub fn stream_dictionaries(&self) -> BoxStream<'static, Result<Dictionary>> {
        List::new(GET_DICTIONARIES, None, &[]).stream(self, |item: &Dictionary| item.row)
    }

    /// One page of a dictionary's entries (`getDictionary`).
    pub async fn get_dictionary(&self, id: &str, rows: Rows) -> Result<Page<DictionaryEntry>> {
        List::new(GET_DICTIONARY, Some(id), &[]).page(self, rows).await
    }

    /// All pages of [`get_dictionary`](Self::get_dictionary).
    pub fn stream_dictionary(&self, id: &str) -> BoxStream<'static, Result<DictionaryEntry>> {
        List::new(GET_DICTIONARY, Some(id), &[]).stream(self, |item: &DictionaryEntry| item.row)
    }
}

open_enum! {
    /// What a [`Filter`] on organisations can name.
    pub enum OrganizationField {
        /// The short name.
        ShortName = "org_name_short",
        /// The full name.
        FullName = "org_name_full",
        /// The GLN.
        Gln = "org_gln",
        /// The taxpayer number (ИНН).
        Inn = "org_inn",
        /// The tax registration code (КПП).
        Kpp = "org_kpp",
        /// The state registration number (ОГРН).
        Ogrn = "org_ogrn",
        /// The description.
        Comments = "org_comments",
    }
}

/// An organisation that is registered in Sfera.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct Organization {
    /// Its place in the list.
    #[serde(rename = "rn", deserialize_with = "value")]
    pub row: u32,
    /// The organisation's id.
    #[serde(deserialize_with = "value")]
    pub id: String,
    /// Its short name.
    #[serde(rename = "name_short")]
    pub short_name: Option<String>,
    /// Its full name.
    #[serde(rename = "name_full")]
    pub full_name: Option<String>,
    /// Its GLN.
    #[serde(default, deserialize_with = "option")]
    pub gln: Option<String>,
    /// Its taxpayer number (ИНН).
    #[serde(default, deserialize_with = "option")]
    pub inn: Option<String>,
    /// Its tax registration code (КПП).
    #[serde(default, deserialize_with = "option")]
    pub kpp: Option<String>,
    /// Its state registration number (ОГРН).
    #[serde(default, deserialize_with = "option")]
    pub ogrn: Option<String>,
    /// Its registered address.
    #[serde(rename = "addr_reg")]
    pub address: Option<String>,
    /// One or more phone numbers.
    #[serde(default, deserialize_with = "option")]
    pub phone: Option<String>,
    /// One or more e-mail addresses.
    pub email: Option<String>,
}

/// A user that the account sees.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct User {
    /// Its place in the list.
    #[serde(rename = "rn", deserialize_with = "value")]
    pub row: u32,
    /// The user's id.
    #[serde(rename = "usr_id", deserialize_with = "value")]
    pub id: String,
    /// The user's full name.
    #[serde(rename = "usr_fio")]
    pub name: Option<String>,
    /// The user's organisation.
    #[serde(rename = "usr_org_id", default, deserialize_with = "option")]
    pub organization_id: Option<String>,
}

/// A dictionary (справочник).
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct Dictionary {
    /// Its place in the list.
    #[serde(rename = "rn", deserialize_with = "value")]
    pub row: u32,
    /// The dictionary's id.
    #[serde(deserialize_with = "value")]
    pub id: String,
    /// Its name, such as `GPC_20002093`.
    pub name: Option<String>,
    /// What it lists.
    pub comments: Option<String>,
    /// The organisation that owns it.
    #[serde(default, deserialize_with = "option")]
    pub owner_id: Option<String>,
}

/// One value of a dictionary.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct DictionaryEntry {
    /// Its place in the list.
    #[serde(rename = "rn", deserialize_with = "value")]
    pub row: u32,
    /// The entry's id.
    #[serde(deserialize_with = "value")]
    pub id: String,
    /// Its code.
    #[serde(default, deserialize_with = "option")]
    pub code: Option<String>,
    /// Its description.
    pub comments: Option<String>,
    /// The value in Russian.
    #[serde(default, deserialize_with = "option")]
    pub value_ru: Option<String>,
    /// The value in English.
    #[serde(default, deserialize_with = "option")]
    pub value_en: Option<String>,
}
