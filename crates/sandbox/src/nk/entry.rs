//! An entry of a feed as it arrives. What does not fit these types is a fault of the schema.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::xml::Element;

const LISTS: &[&str] =
    &["entries", "identified_by", "categories", "good_attrs", "good_images", "set_gtins"];

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Entry {
    pub(super) good_id: Option<Number>,
    pub(super) gtin: Option<String>,
    pub(super) good_name: Option<String>,
    pub(super) brand: Option<String>,
    pub(super) tnved: Option<String>,
    pub(super) kpved: Option<String>,
    pub(super) moderation: Flag,
    pub(super) is_tech_gtin: Flag,
    pub(super) is_sim: Flag,
    pub(super) is_set: Flag,
    pub(super) is_kit: Option<Flag>,
    pub(super) set_gtins: Vec<Member>,
    pub(super) identified_by: Vec<Identifier>,
    pub(super) categories: Vec<CategoryRef>,
    pub(super) good_attrs: Vec<Change>,
    pub(super) good_images: Vec<Photo>,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Member {
    pub(super) gtin: String,
    pub(super) quantity: Number,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Identifier {
    pub(super) value: String,
    pub(super) r#type: String,
    pub(super) level: String,
    pub(super) multiplier: Number,
    unit: Option<String>,
}

#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
#[serde(untagged)]
pub(super) enum CategoryRef {
    Bare(Number),
    Named { cat_id: Number },
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Change {
    pub(super) attr_id: Number,
    pub(super) attr_value: Option<String>,
    pub(super) attr_value_type: Option<String>,
    pub(super) attr_value_id: Option<Number>,
    pub(super) gtin: Option<String>,
    #[serde(default)]
    pub(super) delete: Flag,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Photo {
    pub(super) photo_type: String,
    pub(super) photo_url: Urls,
    pub(super) identifier: Option<String>,
    pub(super) identifier_type: Option<String>,
    pub(super) identifier_party_id: Option<Number>,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(untagged)]
pub(super) enum Urls {
    One(String),
    Series(Vec<String>),
}

/// A whole number, sent as one or as text.
#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
#[serde(try_from = "String", into = "String")]
pub(super) struct Number(pub(super) u64);

/// `1` or `true`; `0`, `false` or nothing.
#[derive(Clone, Copy, Debug, Default, Deserialize, Serialize)]
#[serde(try_from = "String", into = "String")]
pub(super) struct Flag(pub(super) bool);

impl Entry {
    pub(super) fn from_xml(body: &[u8]) -> Result<Vec<Self>, String> {
        let root = Element::parse(body).filter(|root| root.name == "entries");
        let json = root.ok_or("ожидается XML с корнем entries")?.into_json(LISTS);
        serde_json::from_value(json).map_err(|error| error.to_string())
    }
}

/// Reads a body as the server does: it makes no difference between `1`, `"1"` and `true`.
pub(super) fn from_json<T: serde::de::DeserializeOwned>(body: &[u8]) -> Result<T, String> {
    let mut json = serde_json::from_slice(body).map_err(|error| error.to_string())?;
    scalars_to_text(&mut json);
    serde_json::from_value(json).map_err(|error| error.to_string())
}

fn scalars_to_text(value: &mut Value) {
    match value {
        Value::Bool(_) | Value::Number(_) => *value = Value::String(value.to_string()),
        Value::Array(items) => items.iter_mut().for_each(scalars_to_text),
        Value::Object(fields) => fields.values_mut().for_each(scalars_to_text),
        Value::Null | Value::String(_) => {}
    }
}

impl TryFrom<String> for Number {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.trim().parse().map(Self).map_err(|_| format!("«{text}» не является целым числом"))
    }
}

impl From<Number> for String {
    fn from(number: Number) -> Self {
        number.0.to_string()
    }
}

impl TryFrom<String> for Flag {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        match text.as_str() {
            "1" | "true" => Ok(Self(true)),
            "0" | "false" | "" => Ok(Self(false)),
            _ => Err(format!("«{text}» не является признаком")),
        }
    }
}

impl From<Flag> for String {
    fn from(flag: Flag) -> Self {
        flag.0.to_string()
    }
}
