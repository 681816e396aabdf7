//! A product card: what was published, and the draft on top of it.

use std::borrow::Cow;

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};

use super::{
    account::Account,
    attributes::id,
    categories::{self, Category},
    gtin::Gtin,
};

pub(super) const TRADE_UNIT: &str = "trade-unit";

#[derive(Clone, Debug, Deserialize, Serialize)]
pub(super) struct Card {
    pub(super) id: u64,
    pub(super) gtin: Gtin,
    pub(super) owner: Account,
    pub(super) published: Option<Published>,
    pub(super) draft: Option<Box<Draft>>,
    pub(super) archived: bool,
    pub(super) created: DateTime<Utc>,
    pub(super) updated: DateTime<Utc>,
    pub(super) first_signed: Option<DateTime<Utc>>,
    /// Moves with every change, as the date may not.
    pub(super) revision: u64,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
pub(super) enum Published {
    /// Made up from the card's id when it is read, so that 100,000 cards take little room.
    Seeded,
    Stored(Box<Content>),
}

#[derive(Clone, Debug, Deserialize, Serialize)]
pub(super) struct Draft {
    pub(super) content: Content,
    pub(super) stage: Stage,
    /// The feed, and the position in it, that wrote the draft last.
    pub(super) source: (u64, usize),
}

#[derive(Clone, Copy, Debug, Deserialize, Eq, PartialEq, Serialize)]
pub(super) enum Stage {
    Draft,
    Moderation,
    Errors,
    NotSigned,
}

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub(super) struct Content {
    pub(super) name: String,
    pub(super) brand: String,
    /// As it is registered: ten digits, or the group's four.
    pub(super) tnved: String,
    pub(super) kpved: Option<String>,
    pub(super) category: u64,
    pub(super) packs: Vec<Pack>,
    pub(super) values: Vec<AttributeValue>,
    pub(super) images: Vec<Image>,
    pub(super) members: Vec<(Gtin, u64)>,
    pub(super) is_set: bool,
    pub(super) is_kit: bool,
    pub(super) is_technical: bool,
    #[serde(default)]
    pub(super) is_industrial: bool,
    pub(super) last_value_id: u64,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
pub(super) struct Pack {
    pub(super) gtin: Gtin,
    pub(super) level: String,
    pub(super) multiplier: u64,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
pub(super) struct AttributeValue {
    pub(super) id: u64,
    pub(super) attribute: u64,
    pub(super) text: String,
    pub(super) unit: Option<String>,
    /// The outer package that it describes, if not the product itself.
    pub(super) pack: Option<Gtin>,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
pub(super) struct Image {
    pub(super) kind: String,
    pub(super) url: String,
    pub(super) gtin: Option<Gtin>,
}

impl Card {
    pub(super) fn published_content(&self) -> Option<Cow<'_, Content>> {
        Some(match self.published.as_ref()? {
            Published::Seeded => Cow::Owned(Content::seeded(self.id, self.gtin)),
            Published::Stored(content) => Cow::Borrowed(content),
        })
    }

    /// What its owner sees: the draft, if there is one.
    pub(super) fn content(&self) -> Cow<'_, Content> {
        let draft = self.draft.as_ref().map(|draft| Cow::Borrowed(&draft.content));
        draft.or_else(|| self.published_content()).unwrap_or_default()
    }

    /// Name, brand, TN VED and KPVED, without making up a whole seeded card.
    pub(super) fn heading(&self) -> Cow<'_, Content> {
        match (&self.draft, &self.published) {
            (None, Some(Published::Seeded)) => Cow::Owned(Content::seeded_heading(self.id)),
            _ => self.content(),
        }
    }

    pub(super) fn stage(&self) -> Option<Stage> {
        self.draft.as_ref().map(|draft| draft.stage)
    }

    pub(super) fn is_public(&self) -> bool {
        self.published.is_some() && !self.archived
    }

    pub(super) fn status(&self) -> &'static str {
        match (self.archived, &self.published) {
            (true, _) => "archived",
            (false, Some(_)) => "published",
            (false, None) => "draft",
        }
    }

    pub(super) fn detailed_status(&self) -> Vec<&'static str> {
        let stage = self.stage().map(|stage| match stage {
            Stage::Draft => "draft",
            Stage::Moderation => "moderation",
            Stage::Errors => "errors",
            Stage::NotSigned => "notsigned",
        });
        self.published.as_ref().map(|_| self.status()).into_iter().chain(stage).collect()
    }

    pub(super) fn etag(&self) -> String {
        // Multiplying by an odd number scrambles without collisions.
        format!("{:016x}", (self.id << 24 ^ self.revision).wrapping_mul(0x9E37_79B9_7F4A_7C15))
    }
}

impl Content {
    fn seeded_heading(card: u64) -> Self {
        Self {
            name: format!("Вода минеральная «Родник» № {card}"),
            brand: "Родник".to_owned(),
            tnved: "2201101100".to_owned(),
            kpved: Some("11.07.11".to_owned()),
            category: categories::WATER,
            ..Self::default()
        }
    }

    /// About the size of a real card.
    fn seeded(card: u64, gtin: Gtin) -> Self {
        let mut content = Self::seeded_heading(card);
        content.packs.push(Pack::unit(gtin));
        for (attribute, text, unit) in [
            (id::COUNTRY, "RU", None),
            (id::VOLUME, "500", Some("мл")),
            (id::COMPOSITION, "Вода минеральная природная", None),
            (id::PACKAGE_TYPE, "БУТЫЛКА", None),
            (id::PACKAGE_MATERIAL, "ПЭТ", None),
            (id::SHELF_LIFE, "12", Some("мес")),
            (id::HEIGHT, "22", Some("см")),
            (id::WIDTH, "6.5", Some("см")),
            (id::DEPTH, "6.5", Some("см")),
            (id::GROSS_WEIGHT, "0.52", Some("кг")),
        ] {
            content.add_value(attribute, text.to_owned(), unit.map(str::to_owned), None);
        }
        content
    }

    pub(super) fn add_value(
        &mut self,
        attribute: u64,
        text: String,
        unit: Option<String>,
        pack: Option<Gtin>,
    ) {
        self.last_value_id += 1;
        self.values.push(AttributeValue { id: self.last_value_id, attribute, text, unit, pack });
    }

    /// Every value that a reader sees: the fields that the server repeats as attributes come first.
    pub(super) fn all_values(&self) -> impl Iterator<Item = Cow<'_, AttributeValue>> {
        let repeated = [
            (id::NAME, Some(self.name.as_str())),
            (id::BRAND, Some(self.brand.as_str())),
            (id::TNVED_GROUP, self.tnved.get(..4)),
            (id::TNVED, Some(self.tnved.as_str()).filter(|code| code.len() == 10)),
        ];
        let repeated = repeated.into_iter().filter_map(|(attribute, text)| {
            let text = text?.to_owned();
            Some(Cow::Owned(AttributeValue { id: 0, attribute, text, unit: None, pack: None }))
        });
        repeated.chain(self.values.iter().map(Cow::Borrowed))
    }

    /// The values of `attribute` that were sent for the product itself.
    pub(super) fn unit_values(&self, attribute: u64) -> impl Iterator<Item = &str> {
        let own = self.values.iter().filter(move |it| it.attribute == attribute);
        own.filter(|value| value.pack.is_none()).map(|value| value.text.as_str())
    }

    pub(super) fn has(&self, attribute: u64) -> bool {
        match attribute {
            id::NAME | id::BRAND | id::TNVED_GROUP => true,
            id::TNVED if self.tnved.len() == 10 => true,
            _ => self.unit_values(attribute).next().is_some(),
        }
    }

    pub(super) fn category(&self) -> Option<&'static Category> {
        Category::find(self.category)
    }

    pub(super) fn tnved_group(&self) -> &str {
        self.tnved.get(..4).unwrap_or(&self.tnved)
    }
}

impl Pack {
    pub(super) fn unit(gtin: Gtin) -> Self {
        Self { gtin, level: TRADE_UNIT.to_owned(), multiplier: 1 }
    }
}
