//! The fixture harness that every adapter's tests share.
//!
//! An adapter lists its operations once, in a [`Contract`]. From that one table come the request
//! snapshots, the reply snapshots, the check that no field of a fixture is dropped, and the check
//! against hostile replies.
//!
//! ```text
//! fn contract() -> Contract<Kmt> {
//!     Contract::new("kmt", |setup| {
//!         Kmt::builder().environment(setup.environment).http(setup.http).api_key(SECRET).build().unwrap()
//!     })
//!     .operation("brands", |kmt| async move { kmt.brands(&BrandQuery::default()).await })
//!     .ignore("*", "apiversion")
//! }
//!
//! markirovka_testkit::contract_tests!(contract, operations: 1);
//! ```

#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic, clippy::indexing_slicing)]
#![allow(clippy::string_slice, reason = "a test harness fails by panicking")]

mod contract;
mod fixture;
mod hostile;
mod mutate;
mod wire;

pub use contract::{Contract, Setup};
pub use fixture::{Fixture, fixtures_dir};
use proptest::test_runner::{Config, RngSeed};
pub use wire::{Canned, CannedServer};

/// The credential to build a contract's client with. Hostile replies echo it, and no error may.
pub const SECRET: &str = "s3cr3t-for-tests";

/// A proptest configuration that runs the same `cases` every time.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2026), failure_persistence: None, ..Config::default() }
}

/// The four tests of the [`Contract`] that the function `$contract` returns. They are a macro so
/// that the snapshots lie beside the adapter's own tests.
#[macro_export]
macro_rules! contract_tests {
    ($contract:ident, operations: $count:literal) => {
        #[tokio::test]
        async fn requests() {
            assert_eq!($contract().operations().len(), $count);
            for (name, text) in $contract().requests().await {
                insta::assert_snapshot!(name, text);
            }
        }

        #[tokio::test]
        async fn replies() {
            for (name, text) in $contract().replies().await {
                insta::assert_snapshot!(name, text);
            }
        }

        #[tokio::test]
        async fn no_field_is_dropped() {
            $contract().assert_no_field_is_dropped().await;
        }

        #[tokio::test]
        async fn hostile_replies_are_survived() {
            $contract().assert_hostile_replies_are_survived().await;
        }
    };
}
