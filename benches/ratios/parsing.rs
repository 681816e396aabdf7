use std::{
    collections::HashMap,
    hint::black_box,
    io::{BufRead, BufReader, BufWriter, Write},
    path::Path,
    process::{Command, Stdio},
    time::{Duration, Instant},
};

use markirovka::MarkingCode;
use qrcode_parse::gs1::Gs1Result;

use crate::{
    harness::{
        Cost, Job, Row, TURNS, Target, at_both_sizes, best_of, measure, median_turn, peak_megabytes,
    },
    program,
    samples::codes,
};

const CODES: usize = 1_000_000;

pub(crate) fn run() {
    let turn = |_| ["parsing.strict", "parsing.baseline"].map(|name| measure(name, CODES, ""));
    let [ours, theirs] = median_turn((0..TURNS).map(turn).collect());
    let costs = [measure("parsing.strict", CODES / 10, ""), ours];
    let ratio = theirs.seconds / ours.seconds;
    Row {
        what: "Parse 1,000,000 codes strictly",
        against: "speed, to `qrcode-parse`",
        ratio,
        target: Target::AtLeast(3.0),
        costs,
    }
    .print();

    let program = program::current();
    let costs = [CODES / 10, CODES].map(|count| codes_parse(&program, count));
    let growth = |[tenth, whole]: [Cost; 2]| whole.megabytes - tenth.megabytes;
    Row {
        what: "`codes parse` of 1,000,000 lines",
        against: "growth in memory, to a bare table of duplicates",
        ratio: growth(costs) / growth(at_both_sizes("parsing.table", CODES)),
        target: Target::AtMost(1.1),
        costs,
    }
    .print();
}

pub(crate) fn work(job: &Job) -> Duration {
    if job.name == "parsing.table" {
        let mut table = HashMap::new();
        return best_of(1, || {
            (0..job.size).for_each(|line| _ = black_box(&mut table).insert([line as u64; 2], line))
        });
    }
    let codes: Vec<_> = codes(job.size).collect();
    let parse: fn(&str) -> bool = match job.name.as_str() {
        "parsing.strict" => |code| black_box(code.parse::<MarkingCode>()).is_ok(),
        _ => |code| black_box(Gs1Result::parse(code.as_bytes())).is_ok(),
    };
    best_of(5, || assert!(codes.iter().all(|code| parse(black_box(code)))))
}

/// Its input is held open after the last line, so that it is still there to be measured.
fn codes_parse(program: &Path, count: usize) -> Cost {
    let mut command = Command::new(program);
    command
        .args(["--json", "codes", "parse"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null());
    let (start, mut child) = (Instant::now(), command.spawn().unwrap());
    let (mut input, output) =
        (BufWriter::new(child.stdin.take().unwrap()), BufReader::new(child.stdout.take().unwrap()));
    let reader = std::thread::spawn(move || output.lines().take(count).count());
    codes(count)
        .try_for_each(|code| writeln!(input, "{code}"))
        .and_then(|()| input.flush())
        .unwrap();
    assert_eq!(reader.join().unwrap(), count);
    let cost =
        Cost { seconds: start.elapsed().as_secs_f64(), megabytes: peak_megabytes(child.id()) };
    drop(input);
    assert!(child.wait().unwrap().success());
    cost
}
