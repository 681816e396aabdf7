//! Sfera's client against the manual's examples and against the sandbox.

#![allow(clippy::unwrap_used, clippy::indexing_slicing, clippy::panic, reason = "tests")]

mod checking;
mod contract;
mod lookup;
mod native;
mod publishing;
mod reading;
mod recovery;
mod refusals;
mod replies;
mod session;
mod subscriptions;
mod support;
