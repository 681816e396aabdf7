//! Readers for `#[serde(deserialize_with = "…")]` that only this catalog needs.

use std::{fmt, marker::PhantomData};

use chrono::{DateTime, NaiveDateTime, Utc};
use markirovka_core::Ntin;
use markirovka_http::lenient;
use serde::de::{
    Deserialize, Deserializer, MapAccess, SeqAccess, Visitor,
    value::{MapAccessDeserializer, SeqAccessDeserializer},
};

use crate::config::guesses;

/// A time, which the catalog writes with no zone. One that cannot be read is `None`.
pub(crate) fn time<'de, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<Option<DateTime<Utc>>, D::Error> {
    let text: Option<String> = lenient::option(deserializer)?;
    Ok(text.and_then(|text| parse_time(&text)))
}

fn parse_time(text: &str) -> Option<DateTime<Utc>> {
    if let Ok(zoned) = DateTime::parse_from_rfc3339(text) {
        return Some(zoned.to_utc());
    }
    let local = text.parse::<NaiveDateTime>().or_else(|_| {
        // Java leaves out the seconds when they are zero.
        NaiveDateTime::parse_from_str(text, "%Y-%m-%dT%H:%M")
    });
    Some(local.ok()?.checked_sub_signed(guesses::UTC_OFFSET)?.and_utc())
}

/// An NTIN. A text that is no NTIN is `None`, so that it cannot fail a page.
pub(crate) fn ntin<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Ntin>, D::Error> {
    let text: Option<String> = lenient::option(deserializer)?;
    Ok(text.and_then(|text| text.trim().parse().ok()))
}

/// A list where the specification has one object in the schema and an array in the example.
pub(crate) fn list<'de, D: Deserializer<'de>, T: Deserialize<'de>>(
    deserializer: D,
) -> Result<Vec<T>, D::Error> {
    let found = Option::<OneOrMany<T>>::deserialize(deserializer)?;
    Ok(found.map(|found| found.0).unwrap_or_default())
}

/// One object, or an array of them.
pub(crate) struct OneOrMany<T>(pub(crate) Vec<T>);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for OneOrMany<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(OneOrManyVisitor(PhantomData)).map(Self)
    }
}

struct OneOrManyVisitor<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for OneOrManyVisitor<T> {
    type Value = Vec<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object or an array")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<Vec<T>, A::Error> {
        Vec::deserialize(SeqAccessDeserializer::new(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, fields: A) -> Result<Vec<T>, A::Error> {
        Ok(vec![T::deserialize(MapAccessDeserializer::new(fields))?])
    }
}
