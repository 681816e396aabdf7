//! The request of `image`.

use markirovka_core::setters;

/// A picture of the catalog's, and the size to bring it to.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ImageQuery {
    /// Its address, as a card gives it.
    pub url: String,
    /// The width in pixels, from 100 to 1,000.
    pub width: u32,
    /// The height in pixels, from 100 to 1,000.
    pub height: u32,
    /// Whether it is padded with white to exactly that size, as it is by default.
    pub background: Option<bool>,
}

impl ImageQuery {
    /// The picture at `url`, scaled into `width` by `height`.
    pub fn new(url: impl Into<String>, width: u32, height: u32) -> Self {
        Self { url: url.into(), width, height, background: None }
    }
}

setters!(ImageQuery { background: bool });
