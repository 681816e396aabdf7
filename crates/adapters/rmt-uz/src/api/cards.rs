//! 2.4 and 2.7: reading a card, and making a draft.

use std::collections::BTreeMap;

use chrono::{DateTime, Utc};
use markirovka_core::{Error, Gtin, Language, Result, Tnved, open_enum, setters};
use markirovka_http::{Request, lenient};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Attribute, AttributeGroup, CardId, CardStatus, Named, PackageType, Value};
use crate::{Rmt, error, operations};

impl Rmt {
    /// One of the participant's own cards, with its empty attributes too. An id that is not among
    /// them is `NotFound`.
    pub async fn card(&self, id: &CardId, query: &CardQuery) -> Result<Card> {
        let request = Request::new(operations::PRODUCT)
            .segment(id)
            .query_each("lang", &query.lang)
            .query_each("withConstraints", query.with_constraints);
        self.json(request).await
    }

    /// Makes a draft. Its values can never be changed through the API, and a second call may make
    /// a second draft: after `OutcomeUnknown`, look the GTIN up before calling again.
    pub async fn create_card(&self, card: &NewCard) -> Result<CardId> {
        #[derive(Deserialize)]
        struct Created {
            id: CardId,
        }

        if !card.tnved.is_full() {
            return Err(Error::invalid("a card needs all 10 digits of its TN VED code"));
        }
        let reply = self.send(Request::new(operations::CREATE_PRODUCT).json(card)).await?;
        let Created { id } = reply.json()?;
        if id.as_str().is_empty() { Err(error::missing_in_reply(&reply, "id")) } else { Ok(id) }
    }
}

/// How much of a card to read. The default is all languages and no constraints.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct CardQuery {
    /// Texts in this language only.
    pub lang: Option<Language>,
    /// Whether each attribute comes with its constraints.
    pub with_constraints: Option<bool>,
}

setters!(CardQuery { lang: Language, with_constraints: bool });

/// A card (экземпляр описания товара).
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct Card {
    /// Its id. A copy that is being edited has its own.
    pub id: CardId,
    /// Its product group.
    #[serde(rename = "pg")]
    pub product_group: Option<Named>,
    /// Its category.
    pub category: Option<Named>,
    /// Its TN VED code, unless that is malformed.
    #[serde(default, deserialize_with = "lenient::or_none")]
    pub tnved: Option<Tnved>,
    /// Its GTIN, unless that is malformed.
    #[serde(default, deserialize_with = "lenient::or_none")]
    pub gtin: Option<Gtin>,
    /// Where the GTIN comes from.
    pub scope: Option<Scope>,
    /// The applicant's taxpayer number (ИНН).
    #[serde(default, deserialize_with = "lenient::option")]
    pub inn: Option<String>,
    /// The package that it describes.
    pub package_type: Option<PackageType>,
    /// Where it was entered.
    pub source: Option<Source>,
    /// Its id in the national catalog, if it came from there.
    #[serde(default, deserialize_with = "lenient::option")]
    pub internal_id: Option<String>,
    /// How far it has come.
    pub status: CardStatus,
    /// A note on the last change of status.
    #[serde(default, deserialize_with = "lenient::option")]
    pub status_change_message: Option<String>,
    /// When it was made.
    #[serde(default, deserialize_with = "unix_millis")]
    pub created_at: Option<DateTime<Utc>>,
    /// When it last changed.
    #[serde(default, deserialize_with = "unix_millis")]
    pub updated_at: Option<DateTime<Utc>>,
    /// The published card that this one is an edited copy of.
    #[serde(default, deserialize_with = "link")]
    pub parent_id: Option<CardId>,
    /// The copy in which this published card is being edited.
    #[serde(default, deserialize_with = "link")]
    pub child_id: Option<CardId>,
    /// Its attributes, in the order in which they are shown.
    pub attribute_groups: Vec<AttributeGroup>,
}

impl Card {
    /// The attributes of all groups.
    pub fn attributes(&self) -> impl Iterator<Item = &Attribute> {
        self.attribute_groups.iter().flat_map(|group| &group.attributes)
    }

    /// The attribute with this code.
    pub fn attribute(&self, code: &str) -> Option<&Attribute> {
        self.attributes().find(|attribute| attribute.code == code)
    }

    /// Whether it is a draft that a moderator sent back.
    pub fn is_rejected(&self) -> bool {
        self.status == CardStatus::Draft && says_rejected(self.status_change_message.as_deref())
    }
}

pub(super) fn says_rejected(status_change_message: Option<&str>) -> bool {
    status_change_message.is_some_and(|message| message.trim().eq_ignore_ascii_case("REJECTED"))
}

open_enum! {
    /// Where a card's GTIN comes from (тип товара).
    pub enum Scope {
        /// It was issued in Uzbekistan.
        Local = "LOCAL",
        /// It was issued elsewhere.
        Global = "GLOBAL",
        /// The service made it up for a technical card.
        Technical = "TECHNICAL",
    }
}

open_enum! {
    /// Where a card was entered.
    pub enum Source {
        /// In RMT itself.
        Rmt = "RMT",
        /// In the national catalog, from which it was copied.
        NationalCatalog = "NC",
    }
}

/// A draft to make, with the attributes of its [template](Rmt::template).
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct NewCard {
    /// Its GTIN. A technical card takes the one in its template.
    pub gtin: Gtin,
    /// The package that it describes.
    #[serde(serialize_with = "lower_case")]
    pub package_type: PackageType,
    /// All ten digits of its TN VED code.
    pub tnved: Tnved,
    /// Its category's code.
    pub category: String,
    /// The values, by attribute code. Files are attached afterwards.
    pub attributes: BTreeMap<String, Value>,
    /// The chosen unit's code, for each attribute that has units to choose from.
    pub attributes_units: BTreeMap<String, Option<String>>,
}

impl NewCard {
    /// A draft with no attributes.
    pub fn new(
        category: impl Into<String>,
        tnved: Tnved,
        gtin: Gtin,
        package_type: PackageType,
    ) -> Self {
        Self {
            gtin,
            package_type,
            tnved,
            category: category.into(),
            attributes: BTreeMap::new(),
            attributes_units: BTreeMap::new(),
        }
    }

    /// Sets the value of the attribute `code`.
    #[must_use]
    pub fn attribute(mut self, code: impl Into<String>, value: Value) -> Self {
        self.attributes.insert(code.into(), value);
        self
    }

    /// Chooses the unit of the attribute `code`.
    #[must_use]
    pub fn unit(mut self, code: impl Into<String>, unit: impl Into<String>) -> Self {
        self.attributes_units.insert(code.into(), Some(unit.into()));
        self
    }
}

/// The manual's table has the package type in capitals here, and its example in lower case.
fn lower_case<S: Serializer>(package_type: &PackageType, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&package_type.as_str().to_lowercase())
}

fn unix_millis<'de, D: Deserializer<'de>>(input: D) -> Result<Option<DateTime<Utc>>, D::Error> {
    Ok(lenient::or_none(input)?.and_then(DateTime::from_timestamp_millis))
}

fn link<'de, D: Deserializer<'de>>(input: D) -> Result<Option<CardId>, D::Error> {
    Ok(lenient::option(input)?.map(CardId))
}
