//! Look-alikes (потенциальные дубли): published cards that resemble a request.

use markirovka_core::{Ntin, Result};
use markirovka_http::{Request, lenient};
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use super::{Category, RequestId};
use crate::{Natcat, operations, wire};

impl Natcat {
    /// The look-alikes of a request. If it was never checked for any, the error is `NotFound`.
    pub async fn look_alikes(&self, id: RequestId) -> Result<Vec<LookAlike>> {
        self.pipeline.json(Request::new(operations::DUPLICATES).segment(id)).await
    }

    /// Answers a request that waits for a decision on its look-alikes.
    pub async fn decide(&self, id: RequestId, decision: Decision) -> Result<()> {
        let request = Request::new(operations::DUPLICATE_DECISION).segment(id).json(&decision);
        self.pipeline.send(request).await?;
        Ok(())
    }
}

/// A published card that may be the product that a request is for.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct LookAlike {
    /// Its place in the list.
    #[serde(default, deserialize_with = "lenient::or_none")]
    pub order_number: Option<u32>,
    /// The product's name.
    #[serde(default, deserialize_with = "lenient::option")]
    pub name: Option<String>,
    /// Its trademark.
    #[serde(default, deserialize_with = "lenient::option")]
    pub brand: Option<String>,
    /// Its GTIN as the catalog wrote it, perhaps without leading zeros.
    #[serde(default, deserialize_with = "lenient::option")]
    pub gtin: Option<String>,
    /// The number by which to choose it.
    #[serde(default, deserialize_with = "wire::ntin")]
    pub ntin: Option<Ntin>,
    /// Its category with all those above it.
    #[serde(rename = "categoryAncestors", default, deserialize_with = "wire::list")]
    pub categories: Vec<Category>,
    /// How alike it is, in percent.
    #[serde(default, deserialize_with = "lenient::or_none")]
    pub similarity: Option<Decimal>,
}

/// A person's answer on look-alikes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(tag = "decision", content = "ntin", rename_all = "SCREAMING_SNAKE_CASE")]
#[non_exhaustive]
pub enum Decision {
    /// None of them is this product: go on to make a new card.
    Continue,
    /// This one is the product: make no new card.
    UseExisting(Ntin),
}
