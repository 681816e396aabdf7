use markirovka_core::MarkingCode;
use markirovka_sheets::{ReadOptions, Scans, Sheet};

use crate::{assert_says, merged, utf16, windows_1251, workbook, worksheet};

const ONE: &str = "010460999900002021W\"4,m;Zr2Tx6b\u{1d}93pK9d";
const TWO: &str = "010460999900002021Aq4Lm8Zr2Tx6c\u{1d}93pK9e";

fn codes(bytes: &[u8]) -> Vec<(usize, String)> {
    let repaired = |(line, text): (usize, String)| {
        (line, MarkingCode::repair(&text, None).unwrap().code.to_string())
    };
    Scans::from_reader(bytes).unwrap().map(Result::unwrap).map(repaired).collect()
}

#[test]
fn a_file_of_scans_reads_the_same_however_it_was_saved() {
    let (plain, quoted) = (format!("{ONE}\n\n{TWO}"), ONE.replace('"', "\"\""));
    let forms = [
        (plain.clone().into_bytes(), [1, 3]),
        (format!("\u{feff}{ONE}\r\n\r\n{TWO}\r\n").into_bytes(), [1, 3]),
        (plain.replace('\n', "\r").into_bytes(), [1, 3]),
        (utf16(&format!("\u{feff}{plain}"), u16::to_le_bytes), [1, 3]),
        (utf16(&plain, u16::to_be_bytes), [1, 3]),
        (plain.bytes().map(|byte| if byte == 0x1d { 0xe8 } else { byte }).collect(), [1, 3]),
        (format!("code\n{ONE}\n{TWO}\n").into_bytes(), [2, 3]),
        (
            windows_1251(&format!(
                "sep=;\nПриёмка\n№;Код маркировки\n1;\"{quoted}\"\n;\n2;{TWO}\n"
            )),
            [4, 6],
        ),
    ];
    for (bytes, lines) in forms {
        assert_eq!(codes(&bytes), [(lines[0], ONE.to_owned()), (lines[1], TWO.to_owned())]);
    }
}

#[test]
fn an_endless_line_is_cut_and_the_next_still_read() {
    let text = format!("{}\n{TWO}", "7".repeat(1 << 20));
    let scans: Vec<_> = Scans::from_reader(text.as_bytes()).unwrap().map(Result::unwrap).collect();
    assert_eq!((scans[0].1.len(), &scans[1]), (64 << 10, &(2, TWO.to_owned())));
}

#[test]
fn boxes_are_read_with_their_units() {
    let packages = |text: String| Sheet::from_bytes(text.as_bytes()).unwrap().packages(None);
    let read = packages(format!(
        "Короб\tКод\n00106141411234567897\t]d2{ONE}\n\t{}\n",
        TWO.replace('\u{1d}', "")
    ))
    .unwrap();
    assert_eq!(read[0].package.to_string(), "00106141411234567897");
    let units: Vec<_> = read[0].contents.iter().map(ToString::to_string).collect();
    assert_eq!(units, [ONE, TWO].map(|code| code.split('\u{1d}').next().unwrap()));

    let twice = packages(format!("box,unit\n106141411234567897,{TWO}\n106141411234567880,{TWO}\n"))
        .unwrap_err();
    assert!(
        twice.to_string().contains("row 3, column \"unit\"")
            && twice.to_string().ends_with("is already in row 2"),
        "{twice}"
    );
}

/// A code with no separator, for a serial that ends in `last`.
fn joined(last: char) -> String {
    format!("010460999900002021Aq4Lm8Zr2Tx6{last}93pK9e")
}

#[test]
fn codes_are_found_in_columns_and_in_json() {
    let (one, two) = (joined('a'), joined('b'));
    let files = [
        format!("{one}\t04609999000020\tКрем\n{two}\t04609999000020\tКрем").into_bytes(),
        format!("'{one}\n'{two}").into(),
        format!("№;Код маркировки (КМ)\n1;{one}\n2;{two}\nИтого;2").into(),
        format!(r#"{{"orderId": "7", "codes": ["{one}", "{two}"]}}"#).into(),
        workbook([worksheet(&format!("{one};{two}"))]),
        merged(&format!("КМ;;№\n{one}\n{two}"), &[(0, 0, 0, 1), (1, 0, 1, 1), (2, 0, 2, 1)]),
    ];
    for bytes in files {
        let read: Vec<_> = codes(&bytes).iter().map(|it| it.1.replace('\u{1d}', "")).collect();
        assert_eq!(read, [&*one, &*two]);
    }
}

#[test]
fn a_heading_tells_identification_codes() {
    let headings = [("requestedCis", true), ("Код идентификации (КИ)", true), ("Код", false)];
    for (heading, expected) in headings {
        let text = format!("{heading}\n010460999900002021Aq4Lm8Zr2Tx6a");
        let scans = Scans::from_reader(text.as_bytes()).unwrap();
        assert_eq!((scans.are_identification_codes(), scans.count()), (expected, 1), "{heading}");
    }
}

#[test]
fn another_column_is_named_even_if_it_begins_in_a_later_row() {
    let table = format!("КМ;Код;Цена\n{}\n{};{};99 руб.", joined('a'), joined('b'), joined('c'));
    for bytes in [workbook([worksheet(&table)]), table.into_bytes()] {
        let scans = Scans::from_reader(&*bytes).unwrap();
        assert_says(scans.check_unambiguous().unwrap_err(), "\"Код\" holds other codes");
        assert_says(scans.warnings().last().unwrap(), "not read: the column \"Цена\"");

        let mut options = ReadOptions::default();
        options.columns.push("КМ".into());
        let chosen = Scans::from_reader_with(&*bytes, &options).unwrap();
        assert_eq!((chosen.check_unambiguous().is_ok(), chosen.count()), (true, 2));
    }
}
