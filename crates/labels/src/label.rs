use markirovka_core::{MarkingCode, Result};

use crate::{Design, Fields, Form, Item, scene::Size};

/// The plain label: its size, and the resolution of the printer.
///
/// The symbol is as large as fits, with modules of 0.255 to 0.680 mm that are a whole number of
/// printer dots, and a quiet zone of two modules. A very small label gets modules of 0.254 mm, and one
/// too small for those and its text is refused.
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
        let item = Item::unit(code.clone(), 1);
        self.form(code, self.resolution())?.svg(&item)
    }

    /// The label of `code` as a black and white PNG, with a pixel for each dot.
    pub fn png(&self, code: &MarkingCode) -> Result<Vec<u8>> {
        let item = Item::unit(code.clone(), 1);
        self.form(code, self.resolution())?.png(&item)
    }

    /// The label of `code` in ZPL, from `^XA` to `^XZ`.
    pub fn zpl(&self, code: &MarkingCode) -> Result<String> {
        let item = Item::unit(code.clone(), 1);
        self.form(code, self.dpi.unwrap_or(203))?.zpl(&item)
    }

    pub(crate) fn form(&self, code: &MarkingCode, dpi: u32) -> Result<Form> {
        Design::from(*self).fill(&Fields::new(code.gtin()), dpi, &[Item::unit(code.clone(), 1)])
    }

    pub(crate) fn resolution(&self) -> u32 {
        self.dpi.unwrap_or(300)
    }
}
