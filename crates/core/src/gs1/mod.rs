//! Validated identifiers.

mod country;
mod gtin;
mod logistic;
mod ntin;
mod tnved;

pub use country::Country;
pub use gtin::Gtin;
pub use logistic::{CustomsCode, Sscc};
pub use ntin::Ntin;
pub use tnved::Tnved;

/// Why a text is not the identifier that it should be.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{text:?} is not {what}: {cause}")]
pub struct InvalidValue {
    what: &'static str,
    text: String,
    cause: String,
}

impl InvalidValue {
    pub(crate) fn new(what: &'static str, text: &str, cause: impl Into<String>) -> Self {
        Self { what, text: text.chars().take(60).collect(), cause: cause.into() }
    }
}

impl From<InvalidValue> for crate::Error {
    fn from(error: InvalidValue) -> Self {
        Self::invalid(error.to_string()).with_source(error)
    }
}

/// The GS1 check digit, as an ASCII byte, that follows the ASCII digits of `body`.
pub(crate) fn check_digit(body: &[u8]) -> u8 {
    let mut sum = 0;
    for (place, digit) in body.iter().rev().enumerate() {
        let weight = if place % 2 == 0 { 3 } else { 1 };
        sum += u32::from(digit & 0x0f) * weight;
    }
    b'0' + ((10 - sum % 10) % 10) as u8
}

/// The ASCII digits of `text`, padded with zeros in front, if it has one of the `lengths`.
fn digits<const N: usize>(
    what: &'static str,
    text: &str,
    lengths: &[usize],
) -> Result<[u8; N], InvalidValue> {
    if let Some(stray) = text.chars().find(|c| !c.is_ascii_digit()) {
        return Err(InvalidValue::new(what, text, format!("{stray:?} is not a digit")));
    }
    if !lengths.contains(&text.len()) {
        let lengths: Vec<_> = lengths.iter().map(usize::to_string).collect();
        let cause = format!("it has {} digits, not {}", text.len(), lengths.join(" or "));
        return Err(InvalidValue::new(what, text, cause));
    }
    let mut padded = [b'0'; N];
    for (slot, digit) in padded.iter_mut().rev().zip(text.bytes().rev()) {
        *slot = digit;
    }
    Ok(padded)
}

/// As [`digits`], for a number that ends in a GS1 check digit.
fn checked_digits<const N: usize>(
    what: &'static str,
    text: &str,
    lengths: &[usize],
) -> Result<[u8; N], InvalidValue> {
    let padded: [u8; N] = digits(what, text, lengths)?;
    match padded.split_last().map(|(last, body)| (*last, check_digit(body))) {
        Some((last, expected)) if last != expected => {
            let cause = format!("the check digit is {}, not {}", last as char, expected as char);
            Err(InvalidValue::new(what, text, cause))
        }
        _ => Ok(padded),
    }
}

/// Declares an identifier held as a fixed number of ASCII bytes.
macro_rules! ascii_id {
    ($(#[$meta:meta])* $name:ident, $length:literal) => {
        $(#[$meta])*
        #[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[derive(serde_with::SerializeDisplay, serde_with::DeserializeFromStr)]
        pub struct $name([u8; $length]);

        $crate::macros::as_text!($name, |this| str::from_utf8(&this.0).unwrap_or_default());

        impl std::fmt::Debug for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                write!(f, "{}({self})", stringify!($name))
            }
        }
    };
}
use ascii_id;
