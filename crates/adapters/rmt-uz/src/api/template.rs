//! 2.5: the form that a new card fills in.

use markirovka_core::{Gtin, Language, Result, Tnved};
use markirovka_http::{Request, lenient};
use serde::Deserialize;

use super::{Attribute, AttributeGroup, PackageType};
use crate::{Rmt, operations};

impl Rmt {
    /// The attributes of a new card, with their constraints.
    pub async fn template(&self, query: &TemplateQuery) -> Result<Template> {
        let product = query.product.as_ref();
        let request = Request::new(operations::TEMPLATE)
            .query("isTechnical", product.is_none())
            .query("category", &query.category)
            .query("tnved", &query.tnved)
            .query_each("packageType", product.map(|(_, package_type)| package_type))
            .query_each("gtin", product.map(|(gtin, _)| gtin));
        self.json(request).await
    }
}

/// Which template to read.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct TemplateQuery {
    category: String,
    tnved: Tnved,
    product: Option<(Gtin, PackageType)>,
}

impl TemplateQuery {
    /// The template of an ordinary card.
    pub fn new(
        category: impl Into<String>,
        tnved: Tnved,
        gtin: Gtin,
        package_type: PackageType,
    ) -> Self {
        Self { category: category.into(), tnved, product: Some((gtin, package_type)) }
    }

    /// The template of a technical card. The reply has the GTIN and package type to register.
    pub fn technical(category: impl Into<String>, tnved: Tnved) -> Self {
        Self { category: category.into(), tnved, product: None }
    }
}

/// What a new card may and must hold.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct Template {
    /// The GTIN that was asked for, or the one made up for a technical card.
    #[serde(default, deserialize_with = "lenient::or_none")]
    pub gtin: Option<Gtin>,
    /// The category's code.
    #[serde(deserialize_with = "lenient::value")]
    pub category: String,
    /// The TN VED code that was asked for.
    #[serde(default, deserialize_with = "lenient::or_none")]
    pub tnved: Option<Tnved>,
    /// The package that the card describes.
    pub package_type: Option<PackageType>,
    /// The attributes, in the order in which they are shown.
    pub attribute_groups: Vec<AttributeGroup>,
    /// The languages that a localized value must have.
    #[serde(default, deserialize_with = "lenient::or_default")]
    pub required_languages: Vec<Language>,
    /// The languages that a localized value may have.
    #[serde(default, deserialize_with = "lenient::or_default")]
    pub system_languages: Vec<Language>,
}

impl Template {
    /// The attributes of all groups.
    pub fn attributes(&self) -> impl Iterator<Item = &Attribute> {
        self.attribute_groups.iter().flat_map(|group| &group.attributes)
    }
}
