//! Sub-orders, and the packs in which their codes leave (4.3 to 4.5).

use chrono::{DateTime, Utc};
use futures::stream::BoxStream;
use markirovka_core::{
    Error, ErrorKind, Gtin, OrderId, Pack, PackId, PackRequest, Result, setters,
};
use markirovka_http::{Request, lenient};
use serde::Deserialize;

use super::{BufferStatus, PackageType};
use crate::{
    Protocol, code_packs,
    config::limits,
    error::require_count,
    operations::{CODE_PACKS, CODES, SUB_ORDERS},
    paging,
    wire::{iso, replies},
};

/// Which sub-orders to list. The default is all.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SubOrderFilter {
    /// Only sub-orders in this status.
    pub status: Option<BufferStatus>,
    /// Only those of this order.
    pub order_id: Option<OrderId>,
    /// Only those for this product.
    pub gtin: Option<Gtin>,
    /// Only those for this kind of package.
    pub cis_type: Option<PackageType>,
    /// Only those made at or after this time.
    pub date_from: Option<DateTime<Utc>>,
    /// Only those made before this time.
    pub date_to: Option<DateTime<Utc>>,
    /// The size of a page. The default is 100.
    pub limit: Option<u32>,
    /// The last order of the page before: a sub-order has no id of its own.
    pub cursor: Option<OrderId>,
}

setters!(SubOrderFilter {
    status: BufferStatus,
    order_id: OrderId,
    gtin: Gtin,
    cis_type: PackageType,
    date_from: DateTime<Utc>,
    date_to: DateTime<Utc>,
    limit: u32,
    cursor: OrderId,
});

replies! {
    /// The part of an order that is for one GTIN (подзаказ).
    pub struct SubOrder {
        /// Its order.
        pub parent_order_id: OrderId,
        /// Its product.
        pub gtin: Option<Gtin>,
        /// Where it stands.
        pub buffer_status: BufferStatus,
        /// What its codes go on.
        pub cis_type: Option<PackageType>,
        /// How many codes were made.
        pub available_codes: Option<u32>,
        /// How many have not been downloaded.
        pub left_in_buffer: Option<u32>,
        /// How many have.
        pub total_passed: Option<u32>,
        /// The latest pack that left, whether or not it arrived.
        pub last_pack_id: Option<PackId>,
        /// When it was made.
        pub create_date: Option<DateTime<Utc>>,
        /// Why it was rejected.
        pub rejection_reason: Option<String>,
    }

    /// One pack that has left.
    pub struct IssuedPack {
        /// The cursor for the pack after it.
        pub pack_id: PackId,
        /// When it left.
        pub pack_date_time: Option<DateTime<Utc>>,
        /// How many codes it holds.
        pub quantity: u32,
    }
}

/// The packs that have left a sub-order.
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct IssuedPacks {
    /// The order.
    pub order_id: OrderId,
    /// The sub-order's product.
    #[serde(default, deserialize_with = "lenient::or_none")]
    pub gtin: Option<Gtin>,
    /// The packs, in the service's order.
    pub packs: Vec<IssuedPack>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Page {
    sub_order_infos: Vec<SubOrder>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Codes {
    #[serde(default, deserialize_with = "lenient::option")]
    pack_id: Option<String>,
    codes: Vec<String>,
}

#[allow(missing_docs, reason = "`shared_methods!` documents them on each client")]
impl Protocol {
    pub async fn sub_orders_page(&self, filter: &SubOrderFilter) -> Result<Vec<SubOrder>> {
        let request = Request::new(SUB_ORDERS)
            .query_each("status", &filter.status)
            .query_each("orderId", &filter.order_id)
            .query_each("gtin", filter.gtin)
            .query_each("cisType", &filter.cis_type)
            .query_each("dateFrom", filter.date_from.map(iso))
            .query_each("dateTo", filter.date_to.map(iso))
            .query_each("limit", filter.limit)
            .query_each("cursor", &filter.cursor);
        Ok(self.pipeline.json::<Page>(request).await?.sub_order_infos)
    }

    pub fn sub_orders(&self, filter: SubOrderFilter) -> BoxStream<'_, Result<SubOrder>> {
        let limit = filter.limit.map(|limit| limit.max(limits::SUB_ORDERS as u32 + 1));
        paging::rows(filter.cursor.clone(), move |cursor| {
            let filter = SubOrderFilter { cursor, limit, ..filter.clone() };
            async move {
                let mut page = self.sub_orders_page(&filter).await?;
                if !paging::is_full(&page, limit, limits::PAGE) {
                    return Ok((page, None));
                }
                // The cursor names a whole order, and the page may end inside one: leave that
                // order to the next page.
                let cut = page.last().map(|sub| sub.parent_order_id.clone());
                let whole = page.iter().rposition(|sub| Some(&sub.parent_order_id) != cut.as_ref());
                if let Some(last) = whole {
                    page.truncate(last + 1);
                }
                let next = page.last().map(|sub| sub.parent_order_id.clone());
                Ok((page, next))
            }
        })
    }

    pub async fn download_codes(&self, request: &PackRequest) -> Result<Pack> {
        let most = limits::SUB_ORDER_CODES as usize;
        require_count(self.system(), &CODES, "codes", request.quantity as usize, most)?;
        let download = Request::new(CODES)
            .query("orderId", &request.order)
            .query("gtin", request.gtin)
            .query("quantity", request.quantity)
            .query_each("lastPackId", &request.after);
        let reply = self.pipeline.send(download).await?;
        let Codes { pack_id, codes } = reply.json()?;
        if codes.is_empty() {
            return Err(reply.fault(Error::new(ErrorKind::Decode, "the pack holds no codes")));
        }
        // The manual of ИС МПТ does not require the id here. The list of packs has it.
        let id = match pack_id {
            Some(id) => Some(PackId::new(id.trim())),
            None => code_packs::listed_id(self, request).await?,
        };
        match id {
            Some(id) => Ok(Pack::new(id, codes)),
            None => Err(reply.fault(Error::new(ErrorKind::Decode, "the pack has no id"))),
        }
    }

    pub async fn issued_packs(&self, order: &OrderId, gtin: Gtin) -> Result<IssuedPacks> {
        let request = Request::new(CODE_PACKS).query("orderId", order).query("gtin", gtin);
        self.pipeline.json(request).await
    }
}
