//! Product sheets as other programs export them.

use markirovka_core::{ListedGtin, ProductList};
use markirovka_sheets::{ReadOptions, Sheet};

use crate::{assert_says, problems, products};

const ROW: &str = "4609999000013;Вода;Ключ;2201101100;Россия";

#[test]
fn the_headings_of_other_programs_give_the_same_product() {
    let headers = [
        "Штрихкод EAN13;Номенклатура;Марка (бренд);Код ТН ВЭД;Страна происхождения",
        "Баркод;Название товара*;Бренд*;ТН ВЭД коды ЕАЭС;Страна-изготовитель",
        "Код товара;Полное наименование товара (2478);Товарный знак (2504);Код ТНВЭД (13933);Страна",
        "Штрих-код (EAN-13);Наименование (полное);Бренд / Торговая марка;ТН ВЭД, 10 знаков;Страна (ОКСМ)",
        "Номенклатура.Штрихкод;Номенклатура;Номенклатура.Бренд;Номенклатура.ТН ВЭД;Страна",
    ];
    let clean = products(format!("gtin;name;brand;tnved;country\n{ROW}"));
    for header in headers {
        let read = products(format!("Штрихкод и цены\n{header}\n{ROW}"));
        assert_eq!((&read.items[0].product, problems(&read)), (&clean.items[0].product, vec![]));
    }
    let other = products("gtin;Страна (бренда);Штрихкод (короб)\n4609999000013;Китай;1");
    assert_eq!((other.items[0].properties.len(), problems(&other)), (2, vec![]));
}

#[test]
fn a_firms_own_numbers_do_not_pass_for_gtins_in_silence() {
    let beside = products("Код товара;Штрихкод\n1234565;4609999000013");
    assert_eq!(beside.items[0].product.gtin.as_str(), "04609999000013");
    let tables = [
        ("Код товара;Штрихкод\n1234565;4609999000013", "it is left out"),
        ("Код товара;name\n1234565;Вода", "is no GTIN"),
        ("gtin\n2000000000015", "in-store number"),
        ("Баркоды;name\n\"4609999000013;4609999000020\";Вода", "several barcodes"),
    ];
    for (table, cause) in tables {
        assert_says(problems(&products(table)).concat(), cause);
    }
}

#[test]
fn a_country_is_read_in_every_form_of_the_classifier() {
    let read = |country: &str| products(format!("gtin;country\n4609999000013;{country}"));
    let forms = [
        "410",
        "KOR",
        "КОРЕЯ, РЕСПУБЛИКА",
        "Республика Корея",
        "410 - Корея, Республика",
        "Южная Корея (410)",
    ];
    for form in forms {
        assert_eq!(read(form).items[0].product.origin, ["KR".parse().unwrap()], "{form}");
    }
    for form in ["Евросоюз", "643 Китай"] {
        assert_says(problems(&read(form)).concat(), "is not a country");
    }
}

#[test]
fn rows_that_are_no_products_are_skipped_with_a_note() {
    let read = products(format!(
        "gtin;name;brand;tnved;country\n1;2;3;4;5\nВоды\n{ROW}\nПодытог;;;1\n;Всего понемногу;Ключ;;Россия"
    ));
    let expected = [
        "skipped as a group's title: row 3",
        "skipped as a total: row 5",
        "skipped as the columns' numbers: row 2",
        "row 6, column \"gtin\": the GTIN is missing",
    ];
    assert_eq!((read.items.len(), problems(&read)), (1, expected.map(String::from).to_vec()));
}

#[test]
fn the_cabinets_template_is_read_and_only_a_sheet_with_no_gtins_is_offered_new_ones() {
    let template = "Код ТНВЭД;Полное наименование товара;Вид товара;Размер;\nTnved;2478;12;35;35\n\
                    value;value;value;type;value\n;Текст;Текст;Тип (из справочника);Текст\n\
                    6109;Майка;МАЙКА;РОССИЯ;48";
    assert_says(Sheet::from_bytes(template.as_bytes()).unwrap_err(), "--issue-gtins");
    let mut options = ReadOptions::default();
    options.without_gtins = true;
    let sheet = Sheet::from_bytes_with(template.as_bytes(), &options).unwrap();
    let rows = sheet.product_rows();
    assert!(matches!(rows.gtins()[..], [ListedGtin::Missing]));
    let described = rows.description(0, "4609999000013".parse().unwrap());
    let size = &described.properties[1].values[0];
    assert_eq!((size.value.to_string(), size.unit.as_deref()), ("48".into(), Some("РОССИЯ")));

    for options in [options, ReadOptions::default()] {
        let unnamed = Sheet::from_bytes_with("Номер;name\n4609999000013;Вода".as_bytes(), &options);
        assert_says(unnamed.unwrap_err(), "holds GTINs");
    }
}
