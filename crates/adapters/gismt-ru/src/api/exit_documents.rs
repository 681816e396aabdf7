//! The documents by which goods leave circulation, and those that undo them.

use chrono::NaiveDate;

use super::{Fields, Item, documents::documents};
use crate::wire::requests;

requests! {
    /// A shipment to a country of the EAEU that recognises the codes: `EAS_CROSSBORDER_EXPORT`.
    pub struct EaeuShipment {
        /// The sender's taxpayer number.
        pub sender_inn: String,
        /// The receiver's.
        pub receiver_inn: String,
        /// The receiver's name.
        pub receiver: Option<String>,
        /// The receiver's GLN, which Belarus needs.
        pub receiver_gln: Option<String>,
        /// The three digits of the receiver's country.
        pub receiver_country_code: String,
        /// The invoice's number.
        pub document_num: String,
        /// Its date.
        pub document_date: NaiveDate,
        /// When the goods were shipped.
        pub transfer_date: NaiveDate,
        /// The units, as `Cis`. They must be in no package.
        pub products: Vec<Item>,
        /// Further fields.
        #[serde(flatten)]
        pub fields: Fields,
    }

    /// The undoing of a shipment: `LP_CANCEL_SHIPMENT`.
    pub struct ShipmentCancellation {
        /// The sender's taxpayer number.
        pub participant_inn: String,
        /// The shipment's id.
        pub shipment_number: String,
    }

    /// A withdrawal from circulation, which most exports are too: `LK_RECEIPT`.
    pub struct Withdrawal {
        /// The owner's taxpayer number.
        pub inn: String,
        /// The reason, such as `EAS_TRADE`, `BEYOND_EEC_EXPORT` or `LOSS`.
        pub action: String,
        /// When it happened.
        pub action_date: NaiveDate,
        /// The taxpayer number of whoever is given the goods.
        pub buyer_inn: Option<String>,
        /// The kind of the primary document, such as `CUSTOMS_DECLARATION`.
        pub document_type: Option<String>,
        /// Its number.
        pub document_number: Option<String>,
        /// Its date.
        pub document_date: Option<NaiveDate>,
        /// What it is called, if its kind is `OTHER`.
        pub primary_document_custom_name: Option<String>,
        /// The three digits of the country, for `EAS_TRADE`.
        pub destination_country_code: Option<String>,
        /// The importer's taxpayer number, for `EAS_TRADE`.
        pub importer_id: Option<String>,
        /// The goods, as `Cis`.
        pub products: Vec<Item>,
        /// Further fields.
        #[serde(flatten)]
        pub fields: Fields,
    }

    /// The undoing of a whole withdrawal: `LK_RECEIPT_CANCEL`.
    pub struct WithdrawalCancellation {
        /// The owner's taxpayer number.
        pub inn: String,
        /// The withdrawal's id.
        pub lk_receipt_id: String,
    }

    /// A write-off, which can never be undone: `WRITE_OFF`.
    #[serde(rename_all = "camelCase")]
    pub struct WriteOff {
        /// The owner's taxpayer number.
        pub participant_id: String,
        /// The reason, such as `DEFECT`.
        pub dropout_reason: String,
        /// The kind of the primary document.
        pub source_doc_type: String,
        /// Its number.
        pub source_doc_num: String,
        /// Its date.
        pub source_doc_date: NaiveDate,
        /// What it is called, if its kind is `OTHER`.
        pub source_doc_name: Option<String>,
        /// The identification codes.
        pub sntins: Vec<String>,
        /// Further fields.
        #[serde(flatten)]
        pub fields: Fields,
    }

    /// A notice of the state of codes, which beer needs before its export: `CIS_NOTICE`.
    #[serde(rename_all = "camelCase")]
    pub struct CodeNotice {
        /// The owner's taxpayer number.
        pub participant_inn: String,
        /// The state, such as `SHIPPED_ABROAD`.
        pub action: String,
        /// The notice's date.
        pub action_date: NaiveDate,
        /// The КПП of the site.
        pub kpp: Option<String>,
        /// The id of the electronic waybill.
        pub epd_id: Option<String>,
        /// The paper waybill, if there is no electronic one.
        pub transport_details: Option<Transport>,
        /// When the goods are shipped.
        pub shipping_date: Option<NaiveDate>,
        /// The three digits of the country that they go to.
        pub importer_country_code: Option<String>,
        /// The receiver's taxpayer number.
        pub recipient_inn: Option<String>,
        /// The receiver's name.
        pub recipient_name: Option<String>,
        /// The goods, as `Code`.
        pub codes: Vec<Item>,
    }

    /// A paper waybill.
    #[serde(rename_all = "camelCase")]
    pub struct Transport {
        /// Its number.
        pub document_number: String,
        /// Its date.
        pub document_date: NaiveDate,
        /// The vehicle's number.
        pub number_vehicle: String,
    }
}

documents!(
    EaeuShipment,
    ShipmentCancellation,
    Withdrawal,
    WithdrawalCancellation,
    WriteOff,
    CodeNotice
);
