//! Scans that need only name a unit or a package.

use super::{
    CodeError, CodeFault, CodeWarning, GS, IdentificationCode, MarkingCode, PackageCode,
    ProductGroup,
    diagnosis::without_brackets,
    identification::is_sscc,
    layout::{BLOCK, is_usual_serial},
    syntax::SERIAL_START,
    unwrap::{restore_spellings, unwrappings},
};

impl IdentificationCode {
    /// Reads the unit's name from a scan of its full code, which is
    /// [repaired](MarkingCode::repair), or from an identification code whose serial has a known
    /// length. A scan that may name another unit than its label does is refused.
    pub fn scanned(text: &str, group: Option<ProductGroup>) -> Result<Self, CodeError> {
        let error = match MarkingCode::repair(text, group) {
            Ok(read) if read.warnings.contains(&CodeWarning::CapsLock) => {
                return Err(CodeError::at(CodeFault::CapsLock, SERIAL_START));
            }
            Ok(read) if read.warnings.contains(&CodeWarning::MayLackPrefix) => {
                return Err(CodeError::at(CodeFault::LacksPrefix, 0));
            }
            Ok(read) => return Ok(read.code.identification()),
            Err(error) if error.fault() != CodeFault::CutShort => return Err(error),
            Err(error) => error,
        };
        only_reading(text, |code| code.fits(group)).ok_or(error)
    }

    /// As [`scanned`](Self::scanned), for a list that is known to hold identification codes. A text
    /// that is one is taken as it is, even if it could also be a damaged full code, and so is a serial
    /// of an [unusual length](Self::has_usual_length).
    pub fn listed(text: &str, group: Option<ProductGroup>) -> Result<Self, CodeError> {
        let is_plain = |code: &Self| restore_spellings(code.serial()) == code.serial();
        if let Some(code) = only_reading(text, |code| code.fits(group) && is_plain(code)) {
            return Ok(code);
        }
        Self::scanned(text, group).or_else(|error| match error.fault() {
            CodeFault::CutShort => only_reading(text, |_| true).ok_or(error),
            _ => Err(error),
        })
    }

    /// Whether its serial is as long as that of some known layout.
    pub fn has_usual_length(&self) -> bool {
        self.is_pack || is_usual_serial(self.serial())
    }

    fn fits(&self, group: Option<ProductGroup>) -> bool {
        match group {
            Some(group) if !self.is_pack => {
                group.layouts().iter().any(|it| it.serial == self.serial().len())
            }
            _ => self.has_usual_length(),
        }
    }
}

/// The one identification code that `text` can be a wrapping of.
fn only_reading(
    text: &str,
    is_wanted: impl Fn(&IdentificationCode) -> bool,
) -> Option<IdentificationCode> {
    let texts = unwrappings(text);
    let readings =
        texts.iter().filter_map(|it| without_price(&without_brackets(&it.text)).parse().ok());
    let mut readings = readings.filter(is_wanted);
    let first = readings.next()?;
    readings.all(|other| other == first).then_some(first)
}

/// Lists give a block of cigarettes with its price.
fn without_price(text: &str) -> &str {
    let Some((unit, tail)) = text.split_at_checked(SERIAL_START + BLOCK.serial) else {
        return text;
    };
    let price = tail.trim_start_matches(GS).strip_prefix("8005");
    let is_price =
        price.is_some_and(|it| it.len() == 6 && it.bytes().all(|byte| byte.is_ascii_digit()));
    if is_price { unit } else { text }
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
