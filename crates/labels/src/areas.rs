use markirovka_core::{Error, Result};

use crate::scene::{Rect, Size, dots};

/// Hands out a design's areas in dots, and keeps everything else out of the barcodes' ones.
pub(crate) struct Areas {
    form_size: Size,
    file_size: Size,
    dpi: u32,
    taken: Vec<(&'static str, Rect)>,
}

impl Areas {
    /// The places of a design of `file_size`, stretched to a label of `form_size`.
    pub(crate) fn new(form_size: Size, file_size: Size, dpi: u32) -> Self {
        Self { form_size, file_size, dpi, taken: Vec::new() }
    }

    pub(crate) fn scale(&self) -> f64 {
        (self.form_size.width / self.file_size.width)
            .min(self.form_size.height / self.file_size.height)
    }

    /// Barcodes are taken first.
    pub(crate) fn take(
        &mut self,
        what: &'static str,
        [x, y, width, height]: [f64; 4],
        is_barcode: bool,
    ) -> Result<Rect> {
        let Size { width: label_width, height: label_height } = self.file_size;
        let is_inside = x >= 0.0
            && y >= 0.0
            && width > 0.0
            && height > 0.0
            && x + width <= label_width + 0.001
            && y + height <= label_height + 0.001;
        if !is_inside {
            return Err(Error::invalid(format!(
                "{what} at x = {x}, y = {y}, of {width} x {height} mm, does not lie within the label's \
                 {label_width} x {label_height} mm"
            )));
        }
        let across = |length: f64| dots(length * self.form_size.width / label_width, self.dpi);
        let down = |length: f64| dots(length * self.form_size.height / label_height, self.dpi);
        let area = Rect {
            x: across(x),
            y: down(y),
            width: across(x + width).saturating_sub(across(x)).max(1),
            height: down(y + height).saturating_sub(down(y)).max(1),
        };
        if let Some((barcode, _)) = self.taken.iter().find(|(_, taken)| taken.overlaps(&area)) {
            return Err(Error::invalid(format!(
                "{what} at x = {x}, y = {y} overlaps {barcode}, whose area includes its quiet zone; move one of them"
            )));
        }
        if is_barcode {
            self.taken.push((what, area));
        }
        Ok(area)
    }

    /// `area`, less what is within `margin` dots of a barcode's area.
    pub(crate) fn clear_of_barcodes(&self, area: Rect, margin: u32) -> Rect {
        let (mut left, mut right) = (area.x, area.x + area.width);
        let (mut top, mut bottom) = (area.y, area.y + area.height);
        for (_, barcode) in &self.taken {
            let near = barcode.grown(margin);
            if !near.overlaps(&area) {
                continue;
            }
            if area.x >= barcode.x + barcode.width {
                left = left.max(near.x + near.width);
            } else if area.x + area.width <= barcode.x {
                right = right.min(near.x);
            } else if area.y >= barcode.y + barcode.height {
                top = top.max(near.y + near.height);
            } else {
                bottom = bottom.min(near.y);
            }
        }
        let (width, height) = (right.saturating_sub(left), bottom.saturating_sub(top));
        Rect { x: left, y: top, width: width.max(1), height: height.max(1) }
    }
}
