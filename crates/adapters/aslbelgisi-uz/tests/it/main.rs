//! The client against the manual's examples, and against the stand-in.

#![allow(clippy::unwrap_used, clippy::indexing_slicing, reason = "a test fails by panicking")]

mod access;
mod contract;
mod customs;
mod documents;
mod lookup;
mod odd_replies;
mod orders;
mod packs;
mod products;
mod reports;
mod samples;
mod support;
mod technical_user;
