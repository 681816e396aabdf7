//! The plain label: the symbol as large as fits, and the GTIN and the serial beside or under it.

use markirovka_core::{Error, Result};

use crate::{
    paragraph::{Align, TextBox},
    scene::{MatrixPlace, QUIET, Rect, Size, dots, millimetres, modules},
};

/// The room for one character, in millimetres. A line is twice as high.
const SMALLEST_PITCH: f64 = 0.65;
const FAIR_PITCH: f64 = 1.0;
const LARGEST_PITCH: f64 = 1.7;

/// One way to share the label between the symbol and the text.
#[derive(Clone, Copy)]
struct Arrangement {
    module: u32,
    pitch: u32,
    side_by_side: bool,
}

struct Space {
    dpi: u32,
    width: u32,
    height: u32,
    /// The symbol's side with its quiet zone, in modules.
    modules: u32,
    characters: u32,
}

/// Where a symbol of `side` modules and two lines of `characters` stand.
pub(crate) fn arrange(
    size: Size,
    dpi: u32,
    side: usize,
    characters: usize,
) -> Result<(MatrixPlace, TextBox)> {
    let (width, height) = (dots(size.width, dpi), dots(size.height, dpi));
    let space = Space {
        dpi,
        width,
        height,
        modules: side as u32 + 2 * QUIET,
        characters: characters as u32 + 1,
    };
    // Three dots at 300 dpi are a hair under the recommended module, and still better than no label.
    let last_resort = dpi.div_ceil(100);
    let best = space.best(*modules(dpi).start()).or_else(|| space.best(last_resort));
    let Some(Arrangement { module, pitch, side_by_side }) = best else {
        let square = space.modules * last_resort;
        return Err(Error::invalid(format!(
            "a {} x {} mm label is too small for a {side}x{side} symbol and its text at {dpi} dpi; \
             {} x {} mm would do",
            size.width,
            size.height,
            millimetres(square.max(space.characters * space.smallest_pitch()), dpi).ceil(),
            millimetres(square + 5 * space.smallest_pitch(), dpi).ceil(),
        )));
    };

    let square = space.modules * module;
    let text_width = space.characters * pitch;
    let (square_at, text_at) = if side_by_side {
        let left = (width - square - text_width) / 2;
        ((left, (height - square) / 2), (left + square, (height - 4 * pitch) / 2))
    } else {
        let top = (height - square - 5 * pitch) / 2;
        (((width - square) / 2, top), ((width - text_width + pitch) / 2, top + square))
    };
    let matrix = MatrixPlace {
        x: square_at.0 + QUIET * module,
        y: square_at.1 + QUIET * module,
        module,
        side,
    };
    let area =
        Rect { x: text_at.0, y: text_at.1, width: text_width - pitch, height: 4 * pitch + 1 };
    let size = pitch as f32 / 0.6;
    Ok((matrix, TextBox { area, size, smallest: size / 2.0, align: Align::Left }))
}

impl Space {
    fn smallest_pitch(&self) -> u32 {
        dots(SMALLEST_PITCH, self.dpi).max(5)
    }

    fn best(&self, smallest_module: u32) -> Option<Arrangement> {
        let ways = [true, false]
            .into_iter()
            .filter_map(|side_by_side| self.shared(side_by_side, smallest_module));
        ways.max_by_key(|way| (way.module, way.pitch))
    }

    /// The text is given a fair size if the symbol can spare it, and then what is left over.
    fn shared(&self, side_by_side: bool, smallest_module: u32) -> Option<Arrangement> {
        let with_pitch = |pitch: u32| {
            let (room, text_fits) = if side_by_side {
                (
                    self.width.checked_sub(self.characters * pitch)?.min(self.height),
                    self.height >= 5 * pitch,
                )
            } else {
                (
                    self.height.checked_sub(5 * pitch)?.min(self.width),
                    self.width >= self.characters * pitch,
                )
            };
            let module = (room / self.modules).min(*modules(self.dpi).end());
            (text_fits && module >= smallest_module).then_some(Arrangement {
                module,
                pitch,
                side_by_side,
            })
        };
        let fair_pitch = dots(FAIR_PITCH, self.dpi).max(self.smallest_pitch());
        let fair = (self.smallest_pitch()..=fair_pitch).rev().find_map(with_pitch)?;
        let mut larger = (fair.pitch..=dots(LARGEST_PITCH, self.dpi)).rev().filter_map(with_pitch);
        larger.find(|larger| larger.module == fair.module).or(Some(fair))
    }
}
