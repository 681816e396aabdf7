//! The fixture harness that every adapter's tests share.
