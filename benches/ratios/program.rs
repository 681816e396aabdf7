//! The command line, as it is now and as release 0.1.0 had it.

use std::{
    env, fs,
    path::{Path, PathBuf},
    process::{Command, Stdio},
    thread,
    time::Duration,
};

use crate::harness::{Cost, peak_so_far};

const FIRST_RELEASE: &str = "f6887c3";
const WORKSPACE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");
/// Linux counts CPU time in hundredths of a second.
const TICKS_A_SECOND: f64 = 100.0;

fn release_folder() -> PathBuf {
    env::current_exe().unwrap().ancestors().nth(2).unwrap().to_owned()
}

/// The whole workspace is named so that the benchmark's own dependencies are reused.
fn build(workspace: &Path, target: &Path) -> PathBuf {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--quiet", "--release", "--workspace", "--bin", "markirovka"]);
    assert!(
        cargo.arg("--target-dir").arg(target).current_dir(workspace).status().unwrap().success()
    );
    target.join("release/markirovka")
}

pub(crate) fn current() -> PathBuf {
    build(Path::new(WORKSPACE), release_folder().parent().unwrap())
}

/// It is built once, with its own profile, and then kept.
pub(crate) fn first_release() -> PathBuf {
    let kept = release_folder().join("markirovka-0.1.0");
    if !kept.exists() {
        let clone = tempfile::tempdir().unwrap();
        let git = |words: &[&str]| {
            assert!(
                Command::new("git").args(words).current_dir(&clone).status().unwrap().success()
            );
        };
        git(&["clone", "--quiet", "--no-checkout", WORKSPACE, "."]);
        git(&["checkout", "--quiet", FIRST_RELEASE]);
        fs::copy(build(clone.path(), &clone.path().join("target")), &kept).unwrap();
    }
    kept
}

/// Runs `command` to its successful end. The seconds are CPU time, which leaves out the simulators'.
pub(crate) fn cpu_cost(command: &mut Command) -> Cost {
    tokio::task::block_in_place(|| {
        let before = cpu_seconds_of_children();
        let mut child = command.stdin(Stdio::null()).stdout(Stdio::null()).spawn().unwrap();
        let mut megabytes = 0.0;
        while let Some(peak) = peak_so_far(child.id()) {
            megabytes = peak;
            thread::sleep(Duration::from_millis(5));
        }
        assert!(child.wait().unwrap().success(), "{command:?}");
        Cost { seconds: cpu_seconds_of_children() - before, megabytes }
    })
}

/// The fields `cutime` and `cstime`, which follow the program's name in brackets.
fn cpu_seconds_of_children() -> f64 {
    let stat = fs::read_to_string("/proc/self/stat").unwrap();
    let fields = stat.rsplit(") ").next().unwrap().split(' ');
    fields.skip(13).take(2).map(|ticks| ticks.parse::<f64>().unwrap()).sum::<f64>() / TICKS_A_SECOND
}
