//! Searching the participant's own codes.

use chrono::{DateTime, Utc};
use markirovka_core::{Gtin, Result, Tnved};
use serde::Serialize;

use super::{CodeStatus, EmissionType, Fields, PackageType, ProductGroup, SpecialState};
use crate::{
    Gismt,
    config::limits,
    operations,
    wire::{self, replies, requests},
};

requests! {
    /// Which codes to find.
    #[serde(rename_all = "camelCase")]
    pub struct CodeFilter {
        /// Those of these groups. At least one is needed.
        pub product_groups: Vec<ProductGroup>,
        /// Those of these products.
        pub gtins: Vec<Gtin>,
        /// Those from these orders.
        pub order_ids: Vec<String>,
        /// Those in any of these states.
        pub states: Vec<StateFilter>,
        /// Those ordered with these release methods.
        pub emission_types: Vec<EmissionType>,
        /// Those on these kinds of package.
        pub general_package_types: Vec<PackageType>,
        /// Those of these makers.
        pub producer_inns: Vec<String>,
        /// Those withdrawn for these reasons.
        pub elimination_reasons: Vec<String>,
        /// Those issued then.
        pub emission_date_period: Option<Period>,
        /// Those applied then.
        pub application_date_period: Option<Period>,
        /// Those of goods made then.
        pub production_date_period: Option<Period>,
        /// Those that entered circulation then.
        pub introduced_date_period: Option<Period>,
        /// Those that are in a package, or those that are not.
        pub is_aggregated: Option<bool>,
        /// Further filters, such as `tnVed` or `partyNumber`.
        #[serde(flatten)]
        pub fields: Fields,
    }

    /// A state to find codes in.
    #[serde(rename_all = "camelCase")]
    pub struct StateFilter {
        /// Their status.
        pub status: Option<CodeStatus>,
        /// Their special state.
        pub status_ext: Option<SpecialState>,
        /// Whether they have no special state.
        pub is_status_ext_null: Option<bool>,
    }

    /// A span of time.
    pub struct Period {
        /// Its start.
        #[serde(serialize_with = "wire::as_iso")]
        pub from: DateTime<Utc>,
        /// Its end.
        #[serde(serialize_with = "wire::as_iso")]
        pub to: DateTime<Utc>,
    }
}

replies! {
    /// One page of codes. A search gives 10,000 in all at most.
    pub struct CodePage {
        /// The codes, newest first.
        #[serde_with(skip_apply)]
        pub result: Vec<FoundCode>,
        /// Whether it is the last page.
        pub is_last_page: Option<bool>,
    }

    /// A code that a search found.
    pub struct FoundCode {
        /// Its GTIN and serial number.
        pub sgtin: String,
        /// The identification code.
        pub cis: Option<String>,
        /// Its product.
        pub gtin: Option<Gtin>,
        /// Its group.
        pub product_group: Option<ProductGroup>,
        /// Where it is in its life.
        pub status: Option<CodeStatus>,
        /// Its special state.
        pub status_ext: Option<SpecialState>,
        /// The release method that it was ordered with.
        pub emission_type: Option<EmissionType>,
        /// When it was issued.
        pub emission_date: Option<DateTime<Utc>>,
        /// When it entered circulation.
        pub introduced_date: Option<DateTime<Utc>>,
        /// What it is on.
        pub general_package_type: Option<PackageType>,
        /// Its owner's taxpayer number.
        pub owner_inn: Option<String>,
        /// Its whole TN VED code.
        pub tn_ved10: Option<Tnved>,
        /// The package that it is in.
        pub parent: Option<String>,
        /// Why it left circulation.
        pub elimination_reason: Option<String>,
        /// The order that it is from.
        pub order_id: Option<String>,
    }
}

impl Gismt {
    /// The first 100 of the participant's codes, or up to 1,000 that follow `after`.
    pub async fn search_codes(
        &self,
        filter: &CodeFilter,
        after: Option<&FoundCode>,
    ) -> Result<CodePage> {
        #[serde_with::skip_serializing_none]
        #[derive(Serialize)]
        #[serde(rename_all = "camelCase")]
        struct Pagination<'a> {
            per_page: u32,
            last_emission_date: Option<String>,
            sgtin: &'a str,
        }
        #[derive(Serialize)]
        struct Search<'a> {
            filter: &'a CodeFilter,
            #[serde(skip_serializing_if = "Option::is_none")]
            pagination: Option<Pagination<'a>>,
        }
        let pagination = after.map(|code| Pagination {
            per_page: limits::DOCUMENT_PAGE,
            last_emission_date: code.emission_date.map(wire::iso),
            sgtin: &code.sgtin,
        });
        let request = self.request(operations::SEARCH_CODES)?;
        self.json(request.json(&Search { filter, pagination })).await
    }
}
