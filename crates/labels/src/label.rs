use markirovka_core::{MarkingCode, Result};

use crate::layout::{Layout, Size};

/// The size of a label, and the resolution of the printer.
///
/// The symbol is as large as fits, with modules of at least 0.254 mm and a whole number of printer
/// dots, and a quiet zone of two modules. A label too small for that and its text is refused.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Label {
    pub(crate) size: Size,
    dpi: Option<u32>,
}

impl Default for Label {
    /// 40 by 30 millimetres.
    fn default() -> Self {
        Self::new(40.0, 30.0)
    }
}

impl Label {
    /// A label of this width and height, in millimetres.
    pub fn new(width: f64, height: f64) -> Self {
        Self { size: Size { width, height }, dpi: None }
    }

    /// Sets the printer's dots per inch. The default is 300, and for ZPL 203.
    #[must_use]
    pub fn dpi(self, dpi: u32) -> Self {
        Self { dpi: Some(dpi), ..self }
    }

    /// The label of `code` as an SVG document.
    pub fn svg(&self, code: &MarkingCode) -> Result<String> {
        Ok(crate::svg::draw(&self.lay_out(code)?))
    }

    /// The label of `code` as a black and white PNG, with a pixel for each dot.
    pub fn png(&self, code: &MarkingCode) -> Result<Vec<u8>> {
        crate::png::draw(&self.lay_out(code)?)
    }

    /// The label of `code` in ZPL, from `^XA` to `^XZ`.
    pub fn zpl(&self, code: &MarkingCode) -> Result<String> {
        Ok(crate::zpl::draw(&Layout::new(self.size, self.dpi.unwrap_or(203), code)?, code))
    }

    pub(crate) fn lay_out(&self, code: &MarkingCode) -> Result<Layout> {
        Layout::new(self.size, self.resolution(), code)
    }

    pub(crate) fn resolution(&self) -> u32 {
        self.dpi.unwrap_or(300)
    }
}
