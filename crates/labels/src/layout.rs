//! Where the symbol and the text stand. All lengths are printer dots, from the top left corner.

use markirovka_core::{Error, MarkingCode, Result};

use crate::Symbol;

pub(crate) const MM_PER_INCH: f64 = 25.4;

/// Modules of quiet zone on each side. The standard asks for one; labels shift in a printer.
const QUIET: u32 = 2;
const LARGEST_MODULE_MM: f64 = 1.0;
const SMALLEST_PITCH_MM: f64 = 0.65;
const LARGEST_PITCH_MM: f64 = 1.7;

/// In millimetres.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Size {
    pub(crate) width: f64,
    pub(crate) height: f64,
}

pub(crate) struct Layout {
    pub(crate) dpi: u32,
    pub(crate) width: u32,
    pub(crate) height: u32,
    pub(crate) symbol: Symbol,
    pub(crate) symbol_at: (u32, u32),
    pub(crate) module: u32,
    /// The GTIN and the serial, in printable ASCII.
    pub(crate) lines: [String; 2],
    pub(crate) text_at: (u32, u32),
    /// The width of a character. A line is twice as high.
    pub(crate) pitch: u32,
}

/// One way to share the label between the symbol and the text.
#[derive(Clone, Copy)]
struct Arrangement {
    module: u32,
    pitch: u32,
    side_by_side: bool,
}

pub(crate) fn check_size(size: Size, dpi: u32) -> Result<()> {
    if ![size.width, size.height].iter().all(|side| (1.0..=300.0).contains(side)) {
        return Err(Error::invalid("a label's sides must be 1 to 300 mm"));
    }
    if !(100..=1200).contains(&dpi) {
        return Err(Error::invalid("the resolution must be 100 to 1200 dpi"));
    }
    Ok(())
}

pub(crate) fn dots(millimetres: f64, dpi: u32) -> u32 {
    (millimetres * f64::from(dpi) / MM_PER_INCH).round() as u32
}

impl Layout {
    pub(crate) fn new(size: Size, dpi: u32, code: &MarkingCode) -> Result<Self> {
        check_size(size, dpi)?;
        let symbol = Symbol::encode(code)?;
        let serial = code.serial().replace(|c: char| !c.is_ascii_graphic(), "?");
        let lines = [format!("(01){}", code.gtin()), format!("(21){serial}")];
        let characters = lines.iter().map(String::len).max().unwrap_or(0) as u32 + 1;
        let (width, height) = (dots(size.width, dpi), dots(size.height, dpi));
        let modules = symbol.size() as u32 + 2 * QUIET;
        let smallest_module = dpi.div_ceil(100);
        let smallest_pitch = dots(SMALLEST_PITCH_MM, dpi).max(5);

        let arrange = |side_by_side| {
            // The text is given a fair size if the symbol can spare it, and then what is left over.
            let with_pitch = |pitch: u32| {
                let (room, is_wide_enough) = if side_by_side {
                    (width.checked_sub(characters * pitch)?.min(height), height >= 5 * pitch)
                } else {
                    (height.checked_sub(5 * pitch)?.min(width), width >= characters * pitch)
                };
                let module = (room / modules).min(dots(LARGEST_MODULE_MM, dpi));
                (is_wide_enough && module >= smallest_module).then_some(Arrangement {
                    module,
                    pitch,
                    side_by_side,
                })
            };
            let fair_pitch = dots(1.0, dpi).max(smallest_pitch);
            let fair = (smallest_pitch..=fair_pitch).rev().find_map(with_pitch)?;
            let larger = (fair.pitch..=dots(LARGEST_PITCH_MM, dpi)).rev().filter_map(with_pitch);
            larger.into_iter().find(|larger| larger.module == fair.module).or(Some(fair))
        };
        let best =
            [true, false].into_iter().filter_map(arrange).max_by_key(|way| (way.module, way.pitch));
        let Some(Arrangement { module, pitch, side_by_side }) = best else {
            let millimetres = |dots: u32| (f64::from(dots) * MM_PER_INCH / f64::from(dpi)).ceil();
            let square = modules * smallest_module;
            return Err(Error::invalid(format!(
                "a {} x {} mm label is too small for a {side}x{side} symbol and its text at {dpi} dpi; \
                 {} x {} mm would do",
                size.width,
                size.height,
                millimetres(square.max(characters * smallest_pitch)),
                millimetres(square + 5 * smallest_pitch),
                side = symbol.size(),
            )));
        };

        let (square, text_width) = (modules * module, characters * pitch);
        let (square_at, text_at) = if side_by_side {
            let left = (width - square - text_width) / 2;
            ((left, (height - square) / 2), (left + square, (height - 4 * pitch) / 2))
        } else {
            let top = (height - square - 5 * pitch) / 2;
            (((width - square) / 2, top), ((width - text_width + pitch) / 2, top + square))
        };
        let symbol_at = (square_at.0 + QUIET * module, square_at.1 + QUIET * module);
        Ok(Self { dpi, width, height, symbol, symbol_at, module, lines, text_at, pitch })
    }

    /// Each line of text, with the top of its box.
    pub(crate) fn text(&self) -> impl Iterator<Item = (&str, u32)> {
        (0..)
            .zip(&self.lines)
            .map(|(number, line)| (line.as_str(), self.text_at.1 + number * 2 * self.pitch))
    }

    /// The size of a monospaced font whose characters are one pitch wide.
    pub(crate) fn font_size(&self) -> f32 {
        self.pitch as f32 / 0.6
    }

    /// The distance from the top of a line's box to its baseline.
    pub(crate) fn ascent(&self) -> u32 {
        self.pitch * 3 / 2
    }
}
