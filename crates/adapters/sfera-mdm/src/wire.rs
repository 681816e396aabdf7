//! How Sfera writes dates, times, flags and lists.

use chrono::{DateTime, Datelike, NaiveDate, NaiveDateTime, NaiveTime, Utc};
use markirovka_http::lenient::{Scalar, or_none};
use serde::{Deserialize, Deserializer, Serializer, ser::Error};
use serde_json::value::RawValue;
use uuid::Uuid;

use crate::config::guesses::ZONE;

pub(crate) const DAY: &str = "%d.%m.%Y";
const TIME: &str = "%d.%m.%Y %H:%M:%S";

/// A time as it was written, and the instant that it means.
struct WrittenTime {
    local: NaiveDateTime,
    instant: Option<DateTime<Utc>>,
}

impl Scalar for WrittenTime {
    const EXPECTED: &'static str = "a date";

    fn read(text: &str) -> Option<Self> {
        let text = text.trim();
        if let Ok(time) = DateTime::parse_from_rfc3339(text) {
            return Some(Self { local: time.naive_local(), instant: Some(time.to_utc()) });
        }
        // chrono would take the 19 of 01.07.19 for a year of the first century.
        let local = read_local_time(text).filter(|time| has_four_digits(time.year()))?;
        let instant = local.and_local_timezone(ZONE).earliest().map(|time| time.to_utc());
        Some(Self { local, instant })
    }
}

fn read_local_time(text: &str) -> Option<NaiveDateTime> {
    for format in [TIME, "%d.%m.%Y %H:%M", "%Y-%m-%dT%H:%M:%S%.f"] {
        if let Ok(time) = NaiveDateTime::parse_from_str(text, format) {
            return Some(time);
        }
    }
    for format in [DAY, "%Y-%m-%d"] {
        if let Ok(day) = NaiveDate::parse_from_str(text, format) {
            return Some(day.and_time(NaiveTime::MIN));
        }
    }
    None
}

pub(crate) fn has_four_digits(year: i32) -> bool {
    (1000..=9999).contains(&year)
}

pub(crate) fn read_day(text: &str) -> Option<NaiveDate> {
    WrittenTime::read(text).map(|time| time.local.date())
}

pub(crate) fn day<'de, D: Deserializer<'de>>(from: D) -> Result<Option<NaiveDate>, D::Error> {
    Ok(or_none(from)?.map(|time: WrittenTime| time.local.date()))
}

pub(crate) fn time<'de, D: Deserializer<'de>>(from: D) -> Result<Option<DateTime<Utc>>, D::Error> {
    Ok(or_none(from)?.and_then(|time: WrittenTime| time.instant))
}

pub(crate) fn uuid<'de, D: Deserializer<'de>>(from: D) -> Result<Option<Uuid>, D::Error> {
    Ok(or_none(from)?.and_then(|text: String| text.trim().parse().ok()))
}

pub(crate) fn uuids<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<Uuid>, D::Error> {
    let list: String = or_none(from)?.unwrap_or_default();
    Ok(split(&list).filter_map(|text| text.parse().ok()).collect())
}

/// A string as it is, and anything else as its JSON.
pub(crate) fn any_text<'de, D: Deserializer<'de>>(from: D) -> Result<Option<String>, D::Error> {
    let raw = Option::<Box<RawValue>>::deserialize(from)?;
    Ok(raw.map(|raw| serde_json::from_str(raw.get()).unwrap_or_else(|_| raw.get().to_owned())))
}

/// The items of a list that is written as one text.
pub(crate) fn split(list: &str) -> impl Iterator<Item = &str> {
    list.split(';').map(str::trim).filter(|item| !item.is_empty())
}

pub(crate) fn write_flag<S: Serializer>(
    flag: &(impl Copy + Into<Option<bool>>),
    to: S,
) -> Result<S::Ok, S::Error> {
    to.serialize_u8(u8::from((*flag).into() == Some(true)))
}

pub(crate) fn write_day<S: Serializer>(day: &Option<NaiveDate>, to: S) -> Result<S::Ok, S::Error> {
    match day {
        Some(day) if has_four_digits(day.year()) => to.collect_str(&day.format(DAY)),
        Some(day) => Err(S::Error::custom(format_args!("the year of {day} is out of range"))),
        None => to.serialize_none(),
    }
}

pub(crate) fn write_time<S: Serializer>(time: &DateTime<Utc>, to: S) -> Result<S::Ok, S::Error> {
    let local = time.with_timezone(&ZONE);
    if !has_four_digits(local.year()) {
        return Err(S::Error::custom(format_args!("the year of {time} is out of range")));
    }
    to.collect_str(&local.format(TIME))
}
