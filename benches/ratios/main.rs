//! Each benchmark as a ratio to a baseline from the same run.
//!
//! Whatever is measured runs in a process of its own, so that the peak memory is its own and not
//! the simulator's. Memory is read from Linux's `/proc`. An argument runs only the benchmarks whose
//! group has it in its name.

#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic, clippy::indexing_slicing)]

mod decoding;
mod harness;
mod labels;
mod parsing;
#[path = "../samples.rs"]
mod samples;
mod stock;
mod sync;

use harness::Job;

#[tokio::main]
async fn main() {
    if let Some(job) = Job::of_this_process() {
        let took = match job.name.split('.').next().unwrap_or_default() {
            "parsing" => parsing::work(&job),
            "decoding" => decoding::work(&job),
            "labels" => labels::work(&job),
            "stock" => stock::work(&job).await,
            _ => sync::work(&job).await,
        };
        return job.report(took);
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
}
