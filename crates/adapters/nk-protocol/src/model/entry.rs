//! The entries of a feed.

use markirovka_core::{Gtin, SetItem, Tnved, setters};

use super::{IdentifierKind, Level, PhotoKind};

/// One card to create or change (entry).
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct FeedEntry {
    /// The card to change. Without it a new one is made.
    pub card_id: Option<u64>,
    /// The GTIN of a new card.
    pub gtin: Option<Gtin>,
    /// Lets the catalog issue a technical GTIN for a new card.
    pub technical_gtin: bool,
    /// Russia only: makes a new card one of industrial marking (`is_sim`). The catalog issues its
    /// GTIN, which [`FeedStatus::issued_gtin`](super::FeedStatus::issued_gtin) gives.
    pub is_industrial: bool,
    /// The product's name.
    pub name: Option<String>,
    /// The trademark.
    pub brand: Option<String>,
    /// The customs code as the catalog has it registered: all ten digits, or else the group of
    /// four, with the ten in attribute 13933.
    pub tnved: Option<Tnved>,
    /// Kazakhstan only, where a new card needs it: the product's class (КПВЭД).
    pub kpved: Option<String>,
    /// Makes it a kit (комплект).
    pub is_kit: bool,
    /// Makes it a set (набор), which also needs its product group in attribute 23768.
    pub is_set: bool,
    /// What a set holds: 1,000 kinds at most.
    pub set_members: Vec<SetItem>,
    /// Sends the card to a moderator. Otherwise it stays a draft.
    pub moderation: bool,
    /// The levels of packaging, the consumer unit among them.
    pub packages: Vec<EntryPackage>,
    /// The category, for a customs code that is in several.
    pub categories: Vec<u64>,
    /// The attributes, one record a value.
    pub attributes: Vec<EntryAttribute>,
    /// The pictures.
    pub photos: Vec<EntryPhoto>,
}

impl FeedEntry {
    /// A new card, with `gtin` as its consumer unit.
    pub fn create(
        gtin: Gtin,
        name: impl Into<String>,
        brand: impl Into<String>,
        tnved: Tnved,
    ) -> Self {
        let entry = Self { gtin: Some(gtin), ..Self::default() };
        entry.name(name).brand(brand).tnved(tnved).package(EntryPackage::trade_unit(gtin))
    }

    /// A new card, for which the catalog issues a technical GTIN.
    pub fn create_technical(
        name: impl Into<String>,
        brand: impl Into<String>,
        tnved: Tnved,
    ) -> Self {
        Self { technical_gtin: true, ..Self::default() }.name(name).brand(brand).tnved(tnved)
    }

    /// Russia only: a new card of industrial marking, for which the catalog issues a GTIN.
    pub fn create_industrial(
        name: impl Into<String>,
        brand: impl Into<String>,
        tnved: Tnved,
    ) -> Self {
        Self { is_industrial: true, ..Self::default() }.name(name).brand(brand).tnved(tnved)
    }

    /// Changes to the card `card_id`. What is not given stays as it is.
    pub fn update(card_id: u64) -> Self {
        Self { card_id: Some(card_id), ..Self::default() }
    }

    /// Sends the card to a moderator.
    #[must_use]
    pub fn for_moderation(self) -> Self {
        Self { moderation: true, ..self }
    }

    /// Makes it a kit.
    #[must_use]
    pub fn kit(self) -> Self {
        Self { is_kit: true, ..self }
    }

    /// Makes it a set that holds `quantity` of `gtin`, beside what it already holds.
    #[must_use]
    pub fn set_member(mut self, gtin: Gtin, quantity: u32) -> Self {
        self.set_members.push(SetItem::new(gtin, quantity));
        Self { is_set: true, ..self }
    }

    /// Adds a level of packaging.
    #[must_use]
    pub fn package(mut self, package: EntryPackage) -> Self {
        self.packages.push(package);
        self
    }

    /// Adds a category.
    #[must_use]
    pub fn category(mut self, id: u64) -> Self {
        self.categories.push(id);
        self
    }

    /// Adds, or deletes, a value of an attribute.
    #[must_use]
    pub fn attribute(mut self, attribute: EntryAttribute) -> Self {
        self.attributes.push(attribute);
        self
    }

    /// Adds a picture.
    #[must_use]
    pub fn photo(mut self, photo: EntryPhoto) -> Self {
        self.photos.push(photo);
        self
    }
}

setters!(FeedEntry {
    name: impl Into<String>,
    brand: impl Into<String>,
    tnved: Tnved,
    kpved: impl Into<String>,
});

/// One level of packaging in a feed.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct EntryPackage {
    /// Its GTIN.
    pub gtin: Gtin,
    /// Its level. One above the consumer unit should name the GTIN inside it in attribute 13763.
    pub level: Level,
    /// How many consumer units it holds.
    pub multiplier: u32,
    /// What they are counted in, such as `шт`.
    pub unit: Option<String>,
}

impl EntryPackage {
    /// A package of `multiplier` consumer units.
    pub fn new(gtin: Gtin, level: Level, multiplier: u32) -> Self {
        Self { gtin, level, multiplier, unit: None }
    }

    /// The consumer unit itself.
    pub fn trade_unit(gtin: Gtin) -> Self {
        Self::new(gtin, Level::TradeUnit, 1)
    }
}

setters!(EntryPackage { unit: impl Into<String> });

/// One value of an attribute in a feed.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct EntryAttribute {
    /// The attribute's id.
    pub id: u64,
    /// The value. The parts of a permit's are joined by `:::`.
    pub value: Option<String>,
    /// The value's unit or type.
    pub value_type: Option<String>,
    /// Kazakhstan only, where deleting needs it: the id of the value.
    pub value_id: Option<u64>,
    /// The package that it describes, if not the consumer unit.
    pub package: Option<Gtin>,
    /// Deletes the value from the card.
    pub delete: bool,
}

impl EntryAttribute {
    /// Sets a single-valued attribute to `value`, or adds `value` to a many-valued one.
    pub fn new(id: u64, value: impl Into<String>) -> Self {
        Self { delete: false, ..Self::delete(id) }.value(value)
    }

    /// Deletes a value of the attribute `id`: name it with [`value`](Self::value), or in
    /// Kazakhstan with [`value_id`](Self::value_id).
    pub fn delete(id: u64) -> Self {
        Self { id, value: None, value_type: None, value_id: None, package: None, delete: true }
    }
}

setters!(EntryAttribute {
    value: impl Into<String>,
    value_type: impl Into<String>,
    value_id: u64,
    package: Gtin,
});

/// A picture in a feed. The catalog fetches it, and follows no redirect.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct EntryPhoto {
    /// What it shows.
    pub kind: PhotoKind,
    /// Its address; several only for a 3D series.
    pub urls: Vec<String>,
    /// The code of the package that it shows, and that code's kind.
    pub identifier: Option<(IdentifierKind, String)>,
    /// Kazakhstan only: the retail chain that a code other than a GTIN belongs to.
    pub party_id: Option<u64>,
}

impl EntryPhoto {
    /// The picture at `url`.
    pub fn new(kind: PhotoKind, url: impl Into<String>) -> Self {
        Self { kind, urls: vec![url.into()], identifier: None, party_id: None }
    }

    /// A 3D series.
    pub fn series(urls: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let urls = urls.into_iter().map(Into::into).collect();
        Self { kind: PhotoKind::Series, urls, identifier: None, party_id: None }
    }

    /// Says that it shows the package `gtin`.
    #[must_use]
    pub fn of_package(self, gtin: Gtin) -> Self {
        Self { identifier: Some((IdentifierKind::Gtin, gtin.to_string())), ..self }
    }
}

setters!(EntryPhoto { party_id: u64 });

/// One of the feeds that a long list of entries was split into.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct SentFeed {
    /// The feed's id.
    pub id: u64,
    /// Which of the entries it holds. Its status counts them from 0.
    pub entries: std::ops::Range<usize>,
}
