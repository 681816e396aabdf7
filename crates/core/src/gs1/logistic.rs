use std::str::FromStr;

use super::{InvalidValue, ascii_id, checked_digits, digits};

ascii_id! {
    /// A Serial Shipping Container Code (КИТУ): 18 digits with a correct check digit.
    ///
    /// It also parses with its application identifier in front, as `00` or `(00)`.
    Sscc, 18
}

impl Sscc {
    /// The 20 digits of the barcode: `00`, then the number.
    pub fn with_ai(&self) -> String {
        format!("00{self}")
    }
}

impl FromStr for Sscc {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        let without_ai = text.strip_prefix("(00)").or_else(|| text.strip_prefix("00"));
        let number = without_ai.filter(|rest| rest.len() == 18).unwrap_or(text);
        checked_digits("an SSCC", number, &[18]).map(Self)
    }
}

ascii_id! {
    /// The 25-digit code under which a consignment is declared at customs (АИК).
    CustomsCode, 25
}

impl FromStr for CustomsCode {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        digits("a customs code", text, &[25]).map(Self)
    }
}
