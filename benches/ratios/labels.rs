use std::{
    fs::File,
    hint::black_box,
    io::BufWriter,
    process::{Command, Stdio},
    time::Duration,
};

use markirovka::{
    MarkingCode,
    labels::{Label, PdfWriter, Symbol},
};

use crate::{
    harness::{Job, Row, Target, at_both_sizes, best_of},
    samples::codes,
};

const LABELS: usize = 100_000;

/// Codes handed over at a time, as `codes take` does.
const BATCH: usize = 2_000;

pub(crate) fn run() {
    let symbols = at_both_sizes("labels.symbols", LABELS);
    let ratio = zint(LABELS).as_secs_f64() / symbols[1].seconds;
    Row {
        what: "Encode 100,000 symbols",
        against: "speed, to `zint --batch`",
        ratio,
        target: Target::AtLeast(2.0),
        costs: symbols,
    }
    .print();

    let costs = at_both_sizes("labels.pdf", LABELS);
    let ratio = costs[1].seconds / symbols[1].seconds;
    Row {
        what: "Write 100,000 PDF labels",
        against: "time, to encoding alone",
        ratio,
        target: Target::Megabytes(200.0),
        costs,
    }
    .print();
}

pub(crate) fn work(job: &Job) -> Duration {
    let codes: Vec<MarkingCode> = codes(job.size).map(|code| code.parse().unwrap()).collect();
    if job.name == "labels.symbols" {
        return best_of(3, || {
            codes
                .chunks(BATCH)
                .for_each(|codes| drop(black_box(Symbol::encode_all(codes).unwrap())))
        });
    }
    best_of(1, || {
        let mut pdf =
            PdfWriter::pages(BufWriter::new(tempfile::tempfile().unwrap()), Label::default())
                .unwrap();
        codes.chunks(BATCH).try_for_each(|codes| pdf.add(codes)).unwrap();
        let _: BufWriter<File> = pdf.finish().unwrap();
    })
}

/// With `--dump`, so that zint draws and writes no images either.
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
    best_of(2, || {
        let mut zint = Command::new("zint");
        zint.args(["--batch", "--barcode=71", "--gs1", "--dump", "--input"])
            .arg(input.path())
            .stdout(Stdio::null());
        let output = zint.output().expect("the baseline needs zint on the PATH");
        assert!(
            output.status.success() && output.stderr.is_empty(),
            "{}",
            String::from_utf8_lossy(&output.stderr)
        );
    })
}
