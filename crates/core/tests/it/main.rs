//! The identifiers and the marking-code parsers, through the public API.

#![cfg(test)]

mod damage;
mod identifiers;
mod marking;

use proptest::test_runner::{Config, RngSeed};

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2026), failure_persistence: None, ..Config::default() }
}
