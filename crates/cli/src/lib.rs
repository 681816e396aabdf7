//! The markirovka command line.
