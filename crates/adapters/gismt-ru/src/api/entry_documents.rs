//! The documents by which goods enter circulation.

use chrono::NaiveDate;

use super::{Fields, Item, documents::documents};
use crate::wire::requests;

requests! {
    /// Goods made in Russia: `LP_INTRODUCE_GOODS`.
    pub struct Production {
        /// The sender's taxpayer number.
        pub participant_inn: String,
        /// The maker's.
        pub producer_inn: String,
        /// The owner's.
        pub owner_inn: String,
        /// When they were made, unless the report of applied codes said.
        pub production_date: Option<NaiveDate>,
        /// Always `OWN_PRODUCTION`.
        #[builder(default = "OWN_PRODUCTION".to_owned())]
        pub production_type: String,
        /// The goods, as `UitCode` or `UituCode`, with TN VED and permits.
        pub products: Vec<Item>,
        /// Further fields.
        #[serde(flatten)]
        pub fields: Fields,
    }

    /// An import through customs: `LP_FTS_INTRODUCE`.
    pub struct CustomsImport {
        /// The importer's taxpayer number.
        pub trade_participant_inn: String,
        /// The declaration's number, as 8/6/7 digits.
        pub declaration_number: String,
        /// Its date, which is also the middle of its number.
        pub declaration_date: NaiveDate,
        /// The goods as the declaration names them, as `Cis`.
        pub products_list: Vec<Item>,
        /// Further fields.
        #[serde(flatten)]
        pub fields: Fields,
    }

    /// An import of goods that need no marking yet: `LP_GOODS_IMPORT`.
    pub struct VoluntaryImport {
        /// The importer's taxpayer number.
        pub participant_inn: String,
        /// The declaration's number, as 8/6/7 digits.
        pub declaration_number: String,
        /// Its date.
        pub declaration_date: NaiveDate,
        /// The eight digits of the customs office.
        pub customs_code: String,
        /// The two digits of its decision.
        pub decision_code: u32,
        /// The goods, as `UitCode` or `UituCode`.
        pub products: Vec<Item>,
        /// Further fields.
        #[serde(flatten)]
        pub fields: Fields,
    }

    /// An import from the EAEU of goods that bear Russian codes: `CROSSBORDER`.
    pub struct EaeuImport {
        /// The importer's taxpayer number.
        pub trade_participant_inn: String,
        /// The exporter's.
        pub sender_tax_number: String,
        /// The exporter's name.
        pub exporter_name: String,
        /// The three digits of the exporter's country.
        pub country_oksm: String,
        /// When the goods came.
        pub import_date: NaiveDate,
        /// The invoice's number.
        pub primary_document_number: String,
        /// Its date.
        pub primary_document_date: NaiveDate,
        /// The goods, as `Ki` or `Kitu`, with TN VED for every unit.
        pub products_list: Vec<Item>,
        /// Further fields.
        #[serde(flatten)]
        pub fields: Fields,
    }

    /// The answer to a shipment from the EAEU: `LP_ACCEPT_GOODS`. It repeats the shipment's facts.
    pub struct Acceptance {
        /// The shipment's id.
        pub release_order_number: String,
        /// The taxpayer number of the operator that sent it.
        pub trade_sender_inn: String,
        /// The receiver's.
        pub trade_recipient_inn: String,
        /// The exporter's.
        pub exporter_taxpayer_id: String,
        /// The exporter's name.
        pub exporter_name: String,
        /// The invoice's number.
        pub document_number: String,
        /// Its date, as the shipment has it.
        pub document_date: String,
        /// When the goods were shipped, as the shipment has it.
        pub transfer_date: String,
        /// When they were accepted.
        pub acceptance_date: NaiveDate,
        /// Always `ACCEPTANCE`.
        #[builder(default = "ACCEPTANCE".to_owned())]
        pub request_type: String,
        /// Always `CROSSBORDER`.
        #[builder(default = "CROSSBORDER".to_owned())]
        pub release_method: String,
        /// Whether the whole shipment is refused.
        pub reject_all: Option<bool>,
        /// The goods, as `UitCode` or `UituCode`, each accepted or not.
        pub products: Vec<Item>,
        /// Further fields.
        #[serde(flatten)]
        pub fields: Fields,
    }

    /// A return of withdrawn goods into circulation: `LP_RETURN`.
    pub struct Return {
        /// The owner's taxpayer number.
        pub trade_participant_inn: String,
        /// The reason, such as `RETAIL_RETURN`. It must fit that of the withdrawal.
        pub return_type: String,
        /// Whether the buyer had paid, after a remote sale.
        pub paid: Option<bool>,
        /// The kind of the primary document.
        pub primary_document_type: Option<String>,
        /// Its number.
        pub primary_document_number: Option<String>,
        /// Its date.
        pub primary_document_date: Option<NaiveDate>,
        /// What it is called, if its kind is `OTHER`.
        pub primary_document_custom_name: Option<String>,
        /// The goods, as `Ki`.
        pub products_list: Vec<Item>,
        /// Further fields.
        #[serde(flatten)]
        pub fields: Fields,
    }
}

documents!(Production, CustomsImport, VoluntaryImport, EaeuImport, Acceptance, Return);
