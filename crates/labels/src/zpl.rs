use markirovka_core::MarkingCode;

use crate::layout::Layout;

/// The escape character of both `^BX` and `^FH`. Their default, `_`, can stand in a serial; this
/// one is outside GS1's set.
const ESCAPE: char = '#';

pub(crate) fn draw(layout: &Layout, code: &MarkingCode) -> String {
    let Layout { width, height, module, symbol_at: (left, top), pitch, .. } = layout;
    let size = layout.symbol.size();
    let fnc1 = if code.is_tobacco_pack() { String::new() } else { format!("{ESCAPE}1") };
    let data = escaped(code.as_str(), |byte| match byte {
        0x1d if !code.is_tobacco_pack() => format!("{ESCAPE}1"),
        _ => format!("{ESCAPE}d{byte:03}"),
    });
    let text = layout.text().map(|(line, top)| {
        let line = escaped(line, |byte| format!("{ESCAPE}{byte:02X}"));
        let (font_height, font_width) = ((pitch * 9 / 5).max(10), (pitch * 3 / 2).max(10));
        format!(
            "^FO{},{top}^A0N,{font_height},{font_width}^FH{ESCAPE}^FD{line}^FS\n",
            layout.text_at.0
        )
    });
    format!(
        "^XA^CI28^PW{width}^LL{height}^LH0,0\n\
         ^FO{left},{top}^BXN,{module},200,{size},{size},,{ESCAPE}^FD{fnc1}{data}^FS\n{}^XZ\n",
        text.collect::<String>()
    )
}

/// `text` with every byte that ZPL could take for a command written by `escape`.
fn escaped(text: &str, escape: impl Fn(u8) -> String) -> String {
    let mut safe = String::with_capacity(text.len());
    for byte in text.bytes() {
        match char::from(byte) {
            c @ ('!'..='z') if c != '^' && c != ESCAPE && c != '\\' => safe.push(c),
            _ => safe.push_str(&escape(byte)),
        }
    }
    safe
}
