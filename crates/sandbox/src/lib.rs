//! Stateful simulators for KMT, NKT, RMT, ASL BELGISI and Sfera MDM, on loopback.
//!
//! They keep cards, orders and codes, enforce the manuals' limits, and reject what the manuals say
//! the real services would. They are written from the manuals and share no wire types with the
//! adapters. None has been compared with a live service.
//!
//! ```
//! # #[cfg(feature = "kmt")]
//! # async fn example() -> std::io::Result<()> {
//! use markirovka_sandbox::{Fault, Server, kmt::KmtSandbox};
//!
//! let kmt = Server::start(KmtSandbox::default()).await?;
//! // The next feed is carried out, and its reply is lost.
//! kmt.script(Fault::drop_reply().on("POST", "/v3/feed"));
//! // Point a client at kmt.url() with kmt::API_KEY, and run your code. Then:
//! assert_eq!(kmt.requests().iter().filter(|request| request.path == "/v3/feed").count(), 1);
//! # Ok(())
//! # }
//! ```

#[cfg(feature = "asl")]
pub mod asl;
#[cfg(feature = "gismt")]
pub mod gismt;
#[cfg(feature = "ismpt")]
pub mod ismpt;
// No one simulator uses all of the kit.
#[cfg_attr(
    not(all(feature = "kmt", feature = "rmt", feature = "asl", feature = "sfera")),
    allow(dead_code, unused_imports)
)]
mod kit;
#[cfg(feature = "kmt")]
pub mod kmt;
#[cfg(feature = "natcat")]
pub mod natcat;
#[cfg(any(feature = "kmt", feature = "nkt"))]
mod nk;
#[cfg(feature = "nkt")]
pub mod nkt;
#[cfg(feature = "rmt")]
pub mod rmt;
#[cfg(feature = "sfera")]
pub mod sfera;
#[cfg(any(feature = "asl", feature = "ismpt"))]
#[cfg_attr(not(all(feature = "asl", feature = "ismpt")), allow(dead_code))]
pub mod xtrace;

pub use kit::{Control, Fault, LoggedRequest, SandboxSigner, Server, StandIn};
