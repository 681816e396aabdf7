//! The station itself: its profile, connections, sites and service providers.

use markirovka_core::{Result, Secret};
use serde::Serialize;

use super::{Page, ProductGroup};
use crate::{
    Gismt,
    config::limits,
    operations,
    wire::{self, replies},
};

replies! {
    /// The station's answer to a ping.
    pub struct StationVersion {
        /// The station's id.
        #[serde(deserialize_with = "wire::id")]
        pub oms_id: String,
        /// The version of its API.
        pub api_version: Option<String>,
        /// Its own version.
        pub oms_version: Option<String>,
    }

    /// The participant's profile at the station.
    pub struct Profile {
        /// The station's id.
        #[serde(deserialize_with = "wire::id")]
        pub oms_id: String,
        /// `ACTIVE`, `LOCKED` or `SUSPENDED`.
        pub profile_status: Option<String>,
        /// The participant's groups.
        pub product_groups: Vec<ProductGroup>,
        /// Those that are restricted.
        pub locked_product_groups: Vec<ProductGroup>,
        /// Those that are blocked.
        pub blocked_product_groups: Vec<ProductGroup>,
    }

    /// One page of the station's connections.
    pub struct Connections {
        /// The connections.
        pub oms_connection_infos: Vec<ConnectionInfo>,
        /// How many there are on all pages.
        pub total: Option<u32>,
    }

    /// A program that may log in to the station.
    pub struct ConnectionInfo {
        /// The connection's id.
        pub oms_connection: String,
        /// Where the program is installed.
        pub address: Option<String>,
        /// Its name.
        pub program_name: Option<String>,
        /// The groups that it serves.
        pub product_groups: Vec<ProductGroup>,
        /// Its version.
        pub product_version: Option<String>,
        /// Its maker's taxpayer number.
        pub vendor_inn: Option<String>,
    }

    /// The answer to a request for a new connection.
    pub struct Registration {
        /// `SUCCESS` or `REJECTED`.
        pub status: String,
        /// The new connection's id.
        pub oms_connection: Option<String>,
        /// Its name.
        pub name: Option<String>,
        /// Why there is none.
        pub rejection_reason: Option<String>,
    }

    /// A printer or warehouse that can receive the participant's codes.
    pub struct Provider {
        /// Its id.
        pub service_provider_id: String,
        /// Its name.
        pub provider_name: Option<String>,
        /// The name of its site.
        pub name: Option<String>,
        /// Its taxpayer number.
        pub tax_identification_number: Option<String>,
        /// Its country.
        pub country: Option<String>,
        /// The site's address.
        pub address: Option<String>,
        /// Whom to ask there.
        pub contact_person: Option<String>,
        /// Where to write.
        pub email: Option<String>,
        /// The groups that it serves.
        pub product_groups: Vec<ProductGroup>,
    }

    /// A service provider's report on the codes that it printed.
    pub struct QualityReport {
        /// The order that they are from.
        pub order_id: Option<String>,
        /// `PRINTED` or `VERIFIED`.
        pub usage_type: String,
        /// The codes.
        pub sntins: Vec<PrintedCode>,
    }

    /// A code that a service provider printed.
    pub struct PrintedCode {
        /// The identification code.
        pub code: String,
        /// The grade of the print, from `A` down.
        pub quality: Option<String>,
    }

    /// One page of the participant's sites, as the station knows them.
    pub struct StationSites {
        /// The sites.
        pub manufacture_info: Vec<StationSite>,
        /// How many there are on all pages.
        pub total_count: Option<u32>,
    }

    /// A place of business (МОД) or of production.
    pub struct StationSite {
        /// Its id.
        pub id: Option<u64>,
        /// Its name.
        pub name: Option<String>,
        /// Its address.
        pub address: Option<String>,
        /// Its production lines.
        pub lines: Vec<String>,
        /// The numbers of its product groups.
        pub group_ids: Vec<u32>,
        /// Its ФИАС id.
        pub fias_id: Option<String>,
        /// Its КПП.
        pub kpp: Option<String>,
        /// Its country.
        pub country_code: Option<String>,
        /// Whether it is a place of business.
        #[serde(rename = "mod")]
        pub is_business_place: Option<bool>,
        /// Its id in the veterinary register.
        pub vetis_guid: Option<String>,
    }
}

impl Gismt {
    /// Proves that the station is up and takes the token.
    pub async fn ping(&self) -> Result<StationVersion> {
        self.json(self.request(operations::PING)?).await
    }

    /// The participant's profile. It needs neither `oms_id` nor `oms_connection`.
    pub async fn profile(&self) -> Result<Profile> {
        self.json(self.request(operations::PROFILE)?).await
    }

    /// Up to 100 connections, after the first `offset`.
    pub async fn connections(&self, offset: u32) -> Result<Connections> {
        let request = self.request(operations::CONNECTIONS)?.query("limit", limits::STATION_PAGE);
        self.json(request.query("offset", offset)).await
    }

    /// Registers a connection for a program installed at `address`. The operator gives the
    /// program's maker the `registration_key`. It needs no `oms_connection`.
    pub async fn register_connection(
        &self,
        registration_key: &Secret,
        address: &str,
        name: Option<&str>,
    ) -> Result<Registration> {
        #[derive(Serialize)]
        struct Installation<'a> {
            address: &'a str,
            #[serde(skip_serializing_if = "Option::is_none")]
            name: Option<&'a str>,
        }
        let installation = Installation { address, name };
        let request =
            self.signed_request(operations::REGISTER_CONNECTION, &installation, None).await?;
        self.json(request.anonymous().secret_header("x-registrationkey", registration_key)).await
    }

    /// Deletes a connection.
    pub async fn delete_connection(&self, oms_connection: &str) -> Result<()> {
        let request = self.request(operations::DELETE_CONNECTION)?;
        self.carry_out(request.query("omsConnection", oms_connection)).await
    }

    /// The participant's service providers.
    pub async fn providers(&self) -> Result<Vec<Provider>> {
        #[derive(serde::Deserialize)]
        struct Providers {
            providers: Vec<Provider>,
        }
        Ok(self.json::<Providers>(self.request(operations::PROVIDERS)?).await?.providers)
    }

    /// The ids of up to 100 reports of print quality, perhaps for one order. Pages count from 1.
    pub async fn quality_reports(&self, order_id: Option<&str>, page: u32) -> Result<Page<String>> {
        let request = self.request(operations::QUALITY_REPORTS)?.query_each("orderId", order_id);
        self.json(request.query("limit", limits::STATION_PAGE).query("skip", page)).await
    }

    /// One report of print quality.
    pub async fn quality_report(&self, report_id: &str) -> Result<QualityReport> {
        self.json(self.request(operations::QUALITY_REPORT)?.query("reportId", report_id)).await
    }

    /// Up to 1,000 of a group's sites, after the first `skip`.
    pub async fn station_sites(&self, group: &ProductGroup, skip: u32) -> Result<StationSites> {
        let request = self.request(operations::STATION_SITES)?.query("productGroup", group);
        self.json(request.query("limit", limits::DOCUMENT_PAGE).query("skip", skip)).await
    }
}
