//! Attribute values: what is accepted, and how it is shown.

use std::{collections::BTreeMap, str::FromStr};

use chrono::NaiveDate;
use markirovka_core::Gtin;
use regex::Regex;
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_json::{Value, json};

use super::{
    attributes::{Kind, Spec},
    dictionaries::{Dictionary, LANGUAGES, Lang},
};

pub(super) type Texts = BTreeMap<String, String>;

#[derive(Clone, Serialize, Deserialize)]
pub(super) enum StoredValue {
    Text(String),
    Integer(i64),
    Double(f64),
    Boolean(bool),
    Date(NaiveDate),
    List(Vec<String>),
    Localized(Texts),
    LocalizedList(Vec<Texts>),
    Files(Vec<Attachment>),
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Attachment {
    /// A UUID and an extension.
    pub(super) name: String,
    pub(super) hash: String,
    pub(super) description: Option<String>,
}

impl StoredValue {
    pub(super) fn accept(spec: &Spec, value: &Value) -> Result<Self, String> {
        let text = |text: &String| {
            within(spec, text.chars().count(), "length")?;
            matching(spec, text)
        };
        let items = |count: usize| within(spec, count, "size");
        Ok(match spec.kind {
            Kind::String => Self::Text(checked(value, text)?),
            Kind::Integer => Self::Integer(checked(value, |n| within(spec, *n, "value"))?),
            Kind::Double => Self::Double(checked(value, |n| within(spec, *n, "value"))?),
            Kind::Date => Self::Date(checked(value, |day| within(spec, *day, "date"))?),
            Kind::Boolean => Self::Boolean(checked(value, |_| Ok(()))?),
            Kind::Enum(dictionary) => {
                Self::Text(checked(value, |code: &String| listed(dictionary, code))?)
            }
            Kind::InnerGtin => Self::Text(checked(value, |gtin: &String| {
                matching(spec, gtin)?;
                gtin.parse::<Gtin>().map(drop).map_err(|_| "GTIN checksum is incorrect".to_owned())
            })?),
            Kind::Localized => Self::Localized(checked(value, |texts| translated(texts, text))?),
            Kind::Array => Self::List(checked(value, |list: &Vec<String>| {
                items(list.len())?;
                list.iter().try_for_each(|item| matching(spec, item))
            })?),
            Kind::EnumList(dictionary) => Self::List(checked(value, |list: &Vec<String>| {
                items(list.len())?;
                list.iter().try_for_each(|code| listed(dictionary, code))
            })?),
            Kind::LocalizedList => Self::LocalizedList(checked(value, |list: &Vec<Texts>| {
                items(list.len())?;
                list.iter().try_for_each(|texts| translated(texts, |item| matching(spec, item)))
            })?),
            Kind::Files => return Err("Files are attached by a separate method".to_owned()),
        })
    }

    /// Whether it holds anything, and in `language` if it is localized.
    pub(super) fn is_filled_in(&self, language: &str) -> bool {
        match self {
            Self::List(items) => !items.is_empty(),
            Self::Files(files) => !files.is_empty(),
            Self::Localized(texts) => texts.contains_key(language),
            Self::LocalizedList(items) => items.iter().all(|texts| texts.contains_key(language)),
            _ => true,
        }
    }

    pub(super) fn render(&self, lang: Lang) -> Value {
        let texts = |texts: &Texts| -> Value {
            texts
                .iter()
                .filter(|(l, _)| lang.shows(l))
                .map(|(l, text)| (l, text.as_str()))
                .collect()
        };
        let file = |file: &Attachment| {
            json!({
                "fileName": file.name, "hashType": "SHA3_256", "signature": file.hash,
                "description": file.description,
            })
        };
        match self {
            Self::Text(text) => json!(text),
            Self::Integer(number) => json!(number),
            Self::Double(number) => json!(number),
            Self::Boolean(flag) => json!(flag),
            Self::Date(day) => json!(day),
            Self::List(items) => json!(items),
            Self::Localized(one) => texts(one),
            Self::LocalizedList(items) => items.iter().map(texts).collect(),
            Self::Files(files) => json!({ "files": files.iter().map(file).collect::<Value>() }),
        }
    }
}

fn checked<T: DeserializeOwned>(
    value: &Value,
    check: impl FnOnce(&T) -> Result<(), String>,
) -> Result<T, String> {
    let typed = T::deserialize(value).map_err(|error| format!("Wrong type of value: {error}"))?;
    check(&typed)?;
    Ok(typed)
}

pub(super) fn within<T: FromStr + PartialOrd>(
    spec: &Spec,
    value: T,
    what: &str,
) -> Result<(), String> {
    if spec.min.parse().is_ok_and(|min: T| value < min) {
        return Err(format!("{what} must not be less than {}", spec.min));
    }
    if spec.max.parse().is_ok_and(|max: T| value > max) {
        return Err(format!("{what} must not be greater than {}", spec.max));
    }
    Ok(())
}

fn matching(spec: &Spec, text: &str) -> Result<(), String> {
    if text.trim().is_empty() {
        return Err("must not be blank".to_owned());
    }
    let matches = spec.regexp.is_empty() || Regex::new(spec.regexp).is_ok_and(|r| r.is_match(text));
    if matches { Ok(()) } else { Err(format!("must match \"{}\"", spec.regexp)) }
}

fn listed(dictionary: &Dictionary, code: &str) -> Result<(), String> {
    match dictionary.entry(code) {
        Some(_) => Ok(()),
        None => Err(format!("Value '{code}' not present in enum '{}'", dictionary.name)),
    }
}

fn translated(texts: &Texts, check: impl Fn(&String) -> Result<(), String>) -> Result<(), String> {
    match texts.keys().find(|language| !LANGUAGES.contains(&language.as_str())) {
        Some(language) => Err(format!("Language '{language}' not present in system languages")),
        None => texts.values().try_for_each(check),
    }
}
