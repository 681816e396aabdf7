//! Small values that many replies hold.

use std::fmt;

use chrono::{DateTime, FixedOffset, NaiveDateTime, Utc};
use markirovka_core::Gtin;

use crate::wire::Wire;

/// A product code as the catalog wrote it: usually a GTIN that has lost its leading zeros, but
/// sometimes an article number or a barcode with a wrong check digit.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Barcode(String);

impl Barcode {
    /// The GTIN that it stands for, if it is one. Compare these, never the texts.
    pub fn gtin(&self) -> Option<Gtin> {
        Gtin::from_unpadded(&self.0).ok()
    }

    /// The code as it was written.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl From<Gtin> for Barcode {
    fn from(gtin: Gtin) -> Self {
        Self(gtin.to_string())
    }
}

impl fmt::Display for Barcode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

#[doc(hidden)]
impl Wire for Barcode {
    fn from_text(text: &str) -> Option<Self> {
        Some(Self(text.trim().to_owned()))
    }
}

/// A time as the catalog wrote it. One field may come with a zone or without.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Timestamp {
    /// A time on the server's clock, whose zone the manual does not give.
    Local(NaiveDateTime),
    /// A time with its offset.
    Zoned(DateTime<FixedOffset>),
}

impl Timestamp {
    /// The moment, taking a [`Local`](Self::Local) time to be in `zone`.
    pub fn to_utc(self, zone: FixedOffset) -> DateTime<Utc> {
        match self {
            Self::Local(local) => local.checked_sub_offset(zone).unwrap_or(local).and_utc(),
            Self::Zoned(zoned) => zoned.to_utc(),
        }
    }
}

#[doc(hidden)]
impl Wire for Timestamp {
    fn from_text(text: &str) -> Option<Self> {
        let text = text.trim();
        // The RFC 3339 parser is several times faster than one driven by a format string.
        let zoned = |text: &str| DateTime::parse_from_rfc3339(text).ok();
        let local = |zone: &str| Some(Self::Local(zoned(&[text, zone].concat())?.naive_utc()));
        zoned(text).map(Self::Zoned).or_else(|| local("Z")).or_else(|| local("T00:00:00Z"))
    }
}

/// The mark of one version of a reply. Send it back to learn, free of quota, that nothing changed.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct ETag(String);

impl ETag {
    /// A mark that was kept from an earlier reply.
    pub fn new(text: impl Into<String>) -> Self {
        Self(text.into())
    }

    /// The mark as the service wrote it.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// `etagslist` gives marks bare, and a header wants them quoted.
    pub(crate) fn quoted(&self) -> String {
        if self.0.ends_with('"') { self.0.clone() } else { format!("\"{}\"", self.0) }
    }
}

#[doc(hidden)]
impl Wire for ETag {
    fn from_text(text: &str) -> Option<Self> {
        Some(Self::new(text))
    }
}

/// A reply with the mark of its version.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tagged<T> {
    /// The reply.
    pub value: T,
    /// Its mark, if the service gave one.
    pub etag: Option<ETag>,
}
