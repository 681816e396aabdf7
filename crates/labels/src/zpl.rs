//! The printer draws the Data Matrix, and ASCII text that differs from label to label. Its fonts lack
//! Kazakh and Uzbek letters, so all else is sent as a picture.

use markirovka_core::MarkingCode;

use crate::{
    Form, Item,
    canvas::Canvas,
    scene::{MatrixPlace, Scene, TextLine},
};

/// The escape character of both `^BX` and `^FH`. Their default, `_`, can stand in a serial; this
/// one is outside GS1's set.
const ESCAPE: char = '#';

pub(crate) fn draw(form: &Form, varying: &Scene, item: &Item) -> String {
    let (width, height) = form.dots();
    let mut zpl = format!("^XA^CI28^PW{width}^LL{height}^LH0,0\n");
    zpl += form.fixed_zpl.get_or_init(|| {
        let mut canvas = Canvas::new((width, height));
        canvas.draw(&form.fixed);
        graphic(&canvas)
    });
    let (of_printer, of_canvas): (Vec<_>, Vec<_>) =
        varying.lines.iter().partition(|line| line.text.is_ascii());
    if !of_canvas.is_empty() {
        let mut canvas = Canvas::new((width, height));
        for line in of_canvas {
            canvas.write(line);
        }
        zpl += &graphic(&canvas);
    }
    for rect in &varying.rects {
        let (width, height) = (rect.width, rect.height);
        zpl += &format!("^FO{},{}^GB{width},{height},{}^FS\n", rect.x, rect.y, width.min(height));
    }
    if let (Some((place, _)), Some(code)) = (&varying.matrix, item.code()) {
        zpl += &matrix(place, code);
    }
    zpl.extend(of_printer.into_iter().map(text));
    zpl + "^XZ\n"
}

fn matrix(MatrixPlace { x, y, module, side }: &MatrixPlace, code: &MarkingCode) -> String {
    let fnc1 = if code.is_tobacco_pack() { String::new() } else { format!("{ESCAPE}1") };
    let data = escaped(code.as_str(), |byte| match byte {
        0x1d if !code.is_tobacco_pack() => format!("{ESCAPE}1"),
        _ => format!("{ESCAPE}d{byte:03}"),
    });
    format!("^FO{x},{y}^BXN,{module},200,{side},{side},,{ESCAPE}^FD{fnc1}{data}^FS\n")
}

/// The printer's font is narrower than ours at the same height, so the line stays in its place.
fn text(line: &TextLine) -> String {
    let data = escaped(&line.text, |byte| format!("{ESCAPE}{byte:02X}"));
    let size = (line.size as u32).max(10);
    let top = (line.baseline - 0.78 * line.size).max(0.0) as u32;
    format!("^FO{},{top}^A0N,{size},{size}^FH{ESCAPE}^FD{data}^FS\n", line.x as u32)
}

/// The rows of `canvas` that are not blank, in ZPL's own compressed hexadecimal.
fn graphic(canvas: &Canvas) -> String {
    let rows: Vec<_> = canvas.bytes.chunks(canvas.stride).collect();
    let has_ink = |row: &&[u8]| row.iter().any(|byte| *byte != 0);
    let (Some(first), Some(last)) = (rows.iter().position(has_ink), rows.iter().rposition(has_ink))
    else {
        return String::new();
    };
    let bytes = (last - first + 1) * canvas.stride;
    let mut zpl = format!("^FO0,{first}^GFA,{bytes},{bytes},{},", canvas.stride);
    let mut above = None;
    for row in rows.into_iter().take(last + 1).skip(first) {
        if above.replace(row) == Some(row) {
            zpl.push(':');
            continue;
        }
        let digits: Vec<_> = row.iter().flat_map(|byte| [byte >> 4, byte & 15]).collect();
        let inked = digits
            .iter()
            .rposition(|digit| *digit != 0)
            .map_or(0, |last| last + 1)
            .next_multiple_of(2);
        let runs = digits.get(..inked).unwrap_or_default().chunk_by(|one, other| one == other);
        // The letters from G count the digit after them, up to 19 times.
        for run in runs.flat_map(|run| run.chunks(19)) {
            if run.len() > 1 {
                zpl.push(char::from(b'F' + run.len() as u8));
            }
            zpl.extend(
                run.first()
                    .and_then(|digit| char::from_digit((*digit).into(), 16))
                    .map(|it| it.to_ascii_uppercase()),
            );
        }
        if inked < digits.len() {
            zpl.push(',');
        }
    }
    zpl + "^FS\n"
}

/// `text` with every byte that ZPL could take for a command written by `escape`.
fn escaped(text: &str, escape: impl Fn(u8) -> String) -> String {
    let mut safe = String::with_capacity(text.len());
    for byte in text.bytes() {
        match char::from(byte) {
            c @ (' '..='z') if c != '^' && c != ESCAPE && c != '\\' => safe.push(c),
            _ => safe.push_str(&escape(byte)),
        }
    }
    safe
}
