use std::str::FromStr;

use super::{InvalidValue, ascii_id, checked_digits};

const WHAT: &str = "an NTIN";

ascii_id! {
    /// A national product number (NTIN, национальный код товара): 13 digits that begin with `02`.
    ///
    /// It has the check digit of a GTIN, and is a type of its own so that it never passes for one.
    ///
    /// ```
    /// # use markirovka_core::Ntin;
    /// assert!("0200000000011".parse::<Ntin>().is_ok());
    /// assert!("4609999000013".parse::<Ntin>().is_err());
    /// ```
    Ntin, 13
}

impl FromStr for Ntin {
    type Err = InvalidValue;

    /// A spreadsheet drops the leading zero, so 12 digits are read too.
    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        let digits: [u8; 13] = checked_digits(WHAT, text, &[12, 13])?;
        if !digits.starts_with(b"02") {
            return Err(InvalidValue::new(WHAT, text, "it does not begin with 02"));
        }
        Ok(Self(digits))
    }
}
