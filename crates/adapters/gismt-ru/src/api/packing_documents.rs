//! The documents that make and end packages and customs codes.

use super::{Fields, Item, documents::documents};
use crate::wire::requests;

requests! {
    /// Packing: `AGGREGATION_DOCUMENT`. Its packages are of one kind and one length.
    #[serde(rename_all = "camelCase")]
    pub struct Aggregation {
        /// The owner's taxpayer number.
        pub participant_id: String,
        /// The packages.
        pub aggregation_units: Vec<AggregationUnit>,
        /// Further fields.
        #[serde(flatten)]
        pub fields: Fields,
    }

    /// One package and what is in it.
    #[serde(rename_all = "camelCase")]
    pub struct AggregationUnit {
        /// The package's code. That of a box can never be used again.
        pub unit_serial_number: String,
        /// `BOX`, `GROUP` or `PRODUCT_SET`. True API needs it for a set, or for goods of several groups.
        pub unit_serial_number_type: Option<String>,
        /// `AGGREGATION`, or at the station also `UPDATE`.
        #[builder(default = "AGGREGATION".to_owned())]
        pub aggregation_type: String,
        /// How many it holds. Only the station takes this.
        pub aggregated_items_count: Option<u32>,
        /// How many it can hold. Only the station takes this.
        pub aggregation_unit_capacity: Option<u32>,
        /// The batch of a set of dairy.
        pub part_number: Option<String>,
        /// The identification codes of what it holds.
        pub sntins: Vec<String>,
    }

    /// Unpacking: `DISAGGREGATION_DOCUMENT`.
    pub struct Disaggregation {
        /// The owner's taxpayer number.
        pub participant_inn: String,
        /// The packages, as `Uitu`.
        pub products_list: Vec<Item>,
    }

    /// A new customs code (АТК): `ATK_AGGREGATION`.
    pub struct CustomsAggregation {
        /// The importer's taxpayer number.
        pub trade_participant_inn: String,
        /// The outermost packages, as `Ki`, all of one TN VED heading.
        pub products_list: Vec<Item>,
    }

    /// A change to what a customs code covers: `ATK_TRANSFORMATION`.
    pub struct CustomsTransformation {
        /// The importer's taxpayer number.
        pub trade_participant_inn: String,
        /// The customs code.
        pub atk: String,
        /// `ADDING` or `REMOVING`.
        pub transformation_type: String,
        /// The outermost packages, as `Ki`.
        pub products_list: Vec<Item>,
    }

    /// The end of customs codes: `ATK_DISAGGREGATION`.
    pub struct CustomsDisaggregation {
        /// The importer's taxpayer number.
        pub trade_participant_inn: String,
        /// The customs codes, as `Atk`.
        pub products_list: Vec<Item>,
    }
}

documents!(
    Aggregation,
    Disaggregation,
    CustomsAggregation,
    CustomsTransformation,
    CustomsDisaggregation
);
