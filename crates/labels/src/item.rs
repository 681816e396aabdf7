use markirovka_core::{Gtin, MarkingCode, Result, Sscc};

/// What one label is for: a unit or a box, with its running number in the job.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Item {
    pub(crate) mark: Mark,
    pub(crate) number: u64,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Mark {
    Unit(MarkingCode),
    Box { sscc: Sscc, quantity: u32 },
}

impl Item {
    /// The unit that bears `code`.
    pub fn unit(code: MarkingCode, number: u64) -> Self {
        Self { mark: Mark::Unit(code), number }
    }

    /// The box `sscc`, which holds `quantity` units.
    pub fn package(sscc: Sscc, quantity: u32, number: u64) -> Self {
        Self { mark: Mark::Box { sscc, quantity }, number }
    }

    /// A unit for a preview, whose code no service has issued. It has the layout of `like`, or else
    /// that of clothes.
    pub fn made_up(gtin: Gtin, like: Option<&MarkingCode>, number: u64) -> Result<Self> {
        let serial =
            |length: usize| format!("X{number:0>width$}", width = length.saturating_sub(1));
        let text = match like {
            Some(code) if code.is_tobacco_pack() => format!("{gtin}{}SAMPLExx", serial(7)),
            Some(code) => {
                let mut text = format!("01{gtin}21{}", serial(code.serial().len()));
                for field in code.as_str().split('\u{1d}').skip(1) {
                    match field.split_at_checked(2) {
                        Some((ai @ ("91" | "92" | "93"), value)) => {
                            text += &format!("\u{1d}{ai}{}", "x".repeat(value.len()))
                        }
                        _ => text += &format!("\u{1d}{field}"),
                    }
                }
                text
            }
            None => format!("01{gtin}21{}\u{1d}91xxxx\u{1d}92{}", serial(13), "x".repeat(44)),
        };
        Ok(Self::unit(MarkingCode::issued(&text)?, number))
    }

    /// The marking code, unless it is a box.
    pub fn code(&self) -> Option<&MarkingCode> {
        match &self.mark {
            Mark::Unit(code) => Some(code),
            Mark::Box { .. } => None,
        }
    }
}
