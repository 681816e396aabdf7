use chrono::{DateTime, Utc};

use crate::{Product, macros::opaque_id};

opaque_id! {
    /// A place in a listing. It may be stored, and resumes the same listing in a later run.
    Cursor
}

/// Which of an account's cards to list. The default is all of them.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Listing {
    /// Only cards changed at or after this time. The adapter widens it where a system's clock or
    /// time zone is in doubt, so older cards may come too.
    pub changed_since: Option<DateTime<Utc>>,
    /// Prefer entries with a [`version`](Entry::version), even if that takes more requests.
    pub versions: bool,
    /// Go on from here.
    pub cursor: Option<Cursor>,
}

impl Listing {
    /// Every card.
    pub fn all() -> Self {
        Self::default()
    }

    /// Asks for entries with versions.
    #[must_use]
    pub fn with_versions(mut self) -> Self {
        self.versions = true;
        self
    }
}

crate::setters!(Listing { changed_since: DateTime<Utc>, cursor: Cursor });

/// One page of a listing.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct IndexPage {
    /// One entry a card.
    pub entries: Vec<Entry>,
    /// Where the next page starts, unless this is the last.
    pub next: Option<Cursor>,
    /// How many cards the whole listing has, if the system says.
    pub total: Option<u64>,
}

impl IndexPage {
    /// A page of `entries`.
    pub fn new(entries: Vec<Entry>, next: Option<Cursor>) -> Self {
        Self { entries, next, total: None }
    }
}

/// What a listing says of one card.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Entry {
    /// The system's id of the card, as in [`Product::id`].
    pub id: String,
    /// When it last changed. A card is read again when this differs from the last listing's.
    pub updated_at: Option<DateTime<Utc>>,
    /// A mark that changes with every edit, such as an ETag.
    pub version: Option<String>,
    /// The whole card, where the listing carries it.
    pub product: Option<Product>,
}

impl Entry {
    /// An entry that has nothing but its id.
    pub fn new(id: impl Into<String>) -> Self {
        Self { id: id.into(), updated_at: None, version: None, product: None }
    }
}

/// Cards read by id.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Fetched {
    /// The cards.
    pub products: Vec<Product>,
    /// Cards that exist but could not become a [`Product`].
    pub skipped: Vec<Skipped>,
}

impl FromIterator<Result<Product, Skipped>> for Fetched {
    fn from_iter<I: IntoIterator<Item = Result<Product, Skipped>>>(cards: I) -> Self {
        let mut fetched = Self::default();
        for card in cards {
            match card {
                Ok(product) => fetched.products.push(product),
                Err(skipped) => fetched.skipped.push(skipped),
            }
        }
        fetched
    }
}

/// A card that could not become a [`Product`].
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Skipped {
    /// The system's id of the card.
    pub id: String,
    /// Why.
    pub reason: String,
    /// True if it simply has no GTIN, and so is no marked product; false if it is damaged.
    pub without_gtin: bool,
}

impl Skipped {
    /// A card that has no GTIN.
    pub fn without_gtin(id: impl Into<String>) -> Self {
        Self { id: id.into(), reason: "it has no GTIN".into(), without_gtin: true }
    }

    /// A card with a bad GTIN or a shape that could not be decoded.
    pub fn damaged(id: impl Into<String>, reason: impl Into<String>) -> Self {
        Self { id: id.into(), reason: reason.into(), without_gtin: false }
    }
}
