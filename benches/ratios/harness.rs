use std::{
    env,
    process::{Command, Stdio},
    sync::atomic::{AtomicBool, Ordering},
    time::{Duration, Instant},
};

const JOB: &str = "MARKIROVKA_BENCH_JOB";

static HAS_MISSED: AtomicBool = AtomicBool::new(false);

pub(crate) fn has_missed_a_target() -> bool {
    HAS_MISSED.load(Ordering::Relaxed)
}

/// One measurement, which a child process makes.
pub(crate) struct Job {
    /// The group, a dot, and what to measure.
    pub(crate) name: String,
    pub(crate) size: usize,
    /// A simulator's URL or a file's path.
    pub(crate) place: String,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Cost {
    pub(crate) seconds: f64,
    pub(crate) megabytes: f64,
}

impl Job {
    pub(crate) fn of_this_process() -> Option<Self> {
        let (name, size, place) = serde_json::from_str(&env::var(JOB).ok()?).unwrap();
        Some(Self { name, size, place })
    }

    pub(crate) fn report(self, took: Duration) {
        println!("[{}, {}]", took.as_secs_f64(), peak_megabytes(std::process::id()));
    }
}

pub(crate) fn measure(name: &str, size: usize, place: &str) -> Cost {
    let mut child = Command::new(env::current_exe().unwrap());
    child.env(JOB, serde_json::json!([name, size, place]).to_string()).stderr(Stdio::inherit());
    let output = tokio::task::block_in_place(|| child.output()).unwrap();
    let (seconds, megabytes) =
        serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{name} failed"));
    Cost { seconds, megabytes }
}

/// The shortest of several runs, which is the least disturbed.
pub(crate) fn best_of(runs: usize, mut work: impl FnMut()) -> Duration {
    let time = |_| {
        let start = Instant::now();
        work();
        start.elapsed()
    };
    (0..runs).map(time).min().unwrap()
}

/// How often two things are measured in turns. A ratio of neighbours in time is not moved by the
/// machine's drifting speed.
pub(crate) const TURNS: usize = 7;

/// The turn whose ratio of times is the median.
pub(crate) fn median_turn(mut turns: Vec<[Cost; 2]>) -> [Cost; 2] {
    let ratio = |[ours, theirs]: &[Cost; 2]| ours.seconds / theirs.seconds;
    turns.sort_by(|one, other| ratio(one).total_cmp(&ratio(other)));
    turns[turns.len() / 2]
}

pub(crate) fn peak_megabytes(process: u32) -> f64 {
    peak_so_far(process).expect("peak memory is read from Linux's /proc")
}

/// `None` once the process has ended.
pub(crate) fn peak_so_far(process: u32) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.trim_end_matches("kB").trim().parse::<f64>().unwrap() * 1024.0 / 1e6)
}

pub(crate) enum Target {
    AtLeast(f64),
    AtMost(f64),
    Megabytes(f64),
    RatioAndMegabytes(f64, f64),
}

/// One line of the results.
pub(crate) struct Row {
    pub(crate) what: &'static str,
    /// What the ratio compares.
    pub(crate) against: &'static str,
    pub(crate) ratio: f64,
    pub(crate) target: Target,
    /// Our cost at one size, and at ten times that.
    pub(crate) costs: [Cost; 2],
}

pub(crate) fn print_header() {
    println!(
        "| Benchmark | Ratio | Of | Target | Time | Peak memory | Ten times the size costs |\n|---|---|---|---|---|---|---|"
    );
}

impl Row {
    /// Prints it with the larger size as the stated one.
    pub(crate) fn print(self) {
        let larger = self.costs[1];
        self.print_at(larger);
    }

    pub(crate) fn print_at(self, stated: Cost) {
        let Self { what, against, ratio, target, costs: [tenth, whole] } = self;
        let (target, is_met) = match target {
            Target::AtLeast(least) => (format!("≥ {least}"), ratio >= least),
            Target::AtMost(most) => (format!("≤ {most}"), ratio <= most),
            Target::Megabytes(limit) => (format!("< {limit} MB"), stated.megabytes < limit),
            Target::RatioAndMegabytes(most, limit) => {
                (format!("≤ {most}, < {limit} MB"), ratio <= most && stated.megabytes < limit)
            }
        };
        HAS_MISSED.fetch_or(!is_met, Ordering::Relaxed);
        let Cost { seconds, megabytes } = stated;
        let time = if seconds < 0.1 {
            format!("{:.2} ms", seconds * 1e3)
        } else {
            format!("{seconds:.2} s")
        };
        println!(
            "| {what} | {ratio:.2} | {against} | {target}, {} | {time} | {:.0} MB | {:.1}× time, {:.1}× memory |",
            if is_met { "met" } else { "MISSED" },
            megabytes,
            whole.seconds / tenth.seconds,
            whole.megabytes / tenth.megabytes,
        );
    }
}

/// Our cost at a tenth of `size`, and at the whole.
pub(crate) fn at_both_sizes(name: &str, size: usize) -> [Cost; 2] {
    [size / 10, size].map(|size| measure(name, size, ""))
}
