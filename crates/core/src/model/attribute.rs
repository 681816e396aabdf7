use std::fmt;

use chrono::NaiveDate;
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use crate::Gtin;

crate::open_enum! {
    /// A language, by its ISO 639-1 code.
    pub enum Language {
        /// Russian.
        Ru = "ru",
        /// Kazakh.
        Kk = "kk" | "kz",
        /// Uzbek.
        Uz = "uz",
        /// English.
        En = "en",
    }
}

/// A property of a product that has no neutral field.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Attribute {
    /// Its id, which means something only in the card's own system.
    pub id: String,
    /// Its Russian name, by which it is matched across systems.
    pub name: String,
    /// All its values, in all languages.
    pub values: Vec<AttributeValue>,
    /// The package that it describes, if not the consumer unit.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub package: Option<Gtin>,
}

impl Attribute {
    /// An attribute of the consumer unit.
    pub fn new(
        id: impl Into<String>,
        name: impl Into<String>,
        values: impl IntoIterator<Item = AttributeValue>,
    ) -> Self {
        let values = values.into_iter().collect();
        Self { id: id.into(), name: name.into(), values, package: None }
    }
}

/// One value of an attribute.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AttributeValue {
    /// The value.
    pub value: Value,
    /// Its unit, or KMT's value type.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unit: Option<String>,
    /// Its language, if the attribute is localized.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub language: Option<Language>,
}

impl AttributeValue {
    /// A value with no unit and no language.
    pub fn new(value: Value) -> Self {
        Self { value, unit: None, language: None }
    }

    /// A text with no unit and no language.
    pub fn text(text: impl Into<String>) -> Self {
        Self::new(Value::Text(text.into()))
    }
}

crate::setters!(AttributeValue { unit: impl Into<String>, language: Language });

/// A typed value. A system that does not say what type a value has gives `Text`.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Value {
    /// Free text or a dictionary entry. An entry is read by its Russian name where the system
    /// gives one, and written by its [`Choice::code`](crate::Choice::code).
    Text(String),
    /// A whole or decimal number.
    Number(Decimal),
    /// Yes or no.
    Boolean(bool),
    /// A day.
    Date(NaiveDate),
    /// An attached file: a local path when written, the system's name for it when read.
    File(String),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) | Self::File(text) => text.fmt(f),
            Self::Number(number) => number.normalize().fmt(f),
            Self::Boolean(flag) => flag.fmt(f),
            Self::Date(date) => date.fmt(f),
        }
    }
}
