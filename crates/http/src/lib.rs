//! **Internal to markirovka.** Nothing here is stable except [`HttpOptions`], [`Wait`],
//! [`WaitReason`] and [`CertificateLogin`], which the `markirovka` crate re-exports.
//!
//! The one request pipeline of all adapters. An adapter describes its service with a [`Service`],
//! builds a [`Request`] for an [`Operation`], and hands it to a [`Pipeline`], which paces,
//! authorises, sends, limits, retries, scrubs and records.

mod bearer;
mod decode;
mod hosts;
pub mod lenient;
mod operation;
mod options;
mod pacing;
mod paging;
mod pipeline;
mod record;
mod reply;
mod request;
mod retry;
mod scrub;

mod token;
mod transport;

pub use bearer::{Bearer, CertificateLogin};
pub use bytes::Bytes;
pub use decode::{MAX_DEPTH, decode_json};
pub use hosts::Hosts;
pub use operation::{Effect, Operation};
pub use options::{HttpOptions, Wait, WaitReason};
pub use pacing::{Limit, Usage};
pub use paging::paged;
pub use pipeline::{Download, Pipeline, Service};
pub use reply::Reply;
pub use request::{Part, Request};
pub use reqwest::Method;
pub use token::{Token, TokenCache};
