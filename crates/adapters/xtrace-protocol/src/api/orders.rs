//! Placing, finding and closing orders for codes (4.1, 4.2, 4.6).

use std::collections::HashSet;

use chrono::{DateTime, Utc};
use futures::stream::BoxStream;
use markirovka_core::{Country, Gtin, NamedValues, OrderId, Result, setters};
use markirovka_http::Request;
use serde::Deserialize;

use super::{EmissionType, OrderStatus, PackageType, ProductGroup, SerialNumberType};
use crate::{
    Protocol,
    config::limits,
    error::{require, require_count},
    named_values::with_texts,
    operations::{CLOSE_ORDER, CREATE_ORDER, ORDERS},
    paging,
    wire::{self, iso, replies, requests, to_json},
};

requests! {
    /// An order for codes (заказ на эмиссию КМ).
    pub struct NewOrder {
        /// The group of all its products.
        pub product_group: ProductGroup,
        /// The place of business. The default is the client's, or none under a contractor.
        pub business_place_id: Option<u64>,
        /// Why the goods are marked.
        pub release_method_type: EmissionType,
        /// Up to ten sub-orders, each for another GTIN.
        pub products: Vec<NewSubOrder>,
        /// `false` insists that the codes be free of charge.
        pub is_paid: Option<bool>,
        /// The caller's own number, the only way to find an order whose reply was lost.
        pub po_number: Option<String>,
        /// The service provider that is to carry the order out.
        pub contractor_info: Option<Contractor>,
    }

    /// The codes for one GTIN in an order.
    pub struct NewSubOrder {
        /// The product, which needs a published card.
        pub gtin: Gtin,
        /// How many codes, up to 150,000.
        pub quantity: u32,
        /// What the codes go on.
        pub cis_type: PackageType,
        /// Who chooses the serial numbers.
        pub serial_number_type: SerialNumberType,
        /// One for each code, if the caller chooses them.
        pub serial_numbers: Option<Vec<String>>,
    }

    /// A service provider (сервис-провайдер), such as a print shop, with a power of attorney.
    pub struct Contractor {
        /// Its taxpayer number.
        pub contractor_tin: String,
        /// Its country.
        pub contractor_country_code: Country,
    }
}

impl NewOrder {
    /// An order for newly made or imported goods.
    pub fn new(group: ProductGroup, products: impl IntoIterator<Item = NewSubOrder>) -> Self {
        Self {
            product_group: group,
            business_place_id: None,
            release_method_type: EmissionType::Primary,
            products: products.into_iter().collect(),
            is_paid: None,
            po_number: None,
            contractor_info: None,
        }
    }

    /// Sets the field `release_method_type`.
    #[must_use]
    pub fn release_method_type(self, release_method_type: EmissionType) -> Self {
        Self { release_method_type, ..self }
    }

    fn check(&self, system: &'static str) -> Result<()> {
        let operation = &CREATE_ORDER;
        require_count(system, operation, "products", self.products.len(), limits::SUB_ORDERS)?;
        let mut gtins = HashSet::new();
        for product in &self.products {
            let quantity = product.quantity as usize;
            require_count(
                system,
                operation,
                "codes a product",
                quantity,
                limits::SUB_ORDER_CODES as usize,
            )?;
            require(
                system,
                operation,
                gtins.insert(product.gtin),
                "a GTIN may be ordered only once",
            )?;
            let own = product.serial_number_type == SerialNumberType::SelfMade;
            let serials = product.serial_numbers.as_deref().unwrap_or_default();
            let distinct = serials.iter().collect::<HashSet<_>>().len();
            let fit = distinct == serials.len() && distinct == if own { quantity } else { 0 };
            require(
                system,
                operation,
                fit,
                "own serial numbers must differ, and be one for each code",
            )?;
        }
        Ok(())
    }
}

setters!(NewOrder {
    business_place_id: u64,
    is_paid: bool,
    po_number: impl Into<String>,
    contractor_info: Contractor,
});

impl NewSubOrder {
    /// `quantity` codes for consumer units, with serial numbers of the service's choosing.
    pub fn new(gtin: Gtin, quantity: u32) -> Self {
        Self {
            gtin,
            quantity,
            cis_type: PackageType::Unit,
            serial_number_type: SerialNumberType::Operator,
            serial_numbers: None,
        }
    }

    /// A code for each of the caller's own serial numbers.
    pub fn with_serials(gtin: Gtin, serials: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let serials: Vec<String> = serials.into_iter().map(Into::into).collect();
        let plain = Self::new(gtin, u32::try_from(serials.len()).unwrap_or(u32::MAX));
        Self {
            serial_number_type: SerialNumberType::SelfMade,
            serial_numbers: Some(serials),
            ..plain
        }
    }

    /// Sets the field `cis_type`.
    #[must_use]
    pub fn cis_type(self, cis_type: PackageType) -> Self {
        Self { cis_type, ..self }
    }
}

impl Contractor {
    /// The provider with the taxpayer number `tin` in `country`.
    pub fn new(tin: impl Into<String>, country: Country) -> Self {
        Self { contractor_tin: tin.into(), contractor_country_code: country }
    }
}

/// Which orders to list. The default is all.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct OrderFilter {
    /// Only this order.
    pub order_id: Option<OrderId>,
    /// Only orders in this status.
    pub status: Option<OrderStatus>,
    /// Only orders in this group.
    pub product_group: Option<ProductGroup>,
    /// Only orders given to this service provider.
    pub contractor_tin: Option<String>,
    /// Only orders with this number of the caller's.
    pub po_number: Option<String>,
    /// Only orders made at or after this time.
    pub date_from: Option<DateTime<Utc>>,
    /// Only orders made before this time.
    pub date_to: Option<DateTime<Utc>>,
    /// The size of a page. The default is 100.
    pub limit: Option<u32>,
    /// The last order of the page before.
    pub cursor: Option<OrderId>,
}

setters!(OrderFilter {
    order_id: OrderId,
    status: OrderStatus,
    product_group: ProductGroup,
    contractor_tin: impl Into<String>,
    po_number: impl Into<String>,
    date_from: DateTime<Utc>,
    date_to: DateTime<Utc>,
    limit: u32,
    cursor: OrderId,
});

replies! {
    /// An order that was placed.
    pub struct Order {
        /// The service's id of it.
        pub order_id: OrderId,
        /// The group of its products.
        pub product_group: Option<ProductGroup>,
        /// Where it stands.
        pub order_status: OrderStatus,
        /// Why the goods are marked.
        pub release_method_type: Option<EmissionType>,
        /// The caller's own number.
        pub po_number: Option<String>,
        /// When it was placed.
        pub create_date: Option<DateTime<Utc>>,
        /// The reasons of all its rejected sub-orders, such as `321: …`.
        pub rejection_reason: Option<String>,
        /// The service provider that carries it out. Only ИС МПТ tells.
        pub contractor_tin: Option<String>,
        /// Whether its codes are paid for. Only ИС МПТ tells.
        pub is_paid: Option<bool>,
    }

    /// What was closed.
    pub struct ClosedOrder {
        /// The order.
        pub order_id: OrderId,
        /// The sub-order, if only one was closed.
        pub gtin: Option<Gtin>,
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Receipt {
    #[serde(deserialize_with = "wire::id")]
    order_id: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Page {
    order_infos: Vec<Order>,
}

#[allow(missing_docs, reason = "`shared_methods!` documents them on each client")]
impl Protocol {
    pub async fn create_order(&self, order: &NewOrder) -> Result<OrderId> {
        self.create_order_with(order, &NamedValues::default()).await
    }

    pub(crate) async fn create_order_with(
        &self,
        order: &NewOrder,
        texts: &NamedValues,
    ) -> Result<OrderId> {
        order.check(self.system())?;
        let body = match order.contractor_info {
            Some(_) => to_json(self.system(), &CREATE_ORDER, order)?,
            None => self.placed(&CREATE_ORDER, order)?,
        };
        let body = with_texts(body, texts);
        let receipt: Receipt = self.pipeline.json(Request::new(CREATE_ORDER).json(&body)).await?;
        Ok(OrderId::new(receipt.order_id))
    }

    pub async fn orders_page(&self, filter: &OrderFilter) -> Result<Vec<Order>> {
        let request = Request::new(ORDERS)
            .query_each("orderId", &filter.order_id)
            .query_each("status", &filter.status)
            .query_each("productGroup", &filter.product_group)
            .query_each("contractorTin", &filter.contractor_tin)
            .query_each("poNumber", &filter.po_number)
            .query_each("dateFrom", filter.date_from.map(iso))
            .query_each("dateTo", filter.date_to.map(iso))
            .query_each("limit", filter.limit)
            .query_each("cursor", &filter.cursor);
        Ok(self.pipeline.json::<Page>(request).await?.order_infos)
    }

    pub fn orders(&self, filter: OrderFilter) -> BoxStream<'_, Result<Order>> {
        paging::rows(filter.cursor.clone(), move |cursor| {
            let filter = OrderFilter { cursor, ..filter.clone() };
            async move {
                let page = self.orders_page(&filter).await?;
                let last =
                    page.last().filter(|_| paging::is_full(&page, filter.limit, limits::PAGE));
                let next = last.map(|order| order.order_id.clone());
                Ok((page, next))
            }
        })
    }

    pub async fn close_order(&self, order: &OrderId, gtin: Option<Gtin>) -> Result<ClosedOrder> {
        let request = Request::new(CLOSE_ORDER).query("orderId", order).query_each("gtin", gtin);
        self.pipeline.json(request).await
    }
}
