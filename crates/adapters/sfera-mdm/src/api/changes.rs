use std::ops::RangeInclusive;

use chrono::{DateTime, Utc};
use markirovka_core::{Error, Gtin, Result};
use markirovka_http::lenient::{option, or_none, value};
use serde::{Deserialize, Serialize};

use crate::{Sfera, operations::*, wire};

impl Sfera {
    /// The products that changed in a period, all in one reply (`getChanges`).
    pub async fn get_changes(&self, period: RangeInclusive<DateTime<Utc>>) -> Result<Vec<Change>> {
        self.read(GET_CHANGES.with(None, &Period::new(period)?)?).await
    }

    /// What changed in one product in a period (`getChangedFields`).
    pub async fn get_changed_fields(
        &self,
        product_id: &str,
        period: RangeInclusive<DateTime<Utc>>,
    ) -> Result<Vec<ChangedField>> {
        self.read(GET_CHANGED_FIELDS.with(Some(product_id), &Period::new(period)?)?).await
    }
}

#[derive(Serialize)]
struct Period {
    #[serde(serialize_with = "wire::write_time")]
    period_start: DateTime<Utc>,
    #[serde(serialize_with = "wire::write_time")]
    period_end: DateTime<Utc>,
}

impl Period {
    fn new(period: RangeInclusive<DateTime<Utc>>) -> Result<Self> {
        if period.is_empty() {
            return Err(Error::invalid("the period ends before it starts"));
        }
        Ok(Self { period_start: *period.start(), period_end: *period.end() })
    }
}

/// A product that changed.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct Change {
    /// The product's id.
    #[serde(rename = "id", deserialize_with = "value")]
    pub product_id: String,
    /// Its GTIN.
    #[serde(default, deserialize_with = "or_none")]
    pub gtin: Option<Gtin>,
    /// When it changed.
    #[serde(rename = "changed", default, deserialize_with = "wire::time")]
    pub changed_at: Option<DateTime<Utc>>,
}

/// One change of one attribute.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct ChangedField {
    /// The attribute's id.
    #[serde(rename = "id", default, deserialize_with = "option")]
    pub attribute_id: Option<String>,
    /// The attribute's name.
    pub name: Option<String>,
    /// When it changed.
    #[serde(rename = "modify_time", default, deserialize_with = "wire::time")]
    pub changed_at: Option<DateTime<Utc>>,
    /// Its value before.
    #[serde(default, deserialize_with = "option")]
    pub old_value: Option<String>,
    /// Its value after.
    #[serde(default, deserialize_with = "option")]
    pub new_value: Option<String>,
}
