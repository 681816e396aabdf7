//! Fields that differ by product group.

use std::collections::BTreeMap;

use serde::Serialize;

/// Values by the manual's names, for the fields that differ by product group.
pub type Fields = BTreeMap<String, FieldValue>;

/// The value of one of [`Fields`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum FieldValue {
    /// A text. A day is `yyyy-MM-dd`.
    Text(String),
    /// A whole number. Money is in kopecks.
    Integer(i64),
    /// A number with a fraction.
    Decimal(f64),
    /// Yes or no.
    Flag(bool),
    /// Texts by name, such as an expiry date for each storage condition.
    Object(BTreeMap<String, String>),
}

impl From<&str> for FieldValue {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<String> for FieldValue {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<i64> for FieldValue {
    fn from(number: i64) -> Self {
        Self::Integer(number)
    }
}

impl From<bool> for FieldValue {
    fn from(flag: bool) -> Self {
        Self::Flag(flag)
    }
}
