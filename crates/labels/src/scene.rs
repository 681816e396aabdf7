//! What a label shows, for every format to draw. All lengths are printer dots, from the top left corner.

use markirovka_core::{Error, Result};

use crate::{Symbol, font::Glyph};

pub(crate) const MM_PER_INCH: f64 = 25.4;

/// Modules of quiet zone on each side of a Data Matrix. The standard asks for one; labels shift in a printer.
pub(crate) const QUIET: u32 = 2;

/// The modules that Russia's operator recommends, in millimetres.
pub(crate) const SMALLEST_MODULE: f64 = 0.255;
pub(crate) const LARGEST_MODULE: f64 = 0.680;

/// In millimetres.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Size {
    pub(crate) width: f64,
    pub(crate) height: f64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Rect {
    pub(crate) x: u32,
    pub(crate) y: u32,
    pub(crate) width: u32,
    pub(crate) height: u32,
}

#[derive(Debug, Default)]
pub(crate) struct Scene {
    /// Bars, lines and the dark parts of pictures.
    pub(crate) rects: Vec<Rect>,
    pub(crate) lines: Vec<TextLine>,
    pub(crate) matrix: Option<(MatrixPlace, Symbol)>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct MatrixPlace {
    /// The first module's corner.
    pub(crate) x: u32,
    pub(crate) y: u32,
    pub(crate) module: u32,
    /// In modules.
    pub(crate) side: usize,
}

#[derive(Debug)]
pub(crate) struct TextLine {
    pub(crate) text: String,
    pub(crate) glyphs: Vec<Glyph>,
    pub(crate) x: f32,
    pub(crate) baseline: f32,
    /// The font's em.
    pub(crate) size: f32,
}

impl Rect {
    pub(crate) fn grown(&self, margin: u32) -> Self {
        let (x, y) = (self.x.saturating_sub(margin), self.y.saturating_sub(margin));
        let (right, bottom) = (self.x + self.width + margin, self.y + self.height + margin);
        Self { x, y, width: right - x, height: bottom - y }
    }

    pub(crate) fn overlaps(&self, other: &Self) -> bool {
        self.x < other.x + other.width
            && other.x < self.x + self.width
            && self.y < other.y + other.height
            && other.y < self.y + self.height
    }
}

pub(crate) fn dots(millimetres: f64, dpi: u32) -> u32 {
    exact_dots(millimetres, dpi).round() as u32
}

pub(crate) fn exact_dots(millimetres: f64, dpi: u32) -> f64 {
    millimetres * f64::from(dpi) / MM_PER_INCH
}

pub(crate) fn millimetres(dots: u32, dpi: u32) -> f64 {
    f64::from(dots) * MM_PER_INCH / f64::from(dpi)
}

/// The recommended modules, in whole dots.
pub(crate) fn modules(dpi: u32) -> std::ops::RangeInclusive<u32> {
    exact_dots(SMALLEST_MODULE, dpi).ceil() as u32..=exact_dots(LARGEST_MODULE, dpi) as u32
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
