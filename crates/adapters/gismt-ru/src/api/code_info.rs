//! What True API knows of given codes.

use std::collections::BTreeMap;

use chrono::{DateTime, Utc};
use markirovka_core::{Country, Error, Gtin, Result, Tnved};
use markirovka_http::Reply;
use serde::{Serialize, de::IgnoredAny};

use super::{CodeStatus, EmissionType, PackageType, Page, PermitInfo, ProductGroup, SpecialState};
use crate::{
    Gismt,
    config::limits,
    groups, operations,
    wire::{self, replies},
};

replies! {
    /// The answer on one code.
    pub struct CodeAnswer {
        /// The code that was asked for, and what is known of it.
        pub cis_info: CodeDetails,
        /// `404` for a code that the service does not know. `504` is no answer at all.
        pub error_code: Option<String>,
        /// The error in words.
        pub error_message: Option<String>,
    }

    /// What is known of a unit, a package or a customs code.
    pub struct CodeDetails {
        /// The code as it was asked for.
        pub requested_cis: Option<String>,
        /// The code as the service writes it.
        pub cis: Option<String>,
        /// Its product.
        pub gtin: Option<Gtin>,
        /// The product's name.
        pub product_name: Option<String>,
        /// The product's trademark.
        pub brand: Option<String>,
        /// Its group.
        pub product_group: Option<ProductGroup>,
        /// Its whole TN VED code.
        pub tn_ved_eaes: Option<Tnved>,
        /// The four digits of its TN VED heading.
        pub tn_ved_eaes_group: Option<Tnved>,
        /// Where it is in its life.
        pub status: Option<CodeStatus>,
        /// Its special state.
        pub status_ex: Option<SpecialState>,
        /// The release method that it was ordered with.
        pub emission_type: Option<EmissionType>,
        /// What it is on.
        pub general_package_type: Option<PackageType>,
        /// The same in an older form, in which a box is `LEVEL1` and so on.
        pub package_type: Option<PackageType>,
        /// Its owner's taxpayer number.
        pub owner_inn: Option<String>,
        /// Its owner's name.
        pub owner_name: Option<String>,
        /// The taxpayer number of its Russian maker or importer.
        pub producer_inn: Option<String>,
        /// The name of its Russian maker or importer.
        pub producer_name: Option<String>,
        /// The package or customs code that it is in.
        pub parent: Option<String>,
        /// What it holds, one level down.
        pub child: Vec<String>,
        /// The authorities that have blocked it.
        pub ogvs: Vec<String>,
        /// Why it left circulation.
        pub withdraw_reason: Option<String>,
        /// Whether it was sold by someone who did not own it.
        pub mark_withdraw: Option<bool>,
        /// When it was issued.
        pub emission_date: Option<DateTime<Utc>>,
        /// When it was applied.
        pub application_date: Option<DateTime<Utc>>,
        /// When the goods were made.
        pub produced_date: Option<DateTime<Utc>>,
        /// When it entered circulation.
        pub introduced_date: Option<DateTime<Utc>>,
        /// When the goods expire.
        pub expiration_date: Option<DateTime<Utc>>,
        /// Its permits.
        pub cert_doc: Vec<PermitInfo>,
    }

    /// Whether one code's goods may go to a country of the EAEU.
    pub struct ExportCheck {
        /// The code.
        pub code: String,
        /// Whether they may.
        pub export_allow: Option<bool>,
        /// Why there is no answer.
        pub error_code: Option<String>,
        /// The same in words.
        pub error_message: Option<String>,
    }
}

/// The body of a look-up's reply, whatever its status.
pub(crate) struct CodeAnswers;

impl CodeAnswers {
    pub(crate) fn read(reply: &Reply) -> Result<Vec<CodeAnswer>> {
        // One of the manual's examples is a single answer, with no array around it.
        if reply.body().trim_ascii_start().starts_with(b"{") {
            return Ok(vec![reply.json()?]);
        }
        reply.json()
    }
}

impl Gismt {
    /// The answers on up to 1,000 identification codes, boxes or customs codes. Match them by
    /// `requested_cis`, and read each one's `error_code`.
    pub async fn codes_info(
        &self,
        codes: &[String],
        group: Option<&ProductGroup>,
    ) -> Result<Vec<CodeAnswer>> {
        wire::check_count("codes", codes.len(), limits::LOOKUP_CODES)?;
        let request = self.request(operations::CODES_INFO)?.query_each("pg", group);
        CodeAnswers::read(&self.send(request.json(codes)).await?)
    }

    /// What each of up to 1,000 packages holds, one level down. An unknown one is left out.
    pub async fn package_contents(
        &self,
        packages: &[String],
        group: Option<&ProductGroup>,
    ) -> Result<BTreeMap<String, Vec<String>>> {
        #[derive(serde::Deserialize)]
        #[serde(untagged)]
        enum Contents {
            Keys(BTreeMap<String, IgnoredAny>),
            List(Vec<String>),
        }
        wire::check_count("packages", packages.len(), limits::LOOKUP_CODES)?;
        let request = self.request(operations::PACKAGE_CONTENTS)?.query_each("pg", group);
        let mut found: BTreeMap<String, Contents> = self.json(request.json(packages)).await?;
        found.retain(|package, _| packages.contains(package));
        let codes = |contents| match contents {
            Contents::Keys(codes) => codes.into_keys().collect(),
            Contents::List(codes) => codes,
        };
        Ok(found.into_iter().map(|(package, contents)| (package, codes(contents))).collect())
    }

    /// Whether the goods of up to 1,000 codes may go to `country`, a member of the EAEU.
    pub async fn check_export(
        &self,
        codes: &[String],
        country: Country,
        group: Option<&ProductGroup>,
    ) -> Result<Vec<ExportCheck>> {
        #[derive(Serialize)]
        struct Query<'a> {
            codes: &'a [String],
        }
        wire::check_count("codes", codes.len(), limits::LOOKUP_CODES)?;
        let number = groups::eaeu_number(country).ok_or_else(|| {
            Error::invalid(format!("{country} is not another member of the EAEU"))
        })?;
        let request = self.request(operations::CHECK_EXPORT)?.query_each("pg", group);
        let request = request.query("countryCode", number).json(&Query { codes });
        Ok(self.json::<Page<ExportCheck>>(request).await?.results)
    }
}
