//! The adapter against the manual's examples and against the sandbox.

mod account;
mod contract;
mod drafts;
mod listing;
mod login;
mod native;
mod publishing;
mod requirements;
mod retirement;
mod support;
