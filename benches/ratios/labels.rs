use std::{
    fs::File,
    hint::black_box,
    io::BufWriter,
    process::{Command, Stdio},
    time::Duration,
};

use markirovka::{
    MarkingCode,
    labels::{Design, Fields, Item, Label, PdfWriter, Symbol},
};

use crate::{
    harness::{Job, Row, Target, at_both_sizes, best_of, measure},
    samples::codes,
};

const LABELS: usize = 100_000;

/// Codes handed over at a time, as `codes take` does.
const BATCH: usize = 2_000;

pub(crate) fn run() {
    let symbols = at_both_sizes("labels.symbols", LABELS);
    Row {
        what: "Encode 100,000 symbols on one core",
        against: "speed, to `zint --batch --fast`",
        ratio: zint(LABELS).as_secs_f64() / symbols[1].seconds,
        target: Target::AtLeast(2.0),
        costs: symbols,
    }
    .print();

    let plain = measure("labels.plain", LABELS, "");
    let goods = at_both_sizes("labels.goods", LABELS);
    Row {
        what: "Write 100,000 `goods` labels as PDF",
        against: "time, to `plain` labels",
        ratio: goods[1].seconds / plain.seconds,
        target: Target::RatioAndMegabytes(3.0, 200.0),
        costs: goods,
    }
    .print();
}

pub(crate) fn work(job: &Job) -> Duration {
    let texts: Vec<String> = codes(job.size).collect();
    match job.name.as_str() {
        "labels.symbols" => best_of(3, || dump_symbols(&texts)),
        "labels.plain" => write_pdf(&Label::default().into(), &texts),
        _ => write_pdf(&Design::goods().unwrap(), &texts),
    }
}

/// What `zint --dump` does: checks each code, encodes it, and spells its rows in hexadecimal.
fn dump_symbols(texts: &[String]) {
    let mut dump = Vec::new();
    for text in texts {
        let symbol = Symbol::encode(&text.parse().unwrap()).unwrap();
        dump.clear();
        for row in symbol.rows() {
            for modules in row.chunks(4) {
                let digit = modules.iter().fold(0, |digit, dark| 2 * digit + usize::from(*dark));
                dump.push(b"0123456789ABCDEF"[digit << (4 - modules.len())]);
            }
            dump.push(b'\n');
        }
        black_box(&dump);
    }
}

/// Both designs are filled once for the job, as `codes take` does.
fn write_pdf(design: &Design, texts: &[String]) -> Duration {
    let codes: Vec<MarkingCode> = texts.iter().map(|text| text.parse().unwrap()).collect();
    let fields = Fields::new(codes[0].gtin())
        .with("name", "Футболка мужская «Северный лён» белая, размер M")
        .with("brand", "Северный лён")
        .with("article", "TS-101")
        .with("size", "M")
        .with("colour", "Белый");
    let samples = [Item::unit(codes[0].clone(), 1), Item::unit(codes[1].clone(), 2)];
    best_of(2, || {
        let form = design.fill(&fields, 300, &samples).unwrap();
        let file = BufWriter::new(tempfile::tempfile().unwrap());
        let mut pdf = PdfWriter::of_form(file, form, None).unwrap();
        codes.chunks(BATCH).try_for_each(|codes| pdf.add(codes)).unwrap();
        let _: BufWriter<File> = pdf.finish().unwrap();
    })
}

/// With `--dump`, so that zint draws and writes no images either. It runs on one core.
fn zint(count: usize) -> Duration {
    let bracketed = |code: String| {
        let fields = code.strip_prefix("010460999900001321").unwrap().replace("\u{1d}9", "[9");
        format!(
            "[01]04609999000013[21]{}\n",
            fields.replace("[91", "[91]").replace("[92", "[92]").replace("[93", "[93]")
        )
    };
    let input = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&input, codes(count).map(bracketed).collect::<String>()).unwrap();
    best_of(3, || {
        let mut zint = Command::new("zint");
        zint.args(["--batch", "--barcode=71", "--gs1", "--square", "--fast", "--dump", "--input"])
            .arg(input.path())
            .stdout(Stdio::null());
        let output = zint.output().expect("the baseline needs zint 2.11 or later on the PATH");
        // The fast mode of zint 2.11 gives up on about one code in 10,000, with error 520.
        let errors = String::from_utf8_lossy(&output.stderr);
        let given_up = errors.lines().filter(|line| line.contains("Error 520")).count();
        assert!(given_up == errors.lines().count() && given_up < count / 1_000, "{errors}");
    })
}
