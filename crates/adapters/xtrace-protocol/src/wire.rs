//! How values are read from replies and written into requests.

use std::collections::BTreeMap;

use chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime, SecondsFormat, Utc};
use markirovka_core::{ErrorKind, Language, Secret};
use markirovka_http::{
    Operation,
    lenient::{self, Scalar},
};
use serde::{Deserialize, Deserializer, Serialize, de::Error};
use serde_json::Value;

use crate::error::local;

/// Declares the structs of replies. A field's type decides how tolerantly it is read: an optional
/// one may be absent, null or of another scalar type, and a bad identifier or time becomes `None`.
#[doc(hidden)]
#[macro_export]
macro_rules! __replies {
    ($($item:item)+) => {$(
        #[serde_with::apply(
            bool => #[serde(deserialize_with = "markirovka_http::lenient::value")],
            u32 => #[serde(deserialize_with = "markirovka_http::lenient::value")],
            Option<bool> => #[serde(default, deserialize_with = "markirovka_http::lenient::option")],
            Option<u32> => #[serde(default, deserialize_with = "markirovka_http::lenient::option")],
            Option<u64> => #[serde(default, deserialize_with = "markirovka_http::lenient::option")],
            Option<Decimal> => #[serde(default, deserialize_with = "markirovka_http::lenient::option")],
            Option<String> => #[serde(default, deserialize_with = "markirovka_http::lenient::option")],
            Option<Gtin> => #[serde(default, deserialize_with = "markirovka_http::lenient::or_none")],
            Option<Tnved> => #[serde(default, deserialize_with = "markirovka_http::lenient::or_none")],
            Option<Country> => #[serde(default, deserialize_with = "markirovka_http::lenient::or_none")],
            Option<DateTime<Utc>> => #[serde(default, deserialize_with = "markirovka_xtrace_protocol::wire::time")],
            Vec => #[serde(default, deserialize_with = "markirovka_http::lenient::or_default")],
            Names => #[serde(default, deserialize_with = "markirovka_xtrace_protocol::wire::names")],
        )]
        #[derive(Debug, Clone, PartialEq, serde::Deserialize)]
        #[serde(rename_all = "camelCase")]
        #[non_exhaustive]
        $item
    )+};
}

/// Declares the structs of request bodies. Fields that are `None` are left out.
#[doc(hidden)]
#[macro_export]
macro_rules! __requests {
    ($($item:item)+) => {$(
        #[serde_with::skip_serializing_none]
        #[derive(Debug, Clone, PartialEq, serde::Serialize)]
        #[serde(rename_all = "camelCase")]
        #[non_exhaustive]
        $item
    )+};
}

pub use __replies as replies;
pub use __requests as requests;

/// ISO 8601. The manual's times are UTC, so one without a zone is taken as that.
struct Time(DateTime<Utc>);

impl Scalar for Time {
    const EXPECTED: &'static str = "a time";

    fn read(text: &str) -> Option<Self> {
        let zoneless = || text.parse::<NaiveDateTime>().ok();
        let day = || Some(text.parse::<NaiveDate>().ok()?.and_time(NaiveTime::MIN));
        text.parse().ok().or_else(|| Some(zoneless().or_else(day)?.and_utc())).map(Self)
    }
}

/// A time that is `None` when it is absent or malformed.
pub fn time<'de, D: Deserializer<'de>>(input: D) -> Result<Option<DateTime<Utc>>, D::Error> {
    Ok(lenient::or_none(input)?.map(|Time(time)| time))
}

/// A text in several languages, less those that are null.
pub fn names<'de, D: Deserializer<'de>>(input: D) -> Result<BTreeMap<Language, String>, D::Error> {
    let names: BTreeMap<Language, Option<String>> = lenient::or_default(input)?;
    Ok(names.into_iter().filter_map(|(language, name)| Some((language, name?))).collect())
}

/// The id in a write's receipt. Without one the write cannot be followed, so that is an error.
pub(crate) fn id<'de, D: Deserializer<'de>>(input: D) -> Result<String, D::Error> {
    let id = String::deserialize(input)?.trim().to_owned();
    if id.is_empty() { Err(D::Error::custom("the id is empty")) } else { Ok(id) }
}

/// A key or token. An empty one is an error.
pub(crate) fn secret<'de, D: Deserializer<'de>>(input: D) -> Result<Secret, D::Error> {
    let secret = Secret::deserialize(input)?;
    if secret.expose().is_empty() { Err(D::Error::custom("it is empty")) } else { Ok(secret) }
}

/// A time for a query.
pub fn iso(time: DateTime<Utc>) -> String {
    time.to_rfc3339_opts(SecondsFormat::AutoSi, true)
}

/// Texts that one installation sends as a list, and the other as a single text.
pub(crate) fn texts<'de, D: Deserializer<'de>>(input: D) -> Result<Vec<String>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged)]
    enum Texts {
        One(String),
        Many(Vec<String>),
    }

    Ok(match Option::deserialize(input)? {
        Some(Texts::One(text)) if !text.is_empty() => vec![text],
        Some(Texts::Many(texts)) => texts,
        _ => Vec::new(),
    })
}

/// The body of a request, as JSON that further fields can be added to.
pub fn to_json(
    system: &'static str,
    operation: &Operation,
    body: &impl Serialize,
) -> markirovka_core::Result<Value> {
    serde_json::to_value(body).map_err(|error| {
        local(system, operation, ErrorKind::Invalid, error.to_string()).with_source(error)
    })
}
