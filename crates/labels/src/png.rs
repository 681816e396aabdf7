use font8x8::legacy::BASIC_LEGACY;
use markirovka_core::{Error, ErrorKind, Result};
use png::{BitDepth, ColorType, Encoder, PixelDimensions, Unit};

use crate::layout::{Layout, MM_PER_INCH};

/// One bit a pixel, and 1 for white.
struct Canvas {
    stride: usize,
    bytes: Vec<u8>,
}

impl Canvas {
    fn fill(&mut self, (left, top): (u32, u32), (width, height): (u32, u32)) {
        for row in self.bytes.chunks_mut(self.stride).skip(top as usize).take(height as usize) {
            for x in left..left + width {
                row.get_mut(x as usize / 8)
                    .into_iter()
                    .for_each(|byte| *byte &= !(0x80 >> (x % 8)));
            }
        }
    }

    /// Stretches an 8 by 8 glyph over a box.
    fn glyph(&mut self, glyph: &[u8; 8], (left, top): (u32, u32), (width, height): (u32, u32)) {
        let span = |cell: u32, length: u32| {
            (cell * length / 8, ((cell + 1) * length / 8 - cell * length / 8).max(1))
        };
        for (row, bits) in (0..).zip(glyph) {
            for column in (0..8).filter(|column| bits >> column & 1 == 1) {
                let ((x, across), (y, down)) = (span(column, width), span(row, height));
                self.fill((left + x, top + y), (across, down));
            }
        }
    }
}

pub(crate) fn draw(layout: &Layout) -> Result<Vec<u8>> {
    let &Layout { module, symbol_at: (left, top), pitch, .. } = layout;
    let stride = layout.width.div_ceil(8) as usize;
    let mut canvas = Canvas { stride, bytes: vec![0xff; stride * layout.height as usize] };
    for (x, y, length) in layout.symbol.runs() {
        canvas.fill((left + x * module, top + y * module), (length * module, module));
    }
    for (line, top) in layout.text() {
        for (place, glyph) in
            (0..).zip(line.bytes().filter_map(|byte| BASIC_LEGACY.get(usize::from(byte))))
        {
            canvas.glyph(
                glyph,
                (layout.text_at.0 + place * pitch, top + pitch / 4),
                (pitch, layout.ascent()),
            );
        }
    }

    let mut file = Vec::new();
    let mut encoder = Encoder::new(&mut file, layout.width, layout.height);
    encoder.set_color(ColorType::Grayscale);
    encoder.set_depth(BitDepth::One);
    let per_metre = (f64::from(layout.dpi) * 1000.0 / MM_PER_INCH).round() as u32;
    encoder.set_pixel_dims(Some(PixelDimensions {
        xppu: per_metre,
        yppu: per_metre,
        unit: Unit::Meter,
    }));
    let written = encoder
        .write_header()
        .and_then(|mut image| image.write_image_data(&canvas.bytes).and(image.finish()));
    written.map_err(|error| Error::new(ErrorKind::Io, error.to_string()))?;
    Ok(file)
}
