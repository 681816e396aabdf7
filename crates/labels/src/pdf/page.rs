//! Where labels stand on a page.

use markirovka_core::{Error, Result};

use crate::scene::Size;

const A4_SIZE: Size = Size { width: 210.0, height: 297.0 };

/// Office printers do not print closer to the edge, in millimetres.
const UNPRINTABLE: f64 = 5.0;

/// How labels stand on A4 sheets. The default is as many as fit edge to edge, centred inside a margin
/// of 5 mm.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct A4 {
    margins: Option<(f64, f64)>,
    gaps: (f64, f64),
    skipped: u32,
}

impl A4 {
    /// The first label's distance from the left and the top edge, in millimetres. The opposite margins
    /// are taken to be the same.
    #[must_use]
    pub fn margins(self, left: f64, top: f64) -> Self {
        Self { margins: Some((left, top)), ..self }
    }

    /// The gaps between columns and between rows, in millimetres.
    #[must_use]
    pub fn gaps(self, across: f64, down: f64) -> Self {
        Self { gaps: (across, down), ..self }
    }

    /// The position of the first label on the first sheet, counted from 1 along the rows, for a sheet
    /// that is partly used.
    #[must_use]
    pub fn first(self, position: u32) -> Self {
        Self { skipped: position.saturating_sub(1), ..self }
    }
}

/// A grid of labels. All lengths are millimetres.
pub(super) struct Page {
    pub(super) size: Size,
    across: Axis,
    down: Axis,
    /// Positions that stay empty on the first page.
    pub(super) skipped: usize,
}

struct Axis {
    start: f64,
    step: f64,
    count: usize,
}

impl Axis {
    fn new(page: f64, label: f64, margin: Option<f64>, gap: f64) -> Self {
        let step = label + gap;
        // Makers round their sheets' measures, so a millimetre is forgiven.
        let room = margin.map_or(page - 2.0 * UNPRINTABLE, |margin| {
            (page - 2.0 * margin + 1.0).min(page - margin)
        });
        let count = ((room + gap) / step + 1e-9) as usize;
        Self { start: margin.unwrap_or((page + gap - step * count as f64) / 2.0), step, count }
    }
}

impl Page {
    pub(super) fn of_one(label: Size) -> Self {
        let one = || Axis { start: 0.0, step: 0.0, count: 1 };
        Self { size: label, across: one(), down: one(), skipped: 0 }
    }

    pub(super) fn of_sheet(label: Size, sheet: A4) -> Result<Self> {
        let (left, top) = sheet.margins.unzip();
        let lengths = [left, top, Some(sheet.gaps.0), Some(sheet.gaps.1)];
        if !lengths.into_iter().flatten().all(|length| (0.0..=A4_SIZE.height).contains(&length)) {
            return Err(Error::invalid("a sheet's margins and gaps must be 0 to 297 mm"));
        }
        let page = Self {
            size: A4_SIZE,
            across: Axis::new(A4_SIZE.width, label.width, left, sheet.gaps.0),
            down: Axis::new(A4_SIZE.height, label.height, top, sheet.gaps.1),
            skipped: sheet.skipped as usize,
        };
        match page.capacity() {
            0 => Err(Error::invalid("the label is larger than an A4 sheet's printable area")),
            most if page.skipped >= most => {
                Err(Error::invalid(format!("the first position must be 1 to {most}")))
            }
            _ => Ok(page),
        }
    }

    pub(super) fn capacity(&self) -> usize {
        self.across.count * self.down.count
    }

    /// The top left corner of the label at `position`.
    pub(super) fn corner(&self, position: usize) -> (f64, f64) {
        let (column, row) = (position % self.across.count, position / self.across.count);
        (
            self.across.start + self.across.step * column as f64,
            self.down.start + self.down.step * row as f64,
        )
    }
}
