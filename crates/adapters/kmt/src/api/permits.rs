//! What the state registers say of permits (3.3.6 and 3.3.7).

use chrono::NaiveDate;
use markirovka_core::{Gtin, Result};
use markirovka_http::Request;
use markirovka_nk_protocol::{missing, reply, wire::Gather};
use serde::Serialize;

use super::Timestamp;
use crate::{Kmt, config::PERMITS_IN_A_REQUEST, operations};

/// A permit (разрешительный документ) to look up.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize)]
#[non_exhaustive]
pub struct PermitKey {
    /// The attribute of its kind: 23557 for a declaration of conformity, 23561 for a certificate,
    /// 23765 for a certificate of state registration.
    #[serde(rename = "attr_id")]
    pub attribute_id: u64,
    /// Its whole number.
    pub number: String,
    /// Its date of issue, which a declaration and a certificate of conformity need.
    #[serde(rename = "from_date", skip_serializing_if = "Option::is_none")]
    pub issued_on: Option<NaiveDate>,
}

impl PermitKey {
    /// The permit of the kind `attribute_id` that has `number`.
    pub fn new(attribute_id: u64, number: impl Into<String>) -> Self {
        Self { attribute_id, number: number.into(), issued_on: None }
    }
}

markirovka_core::setters!(PermitKey { issued_on: NaiveDate });

#[derive(Serialize)]
struct CardOfPermits<'a> {
    gtin: Gtin,
    #[serde(skip_serializing_if = "Option::is_none")]
    inn: Option<&'a str>,
}

reply! {
    /// The permits that were found, and why the others were not.
    #[derive(Default)]
    pub struct PermitRecords {
        /// Those that were found.
        documents: Vec<PermitRecord> = "documents",
        /// Why the others were not.
        errors: Vec<PermitError> = "errors" => Gather::items(),
    }

    /// A permit as its register has it.
    pub struct PermitRecord {
        /// The attribute of its kind.
        attribute_id: Option<u64> = "attr_id",
        /// Its number.
        number: String = "number",
        /// Its date of issue.
        issued_on: Option<NaiveDate> = "from_date",
        /// Its last day.
        valid_until: Option<NaiveDate> = "to_date",
        /// Its type, in words.
        kind: Option<String> = "product_type",
        /// The goods that it covers.
        product_name: Option<String> = "product_name",
        /// Where they come from.
        product_country: Option<String> = "product_country",
        /// Their customs codes, or the first digits of those.
        tnved: Option<String> = "product_tnved",
        /// What identifies them.
        product_identification: Option<String> = "product_identification",
        /// The technical regulations that they meet.
        regulations: Option<String> = "product_tech_regulations",
        /// Who applied for it.
        applicant: Option<String> = "applicant_product_name",
        /// The applicant's legal form.
        applicant_kind: Option<String> = "applicant_product_type",
        /// The manufacturer.
        manufacturer: Option<String> = "manufacturer_product_name",
        /// The manufacturer's legal form.
        manufacturer_kind: Option<String> = "manufacturer_product_type",
        /// For a state registration: the manufacturer's country.
        manufacturer_country: Option<String> = "manufacturer_product_country",
        /// For a state registration: its recipient.
        recipient: Option<String> = "get_product_name",
        /// For a state registration: the recipient's country.
        recipient_country: Option<String> = "get_product_country",
        /// Its status in words, such as `Действует`.
        status: Option<String> = "status",
        /// The group of its status. 1, 4, 6 and 26 to 30 are good, and 3 and 16 to 20 are bad; the
        /// others bar a first entry into circulation.
        status_group: Option<u32> = "status_group",
        /// For a state registration: whether it is in force.
        active: Option<bool> = "active",
        /// When the marking system's copy last changed.
        updated_at: Option<Timestamp> = "update_date",
    }

    /// Why a permit was not found.
    pub struct PermitError {
        /// 9 and 10: there is none. 14: the number is malformed. 18 and 19: the register has been
        /// asked, so try later.
        code: Option<u32> = "code",
        /// The reason in words.
        message: String = "message" | "errors_message",
        /// The permit's number.
        number: Option<String> = "number",
    }
}

impl Kmt {
    /// What the registers say of these permits (`rd-info`), 25 to a request.
    pub async fn permit_records(&self, permits: &[PermitKey]) -> Result<PermitRecords> {
        let request = |some| self.protocol.request(operations::RD_INFO).json(some);
        let batches = permits.chunks(PERMITS_IN_A_REQUEST);
        let reads = batches.map(|some| self.read_permits(request(some))).collect();
        let mut all = PermitRecords::default();
        for part in self.protocol.all(reads).await? {
            all.documents.extend(part.documents);
            all.errors.extend(part.errors);
        }
        Ok(all)
    }

    /// What the registers say of the permits on the published card of `gtin` (`rd-info-by-gtin`).
    /// `owner_inn` is the taxpayer id of the card's owner.
    pub async fn permit_records_of(
        &self,
        gtin: Gtin,
        owner_inn: Option<&str>,
    ) -> Result<PermitRecords> {
        let request = self.protocol.request(operations::RD_INFO_BY_GTIN);
        self.protocol.read(request.json(&CardOfPermits { gtin, inn: owner_inn })).await
    }

    async fn read_permits(&self, request: Request) -> Result<PermitRecords> {
        let answered = |records: PermitRecords| {
            if records == PermitRecords::default() { Err(missing("permits")) } else { Ok(records) }
        };
        self.protocol.read_with(request, answered).await
    }
}
