//! Fitting text into its box: it wraps, then shrinks, and as a last resort ends in an ellipsis.

use markirovka_core::Result;
use serde::Deserialize;

use crate::{
    font,
    scene::{Rect, TextLine},
};

/// In ems. They leave room for the accent of Й and the tail of Қ.
const LINE_HEIGHT: f32 = 1.2;
const ASCENT: f32 = 0.95;

/// No letter of the font is wider, in ems.
const WIDEST_LETTER: f32 = 1.5;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Align {
    #[default]
    Left,
    #[serde(alias = "centre")]
    Center,
    Right,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct TextBox {
    pub(crate) area: Rect,
    /// The largest and the smallest em, in dots.
    pub(crate) size: f32,
    pub(crate) smallest: f32,
    pub(crate) align: Align,
}

/// A word, and its width in ems.
type Word<'a> = (&'a str, f32);

impl TextBox {
    /// Adds the lines of `text` to `lines`, and says whether all of it found room.
    pub(crate) fn set(&self, text: &str, lines: &mut Vec<TextLine>) -> Result<bool> {
        let mut paragraphs = Vec::new();
        for paragraph in text.lines() {
            let measure = |word| Ok((word, font::width(&font::shape(word)?)));
            paragraphs.push(paragraph.split_whitespace().map(measure).collect::<Result<Vec<_>>>()?);
        }
        let (width, height) = (self.area.width as f32, self.area.height as f32);
        let longest = paragraphs.iter().flatten().map(|(_, width)| *width).fold(0.0, f32::max);
        let largest = self.size.min(height / LINE_HEIGHT).min(width / longest.min(WIDEST_LETTER));
        let smallest = self.smallest.min(largest);
        // A word is broken only once the text can shrink no further.
        let mut size = largest.min(width / longest).max(smallest);
        let mut texts = wrap(&paragraphs, width / size)?;
        while texts.len() as f32 * size * LINE_HEIGHT > height && size > smallest {
            size = (size * 0.95).max(smallest);
            texts = wrap(&paragraphs, width / size)?;
        }
        let room = (height / (size * LINE_HEIGHT) + 0.001) as usize;
        let is_whole = texts.len() <= room;
        texts.truncate(room);
        if let Some(last) = texts.last_mut().filter(|_| !is_whole) {
            while !last.is_empty() && font::width(&font::shape(&format!("{last}…"))?) * size > width
            {
                last.pop();
            }
            last.push('…');
        }

        for (number, text) in texts.into_iter().enumerate() {
            let glyphs = font::shape(&text)?;
            let spare = (width - font::width(&glyphs) * size).max(0.0);
            let indent = match self.align {
                Align::Left => 0.0,
                Align::Center => spare / 2.0,
                Align::Right => spare,
            };
            let baseline = self.area.y as f32 + (number as f32 * LINE_HEIGHT + ASCENT) * size;
            lines.push(TextLine {
                text,
                glyphs,
                x: (self.area.x as f32 + indent).floor(),
                baseline: baseline.round(),
                size,
            });
        }
        Ok(is_whole)
    }
}

/// Lines of at most `width` ems.
fn wrap(paragraphs: &[Vec<Word<'_>>], width: f32) -> Result<Vec<String>> {
    const SPACE: f32 = 0.26;
    let width = width + 0.001;
    let mut lines = Vec::new();
    for words in paragraphs {
        let mut line = String::new();
        let mut used = 0.0;
        for (word, length) in words {
            if !line.is_empty() && used + SPACE + length > width {
                lines.push(std::mem::take(&mut line));
                used = 0.0;
            } else if !line.is_empty() {
                line.push(' ');
                used += SPACE;
            }
            if *length <= width {
                line.push_str(word);
                used += length;
                continue;
            }
            for letter in word.chars() {
                let length = font::width(&font::shape(letter.encode_utf8(&mut [0; 4]))?);
                if !line.is_empty() && used + length > width {
                    lines.push(std::mem::take(&mut line));
                    used = 0.0;
                }
                line.push(letter);
                used += length;
            }
        }
        lines.push(line);
    }
    Ok(lines)
}
