//! The three forms in which the registry shows a product card (chapter 10).

use std::collections::BTreeMap;

use chrono::{DateTime, Utc};
use markirovka_core::{Gtin, Language, Tnved};

use super::{CardScope, CardStatus, Datum, Names, PackageType, ProductGroup};
use crate::wire::replies;

replies! {
    /// A dictionary value with its names.
    pub struct Term<T> {
        /// The value.
        #[serde(alias = "value")]
        pub code: Option<T>,
        /// What it is called.
        pub name: Names,
    }

    /// A card in the list of a product group.
    pub struct ProductSummary {
        /// The card's id.
        pub id: String,
        /// The product.
        pub gtin: Option<Gtin>,
        /// Its name.
        pub product_name: Names,
        /// The taxpayer number of the card's owner.
        pub inn: Option<String>,
        /// The product's group.
        pub product_group: Option<Term<ProductGroup>>,
        /// Its category.
        pub product_category: Option<Term<String>>,
        /// Its customs commodity code.
        pub tnved: Option<Term<String>>,
        /// The kind of package that the GTIN names.
        pub package_type: Option<Term<PackageType>>,
        /// Whether the card is in force.
        pub status: Option<Term<CardStatus>>,
        /// When it was made.
        pub created_at: Option<DateTime<Utc>>,
        /// When it last changed.
        pub updated_at: Option<DateTime<Utc>>,
    }

    /// A card that was found by its GTIN.
    pub struct ProductMatch {
        /// The card's id.
        pub id: String,
        /// The product.
        pub gtin: Option<Gtin>,
        /// Its name.
        pub product_name: Names,
        /// The taxpayer number of the card's owner.
        pub inn: Option<String>,
        /// The owner's name.
        pub participant_name: Names,
        /// Whether the card is filled in, for each language.
        #[serde(default, deserialize_with = "markirovka_http::lenient::or_default")]
        pub languages_complete: BTreeMap<Language, bool>,
        /// The kind of package that the GTIN names.
        pub package_type: Option<Term<PackageType>>,
        /// The product's group.
        #[serde(rename = "pg")]
        pub product_group: Option<Term<ProductGroup>>,
        /// Its category.
        pub product_category: Option<Term<String>>,
        /// Its customs commodity code.
        pub tnved: Option<Tnved>,
        /// Whether the card is in force.
        pub status: Option<Term<CardStatus>>,
    }

    /// A whole card (описание товара), but for the product's name, which only the searches give.
    pub struct ProductCard {
        /// The card's id.
        pub id: String,
        /// The product.
        pub gtin: Option<Gtin>,
        /// The taxpayer number of the card's owner.
        pub inn: Option<String>,
        /// The product's group.
        pub product_group: Option<Term<ProductGroup>>,
        /// Its category.
        pub product_category: Option<Term<String>>,
        /// Its customs commodity code.
        pub tnved: Option<Term<String>>,
        /// The kind of package that the GTIN names.
        pub package_type: Option<Term<PackageType>>,
        /// Whether the card is in force.
        pub status: Option<Term<CardStatus>>,
        /// Where the GTIN was registered.
        pub scope: Option<CardScope>,
        /// When the card was made.
        pub created_at: Option<DateTime<Utc>>,
        /// When it last changed.
        pub updated_at: Option<DateTime<Utc>>,
        /// All else that it says.
        pub attributes: Vec<CardAttribute>,
    }

    /// One attribute of a card.
    pub struct CardAttribute {
        /// Which attribute it is.
        pub meta: AttributeMeta,
        /// Its value, whose shape depends on its type.
        #[serde(default)]
        pub value: Datum,
        /// The unit of a number.
        pub unit: Option<Term<String>>,
    }

    /// What an attribute is.
    pub struct AttributeMeta {
        /// Its id, such as `scp_code`.
        #[serde(deserialize_with = "markirovka_http::lenient::value")]
        pub code: String,
        /// What it is called.
        pub name: Names,
        /// Its type, such as `ENUM` or `FILE_LIST`. The manual has no list of them.
        #[serde(rename = "type")]
        pub kind: Option<String>,
    }
}
