//! The participant in True API: its money, its sites and its products.

use markirovka_core::{Gtin, Result, Tnved};
use serde::Serialize;

use super::{Page, PermitType, ProductGroup};
use crate::{
    Gismt,
    config::limits,
    operations,
    wire::{self, replies, requests},
};

requests! {
    /// Which sites to find. With nothing set, it finds the participant's own.
    pub struct SiteFilter {
        /// Those of these groups.
        pub product_groups: Vec<ProductGroup>,
        /// Those with this КПП.
        pub kpp: Option<String>,
        /// Those with this ФИАС id.
        pub fias_id: Option<String>,
        /// Those of up to 10 taxpayers.
        pub inns: Vec<String>,
    }
}

replies! {
    /// The account of one product group.
    pub struct GroupBalance {
        /// The money in kopecks, if the group has an account.
        pub balance: Option<i64>,
        /// The id of the group's contract.
        pub contract_id: Option<u64>,
        /// The service's id of the participant.
        pub organisation_id: Option<u64>,
        /// The group's [number](ProductGroup::with_id).
        pub product_group_id: Option<u32>,
    }

    /// A place of business (МОД).
    pub struct Site {
        /// Its address.
        pub address: Option<String>,
        /// Its КПП.
        pub kpp: Option<String>,
        /// Its ФИАС id.
        pub fias_id: Option<String>,
        /// Whether the alcohol register (ЕГАИС) has blocked it.
        pub is_blocked_egais: Option<bool>,
        /// Its owner's taxpayer number.
        pub inn: Option<String>,
        /// Its groups.
        pub product_groups: Vec<ProductGroup>,
    }

    /// The main fields of a product's card. The national catalog has the whole card.
    pub struct ProductInfo {
        /// Its GTIN.
        pub gtin: Option<Gtin>,
        /// Its name.
        pub name: Option<String>,
        /// Its trademark.
        pub brand: Option<String>,
        /// Its owner's taxpayer number.
        pub inn: Option<String>,
        /// The taxpayers who may use it too.
        pub permitted_inns: Vec<String>,
        /// Its group.
        pub product_group: Option<ProductGroup>,
        /// Its level of packaging, such as `trade-unit`.
        pub level: Option<String>,
        /// Whether the card is signed.
        pub good_signed_flag: Option<bool>,
        /// Whether codes may be ordered for it.
        pub good_mark_flag: Option<bool>,
        /// Whether it may enter circulation.
        pub good_turn_flag: Option<bool>,
        /// Whether it is a bundle (комплект).
        pub is_kit: Option<bool>,
        /// Whether it is a set (набор).
        pub is_set: Option<bool>,
        /// Whether its GTIN is a technical one, in 029.
        pub is_tech_gtin: Option<bool>,
        /// The four digits of its TN VED heading.
        pub tn_ved_code: Option<Tnved>,
        /// Its whole TN VED code.
        pub tn_ved_code10: Option<Tnved>,
        /// Its permits, if they were asked for.
        pub cert_doc_list: Vec<PermitInfo>,
    }

    /// A permit that the service holds for a product or a code.
    pub struct PermitInfo {
        /// Its kind.
        #[serde(rename = "type")]
        pub kind: Option<PermitType>,
        /// Its number.
        pub number: Option<String>,
        /// Its date, in the form in which it was filed.
        pub date: Option<String>,
    }
}

impl Gismt {
    /// The money on the account of each product group.
    pub async fn balances(&self) -> Result<Vec<GroupBalance>> {
        self.json(self.request(operations::BALANCES)?).await
    }

    /// One page of up to 1,000 sites. Pages count from 0.
    pub async fn sites(&self, filter: &SiteFilter, page: u32) -> Result<Page<Site>> {
        let request = (self.request(operations::SITES)?)
            .query_each("productGroups", &filter.product_groups)
            .query_each("kpp", &filter.kpp)
            .query_each("fiasId", &filter.fias_id)
            .query_each("inns", &filter.inns);
        self.json(request.query("limit", limits::DOCUMENT_PAGE).query("page", page)).await
    }

    /// The cards of up to 1,000 products. One that may not be marked or enter circulation is left out.
    pub async fn products_info(
        &self,
        gtins: &[Gtin],
        with_permits: bool,
    ) -> Result<Vec<ProductInfo>> {
        #[derive(Serialize)]
        #[serde(rename_all = "camelCase")]
        struct Query<'a> {
            gtins: &'a [Gtin],
            rd_info: bool,
        }
        wire::check_count("GTINs", gtins.len(), limits::LOOKUP_CODES)?;
        let query = Query { gtins, rd_info: with_permits };
        let request = self.request(operations::PRODUCTS_INFO)?.json(&query);
        Ok(self.json::<Page<ProductInfo>>(request).await?.results)
    }
}
