//! A label as dots, for PNG and for what a ZPL printer cannot draw itself.

use ab_glyph_rasterizer::{Rasterizer, point};

use crate::{
    font::{self, Segment},
    scene::{Rect, Scene, TextLine},
};

/// A dot that a glyph covers this much is dark. Under a half, thin strokes survive at 203 dpi.
const COVERED: f32 = 0.4;

/// One bit a dot, and 1 for dark.
#[derive(Debug, Clone)]
pub(crate) struct Canvas {
    width: u32,
    pub(crate) stride: usize,
    pub(crate) bytes: Vec<u8>,
}

impl Canvas {
    pub(crate) fn new((width, height): (u32, u32)) -> Self {
        let stride = width.div_ceil(8) as usize;
        Self { width, stride, bytes: vec![0; stride * height as usize] }
    }

    pub(crate) fn draw(&mut self, scene: &Scene) {
        for rect in &scene.rects {
            self.fill(*rect);
        }
        for line in &scene.lines {
            self.write(line);
        }
        if let Some((place, symbol)) = &scene.matrix {
            let module = place.module;
            for (x, y, length) in symbol.runs() {
                self.fill(Rect {
                    x: place.x + x * module,
                    y: place.y + y * module,
                    width: length * module,
                    height: module,
                });
            }
        }
    }

    pub(crate) fn fill(&mut self, rect: Rect) {
        for y in rect.y..rect.y + rect.height {
            for x in rect.x..rect.x + rect.width {
                self.darken(x, y);
            }
        }
    }

    pub(crate) fn write(&mut self, line: &TextLine) {
        // The line is drawn with an em of room on every side.
        let (left, top) = ((line.x - line.size).floor(), (line.baseline - 2.0 * line.size).floor());
        let width = (font::width(&line.glyphs) + 2.0) * line.size + 2.0;
        let mut rasterizer = Rasterizer::new(width as usize, (3.0 * line.size) as usize + 2);
        let local = |(x, y): font::Point| point(x - left, y - top);
        let mut pen = point(0.0, 0.0);
        for segment in font::outline(line) {
            let (Segment::Move(to) | Segment::Line(to) | Segment::Curve(_, to)) = segment;
            match segment {
                Segment::Move(_) => {}
                Segment::Line(_) => rasterizer.draw_line(pen, local(to)),
                Segment::Curve(control, _) => rasterizer.draw_quad(pen, local(control), local(to)),
            }
            pen = local(to);
        }
        rasterizer.for_each_pixel_2d(|x, y, coverage| {
            let (x, y) = (x as f32 + left, y as f32 + top);
            if coverage >= COVERED && x >= 0.0 && y >= 0.0 {
                self.darken(x as u32, y as u32);
            }
        });
    }

    fn darken(&mut self, x: u32, y: u32) {
        if x < self.width
            && let Some(byte) = self.bytes.get_mut(y as usize * self.stride + x as usize / 8)
        {
            *byte |= 0x80 >> (x % 8);
        }
    }
}
