//! The adapter against the manual's examples, and against the simulator.

#![allow(clippy::unwrap_used, clippy::indexing_slicing, reason = "these are tests")]

mod contract;
mod credentials;
mod native;
mod publishing;
mod reading;
mod simulator;
mod support;
mod without_feed_product;
