//! Conformance, end-to-end and fault tests.
