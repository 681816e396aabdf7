//! What all simulators share: the server, faults, the clock, the log, signatures and logins.

mod control;
mod exchange;
mod fault;
mod login;
mod multipart;
mod server;
mod signer;

pub use control::{Control, LoggedRequest};
pub(crate) use exchange::{Context, Request, Response, Service};
pub use fault::Fault;
pub(crate) use login::CertificateLogins;
pub use server::{Server, StandIn};
pub use signer::SandboxSigner;
