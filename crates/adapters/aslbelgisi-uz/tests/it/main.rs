//! The client against the manual's examples, and against the simulator.

#![allow(clippy::unwrap_used, clippy::indexing_slicing, reason = "a test fails by panicking")]

mod access;
mod circulation;
mod code_facts;
mod contract;
mod customs;
mod documents;
mod further_values;
mod lagging;
mod lookup;
mod lost_packs;
mod odd_replies;
mod orders;
mod packs;
mod products;
mod reports;
mod samples;
mod shared_token;
mod support;
mod technical_user;
mod transfers;
