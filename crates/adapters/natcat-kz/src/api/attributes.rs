//! The attributes (характеристики) that a card can have.

use markirovka_core::{Result, open_enum};
use markirovka_http::{Request, lenient};
use rust_decimal::Decimal;
use serde::Deserialize;

use super::Named;
use crate::{Natcat, config::CODE_SEPARATOR, operations, wire};

impl Natcat {
    /// The attributes of a base card. They are the same in every category.
    pub async fn attributes(&self) -> Result<Vec<Attribute>> {
        self.pipeline.json(Request::new(operations::ATTRIBUTES)).await
    }

    /// The further attributes of an extended card in the category `oktru`.
    pub async fn extended_attributes(&self, oktru: &str) -> Result<ExtendedAttributes> {
        self.pipeline.json(Request::new(operations::GOV_ATTRIBUTES).segment(oktru)).await
    }
}

/// An attribute's definition and, in a card or a request, its value.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Attribute {
    /// Its code, such as `name_ru`.
    #[serde(deserialize_with = "lenient::value")]
    pub code: String,
    /// Its place in a compound attribute.
    #[serde(default, deserialize_with = "lenient::or_none")]
    pub index: Option<u32>,
    /// Its place in the form.
    #[serde(rename = "attributeOrder", default, deserialize_with = "lenient::or_none")]
    pub order: Option<u32>,
    /// Which part of the card it belongs to.
    pub attribute_type: Option<AttributeType>,
    /// Its Russian name.
    #[serde(default, deserialize_with = "lenient::option")]
    pub name_ru: Option<String>,
    /// Its Kazakh name.
    #[serde(default, deserialize_with = "lenient::option")]
    pub name_kk: Option<String>,
    /// Advice on filling it, in Russian.
    #[serde(default, deserialize_with = "lenient::option")]
    pub description_ru: Option<String>,
    /// Advice on filling it, in Kazakh.
    #[serde(default, deserialize_with = "lenient::option")]
    pub description_kk: Option<String>,
    /// The type of its value. A compound attribute may have none.
    pub data_type: Option<DataType>,
    /// Whether moderation needs it.
    #[serde(default, deserialize_with = "lenient::flag")]
    pub is_required: bool,
    /// Whether state procurement (ЕГЗ) needs it in an extended card.
    #[serde(default, deserialize_with = "lenient::flag")]
    pub is_required_egz: bool,
    /// Whether the revenue committee (КГД) needs it in an extended card.
    #[serde(default, deserialize_with = "lenient::flag")]
    pub is_required_kgd: bool,
    /// A mark of the procurement dictionary. It does not say in which group to send the attribute.
    #[serde(default, deserialize_with = "lenient::flag")]
    pub is_main: bool,
    /// Whether a user made it up.
    #[serde(default, deserialize_with = "lenient::flag")]
    pub is_new: bool,
    /// Whether its value must be unique.
    #[serde(default, deserialize_with = "lenient::flag")]
    pub is_unique: bool,
    /// Whether a compound attribute can be given only once.
    #[serde(default, deserialize_with = "lenient::flag")]
    pub is_single: bool,
    /// The most characters in a text.
    #[serde(default, deserialize_with = "lenient::or_none")]
    pub max_length: Option<u32>,
    /// The smallest number.
    #[serde(default, deserialize_with = "lenient::or_none")]
    pub min_value: Option<Decimal>,
    /// The largest number.
    #[serde(default, deserialize_with = "lenient::or_none")]
    pub max_value: Option<Decimal>,
    /// The dictionary that its values come from.
    #[serde(default, deserialize_with = "lenient::option")]
    pub dictionary_code: Option<String>,
    /// A regular expression that its value must match.
    #[serde(default, deserialize_with = "lenient::option")]
    pub pattern: Option<String>,
    /// Its value. Several dictionary codes are joined by `@`.
    #[serde(default, deserialize_with = "lenient::option")]
    pub value: Option<String>,
    /// The dictionary entry that the value stands for.
    #[serde(rename = "values")]
    pub entry: Option<Named>,
    /// The dictionary entries that the value stands for, where it takes several.
    #[serde(rename = "multiValues", default, deserialize_with = "wire::list")]
    pub entries: Vec<Named>,
    /// The parts of a compound attribute.
    #[serde(rename = "attributes", default, deserialize_with = "wire::list")]
    pub parts: Vec<Attribute>,
}

impl Attribute {
    /// Its value as a request would send it, also where only the dictionary entries came.
    pub(crate) fn text(&self) -> Option<String> {
        if self.value.is_some() {
            return self.value.clone();
        }
        let entries = self.entry.iter().chain(&self.entries);
        let codes: Vec<_> = entries.filter_map(|entry| entry.code.as_deref()).collect();
        (!codes.is_empty()).then(|| codes.join(CODE_SEPARATOR))
    }
}

open_enum! {
    /// The part of a card that an attribute belongs to.
    pub enum AttributeType {
        /// Every card.
        Standard = "standard",
        /// The further attributes of a base card.
        Advanced = "advanced",
        /// An extended card.
        Extended = "gov",
        /// A compound attribute.
        Compound = "compound",
        /// A compound attribute of every card.
        CompoundStandard = "compoundStandard",
    }
}

open_enum! {
    /// The type of an attribute's value. On the wire every value is a text.
    pub enum DataType {
        /// A line of text.
        String = "string",
        /// A long text.
        Text = "text",
        /// A number, with a decimal point.
        Number = "number",
        /// `true` or `false`.
        Boolean = "boolean",
        /// One code of a dictionary.
        Dictionary = "dictionary",
        /// Codes of a dictionary, joined by `@`.
        MultiDictionary = "multiDictionary",
        /// A day.
        Date = "date",
    }
}

/// What an extended card has beyond a base one.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct ExtendedAttributes {
    /// Those of every category, for [`RequestBody::main_extended`](super::RequestBody::main_extended).
    #[serde(rename = "mainAttributes", default, deserialize_with = "wire::list")]
    pub main: Vec<Attribute>,
    /// Those of this category, for
    /// [`RequestBody::additional_extended`](super::RequestBody::additional_extended).
    #[serde(rename = "additionalAttributes", default, deserialize_with = "wire::list")]
    pub additional: Vec<Attribute>,
}
