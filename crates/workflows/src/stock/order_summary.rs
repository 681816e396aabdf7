use markirovka_core::{Gtin, OrderId, PackId};
use serde::Serialize;

/// What came of an order.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
#[must_use]
pub struct OrderSummary {
    /// The caller's name for it.
    pub reference: String,
    /// The service's orders that it was split into.
    pub orders: Vec<OrderId>,
    /// Codes asked for.
    pub ordered: u64,
    /// Codes in the store, whether from this call or an earlier one.
    pub stored: u64,
    /// Codes that this call downloaded.
    pub downloaded: u64,
    /// Why some were never issued.
    pub rejections: Vec<String>,
    /// Codes that were issued and cannot be used.
    pub losses: Vec<Loss>,
    /// Orders of the last week, this one or another, that the service has twice.
    pub twins: Vec<Twin>,
}

/// An order that the service has twice: it showed only after the settle time, when it had already
/// been sent again.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Twin {
    /// The reference that both have.
    pub reference: String,
    /// The order that the store uses.
    pub order: OrderId,
    /// The other one. None of its codes are downloaded; close it in the operator's cabinet.
    pub twin: OrderId,
}

impl OrderSummary {
    /// Whether every code that was asked for is in the store.
    pub fn is_complete(&self) -> bool {
        self.stored >= self.ordered && self.losses.is_empty()
    }
}

/// Codes that a service issued, and that cannot be used.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Loss {
    /// The service's order.
    pub order: OrderId,
    /// The product.
    pub gtin: Gtin,
    /// The pack that held them. `None` for codes that were set aside, from any pack.
    pub pack: Option<PackId>,
    /// How many.
    pub count: u32,
    /// Why.
    pub cause: String,
}
