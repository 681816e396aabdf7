//! What a request asks the card to say.

use markirovka_core::{Ntin, setters};
use markirovka_http::lenient;
use serde::{Deserialize, Serialize};

use super::{DocumentFile, ImageFile};
use crate::wire;

/// The whole content of a request. A draft needs only the category and the attribute `name_ru`;
/// the rest is checked when it is sent to moderation.
///
/// ```
/// use markirovka_natcat_kz::api::{AttributeInput, RequestBody};
///
/// let measure = [AttributeInput::new("measure_unit", "796"), AttributeInput::new("quantity", "1")];
/// let body = RequestBody::new("1113-0012-0024-100100228")
///     .attribute(AttributeInput::new("name_ru", "Плиты бетонные тротуарные"))
///     .attribute(AttributeInput::compound("measure", measure))
///     .auto_publication(true);
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct RequestBody {
    /// The category: a leaf of the dictionary `OKTRU`.
    pub oktru: String,
    /// The card to change. Without it, the request is for a new card.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ntin: Option<Ntin>,
    /// Whether the card is published as soon as it is approved.
    pub auto_publication: bool,
    /// Whether it is for an extended card.
    #[serde(rename = "isGov", skip_serializing_if = "std::ops::Not::not")]
    pub is_extended: bool,
    /// The attributes of the base card.
    pub attributes: Vec<AttributeInput>,
    /// The attributes that every extended card has.
    #[serde(rename = "mainExtendedAttributes", skip_serializing_if = "Vec::is_empty")]
    pub main_extended: Vec<AttributeInput>,
    /// The attributes that an extended card has in this category.
    #[serde(rename = "additionalExtendedAttributes", skip_serializing_if = "Vec::is_empty")]
    pub additional_extended: Vec<AttributeInput>,
    /// An extended card's attributes of the user's own: see [`AttributeInput::custom`].
    #[serde(rename = "customExtendedAttributes", skip_serializing_if = "Vec::is_empty")]
    pub custom_extended: Vec<AttributeInput>,
    /// Photos that were uploaded to the request.
    #[serde(rename = "imageFiles", skip_serializing_if = "Vec::is_empty")]
    pub images: Vec<ImageFile>,
    /// Documents that were uploaded to the request.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub documents: Vec<DocumentFile>,
}

impl RequestBody {
    /// A request for a base card in the category `oktru`, with no attributes yet.
    pub fn new(oktru: impl Into<String>) -> Self {
        Self { oktru: oktru.into(), ..Self::default() }
    }

    /// Adds an attribute of the base card.
    #[must_use]
    pub fn attribute(mut self, attribute: AttributeInput) -> Self {
        self.attributes.push(attribute);
        self
    }

    /// Sets whether the card is published as soon as it is approved.
    #[must_use]
    pub fn auto_publication(self, auto_publication: bool) -> Self {
        Self { auto_publication, ..self }
    }

    /// Adds an uploaded photo.
    #[must_use]
    pub fn image(mut self, image: ImageFile) -> Self {
        self.images.push(image);
        self
    }

    /// Adds an uploaded document.
    #[must_use]
    pub fn document(mut self, document: DocumentFile) -> Self {
        self.documents.push(document);
        self
    }
}

setters!(RequestBody { ntin: Ntin });

/// One attribute's value in a request.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
#[non_exhaustive]
pub struct AttributeInput {
    /// The attribute's code. A custom attribute has none.
    #[serde(deserialize_with = "lenient::option", skip_serializing_if = "Option::is_none")]
    pub code: Option<String>,
    /// The value as a text, such as `2.5` or `true`. Several dictionary codes are joined by `@`.
    #[serde(deserialize_with = "lenient::option", skip_serializing_if = "Option::is_none")]
    pub value: Option<String>,
    /// The attribute's Russian name.
    #[serde(deserialize_with = "lenient::option", skip_serializing_if = "Option::is_none")]
    pub name_ru: Option<String>,
    /// The attribute's Kazakh name.
    #[serde(deserialize_with = "lenient::option", skip_serializing_if = "Option::is_none")]
    pub name_kk: Option<String>,
    /// The parts of a compound attribute.
    #[serde(rename = "attributes", deserialize_with = "wire::list")]
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub parts: Vec<AttributeInput>,
    /// Marks `szpt_category` and `is_domestic`, which stand among the base attributes of an
    /// extended card.
    #[serde(rename = "isGov", deserialize_with = "lenient::flag")]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub is_extended: bool,
    /// Whether the user made the attribute up.
    #[serde(rename = "is_new", deserialize_with = "lenient::flag")]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub is_new: bool,
}

impl AttributeInput {
    /// The attribute `code` with `value`.
    pub fn new(code: impl Into<String>, value: impl Into<String>) -> Self {
        Self { code: Some(code.into()), value: Some(value.into()), ..Self::default() }
    }

    /// The compound attribute `code` with its `parts`.
    pub fn compound(code: impl Into<String>, parts: impl IntoIterator<Item = Self>) -> Self {
        Self { code: Some(code.into()), parts: parts.into_iter().collect(), ..Self::default() }
    }

    /// An attribute of the user's own, whose code the catalog makes from its name.
    pub fn custom(
        name_ru: impl Into<String>,
        name_kk: impl Into<String>,
        value: impl Into<String>,
    ) -> Self {
        Self {
            name_ru: Some(name_ru.into()),
            name_kk: Some(name_kk.into()),
            value: Some(value.into()),
            ..Self::default()
        }
    }
}
