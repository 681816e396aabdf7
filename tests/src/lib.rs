//! The conformance suite, and the rig that the workspace's tests and benchmarks stand on.

#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic, clippy::indexing_slicing)]
#![allow(clippy::missing_panics_doc, reason = "a test fails by panicking")]

pub mod conformance;
pub mod rig;
