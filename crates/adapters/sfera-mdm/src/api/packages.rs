use chrono::NaiveDate;
use markirovka_core::{Result, open_enum, setters};
use markirovka_http::lenient::{option, or_default, value};
use serde::{Deserialize, Serialize};
use serde_with::skip_serializing_none;

use super::{attributes::Attribute, files::File};
use crate::{Sfera, operations::*, wire};

impl Sfera {
    /// Gives a product a package and returns its id (`addPackage`).
    pub async fn add_package(&self, package: &NewPackage) -> Result<String> {
        self.create(ADD_PACKAGE.with(None, package)?).await
    }

    /// Changes a package (`updatePackage`).
    pub async fn update_package(&self, id: &str, changes: &PackageChanges) -> Result<()> {
        self.change(UPDATE_PACKAGE.with(Some(id), changes)?).await
    }

    /// Deletes a package (`deletePackage`).
    pub async fn delete_package(&self, id: &str) -> Result<()> {
        self.change(DELETE_PACKAGE.bare(Some(id))?).await
    }
}

open_enum! {
    /// A level of packaging.
    pub enum PackageType {
        /// The consumer unit. It is the product itself, and cannot be added as a package.
        Unit = "Единичная",
        /// Several units, for the shop floor.
        Group = "Групповая",
        /// A box or a pallet. A unit or a group package has at most nine.
        Transport = "Транспортная",
    }
}

/// A group or transport package of a product.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct Package {
    /// The package's id.
    #[serde(deserialize_with = "value")]
    pub id: String,
    /// The product that it holds.
    #[serde(rename = "prod_id", default, deserialize_with = "option")]
    pub product_id: Option<String>,
    /// The package that it is made of, if not of units.
    #[serde(default, deserialize_with = "option")]
    pub parent_id: Option<String>,
    /// Its level.
    #[serde(rename = "type")]
    pub package_type: Option<PackageType>,
    /// Its name.
    pub name: Option<String>,
    /// Its description.
    pub description: Option<String>,
    /// The first day of sales.
    #[serde(rename = "date_start", default, deserialize_with = "wire::day")]
    pub on_sale_from: Option<NaiveDate>,
    /// Its attributes.
    #[serde(rename = "attrs", default, deserialize_with = "or_default")]
    pub attributes: Vec<Attribute>,
    /// Its photos and 3D models.
    #[serde(default, deserialize_with = "or_default")]
    pub files: Vec<File>,
}

/// A package to make.
#[skip_serializing_none]
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct NewPackage {
    /// The product that it holds.
    #[serde(rename = "ppck_prod_id")]
    pub product_id: String,
    /// Its level: group or transport.
    #[serde(rename = "ppck_type")]
    pub package_type: PackageType,
    /// Its name.
    #[serde(rename = "prod_name")]
    pub name: String,
    /// Its description.
    #[serde(rename = "prod_description")]
    pub description: Option<String>,
    /// The package that it is made of, if not of units.
    #[serde(rename = "ppck_parent_id")]
    pub parent_id: Option<String>,
}

impl NewPackage {
    /// Takes what the service requires.
    pub fn new(
        product_id: impl Into<String>,
        package_type: PackageType,
        name: impl Into<String>,
    ) -> Self {
        Self {
            product_id: product_id.into(),
            package_type,
            name: name.into(),
            description: None,
            parent_id: None,
        }
    }
}

setters!(NewPackage { description: impl Into<String>, parent_id: impl Into<String> });

/// Changes to a package. A field that is `None` stays as it is.
#[skip_serializing_none]
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct PackageChanges {
    /// The product that it holds.
    #[serde(rename = "ppck_prod_id")]
    pub product_id: Option<String>,
    /// Its level: group or transport.
    #[serde(rename = "ppck_type")]
    pub package_type: Option<PackageType>,
    /// Its name.
    #[serde(rename = "prod_name")]
    pub name: Option<String>,
    /// Its description.
    #[serde(rename = "prod_description")]
    pub description: Option<String>,
    /// The package that it is made of. An empty text means units.
    #[serde(rename = "ppck_parent_id")]
    pub parent_id: Option<String>,
}

setters!(PackageChanges {
    product_id: impl Into<String>,
    package_type: PackageType,
    name: impl Into<String>,
    description: impl Into<String>,
    parent_id: impl Into<String>,
});
