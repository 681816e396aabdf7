use markirovka_core::Result;
use markirovka_sheets::{ReadOptions, Sheet};

use crate::{assert_says, merged, xlsx};

/// `table` with a code in place of each short name: `P` is a pallet, `B` a box and `U` a unit.
fn with_codes(table: &str) -> String {
    table
        .replace("P1", "00146099990000000096")
        .replace("B1", "00146099990000000010")
        .replace("B2", "00146099990000000027")
        .replace('U', "010460999900001321Aq4Lm8Zr2Tx6")
}

/// Each package with its contents, in the short names.
fn packed_with(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Result<String> {
    let mut text = String::new();
    for packed in Sheet::from_bytes_with(bytes.as_ref(), options)?.packages(None)? {
        let contents: Vec<_> = packed.contents.iter().map(ToString::to_string).collect();
        text += &format!("{}({})", packed.package, contents.join(" "));
    }
    for name in ["P1", "B1", "B2", "U"] {
        text = text.replace(&with_codes(name), name);
    }
    Ok(text)
}

fn packed(bytes: impl AsRef<[u8]>) -> Result<String> {
    packed_with(bytes, &ReadOptions::default())
}

#[test]
fn every_layout_of_three_levels_gives_the_same_packages() {
    let tables = [
        "Паллета;Короб;Код маркировки\nP1;B1;U1\nP1;B1; U2 \nP1;B2;U3\nИтого;;3",
        "Код идентификации (КИ);Короб (SSCC);SSCC (паллета)\nU1;B1;P1\nU2;B1;P1\nU3;B2;P1",
        "pallet;box;unit\nP1;B1;U1\n;;U2\n;B2;U3",
        "pallet;box;unit\nP1\n;B1\n;;U1\n;;U2\n;B2\n;;U3",
        "Паллета;Короб;Код 1;Код 2\nP1;B1;U1;U2\nP1;B2;U3",
        "Уровень 1;Уровень 2;Код\nB1;P1;U1\nB1;P1;U2\nB2;P1;U3",
    ];
    let wide = with_codes("pallet;box;unit\nP1;B1;U1\n;;U2\n;B2;U3;;note");
    let ranges =
        [(1, 0, 3, 0), (1, 1, 2, 1), (0, 2, 0, 3), (1, 2, 1, 3), (2, 2, 2, 3), (3, 2, 3, 3)];
    let files = tables.map(|table| with_codes(table).into_bytes());
    for (index, bytes) in files.into_iter().chain([merged(&wide, &ranges)]).enumerate() {
        let read = packed(bytes).map_err(|error| error.to_string());
        assert_eq!(read.as_deref(), Ok("P1(B1 B2)B1(U1 U2)B2(U3)"), "layout {index}");
    }
}

#[test]
fn a_package_is_never_filed_short_or_wrong() {
    let text = |table| with_codes(table).into_bytes();
    let files = [
        (text("box;unit\nB1;U1\nB1;\nB1;U2"), "row 3, column \"unit\": the cell is empty"),
        (merged(&with_codes("box;unit\nB1;U1\n\n;U2"), &[(1, 0, 3, 0)]), "row 3, column \"unit\""),
        (text("pallet;box;unit\nP1;B1;U1\n;;не читается"), "row 3, column \"unit\""),
        (text("pallet;box;unit\nB1;B1;U1"), "inside itself"),
        (text("box;unit\nB1;B2\nB2;B1"), "inside itself"),
        (text("box;unit\n1,46E+17;U1"), "was rounded"),
        (xlsx(&with_codes("box;unit\n;U1"), |it| it.write(1, 0, 1.4609999e17)), "over 15 digits"),
    ];
    for (bytes, cause) in files {
        assert_says(packed(bytes).unwrap_err(), cause);
    }
}

#[test]
fn codes_under_an_unknown_heading_are_read_once_they_are_chosen() {
    let table = with_codes("box;Бутылка\nB1;U1");
    assert_says(packed(&table).unwrap_err(), "--column");
    let mut options = ReadOptions::default();
    options.columns.push("Бутылка".into());
    assert_eq!(packed_with(&table, &options).unwrap(), "B1(U1)");
}
