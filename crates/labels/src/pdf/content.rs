//! A scene as PDF operators, in dots from the top left corner.

use std::collections::BTreeMap;

use pdf_writer::{Content, Name, Str};

use crate::{
    font,
    scene::{Scene, TextLine},
};

pub(super) const FONT_NAME: Name<'_> = Name(b"F");

/// The glyphs that a document uses, each with the character that it shows.
pub(super) type UsedGlyphs = BTreeMap<u16, char>;

pub(super) fn draw(content: &mut Content, scene: &Scene, used: &mut UsedGlyphs) {
    if let Some((place, symbol)) = &scene.matrix {
        let module = place.module as f32;
        content.save_state().transform([module, 0.0, 0.0, module, place.x as f32, place.y as f32]);
        for (x, y, length) in symbol.runs() {
            content.rect(x as f32, y as f32, length as f32, 1.0);
        }
        content.fill_nonzero().restore_state();
    }
    for rect in &scene.rects {
        content.rect(rect.x as f32, rect.y as f32, rect.width as f32, rect.height as f32);
    }
    if !scene.rects.is_empty() {
        content.fill_nonzero();
    }
    content.begin_text();
    for line in &scene.lines {
        write(content, line);
        for glyph in &line.glyphs {
            used.entry(glyph.id).or_insert(glyph.letter);
        }
    }
    content.end_text();
}

fn write(content: &mut Content, line: &TextLine) {
    content.set_font(FONT_NAME, line.size).set_text_matrix([
        1.0,
        0.0,
        0.0,
        -1.0,
        line.x,
        line.baseline,
    ]);
    let mut shown = content.show_positioned();
    let mut items = shown.items();
    let mut ids = Vec::new();
    let mut x = 0.0;
    let is_kerned = !line.text.is_ascii();
    for glyph in &line.glyphs {
        if glyph.x != x {
            items.show(Str(&std::mem::take(&mut ids))).adjust(x - glyph.x);
        }
        ids.extend(glyph.id.to_be_bytes());
        x = glyph.x + if is_kerned { font::advance(glyph.id) } else { glyph.advance };
    }
    items.show(Str(&ids));
}
