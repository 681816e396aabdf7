use std::str::FromStr;

use super::{InvalidValue, ascii_id, check_digit, checked_digits, digits};

ascii_id! {
    /// A Serial Shipping Container Code (КИТУ): 18 digits with a correct check digit.
    ///
    /// It also parses with its application identifier in front, as `00` or `(00)`.
    Sscc, 18
}

impl Sscc {
    /// Appends the check digit to the 17 digits of `body`.
    pub fn with_check_digit(body: &str) -> Result<Self, InvalidValue> {
        let padded: [u8; 17] = digits("the body of an SSCC", body, &[17])?;
        format!("{body}{}", check_digit(&padded) as char).parse()
    }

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
