/// Why a text is not a marking code.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum CodeFault {
    /// It does not begin with `01`, a GTIN and `21`, and is no tobacco pack code.
    #[error("not a marking code: expected 01, a GTIN and 21, or a 29-character pack code")]
    NotACode,
    /// The GTIN's check digit is wrong.
    #[error("the GTIN has a wrong check digit")]
    WrongCheckDigit,
    /// A character is outside GS1's 82.
    #[error("a character is outside the GS1 set")]
    InvalidCharacter,
    /// The end is missing.
    #[error("the code is cut short")]
    CutShort,
    /// A field is too long or too short.
    #[error("a field has the wrong length")]
    WrongLength,
    /// The fields make up no known layout.
    #[error("the fields fit no known layout")]
    UnknownLayout,
    /// The separator is there as the two letters `GS`, which are also legal in a serial.
    #[error("the separator was typed as the letters GS; set the scanner to send byte 29")]
    SeparatorTypedAsLetters,
    /// It can be read in more than one way.
    #[error("the code can be read in more than one way; give the product group, or scan it again")]
    Ambiguous,
    /// A full code stands where an identification code belongs.
    #[error("a full code stands where an identification code belongs")]
    UnexpectedTail,
    /// It was typed with Caps Lock on, so it names another unit.
    #[error("the letter case is swapped, as by Caps Lock; switch it off and scan again")]
    CapsLock,
    /// It begins with its GTIN and `21`.
    #[error(
        "the code has lost the 01 in front of its GTIN; if it is a tobacco pack's, give the product group"
    )]
    LacksPrefix,
    /// A separator stands between the GTIN and `21`.
    #[error("a separator stands after the GTIN, where a marking code has none")]
    SeparatorAfterGtin,
    /// `01` and the GTIN are followed by another field than `21`, as on a shipping label.
    #[error(
        "the GTIN is followed by another field than the serial (21), so this is no marking code"
    )]
    NoSerial,
    /// It has the form of an SSCC, and a wrong check digit.
    #[error("the SSCC has a wrong check digit")]
    WrongSsccCheckDigit,
    /// It is a product's plain barcode.
    #[error("this is a product's barcode (GTIN), not a marking code")]
    OnlyGtin,
    /// It is a number of no known kind.
    #[error(
        "this number is no marking code, and no SSCC, which has 18 digits, or 20 with 00 in front"
    )]
    OtherNumber,
}

/// Why a text is not a marking code, and where.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("{fault} (at character {position})")]
pub struct CodeError {
    fault: CodeFault,
    position: usize,
}

impl CodeError {
    /// Everything before a fault is ASCII, so a byte offset counts characters too.
    pub(super) fn at(fault: CodeFault, offset: usize) -> Self {
        Self { fault, position: offset.saturating_add(1) }
    }

    /// The cause.
    pub fn fault(&self) -> CodeFault {
        self.fault
    }

    /// The character at which it was found, counted from 1 in the code without its wrapping.
    pub fn position(&self) -> usize {
        self.position
    }
}

impl From<CodeError> for crate::Error {
    fn from(error: CodeError) -> Self {
        Self::invalid(error.to_string()).with_source(error)
    }
}
