use std::{fmt, str::FromStr};

use serde_with::{DeserializeFromStr, SerializeDisplay};

use super::{
    CodeError, CodeFault, GS,
    syntax::{self, Head, MAX_SERIAL, PACK_SERIAL_END, PACK_SERIAL_START, SERIAL_START},
};
use crate::{Gtin, Sscc, macros::as_text};

/// A marking code without its tail (код идентификации, КИ): the name of one unit.
///
/// A full code does not parse as one; use [`MarkingCode::identification`](crate::MarkingCode::identification).
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord, SerializeDisplay, DeserializeFromStr)]
pub struct IdentificationCode {
    text: Box<str>,
    gtin: Gtin,
    pub(super) is_pack: bool,
}

as_text!(IdentificationCode, |this| &this.text);

impl IdentificationCode {
    pub(super) fn new(text: &str, gtin: Gtin, is_pack: bool) -> Self {
        Self { text: text.into(), gtin, is_pack }
    }

    /// The product.
    pub fn gtin(&self) -> Gtin {
        self.gtin
    }

    /// The unit's serial number.
    pub fn serial(&self) -> &str {
        let start = if self.is_pack { PACK_SERIAL_START } else { SERIAL_START };
        self.text.get(start..).unwrap_or_default()
    }
}

impl FromStr for IdentificationCode {
    type Err = CodeError;

    fn from_str(text: &str) -> Result<Self, CodeError> {
        let Head { gtin, is_pack } = Head::read(text)?;
        syntax::check_characters(text)?;
        let (shortest, longest) = if is_pack {
            (PACK_SERIAL_END, PACK_SERIAL_END)
        } else {
            (SERIAL_START + 1, SERIAL_START + MAX_SERIAL)
        };
        if let Some(offset) = text.find(GS).or((text.len() > longest).then_some(longest)) {
            return Err(CodeError::at(CodeFault::UnexpectedTail, offset));
        }
        if text.len() < shortest {
            return Err(CodeError::at(CodeFault::CutShort, text.len()));
        }
        Ok(Self::new(text, gtin, is_pack))
    }
}

impl fmt::Debug for IdentificationCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "IdentificationCode({self})")
    }
}

/// The name of anything that can be packed or packed into. It prints as it stands in a barcode,
/// so an SSCC has `00` in front.
#[derive(
    Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord, SerializeDisplay, DeserializeFromStr,
)]
#[non_exhaustive]
pub enum PackageCode {
    /// A unit or group pack that bears a marking code.
    Marked(IdentificationCode),
    /// A box or pallet.
    Shipping(Sscc),
}

impl PackageCode {
    /// Its identification code, unless it is an SSCC.
    pub fn marked(&self) -> Option<&IdentificationCode> {
        match self {
            Self::Marked(code) => Some(code),
            Self::Shipping(_) => None,
        }
    }
}

pub(super) fn is_sscc(text: &str) -> bool {
    let is_number = text.bytes().all(|byte| byte.is_ascii_digit());
    text.starts_with("(00)")
        || (is_number && (text.len() == 18 || (text.len() == 20 && text.starts_with("00"))))
}

impl FromStr for PackageCode {
    type Err = crate::Error;

    fn from_str(text: &str) -> crate::Result<Self> {
        if is_sscc(text) {
            Ok(Self::Shipping(text.parse()?))
        } else {
            Ok(Self::Marked(text.parse()?))
        }
    }
}

impl fmt::Display for PackageCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Marked(code) => code.fmt(f),
            Self::Shipping(sscc) => sscc.with_ai().fmt(f),
        }
    }
}

impl From<IdentificationCode> for PackageCode {
    fn from(code: IdentificationCode) -> Self {
        Self::Marked(code)
    }
}

impl From<Sscc> for PackageCode {
    fn from(sscc: Sscc) -> Self {
        Self::Shipping(sscc)
    }
}
