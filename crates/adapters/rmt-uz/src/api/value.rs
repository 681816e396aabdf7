//! The value of an attribute, whose JSON shape follows the attribute's type.

use chrono::NaiveDate;
use markirovka_core::Language;
use markirovka_http::lenient;
use rust_decimal::Decimal;
use serde::{Deserialize, Deserializer, Serialize, Serializer, ser::Error as _};
use serde_json::Value as Json;

use super::{FileName, Translations};
use crate::config::guesses;

/// An attribute's value. A reply does not name the type, so it is told by its shape.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// A `STRING`, the code of an `ENUM`, an `INNER_GTIN`, or a `DATE` as it was received.
    Text(String),
    /// An `INTEGER` or a `DOUBLE`.
    Number(Decimal),
    /// A `BOOLEAN`.
    Boolean(bool),
    /// A `DATE` to send. Read one with [`Value::date`].
    Date(NaiveDate),
    /// A `STRING_LOCALIZED`.
    Localized(Translations),
    /// An `ARRAY`, the codes of an `ENUM_LIST`, or an empty list of any type.
    List(Vec<String>),
    /// A `LOCALIZED_LIST`.
    LocalizedList(Vec<Translations>),
    /// A `FILE_LIST`. It cannot be sent: files have [a method](crate::Rmt::attach_files).
    Files(Vec<StoredFile>),
    /// A shape that this version does not know, as JSON text.
    Unknown(String),
}

/// A file that is attached to a card.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct StoredFile {
    /// The name that the service gave it.
    pub file_name: FileName,
    /// The algorithm of `signature`, such as `SHA3_256`.
    #[serde(default, deserialize_with = "lenient::option")]
    pub hash_type: Option<String>,
    /// The hash of its bytes, in hexadecimal.
    #[serde(default, deserialize_with = "lenient::option")]
    pub signature: Option<String>,
    /// What its uploader said of it.
    #[serde(default, deserialize_with = "lenient::option")]
    pub description: Option<String>,
}

impl Value {
    /// The day in a `DATE` attribute, whether it came as ISO text or as Unix milliseconds.
    pub fn date(&self) -> Option<NaiveDate> {
        match self {
            Self::Date(date) => Some(*date),
            Self::Text(text) => text.get(..10)?.parse().ok(),
            Self::Number(millis) => day_of(*millis),
            _ => None,
        }
    }

    fn of_json(json: &Json) -> Option<Self> {
        Some(match json {
            Json::Null => return None,
            Json::Bool(flag) => Self::Boolean(*flag),
            Json::Number(number) => {
                let text = number.to_string();
                Self::Number(text.parse().or_else(|_| Decimal::from_scientific(&text)).ok()?)
            }
            Json::String(text) => Self::Text(text.clone()),
            Json::Array(items) if items.iter().any(Json::is_object) => {
                Self::LocalizedList(items.iter().map(translations).collect::<Option<_>>()?)
            }
            Json::Array(items) => Self::List(items.iter().map(text).collect::<Option<_>>()?),
            Json::Object(fields) => match fields.get("files") {
                Some(files) => Self::Files(lenient::or_default(files).ok()?),
                None => Self::Localized(translations(json)?),
            },
        })
    }
}

pub(super) fn day_of(millis: Decimal) -> Option<NaiveDate> {
    let time = chrono::DateTime::from_timestamp_millis(millis.try_into().ok()?)?;
    Some(time.checked_add_signed(guesses::UTC_OFFSET)?.date_naive())
}

fn text(json: &Json) -> Option<String> {
    lenient::value(json).ok()
}

fn translations(json: &Json) -> Option<Translations> {
    let given = json.as_object()?.iter().filter(|(_, value)| !value.is_null());
    let is_language = |code: &str| code.len() == 2;
    given
        .map(|(code, value)| is_language(code).then_some((Language::from(&**code), text(value)?)))
        .collect()
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let json = Json::deserialize(deserializer)?;
        Ok(Self::of_json(&json).unwrap_or_else(|| Self::Unknown(json.to_string())))
    }
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let json = |text: &str| serde_json::from_str::<Json>(text).map_err(S::Error::custom);
        match self {
            Self::Text(text) => text.serialize(serializer),
            Self::Number(number) => json(&number.normalize().to_string())?.serialize(serializer),
            Self::Boolean(flag) => flag.serialize(serializer),
            Self::Date(date) => serializer.collect_str(&date.format(guesses::DATE_FORMAT)),
            Self::Localized(texts) => texts.serialize(serializer),
            Self::List(items) => items.serialize(serializer),
            Self::LocalizedList(items) => items.serialize(serializer),
            Self::Files(_) => Err(S::Error::custom("files are attached after the draft is made")),
            Self::Unknown(text) => json(text)?.serialize(serializer),
        }
    }
}
