//! Scans that need only name a unit or a package.

use super::{
    CodeError, CodeFault, IdentificationCode, MarkingCode, PackageCode, ProductGroup,
    identification::is_sscc, layout::LAYOUTS, unwrap::unwrappings,
};

impl IdentificationCode {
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
