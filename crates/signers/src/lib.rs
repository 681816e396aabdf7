//! Signer back ends that drive the national signing tools.
