use chrono::NaiveDate;
use futures::stream::BoxStream;
use markirovka_core::{Gtin, Result, open_enum};
use markirovka_http::lenient::{option, or_none, value};
use rust_decimal::Decimal;
use serde::Deserialize;

use super::paging::{Filter, List, Page, Rows};
use crate::{Sfera, operations::*, wire};

impl Sfera {
    /// One page of price lists (`getPriceLists`). The manual's example filters on `pl_status`.
    pub async fn get_price_lists(&self, rows: Rows, filter: &[Filter]) -> Result<Page<PriceList>> {
        List::new(GET_PRICE_LISTS, None, filter).page(self, rows).await
    }

    /// All pages of [`get_price_lists`](Self::get_price_lists).
    pub fn stream_price_lists(&self, filter: &[Filter]) -> BoxStream<'static, Result<PriceList>> {
        List::new(GET_PRICE_LISTS, None, filter).stream(self, |item: &PriceList| item.row)
    }

    /// One page of a price list's items (`getPriceListItems`).
    pub async fn get_price_list_items(&self, id: &str, rows: Rows) -> Result<Page<PriceListItem>> {
        List::new(GET_PRICE_LIST_ITEMS, Some(id), &[]).page(self, rows).await
    }

    /// All pages of [`get_price_list_items`](Self::get_price_list_items).
    pub fn stream_price_list_items(&self, id: &str) -> BoxStream<'static, Result<PriceListItem>> {
        List::new(GET_PRICE_LIST_ITEMS, Some(id), &[]).stream(self, |item: &PriceListItem| item.row)
    }
}

open_enum! {
    /// What a price list is for.
    pub enum PriceListKind {
        /// Offering products.
        Listing = "listing",
        /// Changing their prices.
        Revalue = "revalue",
    }
}

/// A seller's prices for one buyer.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct PriceList {
    /// Its place in the list.
    #[serde(rename = "rn", deserialize_with = "value")]
    pub row: u32,
    /// The price list's id.
    #[serde(rename = "pl_id", deserialize_with = "value")]
    pub id: String,
    /// Its name.
    #[serde(rename = "pl_display_name")]
    pub name: Option<String>,
    /// What it is for.
    #[serde(rename = "pl_kind")]
    pub kind: Option<PriceListKind>,
    /// Its status, such as `Черновик`.
    #[serde(rename = "pl_status")]
    pub status: Option<String>,
    /// The numeric ISO 4217 code of its currency.
    #[serde(rename = "pl_currency_code", default, deserialize_with = "option")]
    pub currency_code: Option<String>,
    /// The first day on which it holds.
    #[serde(rename = "pl_date_start", default, deserialize_with = "wire::day")]
    pub valid_from: Option<NaiveDate>,
    /// The last day on which it holds.
    #[serde(rename = "pl_date_end", default, deserialize_with = "wire::day")]
    pub valid_to: Option<NaiveDate>,
    /// The seller's organisation.
    #[serde(default, deserialize_with = "option")]
    pub seller_id: Option<String>,
    /// The seller's name.
    pub seller_name: Option<String>,
    /// The buyer's organisation.
    #[serde(default, deserialize_with = "option")]
    pub buyer_id: Option<String>,
    /// The buyer's name.
    pub buyer_name: Option<String>,
    /// Whether it is the account's own.
    #[serde(rename = "pl_is_my", default, deserialize_with = "or_none")]
    pub is_own: Option<bool>,
}

/// The price of one product.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct PriceListItem {
    /// Its place in the list.
    #[serde(rename = "rn", deserialize_with = "value")]
    pub row: u32,
    /// The item's id.
    #[serde(rename = "pi_id", deserialize_with = "value")]
    pub id: String,
    /// The product's id.
    #[serde(rename = "pi_prod_id", default, deserialize_with = "option")]
    pub product_id: Option<String>,
    /// The price, in the list's currency.
    #[serde(rename = "pi_price", default, deserialize_with = "option")]
    pub price: Option<Decimal>,
    /// The product's name.
    #[serde(rename = "prod_name")]
    pub product_name: Option<String>,
    /// The product's GTIN.
    #[serde(rename = "prod_gtin", default, deserialize_with = "or_none")]
    pub gtin: Option<Gtin>,
}
