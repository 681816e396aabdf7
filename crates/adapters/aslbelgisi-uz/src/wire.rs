//! How values are read from replies and written into requests.

use std::collections::BTreeMap;

use chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime, SecondsFormat, Utc};
use markirovka_core::{Language, Secret};
use markirovka_http::lenient::{self, Scalar};
use serde::{Deserialize, Deserializer, de::Error};

/// Declares the structs of replies. A field's type decides how tolerantly it is read: an optional
/// one may be absent, null or of another scalar type, and a bad identifier or time becomes `None`.
macro_rules! replies {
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
            Option<DateTime<Utc>> => #[serde(default, deserialize_with = "crate::wire::time")],
            Vec => #[serde(default, deserialize_with = "markirovka_http::lenient::or_default")],
            Names => #[serde(default, deserialize_with = "crate::wire::names")],
        )]
        #[derive(Debug, Clone, PartialEq, serde::Deserialize)]
        #[serde(rename_all = "camelCase")]
        #[non_exhaustive]
        $item
    )+};
}

/// Declares the structs of request bodies. Fields that are `None` are left out.
macro_rules! requests {
    ($($item:item)+) => {$(
        #[serde_with::skip_serializing_none]
        #[derive(Debug, Clone, PartialEq, serde::Serialize)]
        #[serde(rename_all = "camelCase")]
        #[non_exhaustive]
        $item
    )+};
}

pub(crate) use replies;
pub(crate) use requests;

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

pub(crate) fn time<'de, D: Deserializer<'de>>(input: D) -> Result<Option<DateTime<Utc>>, D::Error> {
    Ok(lenient::or_none(input)?.map(|Time(time)| time))
}

pub(crate) fn names<'de, D: Deserializer<'de>>(
    input: D,
) -> Result<BTreeMap<Language, String>, D::Error> {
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
pub(crate) fn iso(time: DateTime<Utc>) -> String {
    time.to_rfc3339_opts(SecondsFormat::AutoSi, true)
}
