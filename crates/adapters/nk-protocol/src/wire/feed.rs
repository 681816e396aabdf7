//! The entries of a feed as they are sent. Nulls, empty lists and false flags are left out: the
//! service refuses cards over them.

use std::ops::Not;

use markirovka_core::{Error, Gtin, Result, Tnved};
use serde::Serialize;

use crate::model::{
    EntryAttribute, EntryPackage, EntryPhoto, FeedEntry, IdentifierKind, Level, PhotoKind,
};

pub(crate) fn feed_to_json(entries: &[WireEntry<'_>]) -> Result<String> {
    serde_json::to_string(entries).map_err(unwritable)
}

pub(super) fn unwritable(cause: serde_json::Error) -> Error {
    Error::invalid(format!("the feed cannot be written: {cause}")).with_source(cause)
}

/// Each flag is `true` or `1`, as the manual's examples have it.
#[derive(Serialize)]
pub(crate) struct WireEntry<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    good_id: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    gtin: Option<Gtin>,
    #[serde(skip_serializing_if = "Option::is_none")]
    is_tech_gtin: Option<u8>,
    #[serde(skip_serializing_if = "Not::not")]
    is_sim: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    good_name: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    brand: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    tnved: Option<&'a Tnved>,
    #[serde(skip_serializing_if = "Option::is_none")]
    kpved: Option<&'a str>,
    #[serde(skip_serializing_if = "Not::not")]
    is_kit: bool,
    #[serde(skip_serializing_if = "Not::not")]
    is_set: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    set_gtins: Vec<WireMember>,
    #[serde(skip_serializing_if = "Option::is_none")]
    moderation: Option<u8>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    identified_by: Vec<WirePackage<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    categories: Vec<WireCategory>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    good_attrs: Vec<WireAttribute<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    good_images: Vec<WirePhoto<'a>>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum WireCategory {
    Bare(u64),
    Named { cat_id: u64 },
}

#[derive(Serialize)]
struct WireMember {
    gtin: Gtin,
    quantity: u32,
}

#[derive(Serialize)]
struct WirePackage<'a> {
    #[serde(rename = "type")]
    kind: &'static str,
    value: Gtin,
    level: &'a Level,
    multiplier: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    unit: Option<&'a str>,
}

#[derive(Serialize)]
struct WireAttribute<'a> {
    attr_id: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    attr_value: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    attr_value_type: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    attr_value_id: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    gtin: Option<Gtin>,
    #[serde(skip_serializing_if = "Option::is_none")]
    delete: Option<u8>,
}

#[derive(Serialize)]
struct WirePhoto<'a> {
    photo_type: &'a PhotoKind,
    photo_url: WireUrls<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    identifier: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    identifier_type: Option<&'a IdentifierKind>,
    #[serde(skip_serializing_if = "Option::is_none")]
    identifier_party_id: Option<u64>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum WireUrls<'a> {
    One(&'a str),
    Series(&'a [String]),
}

impl<'a> WireEntry<'a> {
    pub(crate) fn of(entry: &'a FeedEntry, names_category_ids: bool) -> Self {
        let category = |&cat_id| {
            if names_category_ids {
                WireCategory::Named { cat_id }
            } else {
                WireCategory::Bare(cat_id)
            }
        };
        let members = entry.set_members.iter();
        Self {
            good_id: entry.card_id,
            gtin: entry.gtin,
            is_tech_gtin: one_if(entry.technical_gtin),
            is_sim: entry.is_industrial,
            good_name: entry.name.as_deref(),
            brand: entry.brand.as_deref(),
            tnved: entry.tnved.as_ref(),
            kpved: entry.kpved.as_deref(),
            is_kit: entry.is_kit,
            is_set: entry.is_set,
            set_gtins: members
                .map(|it| WireMember { gtin: it.gtin, quantity: it.quantity })
                .collect(),
            moderation: one_if(entry.moderation),
            identified_by: entry.packages.iter().map(package).collect(),
            categories: entry.categories.iter().map(category).collect(),
            good_attrs: entry.attributes.iter().map(attribute).collect(),
            good_images: entry.photos.iter().map(photo).collect(),
        }
    }
}

fn package(package: &EntryPackage) -> WirePackage<'_> {
    WirePackage {
        kind: "gtin",
        value: package.gtin,
        level: &package.level,
        multiplier: package.multiplier,
        unit: package.unit.as_deref(),
    }
}

fn attribute(attribute: &EntryAttribute) -> WireAttribute<'_> {
    WireAttribute {
        attr_id: attribute.id,
        attr_value: attribute.value.as_deref(),
        attr_value_type: attribute.value_type.as_deref(),
        attr_value_id: attribute.value_id,
        gtin: attribute.package,
        delete: one_if(attribute.delete),
    }
}

fn photo(photo: &EntryPhoto) -> WirePhoto<'_> {
    WirePhoto {
        photo_type: &photo.kind,
        photo_url: match photo.urls.as_slice() {
            [url] if photo.kind != PhotoKind::Series => WireUrls::One(url),
            urls => WireUrls::Series(urls),
        },
        identifier: photo.identifier.as_ref().map(|(_, code)| code.as_str()),
        identifier_type: photo.identifier.as_ref().map(|(kind, _)| kind),
        identifier_party_id: photo.party_id,
    }
}

fn one_if(is_true: bool) -> Option<u8> {
    is_true.then_some(1)
}
