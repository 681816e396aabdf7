//! The shapes of codes. Any of them may be followed by one measure, such as a weight in 3103.

/// One field of a code's tail: an application identifier and the length of its value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct TailField {
    pub(super) ai: &'static str,
    pub(super) length: usize,
}

impl TailField {
    pub(super) fn accepts(self, value: &str) -> bool {
        let numeric = self.ai.len() == 4;
        value.len() == self.length && (!numeric || value.bytes().all(|b| b.is_ascii_digit()))
    }
}

/// The shape of a code that has application identifiers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Layout {
    pub(super) serial: usize,
    pub(super) tail: &'static [TailField],
}

const KEY: TailField = TailField { ai: "91", length: 4 };
const SIGNATURE: TailField = TailField { ai: "92", length: 44 };
const LONG_SIGNATURE: TailField = TailField { ai: "92", length: 88 };
const CHECK: TailField = TailField { ai: "93", length: 4 };
const WIDE_CHECK: TailField = TailField { ai: "93", length: 8 };
const PRICE: TailField = TailField { ai: "8005", length: 6 };

// Named by their tail, and by the length of their serial.
pub(super) const SHORT_6: Layout = Layout { serial: 6, tail: &[CHECK] };
pub(super) const SHORT_7: Layout = Layout { serial: 7, tail: &[CHECK] };
pub(super) const SHORT_13: Layout = Layout { serial: 13, tail: &[CHECK] };
pub(super) const SHORT_20: Layout = Layout { serial: 20, tail: &[CHECK] };
pub(super) const LONG_6: Layout = Layout { serial: 6, tail: &[KEY, SIGNATURE] };
pub(super) const LONG_13: Layout = Layout { serial: 13, tail: &[KEY, SIGNATURE] };
pub(super) const LONG_20: Layout = Layout { serial: 20, tail: &[KEY, SIGNATURE] };
/// Shoes, and Kazakhstan's full code.
pub(super) const LONG_88: Layout = Layout { serial: 13, tail: &[KEY, LONG_SIGNATURE] };
/// A block of cigarettes.
pub(super) const BLOCK: Layout = Layout { serial: 7, tail: &[PRICE, CHECK] };
// These look like a short code with four stray characters, so they count only in their own group.
pub(super) const WIDE_7: Layout = Layout { serial: 7, tail: &[WIDE_CHECK] };
pub(super) const WIDE_13: Layout = Layout { serial: 13, tail: &[WIDE_CHECK] };

/// The layouts that are recognised with no group, the most common first.
pub(super) const LAYOUTS: &[Layout] =
    &[SHORT_13, LONG_13, SHORT_7, LONG_88, LONG_20, SHORT_6, BLOCK, LONG_6, SHORT_20];

pub(super) fn is_usual_serial(serial: &str) -> bool {
    LAYOUTS.iter().any(|layout| layout.serial == serial.len())
}

/// Whether `field` is one measure: an identifier from 3100 to 3695, and six digits.
pub(super) fn is_measure(field: &str) -> bool {
    matches!(field.as_bytes(), [b'3', b'1'..=b'6', _, b'0'..=b'5', _, _, _, _, _, _])
        && field.bytes().all(|byte| byte.is_ascii_digit())
}
