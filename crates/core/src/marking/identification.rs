use std::{fmt, str::FromStr};

use serde_with::{DeserializeFromStr, SerializeDisplay};

use super::{
    CodeError, CodeFault, GS, MarkingCode, ProductGroup,
    layout::LAYOUTS,
    syntax::{self, Head, MAX_SERIAL, PACK_SERIAL_END, PACK_SERIAL_START, SERIAL_START},
    unwrap::unwrappings,
};
use crate::{Gtin, Sscc, macros::as_text};

/// A marking code without its tail (код идентификации, КИ): the name of one unit.
///
/// A full code does not parse as one; use [`MarkingCode::identification`].
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord, SerializeDisplay, DeserializeFromStr)]
pub struct IdentificationCode {
    text: Box<str>,
    gtin: Gtin,
    is_pack: bool,
}

as_text!(IdentificationCode, |this| &this.text);

impl IdentificationCode {
    pub(super) fn new(text: &str, gtin: Gtin, is_pack: bool) -> Self {
        Self { text: text.into(), gtin, is_pack }
    }

    /// Reads the unit's name from a scan of its full code, which is
    /// [repaired](MarkingCode::repair), or from an identification code whose serial has a known
    /// length.
    pub fn scanned(text: &str, group: Option<ProductGroup>) -> Result<Self, CodeError> {
        let error = match MarkingCode::repair(text, group) {
            Ok(repaired) => return Ok(repaired.code.identification()),
            Err(error) if error.fault() != CodeFault::CutShort => return Err(error),
            Err(error) => error,
        };
        let layouts = group.map_or(LAYOUTS, ProductGroup::layouts);
        let is_whole = |code: &Self| {
            code.is_pack || layouts.iter().any(|layout| layout.serial == code.serial().len())
        };
        let texts = unwrappings(text);
        let mut readings =
            texts.iter().filter_map(|unwrapped| unwrapped.text.parse().ok()).filter(is_whole);
        match (readings.next(), readings.next()) {
            (Some(only), None) => Ok(only),
            _ => Err(error),
        }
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

impl From<&MarkingCode> for IdentificationCode {
    fn from(code: &MarkingCode) -> Self {
        code.identification()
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
    /// Reads a scan of a box's SSCC, or whatever [`IdentificationCode::scanned`] reads.
    pub fn scanned(text: &str, group: Option<ProductGroup>) -> crate::Result<Self> {
        let shipping = unwrappings(text).iter().find_map(|unwrapped| {
            let number: String = unwrapped.text.split_whitespace().collect();
            is_sscc(&number).then(|| number.parse())
        });
        match shipping {
            Some(sscc) => Ok(Self::Shipping(sscc?)),
            None => Ok(Self::Marked(IdentificationCode::scanned(text, group)?)),
        }
    }
}

fn is_sscc(text: &str) -> bool {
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
