use std::fmt;

use chrono::NaiveDate;
use rust_decimal::{Decimal, prelude::ToPrimitive};
use serde::{Serialize, Serializer};

use crate::wire::DAY;

/// The value of an attribute or a filter. It converts from texts, numbers, dates and flags.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum FieldValue {
    /// A text, sent as it is.
    Text(String),
    /// A number. A fraction is sent with a decimal comma.
    Number(Decimal),
    /// A day, sent as `dd.mm.yyyy`.
    Date(NaiveDate),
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

impl From<Decimal> for FieldValue {
    fn from(number: Decimal) -> Self {
        Self::Number(number)
    }
}

impl From<i64> for FieldValue {
    fn from(number: i64) -> Self {
        Self::Number(number.into())
    }
}

impl From<bool> for FieldValue {
    fn from(flag: bool) -> Self {
        i64::from(flag).into()
    }
}

impl From<NaiveDate> for FieldValue {
    fn from(day: NaiveDate) -> Self {
        Self::Date(day)
    }
}

impl fmt::Display for FieldValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => f.write_str(text),
            Self::Number(number) => f.write_str(&number.normalize().to_string().replace('.', ",")),
            Self::Date(day) => day.format(DAY).fmt(f),
        }
    }
}

impl Serialize for FieldValue {
    /// As in the manual's examples: `100`, but `"0,75"`.
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let whole = match self {
            Self::Number(number) if number.is_integer() => number.to_i64(),
            _ => None,
        };
        match whole {
            Some(whole) => serializer.serialize_i64(whole),
            None => serializer.collect_str(self),
        }
    }
}
