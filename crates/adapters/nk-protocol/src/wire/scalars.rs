//! Plain values as the server writes them.

use chrono::NaiveDate;
use markirovka_http::lenient::Scalar;
use rust_decimal::Decimal;

use super::{Shape, Wire};

impl Wire for String {
    fn absent() -> Option<Self> {
        Some(Self::new())
    }

    fn from_text(text: &str) -> Option<Self> {
        Some(text.to_owned())
    }
}

impl Wire for bool {
    const SHAPE: Shape = Shape::Flag;

    fn absent() -> Option<Self> {
        Some(false)
    }

    fn from_text(text: &str) -> Option<Self> {
        Self::read(text)
    }
}

macro_rules! whole_numbers {
    ($($type:ty),+) => {$(
        impl Wire for $type {
            fn from_text(text: &str) -> Option<Self> {
                text.trim().parse().ok()
            }

            fn from_number(number: u64) -> Option<Self> {
                number.try_into().ok()
            }
        }
    )+};
}

whole_numbers!(u32, u64, usize, i64);

impl Wire for Decimal {
    fn from_text(text: &str) -> Option<Self> {
        Self::read(text)
    }
}

impl Wire for NaiveDate {
    fn from_text(text: &str) -> Option<Self> {
        let day = |layout| Some(Self::parse_and_remainder(text.trim(), layout).ok()?.0);
        day("%Y-%m-%d").or_else(|| day("%d.%m.%Y"))
    }
}
