//! The KMT client against its fixtures and its sandbox.

#![allow(clippy::unwrap_used, clippy::indexing_slicing, clippy::panic, reason = "these are tests")]

mod access;
mod client;
mod clothes;
mod contract;
mod decoding;
mod hard_cases;
mod listing;
mod native;
mod permits;
mod progress;
mod publishing;
mod support;
