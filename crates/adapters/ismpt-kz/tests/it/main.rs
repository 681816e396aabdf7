//! The client against the manual's examples, and against the simulator. What it shares with
//! ASL BELGISI is tested in depth with that client.

#![allow(clippy::unwrap_used, clippy::indexing_slicing, reason = "a test fails by panicking")]

mod access;
mod contract;
mod imports;
mod look_ups;
mod orders;
mod products;
mod samples;
mod schedules;
mod support;
mod withdrawals;
