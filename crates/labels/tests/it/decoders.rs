//! Labels as other programs draw and read them.

use std::{fs, path::Path, process::Command};

use markirovka_core::MarkingCode;
use markirovka_labels::{Design, Form, Item, Label, PdfWriter};

use crate::{LAYOUTS, NAME, SET, code, codes, shirt};

/// Prints each symbol in the images, as its identifier and its bytes in hexadecimal.
const DECODE: &str = "
import sys, zxingcpp
from PIL import Image
for path in sys.argv[1:]:
    for found in zxingcpp.read_barcodes(Image.open(path).convert('L')):
        print(found.symbology_identifier, found.bytes.hex())
";

fn run(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

/// What an independent decoder reads from the PNG files in `folder`, sorted.
fn decoded(folder: &Path) -> Vec<String> {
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

fn line(identifier: &str, text: &str) -> String {
    let bytes: String = text.bytes().map(|byte| format!("{byte:02x}")).collect();
    format!("{identifier} {bytes}")
}

fn expected(codes: &[MarkingCode]) -> Vec<String> {
    let identifier = |code: &MarkingCode| if code.is_tobacco_pack() { "]d1" } else { "]d2" };
    let mut lines: Vec<_> =
        codes.iter().map(|code| line(identifier(code), code.as_str())).collect();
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

/// A label of a built-in design, its size in millimetres, and what a scanner should read from it.
struct Sample {
    form: Form,
    item: Item,
    size: [&'static str; 2],
    barcodes: Vec<String>,
}

fn samples(dpi: u32) -> Vec<Sample> {
    let sample = |design: Design, item: Item, size, barcodes| {
        let form = design.fill(&shirt(), dpi, std::slice::from_ref(&item)).unwrap();
        Sample { form, item, size, barcodes }
    };
    let sscc = "146099990000000010".parse().unwrap();
    let on_box = vec![line("]C1", "02046099990000203724"), line("]C1", "00146099990000000010")];
    let design = Design::shipping_box().unwrap();
    let mut samples = vec![sample(design, Item::package(sscc, 24, 1), ["100", "70"], on_box)];
    for layout in 0..LAYOUTS.len() {
        let code = code(layout, SET.split_at(layout * 5).1);
        let item = Item::unit(code.clone(), 1);
        let matrix = expected(&[code]);
        let with_ean = [matrix.clone(), vec![line("]E0", "4609999000020")]].concat();
        samples.push(sample(Label::default().into(), item.clone(), ["40", "30"], matrix));
        samples.push(sample(Design::goods().unwrap(), item, ["58", "40"], with_ean));
    }
    samples
}

/// Reads every sample at both resolutions, once `draw` has made the PNG file that it is given the name of.
fn read_back(draw: impl Fn(&Sample, u32, &Path, &str)) {
    for dpi in [203, 300] {
        let folder = tempfile::tempdir().unwrap();
        let mut barcodes = Vec::new();
        for (number, sample) in samples(dpi).into_iter().enumerate() {
            draw(&sample, dpi, folder.path(), &format!("{number}.png"));
            barcodes.extend(sample.barcodes);
        }
        barcodes.sort();
        assert_eq!(decoded(folder.path()), barcodes, "at {dpi} dpi");
    }
}

#[test]
#[ignore = "needs Python with zxing-cpp and Pillow"]
fn zxing_reads_every_design_back_from_png() {
    read_back(|sample, _, folder, name| {
        fs::write(folder.join(name), sample.form.png(&sample.item).unwrap()).unwrap();
    });
}

#[test]
#[ignore = "needs rsvg-convert, and Python with zxing-cpp and Pillow"]
fn zxing_reads_every_design_back_from_svg() {
    read_back(|sample, dpi, folder, name| {
        fs::write(folder.join("label.svg"), sample.form.svg(&sample.item).unwrap()).unwrap();
        let dpi = dpi.to_string();
        run(Command::new("rsvg-convert")
            .args(["-d", &dpi, "-p", &dpi, "-o", name, "label.svg"])
            .current_dir(folder));
    });
}

#[test]
#[ignore = "needs labelize, and Python with zxing-cpp and Pillow"]
fn zxing_reads_every_design_back_from_zpl() {
    read_back(|sample, dpi, folder, name| {
        fs::write(folder.join("label.zpl"), sample.form.zpl(&sample.item).unwrap()).unwrap();
        let [width, height] = sample.size;
        run(Command::new("labelize")
            .args(["convert", "label.zpl", "-o", name, "--width", width, "--height", height])
            .args(["--dpmm", if dpi == 203 { "8" } else { "12" }])
            .current_dir(folder));
    });
}

#[test]
#[ignore = "needs pdftoppm, pdftotext and pdffonts, and Python with zxing-cpp and Pillow"]
fn zxing_reads_every_design_back_from_pdf_and_its_text_stays_text() {
    for dpi in [203, 300] {
        let folder = tempfile::tempdir().unwrap();
        let tool =
            |name, arguments: &[&str]| run(Command::new(name).args(arguments).current_dir(&folder));
        let mut barcodes = Vec::new();
        for (number, sample) in samples(dpi).into_iter().enumerate() {
            let file = fs::File::create(folder.path().join("label.pdf")).unwrap();
            let mut pdf = PdfWriter::of_form(file, sample.form, None).unwrap();
            pdf.add_items(&[sample.item]).and_then(|()| pdf.finish()).unwrap();
            tool(
                "pdftoppm",
                &["-r", &dpi.to_string(), "-gray", "-png", "label.pdf", &number.to_string()],
            );
            barcodes.extend(sample.barcodes);
        }
        barcodes.sort();
        assert_eq!(decoded(folder.path()), barcodes, "at {dpi} dpi");
        assert!(tool("pdftotext", &["label.pdf", "-"]).contains(NAME));
        // Embedded, a subset, and mapped to Unicode.
        assert!(tool("pdffonts", &["label.pdf"]).contains("yes yes yes"));
    }
}
