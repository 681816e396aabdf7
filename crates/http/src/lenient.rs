//! Tolerant readers for `#[serde(deserialize_with = "…")]`. None of them buffers a value.
//!
//! Use `#[serde(default, deserialize_with = "lenient::option")]` for a scalar that may be absent,
//! null, empty or of another JSON type, and `lenient::or_default` for a list that may be null.

use std::{fmt, marker::PhantomData};

use markirovka_core::{Country, Gtin, Tnved, text::scalar};
use rust_decimal::Decimal;
use serde::de::{Deserialize, Deserializer, Error, Visitor};

/// A value that services write as a string, a number or a boolean, as they please.
pub trait Scalar: Sized {
    /// What it should look like, for errors.
    const EXPECTED: &'static str;

    /// Reads it from its text.
    fn read(text: &str) -> Option<Self>;
}

macro_rules! scalars {
    ($($type:ty: $expected:literal => $read:expr;)+) => {$(
        impl Scalar for $type {
            const EXPECTED: &'static str = $expected;

            fn read(text: &str) -> Option<Self> {
                let read: fn(&str) -> Option<Self> = $read;
                read(text)
            }
        }
    )+};
}

scalars! {
    String: "a text" => |text| Some(text.to_owned());
    u32: "a whole number" => |text| text.trim().parse().ok();
    u64: "a whole number" => |text| text.trim().parse().ok();
    i32: "a whole number" => |text| text.trim().parse().ok();
    i64: "a whole number" => |text| text.trim().parse().ok();
    Decimal: "a number" => |text| text.trim().replace(',', ".").parse().ok();
    Gtin: "a GTIN" => |text| Gtin::from_unpadded(text.trim()).ok();
    Tnved: "a TN VED code" => |text| Tnved::from_unpadded(text.trim()).ok();
    Country: "a country" => |text| text.parse().ok();
    bool: "a flag" => |text| match text.trim() {
        "true" | "True" | "TRUE" | "1" => Some(true),
        "false" | "False" | "FALSE" | "0" | "" => Some(false),
        _ => None,
    };
}

/// A scalar that must be there.
pub fn value<'de, D: Deserializer<'de>, T: Scalar>(deserializer: D) -> Result<T, D::Error> {
    scalar(deserializer, read)?
}

/// A scalar that is `None` when null or empty, and an error when malformed.
pub fn option<'de, D: Deserializer<'de>, T: Scalar>(
    deserializer: D,
) -> Result<Option<T>, D::Error> {
    deserializer.deserialize_option(Optional { strict: true, value: PhantomData })
}

/// A scalar that is `None` when null, empty or malformed, so that it cannot fail a page.
pub fn or_none<'de, D: Deserializer<'de>, T: Scalar>(
    deserializer: D,
) -> Result<Option<T>, D::Error> {
    deserializer.deserialize_option(Optional { strict: false, value: PhantomData })
}

/// A flag that is false when null or empty.
pub fn flag<'de, D: Deserializer<'de>>(deserializer: D) -> Result<bool, D::Error> {
    option(deserializer).map(Option::unwrap_or_default)
}

/// Anything that is its default when null.
pub fn or_default<'de, D, T>(deserializer: D) -> Result<T, D::Error>
where
    D: Deserializer<'de>,
    T: Deserialize<'de> + Default,
{
    Option::deserialize(deserializer).map(Option::unwrap_or_default)
}

fn read<T: Scalar, E: Error>(text: &str) -> Result<T, E> {
    T::read(text).ok_or_else(|| E::custom(format_args!("{text:?} is not {}", T::EXPECTED)))
}

struct Optional<T> {
    strict: bool,
    value: PhantomData<T>,
}

impl<'de, T: Scalar> Visitor<'de> for Optional<T> {
    type Value = Option<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(T::EXPECTED)
    }

    fn visit_none<E: Error>(self) -> Result<Self::Value, E> {
        Ok(None)
    }

    fn visit_unit<E: Error>(self) -> Result<Self::Value, E> {
        Ok(None)
    }

    fn visit_some<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        scalar(deserializer, |text| match text {
            "" => Ok(None),
            _ if self.strict => read(text).map(Some),
            _ => Ok(T::read(text)),
        })?
    }
}
