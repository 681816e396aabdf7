//! The printer draws the Data Matrix, and the plain label's two lines. Its fonts lack Kazakh and Uzbek
//! letters and have other widths than ours, so a design's text is sent as a picture.

use markirovka_core::MarkingCode;

use crate::{
    Form, Item,
    canvas::Canvas,
    scene::{MatrixPlace, Scene, TextLine},
};

/// The escape character of both `^BX` and `^FH`. Their default, `_`, can stand in a serial; this
/// one is outside GS1's set.
const ESCAPE: char = '#';

/// The bytes that one `^GF` takes.
const LARGEST_GRAPHIC: usize = 99_999;

pub(crate) fn draw(form: &Form, varying: &Scene, item: &Item) -> String {
    let (width, height) = form.dots();
    let mut zpl = format!("^XA^CI28^PW{width}^LL{height}^LH0,0\n");
    zpl += form.fixed_zpl.get_or_init(|| graphic(form.fixed_canvas()));
    if form.is_plain {
        zpl.extend(varying.lines.iter().map(text));
    } else if !varying.lines.is_empty() {
        let mut canvas = Canvas::new((width, height));
        for line in &varying.lines {
            canvas.write(line);
            // A comment, so that a serial or an SSCC can be searched for in the file.
            zpl += &format!("^FX {}^FS\n", in_hexadecimal(&line.text));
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

fn in_hexadecimal(text: &str) -> String {
    escaped(text, |byte| format!("{ESCAPE}{byte:02X}"))
}

fn text(line: &TextLine) -> String {
    let data = in_hexadecimal(&line.text);
    let size = (line.size as u32).max(10);
    let top = (line.baseline - 0.78 * line.size).max(0.0) as u32;
    format!("^FO{},{top}^A0N,{size},{size}^FH{ESCAPE}^FD{data}^FS\n", line.x as u32)
}

fn graphic(canvas: &Canvas) -> String {
    let rows: Vec<_> = canvas.bytes.chunks(canvas.stride).collect();
    let height = LARGEST_GRAPHIC / canvas.stride;
    let bands = rows.chunks(height).enumerate();
    bands.map(|(number, rows)| band(rows, number * height, canvas.stride)).collect()
}

/// `rows` without the blank ones around them, in ZPL's own compressed hexadecimal.
fn band(rows: &[&[u8]], top: usize, stride: usize) -> String {
    let has_ink = |row: &&[u8]| row.iter().any(|byte| *byte != 0);
    let (Some(first), Some(last)) = (rows.iter().position(has_ink), rows.iter().rposition(has_ink))
    else {
        return String::new();
    };
    let bytes = (last - first + 1) * stride;
    let mut zpl = format!("^FO0,{}^GFA,{bytes},{bytes},{stride},", top + first);
    let mut above = None;
    for row in rows.iter().take(last + 1).skip(first) {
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
