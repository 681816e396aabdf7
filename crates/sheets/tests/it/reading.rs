use std::io::{Cursor, Write};

use markirovka_core::{Description, ErrorKind, Language, PackageLevel, Product, PropertyKey};
use markirovka_sheets::{MAX_COLUMNS, MAX_FILE_SIZE, MAX_ROWS, Sheet};
use markirovka_testkit::{fixtures_dir, seeded};
use proptest::prelude::*;
use rust_xlsxwriter::{Format, Workbook};

use crate::{problems, products, utf16, windows_1251};

const CLEAN: &str = "gtin,name,brand,tnved,country,Состав\n\
                     04609999000013,\"Вода, 0,5 л\",Кедровый ключ,2201101100,RU,Вода|Соль\n\
                     00036000291452,\"Йогурт \"\"Утро\"\"\",Летний сад,0403201100,KZ,Молоко\n";

/// What a description says, without where it stood.
fn content(described: &[Description]) -> Vec<(Product, Vec<Vec<String>>)> {
    let values = |item: &Description| {
        item.properties
            .iter()
            .map(|p| p.values.iter().map(|v| v.value.to_string()).collect())
            .collect()
    };
    described.iter().map(|item| (item.product.clone(), values(item))).collect()
}

#[test]
fn every_way_of_saving_gives_the_same_products() {
    let office = "Прайс-лист, декабрь\r\n\r\n ШТРИХКОД ;Наименование;Товарный\u{a0}знак;ТН ВЭД;Страна;Состав;;\r\n\
                  4 609 999 000 013;Вода,  0,5\u{a0}л ;Кедровый ключ;2201 10 110 0;Россия;Вода | Соль;;\r\n;;;;;;\r\n\
                  36000291452,00;Йогурт \"Утро\";Летний сад;403201100;казахстан;Молоко\r\n";
    let tabs = office.replace(';', "\t");
    let forms = [
        ("a mark", format!("\u{feff}{CLEAN}").into_bytes()),
        ("a sep line", format!("sep=,\r\n{CLEAN}").into_bytes()),
        ("old Mac line ends", CLEAN.replace('\n', "\r").into_bytes()),
        (
            "guarded numbers",
            CLEAN
                .replace("04609999000013", "=\"04609999000013\"")
                .replace("\n000", "\n'000")
                .into_bytes(),
        ),
        ("a full exponent", CLEAN.replace("04609999000013", "4.609999000013E+12").into_bytes()),
        ("decomposed letters", CLEAN.replace('й', "и\u{306}").into_bytes()),
        ("an office", office.into()),
        ("Windows-1251", windows_1251(office)),
        ("CP866", encoding_rs::IBM866.encode(office).0.into()),
        ("UTF-16", utf16(&format!("\u{feff}{tabs}"), u16::to_le_bytes)),
        ("UTF-16 with no mark", utf16(&tabs, u16::to_be_bytes)),
    ];
    let clean = products(CLEAN);
    assert_eq!(clean.items[1].product.name(), Some("Йогурт \"Утро\""));
    for (form, bytes) in forms {
        let read = products(bytes);
        assert_eq!(
            (content(&read.items), problems(&read)),
            (content(&clean.items), vec![]),
            "{form}"
        );
    }
}

/// LibreOffice saved these, with identifiers as numbers and dates as dates.
#[test]
fn workbooks_give_what_was_typed() {
    let typed = products(
        "gtin,name,brand,tnved,country,Объем [л],Дата,Газированный,name:uz\n\
         4609999000013,Вода «Кедровый ключ»,Кедровый ключ,2201101100,RU,0.5,2027-03-25,да,Koʻk suv\n\
         036000291452,Йогурт питьевой,Летний сад,0403201100,KZ,0.27,2027-02-01,нет,Yogʻli maʼdanli",
    );
    for format in ["xlsx", "xls", "ods"] {
        let read =
            Sheet::open(fixtures_dir().join(format!("sheets/office.{format}"))).unwrap().products();
        assert_eq!(content(&read.items), content(&typed.items), "{format}");
        assert_eq!(
            read.items.iter().map(|item| item.row).collect::<Vec<_>>(),
            [Some(4), Some(6)],
            "{format}"
        );
    }
}

#[test]
fn a_percentage_cell_is_read_as_it_shows_and_a_cover_sheet_is_skipped() {
    let mut workbook = Workbook::new();
    workbook.add_worksheet().write(0, 0, "Как заполнять").unwrap();
    let sheet = workbook.add_worksheet();
    sheet.write_row(0, 0, ["gtin", "Крепость"]).unwrap().write(1, 0, 4_609_999_000_013.0).unwrap();
    sheet.write_with_format(1, 1, 0.046, &Format::new().set_num_format("0.0%")).unwrap();
    assert_eq!(content(&products(workbook.save_to_buffer().unwrap()).items)[0].1, [["4.6%"]]);
}

#[test]
fn headings_carry_systems_languages_units_and_packages() {
    let read = products(
        "gtin,KMT:36,kz:kpved,Состав:uz [г] * (rmt),box:gtin,box:quantity,image:back,set,status\n\
         4609999000013,a\\|b|c,11.07,qo'y,14609999000010,12,https://example.com/a.jpg,4609999000020 x 2,draft",
    );
    let item = &read.items[0];
    let own = |system: &str, id: &str| PropertyKey::Own { system: system.into(), id: id.into() };
    let keys: Vec<_> = item.properties.iter().map(|property| property.key.clone()).collect();
    assert_eq!(keys, [own("kmt", "36"), own("nkt", "kpved"), PropertyKey::Named("Состав".into())]);
    assert_eq!(content(&read.items)[0].1, [vec!["a|b", "c"], vec!["11.07"], vec!["qoʻy"]]);
    let value = &item.properties[2].values[0];
    assert_eq!((value.language.clone(), value.unit.as_deref()), (Some(Language::Uz), Some("г")));
    let Product { packaging, images, contents, .. } = &item.product;
    assert_eq!((&packaging[0].level, packaging[0].quantity), (&PackageLevel::Box, 12));
    assert_eq!((images[0].view.as_str(), contents[0].quantity), ("back", 2));
}

#[test]
fn what_cannot_be_recovered_is_refused_with_its_row_column_and_cause() {
    let read = products(windows_1251(
        "Штрихкод;name;Страна\n4,61E+12;А;RU\n\n4609999000014;Б;RU\n;В;RU\n4609999000013;#Н/Д;Нарния\n\
         4609999000020;?аза?стан суы;KZ\n4609999000037;Г;RU;лишнее\n4609999000044;Д;RU\n",
    ));
    let expected = [
        "row 2, column \"Штрихкод\": \"4,61E+12\" was rounded by a spreadsheet",
        "row 4, column \"Штрихкод\": \"4609999000014\" is not a GTIN: the check digit is 4, not 3",
        "row 5, column \"Штрихкод\": the GTIN is missing",
        "row 6, column \"name\": the cell holds the spreadsheet error #Н/Д",
        "row 6, column \"Страна\": \"Нарния\" is not a country",
        "row 7, column \"name\": \"?аза?стан суы\" has lost letters",
        "row 8: the row has 4 columns and the header 3",
    ];
    let found = problems(&read);
    assert_eq!(found.len(), expected.len(), "{found:#?}");
    found
        .iter()
        .zip(expected)
        .for_each(|(found, expected)| assert!(found.starts_with(expected), "{found}"));
    assert!(read.items.last().unwrap().problems.is_empty());
}

#[test]
fn a_file_that_is_no_sheet_says_why() {
    let cause = |bytes: &[u8]| Sheet::from_bytes(bytes).unwrap_err().message().to_owned();
    assert_eq!(cause(b" \n"), "the sheet is empty");
    assert!(
        cause("Штрихкот;name\n1;2".as_bytes())
            .ends_with("row 1 has \"Штрихкот\": did you mean \"Штрихкод\"?")
    );
    assert_eq!(
        cause(b"gtin,name\n4609999000013,\"open\n4609999000020,x\n"),
        "row 2 has a quote that is never closed"
    );
    assert!(
        cause(&["gtin,Наименование\n1,".as_bytes(), b"\xff"].concat())
            .starts_with("line 2 has a byte that is not UTF-8")
    );
    assert!(cause(b"PK\x03\x04 and then nothing").starts_with("the workbook cannot be read"));
}

#[test]
fn input_past_a_limit_is_refused() {
    let kind = |bytes: Vec<u8>| Sheet::from_bytes(&bytes).unwrap_err().kind();
    assert_eq!(kind(format!("gtin{}x", ",".repeat(MAX_COLUMNS)).into()), ErrorKind::TooLarge);
    assert_eq!(kind(format!("gtin{}", "\n1".repeat(MAX_ROWS)).into()), ErrorKind::TooLarge);

    let mut far = Workbook::new();
    far.add_worksheet().write(0, 0, "gtin").unwrap().write(1_048_575, 16_383, "stray").unwrap();
    assert_eq!(kind(far.save_to_buffer().unwrap()), ErrorKind::TooLarge);

    let mut bomb = zip::ZipWriter::new(Cursor::new(Vec::new()));
    bomb.start_file("0", zip::write::SimpleFileOptions::default()).unwrap();
    bomb.write_all(&vec![0; 1 << 20]).unwrap();
    (1..600).for_each(|copy| bomb.deep_copy_file("0", &copy.to_string()).unwrap());
    assert_eq!(kind(bomb.finish().unwrap().into_inner()), ErrorKind::TooLarge);

    let sparse = tempfile::NamedTempFile::new().unwrap();
    sparse.as_file().set_len(MAX_FILE_SIZE + 1).unwrap();
    assert_eq!(Sheet::open(&sparse).unwrap_err().kind(), ErrorKind::TooLarge);
}

#[test]
fn an_order_sheet_is_right_as_a_whole_or_refused() {
    let lines = |text: &str| Sheet::from_bytes(text.as_bytes()).unwrap().order_lines();
    assert_eq!(lines("Штрихкод;Кол-во\n4609999000013;1 500\n").unwrap()[0].quantity, 1500);
    let error = lines(
        "gtin;quantity\n4609999000013;5\n4609999000013;5\n4609999000020;1.000\n4609999000037;0",
    )
    .unwrap_err();
    assert_eq!(
        error.problems().iter().map(|problem| problem.row.unwrap()).collect::<Vec<_>>(),
        [3, 4, 5]
    );
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn any_text_survives_the_csv_crates_quoting(name in "[a-zя\"';,|\t=]{1,6}( [a-zя\",;]{1,4})?", separator in prop::sample::select(&b",;\t"[..])) {
        prop_assume!(!name.contains('\t') && !name.starts_with(['\'', '=']));
        let mut writer = csv::WriterBuilder::new().delimiter(separator).from_writer(Vec::new());
        writer.write_record(["gtin", "name"]).and(writer.write_record(["4609999000013", &name])).unwrap();
        let read = products(writer.into_inner().unwrap());
        prop_assert_eq!(read.items[0].product.name(), Some(&*name));
    }

    #[test]
    fn a_damaged_file_is_read_or_refused_and_never_panics(
        format in prop::sample::select(&["products.csv", "sheets/office.xls", "sheets/office.ods", "sheets/office.xlsx"][..]),
        edits in prop::collection::vec((any::<prop::sample::Index>(), any::<u8>()), 1..8),
    ) {
        let mut bytes = std::fs::read(fixtures_dir().join(format)).unwrap();
        for (place, byte) in edits {
            *place.get_mut(&mut bytes) = byte;
        }
        match Sheet::from_bytes(&bytes) {
            Ok(sheet) => prop_assert!(sheet.products().items.iter().all(|item| item.row.is_some())),
            Err(error) => prop_assert!(matches!(error.kind(), ErrorKind::Invalid | ErrorKind::TooLarge)),
        }
    }
}
