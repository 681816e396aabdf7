//! Published cards, of any owner.

use std::{fmt, str::FromStr};

use chrono::{DateTime, Utc};
use markirovka_core::{Error, Gtin, Ntin, Result};
use markirovka_http::{Request, lenient};
use serde::Deserialize;

use super::{Attribute, CardType, Category, Images};
use crate::{
    Natcat, operations,
    wire::{self, OneOrMany},
};

impl Natcat {
    /// The card with this NTIN, or one of the cards with this GTIN. Absence is `NotFound`.
    pub async fn card(&self, code: &CardCode) -> Result<Card> {
        self.pipeline.json(Request::new(operations::PRODUCT).segment(code)).await
    }

    /// Every card with this NTIN or GTIN of 13 digits. Absence is an empty list or `NotFound`.
    pub async fn cards_with_code(&self, code: &CardCode) -> Result<Vec<Card>> {
        if code.0.len() != 13 {
            let message = format!("all cards can be asked for by 13 digits only, not by {code}");
            return Err(Error::invalid(message));
        }
        let request = Request::new(operations::PRODUCTS).segment(code);
        let OneOrMany(cards) = self.pipeline.json(request).await?;
        Ok(cards)
    }
}

/// An NTIN or a GTIN in the digits by which a card is looked up: 13 or 14.
///
/// A [`Gtin`] becomes 13 digits where it fits in them. The catalog holds GTINs with a wrong check
/// digit too, so any 13 or 14 digits parse.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct CardCode(String);

impl CardCode {
    /// `gtin` in all 14 digits.
    pub fn padded(gtin: Gtin) -> Self {
        Self(gtin.to_string())
    }
}

impl From<Gtin> for CardCode {
    fn from(gtin: Gtin) -> Self {
        let digits = gtin.as_str();
        Self(digits.strip_prefix('0').unwrap_or(digits).to_owned())
    }
}

impl From<Ntin> for CardCode {
    fn from(ntin: Ntin) -> Self {
        Self(ntin.to_string())
    }
}

impl FromStr for CardCode {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if matches!(text.len(), 13 | 14) && text.bytes().all(|byte| byte.is_ascii_digit()) {
            return Ok(Self(text.to_owned()));
        }
        Err(Error::invalid(format!("\"{text}\" is not a code of 13 or 14 digits")))
    }
}

impl fmt::Display for CardCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

/// A published card. It does not say whose it is.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Card {
    /// The catalog's own number of the card.
    #[serde(deserialize_with = "lenient::value")]
    pub id: u64,
    /// The GTIN as its author typed it, which need not be a valid one.
    #[serde(default, deserialize_with = "lenient::option")]
    pub gtin: Option<String>,
    /// The national number.
    #[serde(default, deserialize_with = "wire::ntin")]
    pub ntin: Option<Ntin>,
    /// The procurement number (КЗТИН) of an extended card.
    #[serde(default, deserialize_with = "lenient::option")]
    pub kztin: Option<String>,
    /// The Russian name.
    #[serde(default, deserialize_with = "lenient::option")]
    pub name_ru: Option<String>,
    /// The Kazakh name.
    #[serde(default, deserialize_with = "lenient::option")]
    pub name_kk: Option<String>,
    /// The English name.
    #[serde(default, deserialize_with = "lenient::option")]
    pub name_en: Option<String>,
    /// The short Russian name.
    #[serde(default, deserialize_with = "lenient::option")]
    pub short_name_ru: Option<String>,
    /// The short Kazakh name.
    #[serde(default, deserialize_with = "lenient::option")]
    pub short_name_kk: Option<String>,
    /// The short English name.
    #[serde(default, deserialize_with = "lenient::option")]
    pub short_name_en: Option<String>,
    /// Whether it is a base or an extended card.
    #[serde(rename = "requestType")]
    pub card_type: Option<CardType>,
    /// Another mark of an extended card.
    #[serde(default, deserialize_with = "lenient::flag")]
    pub is_government: bool,
    /// Its category with all those above it.
    #[serde(rename = "categoryAncestors", default, deserialize_with = "wire::list")]
    pub categories: Vec<Category>,
    /// Its attributes, which the catalog may leave out.
    #[serde(default, deserialize_with = "wire::list")]
    pub attributes: Vec<Attribute>,
    /// Its photos.
    #[serde(rename = "imageData", default, deserialize_with = "lenient::or_default")]
    pub images: Images,
    /// When it was made.
    #[serde(rename = "createdDate", default, deserialize_with = "wire::time")]
    pub created_at: Option<DateTime<Utc>>,
    /// When it last changed.
    #[serde(rename = "updatedDate", default, deserialize_with = "wire::time")]
    pub updated_at: Option<DateTime<Utc>>,
}

impl Card {
    pub(crate) fn is_extended(&self) -> bool {
        self.card_type == Some(CardType::Extended) || self.is_government || self.kztin.is_some()
    }
}
