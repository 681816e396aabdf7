//! Values whose shape the manual leaves open.

use std::{collections::BTreeMap, fmt};

use rust_decimal::Decimal;
use serde::{Deserialize, Deserializer};
use serde_json::Value;

/// A value whose shape the manual does not fix: a card's attribute, or a tag of an error.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Datum {
    /// No value.
    #[default]
    Empty,
    /// A text, a date or a file's id.
    Text(String),
    /// A whole or decimal number.
    Number(Decimal),
    /// Yes or no.
    Boolean(bool),
    /// Several values.
    List(Vec<Datum>),
    /// Values by name; for a localized text, by language.
    Map(BTreeMap<String, Datum>),
}

impl Datum {
    fn read(value: Value) -> Self {
        match value {
            Value::Null => Self::Empty,
            Value::Bool(flag) => Self::Boolean(flag),
            Value::String(text) => Self::Text(text),
            Value::Number(number) => {
                let text = number.to_string();
                let exact = text.parse().or_else(|_| Decimal::from_scientific(&text));
                exact.map_or(Self::Text(text), Self::Number)
            }
            Value::Array(items) => Self::List(items.into_iter().map(Self::read).collect()),
            Value::Object(fields) => {
                Self::Map(fields.into_iter().map(|(name, it)| (name, Self::read(it))).collect())
            }
        }
    }
}

impl<'de> Deserialize<'de> for Datum {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Value::deserialize(deserializer).map(Self::read)
    }
}

impl fmt::Display for Datum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts: Vec<String> = match self {
            Self::Empty => Vec::new(),
            Self::Text(text) => return text.fmt(f),
            Self::Number(number) => return number.fmt(f),
            Self::Boolean(flag) => return flag.fmt(f),
            Self::List(items) => items.iter().map(Self::to_string).collect(),
            Self::Map(fields) => fields.iter().map(|(name, it)| format!("{name}: {it}")).collect(),
        };
        f.pad(&parts.join(", "))
    }
}
