//! What a person sees in a workbook, and formats that are not read.

use markirovka_sheets::{Scans, Sheet};
use rust_xlsxwriter::Format;

use crate::{archive, assert_says, merged, ods, problems, products, workbook, worksheet, xlsx};

const TABLE: &str = "gtin;name;Объем\n4609999000013;Вода;500\n4609999000020;Сок;200";

/// The values of each product's attributes.
fn values(bytes: Vec<u8>) -> Vec<String> {
    let read = products(bytes);
    let properties = read.items.iter().flat_map(|item| &item.properties);
    properties.flat_map(|it| &it.values).map(|it| it.value.to_string()).collect()
}

#[test]
fn what_is_hidden_or_not_read_gets_a_warning() {
    let hidden =
        "<table-row visibility='filter'><table-cell><p>4609999000013</p></table-cell></table-row>";
    let files = [
        (workbook([worksheet(TABLE), worksheet(TABLE)]), "\"Sheet1\" is read, and not \"Sheet2\""),
        (xlsx(TABLE, |it| it.set_row_hidden(2)), "hidden or filtered out (row 3)"),
        (ods(hidden), "hidden or filtered out (row 2)"),
        (xlsx(TABLE, |it| it.set_column_hidden(2)), "\"Объем\" is hidden"),
        (xlsx(TABLE, |it| it.write(1, 5, "уточнить")), "column F has no heading"),
    ];
    for (bytes, warning) in files {
        let read = products(bytes);
        assert!(!read.items.is_empty());
        assert_says(problems(&read).concat(), warning);
    }
}

#[test]
fn instructions_that_name_a_heading_are_not_the_table() {
    let instructions = worksheet("Как заполнять\nШтрихкод;13 цифр\nНаименование;как на этикетке");
    assert_eq!(values(workbook([instructions, worksheet(TABLE)])), ["500", "200"]);
}

#[test]
fn a_merged_value_holds_for_all_its_rows_and_once_for_a_wide_column() {
    assert_eq!(values(merged(TABLE, &[(1, 2, 2, 2)])), ["500", "500"]);
    let wide = "gtin;Объем;;name\n4609999000013;500;;Вода";
    assert_eq!(values(merged(wide, &[(0, 1, 0, 2), (1, 1, 1, 2)])), ["500"]);

    let two_rows = "gtin;О товаре;\n;Бренд;Страна\n4609999000013;Ключ;RU";
    let read = products(merged(two_rows, &[(0, 0, 1, 0), (0, 1, 0, 2)]));
    let product = &read.items[0].product;
    assert_eq!((product.brand.as_deref(), product.origin.len()), (Some("Ключ"), 1));
}

#[test]
fn a_number_keeps_the_unit_that_its_format_shows() {
    let litres = Format::new().set_num_format("0.0\" л\"");
    assert_eq!(values(xlsx(TABLE, |it| it.write_with_format(1, 2, 0.5, &litres)))[0], "0.5 л");
}

#[test]
fn a_formula_with_no_value_is_refused_with_its_cell() {
    let read = products(ods("<table-row><table-cell formula='of:=B2'/></table-row>"));
    assert_says(problems(&read).concat(), "open the workbook in a spreadsheet and save it (A2)");
}

#[test]
fn a_format_that_is_not_read_is_named() {
    let files = [
        (b"%PDF-1.7".to_vec(), "a PDF document"),
        (b"<html><table>".to_vec(), "an HTML page"),
        (
            b"<Workbook xmlns='urn:schemas-microsoft-com:office:spreadsheet'>".to_vec(),
            "Excel 2003 XML",
        ),
        (archive("word/document.xml", ""), "a Word document"),
    ];
    for (bytes, format) in files {
        assert_says(Sheet::from_bytes(&bytes).unwrap_err(), format);
        assert_says(Scans::from_reader(&*bytes).unwrap_err(), format);
    }
}
