//! [`Signer`](markirovka_core::Signer) back ends. Keys belong to the national tools, so each back
//! end drives one of them, and none implements a signature algorithm.
//!
//! | Feature | Type | For | Signs |
//! |---|---|---|---|
//! | `openssl` | `OpenSsl` | Russia, keys in files | CMS |
//! | `cryptopro` | `CryptoPro` | Russia, certified | CMS |
//! | `ncalayer` | `NcaLayer` | Kazakhstan, interactive | CMS, XML |
//! | `ncanode` | `NcaNode` | Kazakhstan, unattended | CMS, XML |
//! | `eimzo` | `EImzo` | Uzbekistan, interactive | CMS |
//! | `command` | `Command` | A hardware module or a signing server | What you declare |
//!
//! Only `OpenSsl` has been run against the real tool. The national back ends follow the tools'
//! public documentation, and are tested against simulators.
//!
//! Every failure is an [`ErrorKind::Signer`](markirovka_core::ErrorKind::Signer) that says what to
//! do next. It stops its batch. After a stored PIN is refused, a signer never offers it again.

// No one back end uses all that they share.
#![cfg_attr(
    not(all(feature = "openssl", feature = "cryptopro", feature = "ncalayer")),
    allow(dead_code)
)]

mod cms;
#[cfg(feature = "command")]
mod command;
#[cfg(feature = "cryptopro")]
mod cryptopro;
#[cfg(feature = "eimzo")]
mod eimzo;
#[cfg(any(feature = "eimzo", feature = "ncalayer", feature = "ncanode"))]
mod endpoint;
#[cfg(feature = "ncalayer")]
mod ncalayer;
#[cfg(feature = "ncanode")]
mod ncanode;
#[cfg(feature = "openssl")]
mod openssl;
#[cfg(any(feature = "command", feature = "cryptopro", feature = "openssl"))]
mod process;
mod tool;
#[cfg(any(feature = "eimzo", feature = "ncalayer"))]
mod websocket;

pub use cms::certificate_expiry;
#[cfg(feature = "command")]
pub use command::Command;
#[cfg(feature = "cryptopro")]
pub use cryptopro::CryptoPro;
#[cfg(feature = "eimzo")]
pub use eimzo::EImzo;
#[cfg(feature = "ncalayer")]
pub use ncalayer::NcaLayer;
#[cfg(feature = "ncanode")]
pub use ncanode::NcaNode;
#[cfg(feature = "openssl")]
pub use openssl::OpenSsl;
