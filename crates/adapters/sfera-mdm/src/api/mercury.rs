use chrono::{DateTime, Utc};
use markirovka_core::{Gtin, Result};
use markirovka_http::lenient::{option, or_none};
use rust_decimal::Decimal;
use serde::Deserialize;
use uuid::Uuid;

use super::packages::PackageType;
use crate::{Sfera, operations::GET_MERCURY_INFO, wire};

impl Sfera {
    /// What Mercury (Меркурий), the veterinary control system, holds of a product and its packages
    /// (`getMercuryInfo`).
    pub async fn get_mercury_info(&self, product_id: &str) -> Result<Vec<MercuryItem>> {
        self.read(GET_MERCURY_INFO.bare(Some(product_id))?).await
    }
}

/// An item of Mercury's nomenclature. There a GUID names a thing, and a UUID one version of it.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct MercuryItem {
    /// The GTIN of the product or package in Sfera.
    #[serde(default, deserialize_with = "or_none")]
    pub gtin: Option<Gtin>,
    /// The level that this GTIN belongs to.
    #[serde(rename = "gtin_type")]
    pub package_type: Option<PackageType>,
    /// This version of the item.
    #[serde(default, deserialize_with = "wire::uuid")]
    pub uuid: Option<Uuid>,
    /// The item.
    #[serde(default, deserialize_with = "wire::uuid")]
    pub guid: Option<Uuid>,
    /// Whether the record is in force.
    #[serde(default, deserialize_with = "or_none")]
    pub active: Option<bool>,
    /// Whether it is the latest version.
    #[serde(default, deserialize_with = "or_none")]
    pub last: Option<bool>,
    /// Mercury's code for the version's status.
    #[serde(default, deserialize_with = "or_none")]
    pub status: Option<u32>,
    /// When the item was made.
    #[serde(rename = "createDate", default, deserialize_with = "wire::time")]
    pub created_at: Option<DateTime<Utc>>,
    /// When it last changed.
    #[serde(rename = "updateDate", default, deserialize_with = "wire::time")]
    pub updated_at: Option<DateTime<Utc>>,
    /// The GTIN that the producer gave to Mercury.
    #[serde(rename = "globalID", default, deserialize_with = "or_none")]
    pub global_id: Option<Gtin>,
    /// The item's name.
    pub name: Option<String>,
    /// The producer's article number.
    #[serde(default, deserialize_with = "option")]
    pub code: Option<String>,
    /// The first level of Mercury's classifier.
    #[serde(rename = "productType", default, deserialize_with = "or_none")]
    pub product_type: Option<u32>,
    /// The version of its second level.
    #[serde(default, deserialize_with = "wire::uuid")]
    pub product_uuid: Option<Uuid>,
    /// Its second level.
    #[serde(default, deserialize_with = "wire::uuid")]
    pub product_guid: Option<Uuid>,
    /// The name of the second level.
    #[serde(rename = "product_type_str")]
    pub product_name: Option<String>,
    /// The version of its third level.
    #[serde(default, deserialize_with = "wire::uuid")]
    pub subproduct_uuid: Option<Uuid>,
    /// Its third level.
    #[serde(default, deserialize_with = "wire::uuid")]
    pub subproduct_guid: Option<Uuid>,
    /// The name of the third level.
    #[serde(rename = "subproduct_type_str")]
    pub subproduct_name: Option<String>,
    /// Whether it is made to a state standard (ГОСТ).
    #[serde(rename = "correspondsToGost", default, deserialize_with = "or_none")]
    pub corresponds_to_gost: Option<bool>,
    /// The version of the producer's record.
    #[serde(default, deserialize_with = "wire::uuid")]
    pub producer_uuid: Option<Uuid>,
    /// The producer.
    #[serde(default, deserialize_with = "wire::uuid")]
    pub producer_guid: Option<Uuid>,
    /// The version of the type of packaging.
    #[serde(rename = "packaging_packagingType_uuid", default, deserialize_with = "wire::uuid")]
    pub packaging_type_uuid: Option<Uuid>,
    /// The type of packaging.
    #[serde(rename = "packaging_packagingType_guid", default, deserialize_with = "wire::uuid")]
    pub packaging_type_guid: Option<Uuid>,
    /// The code of the type of packaging.
    #[serde(rename = "packaging_packagingType_globalID", default, deserialize_with = "option")]
    pub packaging_type_code: Option<String>,
    /// The name of the type of packaging.
    #[serde(rename = "packaging_packagingType_name")]
    pub packaging_type_name: Option<String>,
    /// How many units of packaging there are.
    #[serde(default, deserialize_with = "or_none")]
    pub packaging_quantity: Option<u32>,
    /// How much one of them holds.
    #[serde(default, deserialize_with = "option")]
    pub packaging_volume: Option<Decimal>,
    /// The version of that volume's unit.
    #[serde(default, deserialize_with = "wire::uuid")]
    pub packaging_unit_uuid: Option<Uuid>,
    /// That volume's unit.
    #[serde(default, deserialize_with = "wire::uuid")]
    pub packaging_unit_guid: Option<Uuid>,
    /// The name of that unit.
    pub packaging_unit_name: Option<String>,
    /// The sites that make it.
    #[serde(default, deserialize_with = "wire::uuids")]
    pub producing_locations: Vec<Uuid>,
}
