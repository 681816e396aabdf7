//! Labels, read back by decoders. Every code here is made up.

#![cfg(test)]

use std::{fs, process::Command};

use markirovka_core::{ErrorKind, MarkingCode};
use markirovka_labels::{Label, PdfWriter, Symbol};

const SET: &str =
    "!\"%&'()*+,-./0123456789:;<=>?ABCDEFGHIJKLMNOPQRSTUVWXYZ_abcdefghijklmnopqrstuvwxyz";
const WATER: &str = "010460999900002021W_1<m&Zr2Tx6b\u{1d}93p_9d";

/// Codes of every layout. Between them, each layout's serials hold all 82 characters.
fn codes() -> Vec<MarkingCode> {
    let layouts: [(usize, &[(&str, usize)]); 8] = [
        (13, &[("91", 4), ("92", 88)]),
        (13, &[("91", 4), ("92", 44)]),
        (20, &[("91", 4), ("92", 44)]),
        (6, &[("93", 4)]),
        (6, &[("93", 4), ("3103", 6)]),
        (13, &[("93", 4)]),
        (7, &[("93", 4)]),
        (7, &[("8005", 6), ("93", 4)]),
    ];
    let text = |start, length| SET.chars().cycle().skip(start).take(length).collect::<String>();
    let with_ais = layouts.into_iter().flat_map(|(serial, tail)| {
        (0..82).step_by(serial).map(move |start| {
            let value = |ai: &str, length| {
                if ai.len() == 4 { "012500".to_owned() } else { text(81 - start, length) }
            };
            let tail: String = tail
                .iter()
                .map(|(ai, length)| format!("\u{1d}{ai}{}", value(ai, *length)))
                .collect();
            format!("010460999900002021{}{tail}", text(start, serial))
        })
    });
    let packs = (0..82).step_by(7).map(|start| format!("04609999000020{}", text(start, 15)));
    with_ais.chain(packs).map(|code| code.parse().unwrap()).collect()
}

fn water() -> MarkingCode {
    WATER.parse().unwrap()
}

#[test]
fn symbols_hold_their_codes_in_order() {
    let codes = [codes(), codes()].concat();
    for (code, symbol) in codes.iter().zip(Symbol::encode_all(&codes).unwrap()) {
        let modules: Vec<_> = symbol.rows().flatten().copied().collect();
        assert_eq!(
            datamatrix::DataMatrix::decode(&modules, symbol.size()).unwrap(),
            code.as_str().as_bytes()
        );
    }
}

#[test]
fn a_label_too_small_is_refused_with_a_size_that_works() {
    let error = Label::new(10.0, 8.0).svg(&water()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Invalid);
    assert_eq!(
        error.message(),
        "a 10 x 8 mm label is too small for a 22x22 symbol and its text at 300 dpi; 13 x 10 mm would do"
    );
    assert!(Label::new(13.0, 10.0).svg(&water()).is_ok());
    for side in [0.0, -5.0, f64::NAN, 1e9] {
        assert!(
            Label::new(side, 20.0).png(&water()).is_err()
                && PdfWriter::a4(Vec::new(), Label::new(side, 20.0)).is_err()
        );
    }
}

#[test]
fn modules_are_whole_dots_and_never_under_a_quarter_millimetre() {
    for (dpi, side) in
        [203, 300, 600].into_iter().flat_map(|dpi| (8..60).map(move |side| (dpi, side)))
    {
        let Ok(zpl) = Label::new(side.into(), side.into()).dpi(dpi).zpl(&water()) else { continue };
        let dots: u32 =
            zpl.split_once("^BXN,").unwrap().1.split(',').next().unwrap().parse().unwrap();
        assert!(
            dots * 100 >= dpi && f64::from(dots * 26) <= f64::from(side * dpi) / 25.4,
            "{side} mm at {dpi}: {dots}"
        );
    }
}

#[test]
fn a_serial_stays_text_in_zpl_and_svg() {
    let zpl = Label::default().zpl(&water()).unwrap();
    assert!(zpl.contains(",200,22,22,,#^FD#1010460999900002021W_1<m&Zr2Tx6b#193p_9d^FS"), "{zpl}");
    let hostile = MarkingCode::issued("010460999900002021^XZ~JR#1\u{1d}93^FS\n").unwrap();
    let zpl = Label::default().zpl(&hostile).unwrap();
    assert!(
        zpl.contains("21#d094XZ#d126JR#d0351#193#d094FS#d010^FS")
            && zpl.contains("(21)#5EXZ#7EJR#231^FS"),
        "{zpl}"
    );
    assert!(Label::default().svg(&water()).unwrap().contains(">(21)W_1&lt;m&amp;Zr2Tx6b</text>"));
}

#[test]
fn an_a4_sheet_takes_as_many_labels_as_fit() {
    let pages = |count| {
        let mut pdf = PdfWriter::a4(Vec::new(), Label::default()).unwrap();
        (0..count).try_for_each(|_| pdf.add(&[water()])).unwrap();
        pdf.finish()
            .map(|bytes| String::from_utf8_lossy(&bytes).matches("/Type /Page\n").count())
            .ok()
    };
    assert_eq!([0, 1, 45, 46].map(pages), [None, Some(1), Some(1), Some(2)]);
}

/// Prints each symbol in the images, as its identifier and its bytes in hexadecimal.
const DECODE: &str = "
import sys, zxingcpp
from PIL import Image
for path in sys.argv[1:]:
    for found in zxingcpp.read_barcodes(Image.open(path).convert('L'), formats=zxingcpp.BarcodeFormat.DataMatrix):
        print(found.symbology_identifier, found.bytes.hex())
";

fn run(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

/// What an independent decoder reads from the PNG files in `folder`, sorted.
fn decoded(folder: &std::path::Path) -> Vec<String> {
    let images = folder
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().unwrap() == "png");
    let mut lines: Vec<_> = run(Command::new("python3").args(["-c", DECODE]).args(images))
        .lines()
        .map(Into::into)
        .collect();
    lines.sort();
    lines
}

fn expected(codes: &[MarkingCode]) -> Vec<String> {
    let line = |code: &MarkingCode| {
        let bytes: String = code.as_str().bytes().map(|byte| format!("{byte:02x}")).collect();
        format!("{} {bytes}", if code.is_tobacco_pack() { "]d1" } else { "]d2" })
    };
    let mut lines: Vec<_> = codes.iter().map(line).collect();
    lines.sort();
    lines
}

#[test]
#[ignore = "needs pdftoppm and pdftotext, and Python with zxing-cpp and Pillow"]
fn zxing_reads_every_pdf_page_back() {
    let codes = codes();
    for (label, dpi) in [(Label::default(), "300"), (Label::new(22.0, 24.0).dpi(203), "203")] {
        let folder = tempfile::tempdir().unwrap();
        let mut pdf =
            PdfWriter::pages(fs::File::create(folder.path().join("labels.pdf")).unwrap(), label)
                .unwrap();
        pdf.add(&codes).and_then(|()| pdf.finish()).unwrap();
        run(Command::new("pdftoppm")
            .args(["-r", dpi, "-gray", "-png", "labels.pdf", "page"])
            .current_dir(&folder));
        assert_eq!(decoded(folder.path()), expected(&codes));

        let text = run(Command::new("pdftotext").args(["labels.pdf", "-"]).current_dir(&folder));
        assert!(codes.iter().all(|code| text.contains(&format!(
            "(01){}\n(21){}\n",
            code.gtin(),
            code.serial()
        ))));
    }
}

#[test]
#[ignore = "needs pdftoppm, and Python with zxing-cpp and Pillow"]
fn zxing_reads_each_label_of_an_a4_sheet_back() {
    let (codes, folder) = (codes(), tempfile::tempdir().unwrap());
    let codes: Vec<_> = codes.into_iter().step_by(9).collect();
    let mut pdf = PdfWriter::a4(
        fs::File::create(folder.path().join("labels.pdf")).unwrap(),
        Label::new(50.8, 25.4),
    )
    .unwrap();
    pdf.add(&codes).and_then(|()| pdf.finish()).unwrap();
    // Three columns and eleven rows of 600 by 300 dots, centred on the sheet.
    for place in 0..codes.len() {
        let (x, y) = ((340 + place % 3 * 600).to_string(), (104 + place / 3 * 300).to_string());
        let crop = ["-r", "300", "-gray", "-png", "-x", &x, "-y", &y, "-W", "600", "-H", "300"];
        run(Command::new("pdftoppm")
            .args(crop)
            .args(["labels.pdf", &format!("label{place}")])
            .current_dir(&folder));
    }
    assert_eq!(decoded(folder.path()), expected(&codes));
}

#[test]
#[ignore = "needs rsvg-convert, and Python with zxing-cpp and Pillow"]
fn zxing_reads_every_png_and_svg_back() {
    let (codes, folder) = (codes(), tempfile::tempdir().unwrap());
    for (number, code) in codes.iter().enumerate() {
        fs::write(folder.path().join(format!("{number}.png")), Label::default().png(code).unwrap())
            .unwrap();
        fs::write(folder.path().join("label.svg"), Label::default().svg(code).unwrap()).unwrap();
        let drawn = format!("svg{number}.png");
        run(Command::new("rsvg-convert")
            .args(["-d", "300", "-p", "300", "-o", &drawn, "label.svg"])
            .current_dir(&folder));
    }
    assert_eq!(decoded(folder.path()), expected(&[codes.clone(), codes].concat()));
}
