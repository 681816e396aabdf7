use std::str::FromStr;

use super::{InvalidValue, ascii_id, check_digit, checked_digits, digits};

const WHAT: &str = "a GTIN";

ascii_id! {
    /// A Global Trade Item Number (код товара, штрихкод) with a correct check digit.
    ///
    /// The 8, 12, 13 and 14-digit forms of one number are equal, and print as 14 digits.
    ///
    /// ```
    /// # use markirovka_core::Gtin;
    /// let gtin: Gtin = "4609999000013".parse()?;
    /// assert_eq!(gtin.as_str(), "04609999000013");
    /// assert!("4609999000014".parse::<Gtin>().is_err());
    /// # Ok::<(), markirovka_core::InvalidValue>(())
    /// ```
    Gtin, 14
}

impl Gtin {
    /// Reads a GTIN that was stored as a number and may have lost leading zeros.
    pub fn from_unpadded(text: &str) -> Result<Self, InvalidValue> {
        match text.len() {
            7 | 9..=11 => Self::checked(text, &[text.len()]),
            _ => text.parse(),
        }
    }

    /// Appends the check digit to the 7, 11, 12 or 13 digits of `body`.
    pub fn with_check_digit(body: &str) -> Result<Self, InvalidValue> {
        let padded: [u8; 13] = digits("the body of a GTIN", body, &[7, 11, 12, 13])?;
        format!("{body}{}", check_digit(&padded) as char).parse()
    }

    /// The shortest standard form: 8, 12, 13 or 14 digits.
    pub fn shortest(&self) -> &str {
        let text = self.as_str();
        ["000000", "00", "0"].iter().find_map(|zeros| text.strip_prefix(zeros)).unwrap_or(text)
    }

    /// For the code parser, which has its own errors and must not allocate.
    #[inline(always)]
    pub(crate) fn from_digits(digits: [u8; 14]) -> Option<Self> {
        let [body @ .., last] = digits;
        (check_digit(&body) == last && body != [b'0'; 13]).then_some(Self(digits))
    }

    fn checked(text: &str, lengths: &[usize]) -> Result<Self, InvalidValue> {
        Self::from_digits(checked_digits(WHAT, text, lengths)?)
            .ok_or_else(|| InvalidValue::new(WHAT, text, "it is all zeros"))
    }
}

impl FromStr for Gtin {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        Self::checked(text, &[8, 12, 13, 14])
    }
}
