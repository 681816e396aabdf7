//! Counts allocations. It is a program of its own, since counting would slow the timed ones down.

mod samples;

use std::{alloc::System, hint::black_box};

use markirovka::MarkingCode;
use qrcode_parse::gs1::Gs1Result;
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

fn main() {
    let codes: Vec<_> = samples::codes(100_000).collect();
    let for_each_code = |parse: fn(&str) -> bool| {
        let region = Region::new(ALLOCATOR);
        assert!(codes.iter().all(|code| parse(black_box(code))));
        (region.change().allocations + region.change().reallocations) as f64 / codes.len() as f64
    };
    let ours = for_each_code(|code| black_box(code.parse::<MarkingCode>()).is_ok());
    let theirs = for_each_code(|code| black_box(Gs1Result::parse(code.as_bytes())).is_ok());
    println!("Allocations for each strictly parsed code: {ours:.2}; qrcode-parse: {theirs:.2}.");
    assert!(ours <= 1.0, "the target is at most one");
}
