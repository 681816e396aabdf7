//! Types that several operations share.

use std::{collections::BTreeMap, fmt, str::FromStr};

use markirovka_core::{Error, Language, open_enum};
use markirovka_http::lenient;
use serde::{Deserialize, Deserializer, Serialize};
use uuid::Uuid;

/// One text in each language that has it.
pub type Translations = BTreeMap<Language, String>;

/// Reads a map by language that may be null, and leaves out the languages that are.
pub(super) fn by_language<'de, D: Deserializer<'de>, T: lenient::Scalar>(
    deserializer: D,
) -> Result<BTreeMap<Language, T>, D::Error> {
    #[derive(Deserialize)]
    struct Entry<T: lenient::Scalar>(#[serde(deserialize_with = "lenient::or_none")] Option<T>);

    let entries: BTreeMap<Language, Entry<T>> = lenient::or_default(deserializer)?;
    Ok(entries.into_iter().filter_map(|(language, entry)| Some((language, entry.0?))).collect())
}

/// The id of a card. It parses only from a UUID; one from a reply is kept as it was written.
#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize)]
pub struct CardId(pub(crate) String);

impl CardId {
    /// The id as text.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl From<Uuid> for CardId {
    fn from(id: Uuid) -> Self {
        Self(id.to_string())
    }
}

impl FromStr for CardId {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let wrong = |cause| {
            Error::invalid(format!("\"{text}\" is not a card id, which is a UUID"))
                .with_source(cause)
        };
        Uuid::parse_str(text).map(Self::from).map_err(wrong)
    }
}

impl<'de> Deserialize<'de> for CardId {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        lenient::option(deserializer).map(|id| Self(id.unwrap_or_default()))
    }
}

impl fmt::Display for CardId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

/// A code together with what people call it.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(bound = "C: for<'a> From<&'a str>")]
#[non_exhaustive]
pub struct Named<C = String> {
    /// What requests use.
    #[serde(deserialize_with = "code")]
    pub code: C,
    /// What to show.
    #[serde(default, deserialize_with = "by_language")]
    pub name: Translations,
}

/// A code that is null is read as empty, so that it cannot fail a page.
fn code<'de, D: Deserializer<'de>, C: for<'a> From<&'a str>>(input: D) -> Result<C, D::Error> {
    let code: Option<String> = lenient::option(input)?;
    Ok(C::from(code.as_deref().unwrap_or_default()))
}

open_enum! {
    /// What a card describes (тип упаковки).
    pub enum PackageType {
        /// The smallest marked unit (потребительская упаковка).
        TradeUnit = "TRADE_UNIT",
        /// A marked package of such units (групповая упаковка).
        InnerPack = "INNER_PACK",
    }
}

open_enum! {
    /// How far a card has come.
    pub enum CardStatus {
        /// Not yet signed, or sent back by a moderator.
        Draft = "DRAFT",
        /// Signed, and waiting for a moderator.
        OnModeration = "ON_MODERATION",
        /// In force.
        Published = "PUBLISHED",
        /// Withdrawn by the operator.
        Blocked = "BLOCKED",
    }
}
