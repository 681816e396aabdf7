use std::{fs, io::Read, path::Path};

use markirovka_core::{
    Attribute, AttributeValue, Choice, Description, Field, Language, MarkingCode, Package,
    PackageLevel, Problem, Requirements, Rule, ValueKind,
};
use markirovka_sheets::{CodeWriter, ProductColumns, ProductWriter, Scans, Sheet, write_template};

fn part(workbook: &Path, name: &str) -> String {
    let mut text = String::new();
    zip::ZipArchive::new(fs::File::open(workbook).unwrap())
        .unwrap()
        .by_name(name)
        .unwrap()
        .read_to_string(&mut text)
        .unwrap();
    text
}

fn first_row(workbook: &Path) -> Vec<String> {
    use calamine::Reader;
    let range =
        calamine::open_workbook_auto(workbook).unwrap().worksheet_range_at(0).unwrap().unwrap();
    range.headers().unwrap()
}

#[test]
fn codes_keep_every_byte_in_every_format() {
    let serials = ["=1+1,\"a\";'b-c", "_x0041_<&>%20", "_x001D__x005F"];
    let codes = serials.map(|serial| {
        format!("010460999900002021{serial}\u{1d}93\"9d\"").parse::<MarkingCode>().unwrap()
    });
    let folder = tempfile::tempdir().unwrap();
    for name in ["codes.txt", "codes.csv", "codes.xlsx"] {
        let path = folder.path().join(name);
        let mut writer = CodeWriter::create(&path).unwrap();
        codes.iter().for_each(|code| writer.add(code).unwrap());
        assert!(!path.exists());
        writer.finish().unwrap();
        let read = Scans::open(&path)
            .unwrap()
            .map(|scan| MarkingCode::repair(&scan.unwrap().1, None).unwrap().code);
        assert_eq!(read.collect::<Vec<_>>(), codes, "{name}");
    }
    let cells = csv::Reader::from_path(folder.path().join("codes.csv"))
        .unwrap()
        .into_records()
        .map(|row| row.unwrap()[0].to_owned());
    assert!(cells.eq(codes.iter().map(ToString::to_string)));
    assert_eq!(
        fs::read_to_string(folder.path().join("codes.txt")).unwrap(),
        codes.map(|code| format!("{code}\n")).concat()
    );
}

#[test]
fn an_unfinished_file_leaves_the_old_one_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("codes.txt");
    fs::write(&path, "old").unwrap();
    drop(CodeWriter::create(&path).unwrap());
    assert_eq!(
        (fs::read_to_string(&path).unwrap().as_str(), folder.path().read_dir().unwrap().count()),
        ("old", 1)
    );
}

#[test]
fn an_exported_card_reads_back_and_a_formula_stays_text() {
    let described = Description::new("4609999000013".parse().unwrap())
        .name("=HYPERLINK(\"x\") | вода")
        .name_in(Language::Kk, "@су")
        .brand("'=Бренд")
        .tnved("0403201100".parse().unwrap())
        .package(Package::new(PackageLevel::Box, "14609999000010".parse().ok(), 12));
    let mut card = described.product.clone();
    card.attributes.push(Attribute::new(
        "36",
        "Цвет",
        ["+a|b", "c\\", "d"].map(AttributeValue::text),
    ));
    card.attributes.push(Attribute::new(
        "2630",
        "Страна",
        [AttributeValue::text("не страна").unit("шт")],
    ));
    let folder = tempfile::tempdir().unwrap();
    for name in ["cards.csv", "cards.xlsx"] {
        let (path, mut columns) = (folder.path().join(name), ProductColumns::new("kmt"));
        columns.include(&card);
        let mut writer = ProductWriter::create(&path, columns).unwrap();
        writer.add(&card).and_then(|()| writer.finish()).unwrap();
        let read = Sheet::open(&path).unwrap().products().items.remove(0);
        // XLSX needs no guard, so there a leading apostrophe cannot be told from one.
        let brand = if name.ends_with("csv") { "'=Бренд" } else { "=Бренд" };
        assert_eq!(read.product, described.clone().brand(brand).product, "{name}");
        let properties: Vec<_> =
            read.properties.iter().map(|p| (p.column.as_deref().unwrap(), &p.values)).collect();
        assert_eq!(
            properties,
            [("kmt:2630 [шт]", &card.attributes[1].values), ("Цвет", &card.attributes[0].values)]
        );
    }
    assert!(
        fs::read_to_string(folder.path().join("cards.csv")).unwrap().contains(r#""'=HYPERLINK("#)
    );
    assert!(!part(&folder.path().join("cards.xlsx"), "xl/worksheets/sheet1.xml").contains("<f>"));
}

#[test]
fn a_template_shares_columns_and_offers_the_presets_that_all_accept() {
    let rule = |id: &str, name: &str, choices: &[&str], units: &[&str]| {
        let mut rule = Rule::new(Field::Attribute(id.into()), name);
        rule.choices = choices.iter().copied().map(Choice::new).collect();
        rule.choices_only = true;
        rule.units = units.iter().copied().map(Choice::new).collect();
        rule.kind = if units.is_empty() { ValueKind::Text } else { ValueKind::Number };
        rule
    };
    let mut name = Rule::new(Field::Name, "Наименование").required();
    name.languages = vec![Language::Ru, Language::Uz];
    name.required_languages = vec![Language::Ru, Language::Uz];
    let targets = [
        (
            "kmt",
            Requirements::new([
                rule("1", "Цвет", &["ЧЁРНЫЙ", "БЕЛЫЙ"], &[]),
                rule("2", "Объем", &[], &["мл", "л"]).required(),
            ]),
        ),
        (
            "rmt",
            Requirements::new([
                name,
                rule("7", "цвет", &["черный"], &[]).required(),
                rule("8", "Объем", &[], &["м3"]),
            ]),
        ),
    ];
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("template.xlsx");
    write_template(&path, &"2201101100".parse().unwrap(), &targets, &[]).unwrap();
    let expected = [
        "gtin * (kmt, rmt)",
        "name * (rmt)",
        "name:uz * (rmt)",
        "brand",
        "tnved",
        "country",
        "Цвет * (rmt)",
        "Объем [мл] * (kmt)",
        "rmt:8 [м3]",
    ];
    assert_eq!(first_row(&path), expected);
    assert!(
        part(&path, "xl/worksheets/sheet1.xml")
            .contains("sqref=\"G2:G5001\"><formula1>lists!$G$1</formula1>")
    );
    assert!(part(&path, "xl/styles.xml").contains("formatCode=\"@\""));
}

#[test]
fn an_annotated_sheet_has_each_problem_on_its_cell_and_reads_as_before() {
    let sheet =
        Sheet::from_bytes("Прайс\nШтрихкод;Цвет\n4609999000013;=красный\n".as_bytes()).unwrap();
    let problems = [
        Problem::error("is not in the list").row(3).column("Цвет").allowed(["ЧЁРНЫЙ"]),
        Problem::error("is mandatory").row(3).column("Цвет:uz"),
    ];
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("problems.xlsx");
    sheet.write_annotated(&path, &problems).unwrap();
    let notes = part(&path, "xl/comments1.xml");
    let (first, second) = notes.split_once("ref=\"C3\"").unwrap();
    assert!(
        first.contains("ref=\"B3\"")
            && first.contains("is not in the list (allowed: ЧЁРНЫЙ)")
            && second.contains("is mandatory")
    );
    assert_eq!(first_row(&path), ["Штрихкод", "Цвет", "Цвет:uz", "problems"]);
    let (before, after) =
        (sheet.products().items.remove(0), Sheet::open(&path).unwrap().products().items.remove(0));
    assert_eq!((after.row, after.properties), (before.row, before.properties));
}
