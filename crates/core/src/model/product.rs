use std::collections::BTreeMap;

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};

use crate::{Attribute, Country, Gtin, Language, Ntin, Tnved};

/// A product card (карточка товара), the same for every system.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Product {
    /// The GTIN of what the card describes.
    pub gtin: Gtin,
    /// What the card describes: the consumer unit, except in systems where a group pack has a card
    /// of its own. It is only read.
    pub level: PackageLevel,
    /// How far the card has come.
    pub status: Status,
    /// The system's own id of the card.
    pub id: Option<String>,
    /// The name in each language.
    pub names: BTreeMap<Language, String>,
    /// The trademark (товарный знак).
    pub brand: Option<String>,
    /// The customs commodity code, as many digits as are known.
    pub tnved: Option<Tnved>,
    /// The countries of production.
    pub origin: Vec<Country>,
    /// The levels above the consumer unit, smallest first.
    pub packaging: Vec<Package>,
    /// What a set (набор) consists of. Empty for an ordinary product.
    pub contents: Vec<SetItem>,
    /// All that has no neutral field, the system's own fields (`kpved`, `category`) too.
    /// Attributes that repeat a neutral field are left out.
    pub attributes: Vec<Attribute>,
    /// Pictures that are reachable by URL.
    pub images: Vec<Image>,
    /// When the card was made.
    pub created_at: Option<DateTime<Utc>>,
    /// When the system says that the card last changed.
    pub updated_at: Option<DateTime<Utc>>,
    /// The national number that the catalog gave the product. It is only read.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ntin: Option<Ntin>,
    /// What the catalog lets the product be used for, where it says. It is only read.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub readiness: Option<Readiness>,
    /// Whether a published version stays in force behind this one, which is an unfinished edit of
    /// it. It is only read.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_pending_edit: bool,
}

/// What a card is good for. Being published does not say that.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Readiness {
    /// Whether marking codes can be ordered for it.
    pub codes: bool,
    /// Whether its goods can enter circulation (ввод в оборот).
    pub circulation: bool,
}

impl Readiness {
    /// Ready for `codes`, for `circulation`, for both or for neither.
    pub fn new(codes: bool, circulation: bool) -> Self {
        Self { codes, circulation }
    }
}

impl Product {
    /// A draft that has nothing but its GTIN.
    pub fn new(gtin: Gtin) -> Self {
        Self {
            gtin,
            level: PackageLevel::Unit,
            status: Status::Draft,
            id: None,
            names: BTreeMap::new(),
            brand: None,
            tnved: None,
            origin: Vec::new(),
            packaging: Vec::new(),
            contents: Vec::new(),
            attributes: Vec::new(),
            images: Vec::new(),
            created_at: None,
            updated_at: None,
            ntin: None,
            readiness: None,
            is_pending_edit: false,
        }
    }

    /// The Russian name, or failing that any other.
    pub fn name(&self) -> Option<&str> {
        self.names.get(&Language::Ru).or_else(|| self.names.values().next()).map(String::as_str)
    }

    /// The consumer unit's attribute with this id in the card's own system.
    pub fn attribute(&self, id: &str) -> Option<&Attribute> {
        self.attributes.iter().find(|attribute| attribute.id == id && attribute.package.is_none())
    }

    /// The consumer unit's attribute with this Russian name. Case, `ё` and spacing do not matter.
    pub fn attribute_named(&self, name: &str) -> Option<&Attribute> {
        self.attributes.iter().find(|attribute| {
            attribute.package.is_none() && crate::text::same(&attribute.name, name)
        })
    }
}

crate::open_enum! {
    /// How far a card has come. A published card with an edit under way has the edit's status.
    pub enum Status {
        /// Saved, and not yet sent on.
        Draft = "draft",
        /// With a moderator.
        Moderation = "moderation",
        /// Sent back by a moderator.
        Rejected = "rejected",
        /// Approved, and waiting for its owner's signature.
        AwaitingSignature = "awaiting_signature",
        /// In force.
        Published = "published",
        /// Withdrawn by its owner.
        Archived = "archived",
        /// Withdrawn by the operator.
        Blocked = "blocked",
    }
}

crate::open_enum! {
    /// A level of packaging.
    pub enum PackageLevel {
        /// The consumer unit (потребительская упаковка).
        Unit = "unit",
        /// A group of consumer units (групповая упаковка).
        InnerPack = "inner-pack",
        /// A shipping box (транспортная упаковка).
        Box = "box",
        /// One layer of a pallet.
        Layer = "layer",
        /// A pallet.
        Pallet = "pallet",
    }
}

/// One level of a product's packaging.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Package {
    /// Which level it is.
    pub level: PackageLevel,
    /// The package's own GTIN, where it has one.
    pub gtin: Option<Gtin>,
    /// How many consumer units it holds in all.
    pub quantity: u32,
}

impl Package {
    /// A package of `quantity` consumer units.
    pub fn new(level: PackageLevel, gtin: Option<Gtin>, quantity: u32) -> Self {
        Self { level, gtin, quantity }
    }
}

/// One kind of product inside a set.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SetItem {
    /// The product.
    pub gtin: Gtin,
    /// How many of it the set holds.
    pub quantity: u32,
}

impl SetItem {
    /// `quantity` units of `gtin`.
    pub fn new(gtin: Gtin, quantity: u32) -> Self {
        Self { gtin, quantity }
    }
}

crate::open_enum! {
    /// The side from which a picture shows the product. A system's own kinds are `Unknown`.
    pub enum ImageView {
        /// From the front: the main picture.
        Front = "front",
        /// From behind.
        Back = "back",
        /// From the left.
        Left = "left",
        /// From the right.
        Right = "right",
        /// From above.
        Top = "top",
        /// From below.
        Bottom = "bottom",
    }
}

/// A picture of a product.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Image {
    /// What it shows.
    pub view: ImageView,
    /// Where it can be fetched.
    pub url: String,
}

impl Image {
    /// The picture at `url`.
    pub fn new(view: ImageView, url: impl Into<String>) -> Self {
        Self { view, url: url.into() }
    }
}
