//! Orders for codes.

use std::collections::{BTreeMap, BTreeSet};

use chrono::{DateTime, Utc, serde::ts_milliseconds_option};
use markirovka_core::{Error, Gtin, Result};
use markirovka_http::{decode_json, lenient};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::{
    BufferStatus, Fields, OrderStatus, PackageType, Page, ProductGroup, ReleaseMethod,
    SerialNumberType,
};
use crate::{
    Gismt,
    config::limits,
    operations,
    wire::{self, replies, requests},
};

requests! {
    /// An order for codes.
    #[serde(rename_all = "camelCase")]
    pub struct NewOrder {
        /// The group of all its products.
        pub product_group: ProductGroup,
        /// Up to 10 products, each once.
        pub products: Vec<OrderProduct>,
        /// The printer or warehouse that is to receive the codes.
        pub service_provider_id: Option<String>,
        /// What the order says of the goods.
        pub attributes: OrderAttributes,
    }

    /// What an order says of its goods.
    #[serde(rename_all = "camelCase")]
    pub struct OrderAttributes {
        /// How they come onto the market. Only tobacco and medicines may leave it out.
        pub release_method_type: Option<ReleaseMethod>,
        /// The caller's own name for the order. The station does not keep it unique.
        pub production_order_id: Option<String>,
        /// The group's further attributes, such as `paymentType`.
        #[serde(flatten)]
        pub fields: Fields,
    }

    /// One product of an order.
    #[serde(rename_all = "camelCase")]
    pub struct OrderProduct {
        /// Its GTIN.
        pub gtin: Gtin,
        /// How many codes: up to 150,000, or 2,000,000 for an order's only product.
        pub quantity: u32,
        /// Who makes the serial numbers. The default is the operator.
        #[builder(default = SerialNumberType::Operator)]
        pub serial_number_type: SerialNumberType,
        /// The participant's own serial numbers.
        pub serial_numbers: Vec<String>,
        /// One of the group's [templates](ProductGroup::templates).
        pub template_id: u32,
        /// What the codes go on. The default is units.
        #[builder(default = PackageType::Unit)]
        pub cis_type: PackageType,
        /// The group's attributes of a product, such as `producer`.
        pub attributes: Fields,
    }

    /// Which orders to find. A list holds up to 100 values.
    #[serde(rename_all = "camelCase")]
    pub struct OrderFilter {
        /// Those made since then.
        #[serde(serialize_with = "ts_milliseconds_option::serialize")]
        pub start_created_timestamp: Option<DateTime<Utc>>,
        /// Those made until then.
        #[serde(serialize_with = "ts_milliseconds_option::serialize")]
        pub end_created_timestamp: Option<DateTime<Utc>>,
        /// Those in these states.
        pub order_statuses: Vec<OrderStatus>,
        /// Those of these groups.
        pub product_groups: Vec<ProductGroup>,
        /// Those with these names of the caller's.
        pub production_order_ids: Vec<String>,
        /// Those for these service providers.
        pub service_provider_ids: Vec<String>,
        /// Those with these ids.
        pub order_ids: Vec<String>,
    }
}

replies! {
    /// An order that the station has registered. It may still be declined.
    pub struct CreatedOrder {
        /// Its id.
        #[serde(deserialize_with = "wire::id")]
        pub order_id: String,
        /// How many milliseconds it should take. In spite of its name, it is no point in time.
        pub expected_complete_timestamp: Option<u64>,
    }

    /// One GTIN's line of an order (буфер).
    pub struct Buffer {
        /// Its GTIN.
        pub gtin: Option<Gtin>,
        /// Where it is.
        pub buffer_status: Option<BufferStatus>,
        /// How many codes were ordered.
        pub total_codes: Option<u32>,
        /// How many have been drawn.
        pub total_passed: Option<u32>,
        /// How many can still be drawn.
        pub available_codes: Option<u32>,
        /// How many cannot be drawn.
        pub unavailable_codes: Option<u32>,
        /// How many lie in the station's local buffer. This is not how many are left.
        pub left_in_buffer: Option<u32>,
        /// Whether the registrars have no more codes for it.
        pub pools_exhausted: Option<bool>,
        /// Why it was refused.
        pub rejection_reason: Option<String>,
        /// When its unused codes lapse.
        pub expired_date: Option<DateTime<Utc>>,
        /// The caller's name for the order.
        pub production_order_id: Option<String>,
        /// What the codes go on.
        pub cis_type: Option<PackageType>,
        /// The codes' template.
        pub template_id: Option<u32>,
    }

    /// An order, as a search or the list tells of it.
    pub struct OrderInfo {
        /// Its id.
        #[serde(deserialize_with = "wire::id")]
        pub order_id: String,
        /// Where it is.
        pub order_status: Option<OrderStatus>,
        /// Its lines.
        pub buffers: Vec<Buffer>,
        /// When it was made.
        pub created_timestamp: Option<DateTime<Utc>>,
        /// Why it was declined.
        pub decline_reason: Option<String>,
        /// The caller's name for it.
        pub production_order_id: Option<String>,
        /// The service provider that receives its codes.
        pub service_provider_id: Option<String>,
        /// Its group.
        pub product_group: Option<ProductGroup>,
        /// 1 if codes are charged on issue, and 2 if on application.
        pub payment_type: Option<u32>,
    }
}

/// The station's id, which begins most replies. It tells an empty answer from a stray `{}`.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct StationReply {
    #[serde(rename = "omsId")]
    _station: String,
    #[serde(default, deserialize_with = "lenient::or_default")]
    order_infos: Vec<OrderInfo>,
}

/// An attribute of a card, which may be a text, a number or a flag.
#[derive(Deserialize)]
struct AnyText(#[serde(deserialize_with = "lenient::option")] Option<String>);

impl NewOrder {
    fn check_size(&self) -> Result<()> {
        wire::check_count("products", self.products.len(), limits::ORDER_LINES)?;
        let is_single = self.products.len() == 1;
        let most = if is_single { limits::SINGLE_LINE_CODES } else { limits::LINE_CODES };
        let mut gtins = BTreeSet::new();
        for OrderProduct { gtin, quantity, .. } in &self.products {
            wire::check_count(&format!("codes of {gtin}"), *quantity as usize, most as usize)?;
            if !gtins.insert(gtin) {
                return Err(Error::invalid(format!("{gtin} stands twice in one order")));
            }
        }
        Ok(())
    }
}

impl Gismt {
    /// Signs and places an order. It is never sent twice: after `OutcomeUnknown`, search for its
    /// `production_order_id`.
    pub async fn create_order(&self, order: &NewOrder) -> Result<CreatedOrder> {
        order.check_size()?;
        self.json(self.signed_request(operations::CREATE_ORDER, order, None).await?).await
    }

    /// The lines of an order, or only that of `gtin`.
    pub async fn buffers(&self, order_id: &str, gtin: Option<Gtin>) -> Result<Vec<Buffer>> {
        let request = self.request(operations::BUFFERS)?.query("orderId", order_id);
        self.json(request.query_each("gtin", gtin)).await
    }

    /// Every order. The manual allows this only to recover from a loss of data: use
    /// [`search_orders`](Self::search_orders).
    pub async fn all_orders(&self) -> Result<Vec<OrderInfo>> {
        let reply: StationReply = self.json(self.request(operations::ALL_ORDERS)?).await?;
        Ok(reply.order_infos)
    }

    /// One page of up to 100 orders. Pages count from 1.
    pub async fn search_orders(&self, filter: &OrderFilter, page: u32) -> Result<Page<OrderInfo>> {
        #[derive(Serialize)]
        struct Search<'a> {
            filter: &'a OrderFilter,
            limit: u32,
            page: u32,
        }
        let search = Search { filter, limit: limits::STATION_PAGE, page };
        self.json(self.request(operations::SEARCH_ORDERS)?.json(&search)).await
    }

    /// The attributes of an order's products, by GTIN and then by name.
    pub async fn order_products(
        &self,
        order_id: &str,
    ) -> Result<BTreeMap<String, BTreeMap<String, String>>> {
        let request = self.request(operations::ORDER_PRODUCTS)?.query("orderId", order_id);
        let reply = self.send(request).await?;
        let mut products = BTreeMap::new();
        for (gtin, attributes) in reply.json::<BTreeMap<String, &RawValue>>()? {
            if wire::is_number(&gtin, &[14]) {
                let attributes: BTreeMap<String, AnyText> =
                    decode_json(attributes.get().as_bytes()).map_err(|error| reply.fault(error))?;
                let texts = attributes.into_iter().filter_map(|(name, text)| Some((name, text.0?)));
                products.insert(gtin, texts.collect());
            }
        }
        Ok(products)
    }

    /// Closes an order, or only its line of `gtin`. Codes not yet drawn are void, and blocks can
    /// no longer be repeated.
    pub async fn close_order(&self, order_id: &str, gtin: Option<Gtin>) -> Result<()> {
        #[derive(Serialize)]
        #[serde(rename_all = "camelCase")]
        struct Closing<'a> {
            order_id: &'a str,
            #[serde(skip_serializing_if = "Option::is_none")]
            gtin: Option<Gtin>,
        }
        let closing = Closing { order_id, gtin };
        let request = self.signed_request(operations::CLOSE_ORDER, &closing, None).await?;
        self.json::<StationReply>(request).await?;
        Ok(())
    }
}
