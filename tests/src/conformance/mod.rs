//! One suite for every adapter, written against the traits and chosen by their capabilities.

mod orders;
mod sink;
mod source;

/// The checks that have passed, by name. A check that fails panics.
#[derive(Debug, Default)]
#[must_use = "a suite that ran nothing must fail: call `finish`"]
pub struct Suite {
    passed: Vec<&'static str>,
}

impl Suite {
    /// The names of the checks that ran.
    pub fn finish(self) -> Vec<&'static str> {
        assert!(!self.passed.is_empty(), "the conformance suite ran nothing");
        self.passed
    }
}
