use std::{fs, io::Cursor};

use markirovka_core::Result;
use markirovka_labels::{A4, Design, Fields, Form, Item, PdfWriter};

use crate::{NAME, code, shirt, water};

fn unit() -> Item {
    Item::unit(water(), 7)
}

fn form(parts: &str, fields: &Fields) -> Result<Form> {
    Design::from_toml(&format!("width = 58\nheight = 40\n{parts}"), ".")?.fill(
        fields,
        300,
        &[unit()],
    )
}

/// Each line of text of an SVG label.
fn lines(form: &Form) -> Vec<String> {
    let svg = form.svg(&unit()).unwrap();
    let text = |line: &str| Some(line.strip_suffix("</text>")?.rsplit_once('>')?.1.to_owned());
    svg.lines().filter_map(text).collect()
}

/// The column and row of each dark dot.
fn dark_dots(form: &Form) -> Vec<(usize, usize)> {
    let mut decoder = png::Decoder::new(Cursor::new(form.png(&unit()).unwrap()));
    decoder.set_transformations(png::Transformations::EXPAND);
    let mut reader = decoder.read_info().unwrap();
    let mut dots = vec![0; reader.output_buffer_size().unwrap()];
    let width = reader.next_frame(&mut dots).unwrap().width as usize;
    (0..dots.len()).filter(|at| dots[*at] == 0).map(|at| (at % width, at / width)).collect()
}

#[test]
fn goods_shows_the_values_that_are_there() {
    let form = Design::goods().unwrap().fill(&shirt(), 300, &[unit()]).unwrap();
    let expected = [
        "04609999000020",
        "W_1&lt;m&amp;Zr2Tx6b",
        "№ 7",
        "4609999000020",
        NAME,
        "Кедр",
        "Арт.: A-17",
        "Размер: 48",
    ];
    assert_eq!(lines(&form), expected);
    assert!(form.warnings().is_empty());
    assert!(Design::goods().unwrap().fill(&Fields::new(water().gtin()), 300, &[unit()]).is_err());
}

#[test]
fn long_text_wraps_and_shrinks_and_stays_out_of_the_quiet_zone() {
    let matrix = "matrix = { x = 20, y = 10, size = 18 }";
    let texts = r#"text = [
        { x = 0, y = 0, width = 58, height = 10, text = "{name}", size = 6 },
        { x = 0, y = 10, width = 20, height = 18, text = "{name}", align = "right" },
        { x = 38, y = 10, width = 20, height = 18, text = "{name}", size = 9 },
        { x = 0, y = 28, width = 58, height = 12, text = "{name}", size = 9 },
    ]"#;
    // From 20 to 38 mm across, and from 10 to 28 down.
    let is_in_its_square =
        |(x, y): &(usize, usize)| (236..449).contains(x) && (118..331).contains(y);
    let alone = dark_dots(&form(matrix, &shirt()).unwrap());
    for (repeats, is_cut) in [(1, false), (9, false), (300, true)] {
        let name = "JЙҚfj щу ".repeat(repeats);
        let form = form(&format!("{matrix}\n{texts}"), &shirt().with("name", name)).unwrap();
        assert_eq!(
            dark_dots(&form).into_iter().filter(is_in_its_square).collect::<Vec<_>>(),
            alone
        );
        assert_eq!(form.warnings().iter().any(|it| it.contains("cut short")), is_cut);
    }
}

#[test]
fn a_products_text_stays_text() {
    let hostile = shirt().with("name", "^XZ~JR</text><b>{serial}");
    let text = r#"text = [{ x = 1, y = 1, width = 56, height = 9, text = "{name} {number}" }]"#;
    let form = form(text, &hostile).unwrap();
    assert_eq!(lines(&form), ["^XZ~JR&lt;/text&gt;&lt;b&gt;{serial} 7"]);
    let zpl = form.zpl(&unit()).unwrap();
    assert!(zpl.matches("^XZ").count() == 1 && !zpl.contains('~'), "{zpl}");
}

#[test]
fn a_jobs_symbols_have_the_size_of_its_longest_layout() {
    let items = [code(5, "1"), code(2, "x")].map(|code| Item::unit(code, 1));
    let form = Design::goods().unwrap().fill(&shirt(), 203, &items).unwrap();
    for item in &items {
        assert!(form.zpl(item).unwrap().contains("^BXN,3,200,36,36,"));
    }
}

#[test]
fn a_design_sets_the_module() {
    let with = |module| {
        form(&format!("matrix = {{ x = 1, y = 1, size = 30, module = {module} }}"), &shirt())
    };
    assert!(with(0.5).unwrap().zpl(&unit()).unwrap().contains("^BXN,6,"));
    assert!(with(0.9).unwrap().warnings()[0].contains("recommends 0.255 to 0.680"));
}

#[test]
fn a_faulty_design_is_refused_with_the_cause() {
    let faults = [
        ("[[text]]\nx = 1\nwidht = 5", "line 5: unknown field `widht`"),
        ("[text]\nx = 1", "double brackets"),
        ("line = [{ x = 50, y = 1, width = 9, height = 1 }]", "does not lie within"),
        ("matrix = { x = 1, y = 1, size = 5 }", "needs 8.9 mm"),
        ("ean13 = [{ x = 1, y = 1, width = 20, height = 10 }]", "needs a width of 30 mm"),
        (
            "matrix = { x = 1, y = 1, size = 20 }\nline = [{ x = 0, y = 20, width = 9, height = 1 }]",
            "overlaps the matrix",
        ),
        ("text = [{ x = 1, y = 1, width = 9, height = 9, text = '{name' }]", "never closed"),
        ("text = [{ x = 1, y = 1, width = 9, height = 9, text = '衣' }]", "U+8863"),
        (
            "picture = [{ x = 1, y = 1, width = 9, height = 9, file = 'Cargo.toml' }]",
            "must be a PNG",
        ),
    ];
    for (parts, cause) in faults {
        let error = form(parts, &shirt()).unwrap_err();
        assert!(error.message().contains(cause), "{parts}: {error}");
    }
}

#[test]
fn a_picture_is_found_beside_its_design_and_keeps_its_proportions() {
    let folder = tempfile::tempdir().unwrap();
    let mut logo =
        png::Encoder::new(fs::File::create(folder.path().join("logo.png")).unwrap(), 2, 1)
            .write_header()
            .unwrap();
    logo.write_image_data(&[0, 255]).and_then(|()| logo.finish()).unwrap();
    let design = "width = 30\nheight = 30\n[[picture]]\nx = 0\ny = 0\nwidth = 25.4\nheight = 25.4\nfile = 'logo.png'";
    fs::write(folder.path().join("own.toml"), design).unwrap();
    let design = Design::open(folder.path().join("own.toml")).unwrap();
    let dots = dark_dots(&design.fill(&shirt(), 100, &[unit()]).unwrap());
    assert_eq!((dots.len(), dots.first(), dots.last()), (2500, Some(&(0, 25)), Some(&(49, 74))));
}

#[test]
fn a_sheet_takes_margins_gaps_and_a_first_position() {
    let pages = |sheet: A4, count: usize| {
        let form = Design::goods().unwrap().fill(&shirt(), 300, &[unit()]).unwrap();
        let mut pdf = PdfWriter::of_form(Vec::new(), form, Some(sheet))?;
        pdf.add_items(&vec![unit(); count])?;
        pdf.finish().map(|bytes| String::from_utf8_lossy(&bytes).matches("/Type /Page\n").count())
    };
    // Three columns and six rows.
    let sheet = A4::default().margins(15.0, 21.0).gaps(3.0, 3.0);
    assert_eq!([18, 19].map(|count| pages(sheet, count).unwrap()), [1, 2]);
    assert_eq!([2, 3].map(|count| pages(sheet.first(17), count).unwrap()), [1, 2]);
    assert_eq!(
        pages(sheet.first(19), 1).unwrap_err().message(),
        "the first position must be 1 to 18"
    );
}
