//! The font that ships with the crate: Noto Sans, with its Latin and Cyrillic letters.

use std::sync::LazyLock;

use harfrust::{Buffer, ShapeOptions, ShaperFont};
use markirovka_core::{Error, Result};
use skrifa::{
    FontRef, GlyphId, MetadataProvider,
    instance::{LocationRef, Size},
    outline::{DrawSettings, OutlinePen},
};

pub(crate) static FILE: &[u8] = include_bytes!("../font/NotoSans-Regular.ttf");

/// The font's units in an em.
pub(crate) const UNITS: f32 = 1000.0;

/// One glyph of a line, in the font's units.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Glyph {
    pub(crate) id: u16,
    /// The character that it shows.
    pub(crate) letter: char,
    /// From the start of the line.
    pub(crate) x: f32,
    pub(crate) advance: f32,
}

struct Font {
    outlines: FontRef<'static>,
    shaping: harfrust::Font,
    /// The glyph and the advance of each ASCII character.
    ascii: Vec<(u16, f32)>,
}

fn font() -> Result<&'static Font> {
    static FONT: LazyLock<Option<Font>> = LazyLock::new(|| {
        let outlines = FontRef::new(FILE).ok()?;
        let metrics = outlines.glyph_metrics(Size::unscaled(), LocationRef::default());
        let of_ascii = |byte: u8| {
            let id = outlines.charmap().map(byte).unwrap_or_default();
            (id.to_u32() as u16, metrics.advance_width(id).unwrap_or_default())
        };
        let ascii = (0..128).map(of_ascii).collect();
        Some(Font { outlines, shaping: harfrust::Font::new(FILE, 0)?, ascii })
    });
    FONT.as_ref().ok_or_else(|| Error::invalid("the built-in font cannot be read"))
}

/// The glyphs of one line. A character that the font lacks is an error, and never an empty box.
pub(crate) fn shape(text: &str) -> Result<Vec<Glyph>> {
    let font = font()?;
    let mut glyphs = Vec::with_capacity(text.len());
    let mut x = 0.0;
    // Serials are ASCII, differ on every label, and read better with no kerning.
    if text.is_ascii() {
        for byte in text.bytes() {
            let (id, advance) = font.ascii.get(usize::from(byte)).copied().unwrap_or_default();
            glyphs.push(Glyph { id, letter: byte.into(), x, advance });
            x += advance;
        }
    } else {
        let mut buffer = Buffer::new();
        buffer.push_str(text);
        buffer.guess_segment_properties();
        harfrust::shape(&ShaperFont::new(&font.shaping), &mut buffer, ShapeOptions::default())
            .map_err(|error| Error::invalid(format!("\"{text}\" cannot be set: {error}")))?;
        for (info, position) in buffer.glyph_infos().iter().zip(buffer.glyph_positions()) {
            let letter = text.get(info.cluster as usize..).and_then(|rest| rest.chars().next());
            let advance = position.x_advance as f32;
            let id = info.glyph_id as u16;
            glyphs.push(Glyph {
                id,
                letter: letter.unwrap_or(' '),
                x: x + position.x_offset as f32,
                advance,
            });
            x += advance;
        }
    }
    match glyphs.iter().find(|glyph| glyph.id == 0) {
        Some(Glyph { letter, .. }) => Err(Error::invalid(format!(
            "the label's font has no \"{}\" (U+{:04X}); replace it in \"{}\"",
            letter.escape_debug(),
            u32::from(*letter),
            text.replace(char::is_control, " ")
        ))),
        None => Ok(glyphs),
    }
}

/// The character whose own glyph is `id`. An accent may have been typed apart from its letter.
pub(crate) fn letter(id: u16) -> Option<char> {
    let mut mappings = font().ok()?.outlines.charmap().mappings();
    let (letter, _) = mappings.find(|(_, glyph)| *glyph == GlyphId::from(id))?;
    char::from_u32(letter)
}

/// In ems.
pub(crate) fn width(glyphs: &[Glyph]) -> f32 {
    glyphs.iter().map(|glyph| glyph.advance).sum::<f32>() / UNITS
}

/// A glyph's own advance, with no kerning.
pub(crate) fn advance(id: u16) -> f32 {
    let metrics =
        font().map(|font| font.outlines.glyph_metrics(Size::unscaled(), LocationRef::default()));
    metrics.ok().and_then(|metrics| metrics.advance_width(GlyphId::from(id))).unwrap_or_default()
}

/// A piece of a glyph's outline, in dots from the label's top left corner.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Segment {
    Move(Point),
    Line(Point),
    Curve(Point, Point),
}

pub(crate) type Point = (f32, f32);

struct Pen {
    origin: Point,
    start: Point,
    segments: Vec<Segment>,
}

/// The outlines of a whole line.
pub(crate) fn outline(line: &crate::scene::TextLine) -> Vec<Segment> {
    let Ok(font) = font() else { return Vec::new() };
    let outlines = font.outlines.outline_glyphs();
    let mut pen = Pen { origin: (0.0, 0.0), start: (0.0, 0.0), segments: Vec::new() };
    for glyph in &line.glyphs {
        pen.origin = (line.x + glyph.x * line.size / UNITS, line.baseline);
        if let Some(outline) = outlines.get(GlyphId::from(glyph.id)) {
            _ = outline.draw(
                DrawSettings::unhinted(Size::new(line.size), LocationRef::default()),
                &mut pen,
            );
        }
    }
    pen.segments
}

impl Pen {
    fn point(&self, x: f32, y: f32) -> Point {
        (self.origin.0 + x, self.origin.1 - y)
    }
}

impl OutlinePen for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.start = self.point(x, y);
        self.segments.push(Segment::Move(self.start));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.segments.push(Segment::Line(self.point(x, y)));
    }

    fn quad_to(&mut self, control_x: f32, control_y: f32, x: f32, y: f32) {
        self.segments.push(Segment::Curve(self.point(control_x, control_y), self.point(x, y)));
    }

    /// A TrueType font has no cubic curves.
    fn curve_to(&mut self, _: f32, _: f32, _: f32, _: f32, x: f32, y: f32) {
        self.line_to(x, y);
    }

    fn close(&mut self) {
        self.segments.push(Segment::Line(self.start));
    }
}
