//! The adapter against the specification's examples and against the simulator.

#![cfg(test)]

mod contract;
mod editing;
mod look_alikes;
mod native;
mod publishing;
mod reading;
mod recovery;
mod requirements;
mod support;
