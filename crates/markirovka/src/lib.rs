//! One library for the product-marking systems (маркировка) of Russia, Kazakhstan and Uzbekistan.
//! Describe products once, get them registered in every country, and take their codes from order
//! to circulation.
//!
//! **Nothing here has been run against the live services.** It is written from the operators'
//! manuals, and tested against their examples and against the `markirovka-sandbox` crate.
//!
//! # Features
//!
//! None is on by default.
//!
//! | Feature | Gives |
//! |---|---|
//! | `ru` | `Kmt`, Russia's catalog, and `Gismt`, which issues its codes |
//! | `kz` | `Natcat`, Kazakhstan's National Catalog, `Nkt`, its earlier catalog, and `Ismpt`, which issues its codes |
//! | `uz` | `Rmt`, Uzbekistan's catalog, and `Asl`, which issues its codes |
//! | `sfera` | `Sfera`, the Sfera MDM catalog |
//! | `workflows` | Publishing, a local copy and a stock of codes, on SQLite |
//! | `postgres` | The same on PostgreSQL |
//! | `sheets` | CSV, XLSX, XLS and ODS |
//! | `labels` | Labels with a GS1 Data Matrix, as PDF, SVG, PNG and ZPL |
//! | `signer-openssl`, `signer-cryptopro`, `signer-ncalayer`, `signer-ncanode`, `signer-eimzo`, `signer-command` | A [`Signer`] each |
//!
//! # Read a card
//!
//! Each client has a typed method for every operation of its service, and implements the neutral
//! traits that fit it: [`ProductSource`], [`FeedSink`], [`CodeOrders`] and [`Circulation`].
//!
//! ```no_run
//! # #[cfg(all(feature = "ru", feature = "kz"))]
//! # async fn example() -> markirovka::Result<()> {
//! use markirovka::{Environment, Kmt, Nkt, ProductSource};
//!
//! let kmt = Kmt::builder().environment(Environment::Test).api_key("key").build()?;
//! let nkt = Nkt::builder().environment(Environment::Test).api_key("key").build()?;
//! let catalogs: [&dyn ProductSource; 2] = [&kmt, &nkt];
//! for catalog in catalogs {
//!     let product = catalog.product(&"4609999000013".parse()?).await?; // absence is no error
//!     println!("{:?}", product.map(|product| product.status));
//! }
//! # Ok(())
//! # }
//! ```
//!
//! # Publish a sheet
//!
//! Moderation takes days. Call `publish` again later, and it goes on from where each card stands.
//!
//! ```no_run
//! # #[cfg(all(feature = "ru", feature = "workflows", feature = "sheets", feature = "signer-cryptopro"))]
//! # async fn example(kmt: markirovka::Kmt, thumbprint: &str) -> markirovka::Result<()> {
//! use std::sync::Arc;
//!
//! use markirovka::workflows::{Publisher, Store, Target};
//! use markirovka::{sheets::Sheet, signers::CryptoPro};
//!
//! let outcome = Publisher::new(Store::open("markirovka.db").await?)
//!     .target(Target::new(kmt).signed_by(Arc::new(CryptoPro::new(thumbprint)?)))
//!     .publish(&Sheet::open("products.xlsx")?.products())
//!     .await?;
//! for line in &outcome.lines {
//!     println!("{:?} in {}: {:?} {:?}", line.gtin, line.target, line.state, line.problems);
//! }
//! # Ok(())
//! # }
//! ```
//!
//! # Order codes
//!
//! ```no_run
//! # #[cfg(all(feature = "uz", feature = "workflows"))]
//! # async fn example(asl: markirovka::Asl, gtin: markirovka::Gtin) -> markirovka::Result<()> {
//! use markirovka::workflows::{Stock, Store};
//! use markirovka::{OrderLine, OrderRequest};
//!
//! let stock = Stock::new(Store::open("markirovka.db").await?);
//! let request = OrderRequest::new("week-52", "water", [OrderLine::new(gtin, 10_000)]);
//! assert!(stock.order(&asl, &request).await?.is_complete());
//! let job = stock.take("line-1-2027-02-01", gtin, 500).await?;
//! # Ok(())
//! # }
//! ```
//!
//! # Handle errors
//!
//! There is one [`Error`]. Reads are retried for you. A write whose reply was lost is never sent
//! again blindly: it is [`ErrorKind::OutcomeUnknown`], which the workflows settle by looking.
//!
//! ```
//! use markirovka::{Error, ErrorKind};
//!
//! fn advice(error: &Error) -> &'static str {
//!     match error.kind() {
//!         ErrorKind::OutcomeUnknown => "read before you write again",
//!         _ if error.is_retryable() => "try again later",
//!         _ => "mend the input or the settings",
//!     }
//! }
//! ```

#![cfg_attr(docsrs, feature(doc_cfg))]

#[cfg(feature = "uz")]
#[doc(inline)]
pub use markirovka_aslbelgisi_uz::{self as asl, Asl};
#[doc(inline)]
pub use markirovka_core::*;
#[cfg(feature = "ru")]
#[doc(inline)]
pub use markirovka_gismt_ru::{self as gismt, Gismt};
#[cfg(any(feature = "ru", feature = "kz", feature = "uz", feature = "sfera"))]
#[doc(inline)]
pub use markirovka_http::{CertificateLogin, HttpOptions, Wait, WaitReason};
#[cfg(feature = "kz")]
#[doc(inline)]
pub use markirovka_ismpt_kz::{self as ismpt, Ismpt};
#[cfg(feature = "ru")]
#[doc(inline)]
pub use markirovka_kmt::{self as kmt, Kmt};
#[cfg(feature = "labels")]
#[doc(inline)]
pub use markirovka_labels as labels;
#[cfg(feature = "kz")]
#[doc(inline)]
pub use markirovka_natcat_kz::{self as natcat, Natcat};
#[cfg(feature = "kz")]
#[doc(inline)]
pub use markirovka_nkt_kz::{self as nkt, Nkt};
#[cfg(feature = "uz")]
#[doc(inline)]
pub use markirovka_rmt_uz::{self as rmt, Rmt};
#[cfg(feature = "sfera")]
#[doc(inline)]
pub use markirovka_sfera_mdm::{self as sfera, Sfera};
#[cfg(feature = "sheets")]
#[doc(inline)]
pub use markirovka_sheets as sheets;
#[cfg(any(
    feature = "signer-command",
    feature = "signer-cryptopro",
    feature = "signer-eimzo",
    feature = "signer-ncalayer",
    feature = "signer-ncanode",
    feature = "signer-openssl",
))]
#[doc(inline)]
pub use markirovka_signers as signers;

/// Publishing, a local copy and a stock of codes, and the store that they keep their state in.
#[cfg(feature = "workflows")]
pub mod workflows {
    #[doc(inline)]
    pub use markirovka_store::Store;
    #[doc(inline)]
    pub use markirovka_workflows::*;
}
