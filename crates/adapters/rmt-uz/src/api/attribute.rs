//! Attributes and their constraints, as cards and templates give them.

use std::collections::BTreeMap;

use chrono::NaiveDate;
use markirovka_core::{Language, open_enum};
use markirovka_http::lenient;
use rust_decimal::Decimal;
use serde::{Deserialize, Deserializer};

use super::{Named, Translations, Value, common::by_language, value::day_of};

/// Attributes that are shown together (бизнес-группа).
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct AttributeGroup {
    /// The group's code, such as `identification`.
    #[serde(default, deserialize_with = "lenient::option")]
    pub group_code: Option<String>,
    /// The group's heading.
    #[serde(default, deserialize_with = "by_language")]
    pub group_name: Translations,
    /// Its attributes, in the order in which they are shown.
    #[serde(default, deserialize_with = "lenient::or_default")]
    pub attributes: Vec<Attribute>,
}

/// One attribute of a card, a template or a moderator's verdict.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct Attribute {
    /// The key that it has in [`NewCard::attributes`](super::NewCard::attributes).
    #[serde(deserialize_with = "lenient::value")]
    pub code: String,
    /// Its label. Several attributes may share one.
    #[serde(default, deserialize_with = "by_language")]
    pub name: Translations,
    /// Its value. A template has one where another participant has registered the same GTIN.
    pub value: Option<Value>,
    /// The unit that was chosen.
    pub unit: Option<Named>,
    /// What it accepts. A card has these only when [asked](super::CardQuery::with_constraints).
    pub constraints: Option<Constraints>,
    /// What the moderator of a rejected card said of it.
    #[serde(default, deserialize_with = "lenient::or_default")]
    pub comments: Vec<Comment>,
}

impl Attribute {
    /// Its type, if its constraints are known.
    pub fn kind(&self) -> Option<&AttributeType> {
        self.constraints.as_ref().map(|constraints| &constraints.kind)
    }
}

/// What an attribute accepts.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct Constraints {
    /// The type of its value.
    #[serde(rename = "type")]
    pub kind: AttributeType,
    /// The least number, day, length of a text or count of a list.
    #[serde(default, deserialize_with = "bound")]
    pub min: Option<Bound>,
    /// The greatest number, day, length of a text or count of a list.
    #[serde(default, deserialize_with = "bound")]
    pub max: Option<Bound>,
    /// The dictionary of its values. For a localized text it is `language`.
    #[serde(default, deserialize_with = "lenient::option")]
    pub reference: Option<String>,
    /// A regular expression that the value must match.
    #[serde(default, alias = "regex", deserialize_with = "lenient::option")]
    pub regexp: Option<String>,
    /// Whether the signature covers it.
    pub legal: Option<Legal>,
    /// Whether it must be filled in. Only a template says.
    pub usage_mode: Option<UsageMode>,
    /// In which languages it may be edited now. Only a card says.
    #[serde(default, deserialize_with = "by_language")]
    pub editable: BTreeMap<Language, bool>,
    /// The codes of the units that it may be given in.
    #[serde(default, deserialize_with = "lenient::or_default")]
    pub units: Vec<String>,
}

open_enum! {
    /// The type of an attribute's value.
    pub enum AttributeType {
        /// A list of texts.
        Array = "ARRAY",
        /// A text that is not translated.
        String = "STRING",
        /// A text in each language.
        StringLocalized = "STRING_LOCALIZED",
        /// A list of texts, each in each language.
        LocalizedList = "LOCALIZED_LIST",
        /// A whole number.
        Integer = "INTEGER",
        /// The code of a dictionary entry.
        Enum = "ENUM",
        /// A list of codes of dictionary entries.
        EnumList = "ENUM_LIST",
        /// A decimal number.
        Double = "DOUBLE",
        /// Yes or no.
        Boolean = "BOOLEAN",
        /// A day.
        Date = "DATE",
        /// Attached files.
        FileList = "FILE_LIST",
        /// The GTIN of the product inside a group package.
        InnerGtin = "INNER_GTIN",
    }
}

open_enum! {
    /// Whether an attribute is legally significant (юридически значимый).
    pub enum Legal {
        /// The participant fills it in, and the signature covers it.
        Significant = "SIGNIFICANT" | "true",
        /// The participant does not fill it in.
        NotSignificant = "false",
    }
}

open_enum! {
    /// Whether an attribute must be filled in.
    pub enum UsageMode {
        /// A card without it is not taken for moderation.
        Mandatory = "MANDATORY",
        /// It may be left out.
        Optional = "OPTIONAL",
    }
}

/// One end of an attribute's range.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bound {
    /// A number, a length or a count.
    Number(Decimal),
    /// A day.
    Date(NaiveDate),
    /// A form that this version does not know, as it was written.
    Unknown(String),
}

impl Bound {
    pub(crate) fn number(&self) -> Option<Decimal> {
        if let Self::Number(number) = self { Some(*number) } else { None }
    }

    pub(crate) fn date(&self) -> Option<NaiveDate> {
        match self {
            Self::Date(date) => Some(*date),
            // A small number is no time in milliseconds, and what it would mean is not documented.
            Self::Number(millis) if *millis > Decimal::from(u32::MAX) => day_of(*millis),
            _ => None,
        }
    }
}

fn bound<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Bound>, D::Error> {
    Ok(lenient::option(deserializer)?.map(|text: String| {
        let number = lenient::Scalar::read(&text).map(Bound::Number);
        let date = || text.get(..10)?.parse().ok().map(Bound::Date);
        number.or_else(date).unwrap_or(Bound::Unknown(text))
    }))
}

/// A moderator's remark on one value.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct Comment {
    /// The language in which the value is wrong.
    pub lang: Option<Language>,
    /// The remark, perhaps in one language only.
    #[serde(default, deserialize_with = "by_language")]
    pub text: Translations,
}
