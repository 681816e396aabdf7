//! Labels, read back by decoders. Every code and product here is made up.

#![cfg(test)]

mod decoders;
mod designs;
mod plain;
mod symbols;

use markirovka_core::MarkingCode;
use markirovka_labels::Fields;

const SET: &str =
    "!\"%&'()*+,-./0123456789:;<=>?ABCDEFGHIJKLMNOPQRSTUVWXYZ_abcdefghijklmnopqrstuvwxyz";
const WATER: &str = "010460999900002021W_1<m&Zr2Tx6b\u{1d}93p_9d";
const NAME: &str = "Жейде әғқңөұүһі, koʻylak ўҳ";

/// The length of the serial, and the identifier and length of each field. The last is a tobacco pack.
const LAYOUTS: [(usize, &[(&str, usize)]); 14] = [
    (13, &[("91", 4), ("92", 88)]),
    (6, &[("91", 4), ("92", 44)]),
    (13, &[("91", 4), ("92", 44)]),
    (13, &[("91", 4), ("92", 44), ("3103", 6)]),
    (20, &[("91", 4), ("92", 44)]),
    (6, &[("93", 4)]),
    (6, &[("93", 4), ("3103", 6)]),
    (7, &[("93", 4)]),
    (7, &[("93", 8)]),
    (13, &[("93", 4)]),
    (13, &[("93", 8)]),
    (20, &[("93", 4)]),
    (7, &[("8005", 6), ("93", 4)]),
    (15, &[]),
];

/// A code of `layout`, whose values are the first characters of `characters`, over and over.
fn code(layout: usize, characters: &str) -> MarkingCode {
    let (serial, tail) = LAYOUTS[layout];
    let text = |length| characters.chars().cycle().take(length).collect::<String>();
    let start = if tail.is_empty() { "04609999000020" } else { "010460999900002021" };
    let mut code = format!("{start}{}", text(serial));
    for (ai, length) in tail {
        let value = if ai.len() == 4 { "012500".to_owned() } else { text(*length) };
        code += &format!("\u{1d}{ai}{value}");
    }
    MarkingCode::issued(&code).unwrap()
}

/// Codes of every layout. Between them, each layout's serials hold all 82 characters.
fn codes() -> Vec<MarkingCode> {
    let mut codes = Vec::new();
    for (layout, (serial, _)) in LAYOUTS.iter().enumerate() {
        for start in (0..SET.len()).step_by(*serial) {
            let (before, after) = SET.split_at(start);
            codes.push(code(layout, &format!("{after}{before}")));
        }
    }
    codes
}

fn water() -> MarkingCode {
    WATER.parse().unwrap()
}

fn shirt() -> Fields {
    Fields::new(water().gtin())
        .with("Наименование", NAME)
        .with("brand", "Кедр")
        .with("Артикул производителя", "A-17")
        .with("Размер одежды / изделия", "48")
}
