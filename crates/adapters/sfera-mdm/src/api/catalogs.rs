use chrono::NaiveDate;
use futures::stream::BoxStream;
use markirovka_core::{Result, open_enum, setters};
use markirovka_http::lenient::{option, or_none, value};
use serde::{Deserialize, Serialize};
use serde_json::json;
use serde_with::skip_serializing_none;

use super::{
    paging::{List, Page, Rows},
    products::ProductRow,
};
use crate::{Sfera, operations::*, wire};

impl Sfera {
    /// All personal catalogs (личные каталоги) that the account sees (`getCatalogs`).
    pub async fn get_catalogs(&self) -> Result<Vec<Catalog>> {
        self.read(GET_CATALOGS.bare(None)?).await
    }

    /// One page of the products in a personal catalog (`getCatalogItems`).
    pub async fn get_catalog_items(&self, id: &str, rows: Rows) -> Result<Page<ProductRow>> {
        List::new(GET_CATALOG_ITEMS, Some(id), &[]).page(self, rows).await
    }

    /// All pages of [`get_catalog_items`](Self::get_catalog_items).
    pub fn stream_catalog_items(&self, id: &str) -> BoxStream<'static, Result<ProductRow>> {
        List::new(GET_CATALOG_ITEMS, Some(id), &[]).stream(self, |item: &ProductRow| item.row)
    }

    /// Makes a personal catalog and gives its id (`addCatalog`).
    pub async fn add_catalog(&self, catalog: &NewCatalog) -> Result<String> {
        self.create(ADD_CATALOG.with(None, catalog)?).await
    }

    /// Changes a personal catalog (`updateCatalog`).
    pub async fn update_catalog(&self, id: &str, changes: &CatalogChanges) -> Result<()> {
        self.change(UPDATE_CATALOG.with(Some(id), changes)?).await
    }

    /// Deletes a personal catalog (`deleteCatalog`).
    pub async fn delete_catalog(&self, id: &str) -> Result<()> {
        self.change(DELETE_CATALOG.bare(Some(id))?).await
    }

    /// Puts a product into a personal catalog (`addCatalogItem`). Keep the returned id of the item:
    /// it is needed to take the product out, and no list gives it.
    pub async fn add_catalog_item(&self, catalog_id: &str, product_id: &str) -> Result<String> {
        let data = json!({ "citm_catalogue_id": catalog_id, "citm_product_id": product_id });
        self.create(ADD_CATALOG_ITEM.with(None, &data)?).await
    }

    /// Takes a product out of a personal catalog, by the item's id (`deleteCatalogItem`).
    pub async fn delete_catalog_item(&self, item_id: &str) -> Result<()> {
        self.change(DELETE_CATALOG_ITEM.bare(Some(item_id))?).await
    }

    /// Opens a personal catalog to a partner, and gives the grant's id (`grantCatalogAccess`).
    pub async fn grant_catalog_access(&self, access: &CatalogAccess) -> Result<String> {
        self.create(GRANT_CATALOG_ACCESS.with(None, access)?).await
    }

    /// Takes a partner's access back (`revokeCatalogAccess`).
    pub async fn revoke_catalog_access(&self, access: &CatalogAccess) -> Result<()> {
        self.change(REVOKE_CATALOG_ACCESS.with(None, access)?).await
    }
}

/// A choice of products that a supplier shows to its buyers.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct Catalog {
    /// The catalog's id.
    #[serde(deserialize_with = "value")]
    pub id: String,
    /// The organisation that owns it.
    #[serde(default, deserialize_with = "option")]
    pub owner_id: Option<String>,
    /// Whether everyone may see its products.
    #[serde(default, deserialize_with = "or_none")]
    pub is_public: Option<bool>,
    /// Its name.
    #[serde(rename = "display_name")]
    pub name: Option<String>,
    /// Whether it is in use.
    #[serde(rename = "actual", default, deserialize_with = "or_none")]
    pub is_current: Option<bool>,
}

/// A personal catalog to make.
#[skip_serializing_none]
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct NewCatalog {
    /// Its name.
    #[serde(rename = "cat_display_name")]
    pub name: String,
    /// Its description.
    #[serde(rename = "cat_description")]
    pub description: Option<String>,
    /// Whether everyone may see its products.
    #[serde(rename = "cat_is_public", serialize_with = "wire::write_flag")]
    pub is_public: bool,
    /// Whether it is in use.
    #[serde(rename = "cat_actual", serialize_with = "wire::write_flag")]
    pub is_current: bool,
    /// The first day on which it is current.
    #[serde(rename = "cat_valid_from", serialize_with = "wire::write_day")]
    pub valid_from: Option<NaiveDate>,
    /// The last day on which it is current.
    #[serde(rename = "cat_valid_to", serialize_with = "wire::write_day")]
    pub valid_to: Option<NaiveDate>,
}

impl NewCatalog {
    /// Takes what the service requires.
    pub fn new(name: impl Into<String>, is_public: bool, is_current: bool) -> Self {
        Self {
            name: name.into(),
            description: None,
            is_public,
            is_current,
            valid_from: None,
            valid_to: None,
        }
    }
}

setters!(NewCatalog { description: impl Into<String>, valid_from: NaiveDate, valid_to: NaiveDate });

/// Changes to a personal catalog. A field that is `None` stays as it is.
#[skip_serializing_none]
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct CatalogChanges {
    /// Its name.
    #[serde(rename = "cat_display_name")]
    pub name: Option<String>,
    /// Its description.
    #[serde(rename = "cat_description")]
    pub description: Option<String>,
    /// Whether everyone may see its products.
    #[serde(rename = "cat_is_public", serialize_with = "wire::write_flag")]
    pub is_public: Option<bool>,
    /// Whether it is in use.
    #[serde(rename = "cat_actual", serialize_with = "wire::write_flag")]
    pub is_current: Option<bool>,
    /// The first day on which it is current.
    #[serde(rename = "cat_valid_from", serialize_with = "wire::write_day")]
    pub valid_from: Option<NaiveDate>,
    /// The last day on which it is current.
    #[serde(rename = "cat_valid_to", serialize_with = "wire::write_day")]
    pub valid_to: Option<NaiveDate>,
}

setters!(CatalogChanges {
    name: impl Into<String>,
    description: impl Into<String>,
    is_public: bool,
    is_current: bool,
    valid_from: NaiveDate,
    valid_to: NaiveDate,
});

open_enum! {
    /// What a partner may do with the products of a catalog.
    pub enum AccessLevel {
        /// See them.
        View = "Просмотр",
        /// See and change them.
        Edit = "Изменение",
    }
}

/// A partner's access to a personal catalog.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct CatalogAccess {
    /// The catalog.
    #[serde(rename = "ctg_cat_id")]
    pub catalog_id: String,
    /// The partner.
    #[serde(rename = "ctg_org_id")]
    pub organization_id: String,
    /// What it may do.
    #[serde(rename = "ctg_access")]
    pub level: AccessLevel,
}

impl CatalogAccess {
    /// Takes what the service requires.
    pub fn new(
        catalog_id: impl Into<String>,
        organization_id: impl Into<String>,
        level: AccessLevel,
    ) -> Self {
        Self { catalog_id: catalog_id.into(), organization_id: organization_id.into(), level }
    }
}
