use std::{fmt, str::FromStr};

use serde::{Deserialize, Deserializer, de};
use serde_with::SerializeDisplay;

use super::{
    CodeError, CodeFault, GS, IdentificationCode,
    syntax::{self, Head, PACK_LENGTH, PACK_SERIAL_END, PACK_SERIAL_START, SERIAL_START},
};
use crate::{Gtin, macros::as_text};

/// A full marking code (код маркировки, КМ): GTIN, serial, and the tail that proves it genuine.
///
/// [`parse`](str::parse) accepts only a code that fits a known layout exactly.
/// [`repair`](Self::repair) reads what scanners and spreadsheets make of one, and
/// [`issued`](Self::issued) takes a service's word for it.
///
/// ```
/// # use markirovka_core::MarkingCode;
/// let code: MarkingCode = "0104609999000013215aB3dE6gH9jKm\u{1d}93Xy7z".parse()?;
/// assert_eq!(code.serial(), "5aB3dE6gH9jKm");
/// assert_eq!(code.identification().as_str(), "0104609999000013215aB3dE6gH9jKm");
/// # Ok::<(), markirovka_core::CodeError>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord, SerializeDisplay)]
pub struct MarkingCode {
    text: Box<str>,
    gtin: Gtin,
    is_pack: bool,
}

as_text!(MarkingCode, |this| &this.text);

impl MarkingCode {
    /// Takes a code that a service issued as it is, whatever its lengths and fields. It must only
    /// begin with a GTIN and a serial.
    pub fn issued(text: &str) -> Result<Self, CodeError> {
        let head = Head::read(text)?;
        let has_serial = if head.is_pack {
            text.is_ascii() && text.len() > PACK_SERIAL_END
        } else {
            !syntax::serial_and_tail(text).0.is_empty()
        };
        if !has_serial {
            return Err(CodeError::at(CodeFault::CutShort, text.len()));
        }
        Ok(Self::new(text, head))
    }

    fn new(text: &str, Head { gtin, is_pack }: Head) -> Self {
        Self { text: text.into(), gtin, is_pack }
    }

    /// The product.
    pub fn gtin(&self) -> Gtin {
        self.gtin
    }

    /// The unit's serial number.
    pub fn serial(&self) -> &str {
        if self.is_pack {
            self.text.get(PACK_SERIAL_START..PACK_SERIAL_END).unwrap_or_default()
        } else {
            syntax::serial_and_tail(&self.text).0
        }
    }

    /// The code without its tail. Two codes are the same unit when this is equal.
    pub fn identification(&self) -> IdentificationCode {
        let start = if self.is_pack { PACK_SERIAL_START } else { SERIAL_START };
        let text = self.text.get(..start + self.serial().len()).unwrap_or_default();
        IdentificationCode::new(text, self.gtin, self.is_pack)
    }

    /// Whether it is a tobacco pack's code, which has no application identifiers and no FNC1.
    pub fn is_tobacco_pack(&self) -> bool {
        self.is_pack
    }

    /// The top retail price in kopecks, for a tobacco pack that is known to be Russian. An Uzbek
    /// pack has part of its check value in that place.
    pub fn russian_pack_price(&self) -> Option<u32> {
        const DIGITS: &str =
            "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789!\"%&'*+-./_,:;=<>?";
        let price = self.text.get(PACK_SERIAL_END..PACK_SERIAL_END + 4).filter(|_| self.is_pack)?;
        price.chars().try_fold(0, |sum, digit| Some(sum * 80 + DIGITS.find(digit)? as u32))
    }
}

impl FromStr for MarkingCode {
    type Err = CodeError;

    fn from_str(text: &str) -> Result<Self, CodeError> {
        let head = Head::read(text)?;
        let separators = syntax::count_separators(text)?;
        if head.is_pack {
            if let Some(offset) = text.find(GS) {
                return Err(CodeError::at(CodeFault::InvalidCharacter, offset));
            }
            if text.len() < PACK_LENGTH {
                return Err(CodeError::at(CodeFault::CutShort, text.len()));
            }
        } else if !syntax::fits_a_layout(text, separators) {
            syntax::check_fields(text)?;
            return Err(CodeError::at(CodeFault::UnknownLayout, SERIAL_START));
        }
        Ok(Self::new(text, head))
    }
}

impl From<&MarkingCode> for IdentificationCode {
    fn from(code: &MarkingCode) -> Self {
        code.identification()
    }
}

impl fmt::Debug for MarkingCode {
    /// Leaves out the tail: whoever has it can print the code.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "MarkingCode({}…)", self.identification())
    }
}

impl<'de> Deserialize<'de> for MarkingCode {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        crate::text::scalar(deserializer, Self::issued)?.map_err(de::Error::custom)
    }
}
