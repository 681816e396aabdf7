//! The adapter against the manual's examples, and against the stand-in.

mod contract;
mod credentials;
mod native;
mod publishing;
mod reading;
mod stand_in;
mod support;
mod without_feed_product;
