//! How values are read from replies and written into requests.

use chrono::{DateTime, NaiveDateTime, SecondsFormat, Utc};
use markirovka_core::{Error, Result};
use markirovka_http::lenient::{self, Scalar};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error as _};

/// Declares the structs of replies. A field's type decides how tolerantly it is read: an optional
/// one may be absent, null or of another scalar type, and a bad identifier or time becomes `None`.
macro_rules! replies {
    ($($item:item)+) => {$(
        #[serde_with::apply(
            Option<bool> => #[serde(default, deserialize_with = "markirovka_http::lenient::option")],
            Option<u32> => #[serde(default, deserialize_with = "markirovka_http::lenient::or_none")],
            Option<u64> => #[serde(default, deserialize_with = "markirovka_http::lenient::or_none")],
            Option<i64> => #[serde(default, deserialize_with = "markirovka_http::lenient::option")],
            Option<String> => #[serde(default, deserialize_with = "markirovka_http::lenient::option")],
            Option<Gtin> => #[serde(default, deserialize_with = "markirovka_http::lenient::or_none")],
            Option<Tnved> => #[serde(default, deserialize_with = "markirovka_http::lenient::or_none")],
            Option<DateTime<Utc>> => #[serde(default, deserialize_with = "crate::wire::time")],
            Vec => #[serde(default, deserialize_with = "markirovka_http::lenient::or_default")],
        )]
        #[derive(Debug, Clone, PartialEq, serde::Deserialize)]
        #[serde(rename_all = "camelCase")]
        #[non_exhaustive]
        $item
    )+};
}

/// Declares the structs of requests, each with a builder. What is `None` or empty is left out.
macro_rules! requests {
    ($($item:item)+) => {$(
        #[serde_with::apply(
            Option => #[serde(skip_serializing_if = "Option::is_none")],
            Vec => #[serde(skip_serializing_if = "Vec::is_empty")] #[builder(default)],
            Fields => #[serde(skip_serializing_if = "Fields::is_empty")] #[builder(default)],
        )]
        #[derive(Debug, Clone, PartialEq, serde::Serialize, bon::Builder)]
        #[builder(on(String, into))]
        #[non_exhaustive]
        $item
    )+};
}

pub(crate) use replies;
pub(crate) use requests;

/// ISO 8601, or Unix time. The station counts milliseconds, but seconds for its blocks.
struct Time(DateTime<Utc>);

impl Scalar for Time {
    const EXPECTED: &'static str = "a time";

    fn read(text: &str) -> Option<Self> {
        /// As seconds this is beyond the year 5000, and as milliseconds it is in 1973.
        const FIRST_IN_MILLISECONDS: i64 = 100_000_000_000;
        let time = match text.parse::<i64>() {
            Ok(..=0) => None,
            Ok(count @ FIRST_IN_MILLISECONDS..) => DateTime::from_timestamp_millis(count),
            Ok(count) => DateTime::from_timestamp(count, 0),
            Err(_) => {
                text.parse().ok().or_else(|| Some(text.parse::<NaiveDateTime>().ok()?.and_utc()))
            }
        };
        time.map(Self)
    }
}

pub(crate) fn time<'de, D: Deserializer<'de>>(input: D) -> Result<Option<DateTime<Utc>>, D::Error> {
    Ok(lenient::or_none(input)?.map(|Time(time)| time))
}

/// An id without which a reply is of no use.
pub(crate) fn id<'de, D: Deserializer<'de>>(input: D) -> Result<String, D::Error> {
    let id = String::deserialize(input)?.trim().to_owned();
    if id.is_empty() { Err(D::Error::custom("the id is empty")) } else { Ok(id) }
}

/// A time as True API takes it.
pub(crate) fn iso(time: DateTime<Utc>) -> String {
    time.to_rfc3339_opts(SecondsFormat::Millis, true)
}

pub(crate) fn as_iso<S: Serializer>(time: &DateTime<Utc>, output: S) -> Result<S::Ok, S::Error> {
    output.serialize_str(&iso(*time))
}

pub(crate) fn to_json(value: &impl Serialize) -> Result<Vec<u8>> {
    serde_json::to_vec(value).map_err(unwritable)
}

pub(crate) fn unwritable(error: serde_json::Error) -> Error {
    Error::invalid("the request cannot be written as JSON").with_source(error)
}

/// Whether `text` is all digits, and has one of the `lengths`.
pub(crate) fn is_number(text: &str, lengths: &[usize]) -> bool {
    lengths.contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Refuses a request that has none of `what`, or more than `most`.
pub(crate) fn check_count(what: &str, count: usize, most: usize) -> Result<()> {
    if (1..=most).contains(&count) {
        return Ok(());
    }
    Err(Error::invalid(format!("one request takes 1 to {most} {what}, not {count}")))
}
