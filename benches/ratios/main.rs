//! Each benchmark as a ratio to a baseline from the same run.
//!
//! Whatever is measured runs in a process of its own, so that the peak memory is its own and not
//! the simulator's. Memory is read from Linux's `/proc`. An argument runs only the benchmarks whose
//! group has it in its name. A missed target fails the run.

#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic, clippy::indexing_slicing)]

mod decoding;
mod harness;
mod labels;
mod parsing;
mod program;
mod publishing;
mod russia;
#[path = "../samples.rs"]
mod samples;
mod stock;
mod sync;

use std::process::ExitCode;

use harness::Job;

#[tokio::main]
async fn main() -> ExitCode {
    if let Some(job) = Job::of_this_process() {
        let took = match job.name.split('.').next().unwrap_or_default() {
            "parsing" => parsing::work(&job),
            "decoding" => decoding::work(&job),
            "labels" => labels::work(&job),
            "russia" => russia::work(&job).await,
            "stock" => stock::work(&job).await,
            _ => sync::work(&job).await,
        };
        job.report(took);
        return ExitCode::SUCCESS;
    }
    let filter =
        std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    let is_wanted = |group: &str| group.contains(&filter);
    harness::print_header();
    if is_wanted("parsing") {
        parsing::run();
    }
    if is_wanted("decoding") {
        decoding::run();
    }
    if is_wanted("labels") {
        labels::run();
    }
    if is_wanted("stock") {
        stock::run().await;
    }
    if is_wanted("sync") {
        sync::run().await;
    }
    if is_wanted("russia") {
        russia::run().await;
    }
    if is_wanted("publishing") {
        publishing::run().await;
    }
    if harness::has_missed_a_target() { ExitCode::FAILURE } else { ExitCode::SUCCESS }
}
