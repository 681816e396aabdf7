//! A GTIN as the server keeps it: a number, so that its leading zeros are lost.

use std::fmt;

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Deserialize, Eq, Ord, PartialEq, PartialOrd, Serialize)]
pub(super) struct Gtin(u64);

impl Gtin {
    /// Completes up to 13 digits with their check digit.
    pub(super) fn with_check_digit(body: u64) -> Self {
        let body = body % 10_000_000_000_000;
        let sum: u64 =
            (0..13).map(|at| body / 10u64.pow(at) % 10 * if at % 2 == 0 { 3 } else { 1 }).sum();
        Self(body * 10 + (10 - sum % 10) % 10)
    }

    pub(super) fn parse(text: &str) -> Option<Self> {
        let digits = (8..=14).contains(&text.len()) && text.bytes().all(|b| b.is_ascii_digit());
        let number: u64 = text.parse().ok().filter(|_| digits)?;
        Some(Self(number)).filter(|gtin| *gtin == Self::with_check_digit(number / 10))
    }

    pub(super) fn padded(self) -> String {
        format!("{:014}", self.0)
    }

    /// Whether GS1 Russia issued it.
    pub(super) fn is_russian(self) -> bool {
        self.0 / 100_000_000_000 % 100 == 46
    }
}

impl fmt::Display for Gtin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
