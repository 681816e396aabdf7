//! The client against the manuals' examples, and against the simulator.

#![allow(clippy::unwrap_used, clippy::indexing_slicing, reason = "a test fails by panicking")]

mod access;
mod contract;
mod entering;
mod leaving;
mod lookup;
mod orders;
mod packs;
mod reports;
mod samples;
mod support;
