//! The KMT client against its fixtures and its sandbox.

#![allow(clippy::unwrap_used, clippy::indexing_slicing, clippy::panic, reason = "these are tests")]

mod access;
mod client;
mod contract;
mod decoding;
mod listing;
mod native;
mod progress;
mod publishing;
mod support;
