//! Publishing, sync and code stock, written against the markirovka traits.
