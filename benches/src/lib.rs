//! Benchmarks, each as a ratio to its baseline.
