use std::str::FromStr;

use serde_with::{DeserializeFromStr, SerializeDisplay};

use super::{InvalidValue, digits};
use crate::macros::as_text;

/// A customs commodity code (ТН ВЭД): all 10 digits, or a group of 4, 6 or 8.
///
/// Spaces and dots between the digits are ignored, as in `2201 10 110 0`.
#[derive(
    Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord, SerializeDisplay, DeserializeFromStr,
)]
pub struct Tnved(String);

as_text!(Tnved, |this| &this.0);

impl Tnved {
    /// Reads a code that was stored as a number and may have lost its leading zero.
    pub fn from_unpadded(text: &str) -> Result<Self, InvalidValue> {
        let lost_zero = matches!(text.len(), 3 | 9)
            && !text.starts_with('0')
            && text.bytes().all(|byte| byte.is_ascii_digit());
        if lost_zero { format!("0{text}").parse() } else { text.parse() }
    }

    /// The four-digit group.
    pub fn group(&self) -> Self {
        Self(self.0.chars().take(4).collect())
    }

    /// Whether all ten digits are given.
    pub fn is_full(&self) -> bool {
        self.0.len() == 10
    }
}

impl FromStr for Tnved {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        let plain: String = text.chars().filter(|c| !c.is_whitespace() && *c != '.').collect();
        digits::<10>("a TN VED code", &plain, &[4, 6, 8, 10])?;
        Ok(Self(plain))
    }
}
