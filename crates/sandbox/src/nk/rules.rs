//! What the catalog demands of a value, and of a card that goes to moderation.

use chrono::NaiveDate;
use markirovka_core::Country;
use serde::{Deserialize, Serialize};

use super::{
    Fork,
    attributes::{Attribute, DEPENDENCIES, Kind, Need, id},
    card::Content,
};

/// A reason why an entry or a card was turned down.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub(super) struct Objection {
    pub(super) attribute: Option<u64>,
    pub(super) text: String,
    /// The catalog's own code, where it is known.
    #[serde(default)]
    pub(super) code: Option<u8>,
}

impl Objection {
    pub(super) fn new(text: impl Into<String>) -> Self {
        Self { attribute: None, text: text.into(), code: None }
    }

    pub(super) fn about(attribute: u64, text: &str) -> Self {
        Self {
            attribute: Some(attribute),
            text: format!("Атрибут #{attribute} {text}"),
            code: None,
        }
    }
}

/// The text without the characters that the server drops, which it never reports.
pub(super) fn stored_text(text: &str) -> String {
    let kept = |character: &char| {
        matches!(u32::from(*character),
            0x0A | 0x0D | 0x20..=0x7F | 0xA1..=0x24F | 0x2B0..=0x3FF | 0x400..=0x52F
            | 0x2000..=0x209F | 0x2116 | 0x2264 | 0x2265 | 0x4E00..=0x9FFF)
    };
    text.chars().filter(kept).collect()
}

pub(super) fn check_value(
    attribute: &Attribute,
    content: &Content,
    text: &str,
    unit: Option<&str>,
) -> Result<(), Objection> {
    let refuse = |text: &str| Err(Objection::about(attribute.id, text));
    if text.trim().is_empty() {
        return refuse("не может иметь пустое значение");
    }
    if let Some(unit) = unit.filter(|unit| !attribute.takes_value_type(unit)) {
        return refuse(&format!("не допускает тип значения «{unit}»"));
    }
    let fits = match attribute.kind {
        Kind::Text | Kind::Suggested(_) | Kind::Typed(_) | Kind::Share => true,
        Kind::Number(_) => is_number(text),
        Kind::Date => is_date(text),
        Kind::OneOf(presets) => presets.contains(&text),
        Kind::Country => text.parse::<Country>().is_ok_and(|country| country.as_str() == text),
        Kind::Tnved => content.category().is_some_and(|it| it.codes.contains(&text)),
        Kind::Permit => is_permit(text),
    };
    if fits {
        Ok(())
    } else {
        refuse(&format!("не допускает значение «{text}»"))
    }
}

fn is_permit(text: &str) -> bool {
    let Some((number, date)) = text.split_once(":::") else { return false };
    let is_exact = !number.is_empty() && number.trim() == number && date.len() == 10;
    is_exact && !number.contains('№') && is_date(date)
}

fn is_number(text: &str) -> bool {
    let digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    text.strip_prefix('-').unwrap_or(text).splitn(2, '.').all(digits)
}

fn is_date(text: &str) -> bool {
    NaiveDate::parse_from_str(text, "%Y-%m-%d").is_ok()
}

/// What keeps a card from moderation. A draft may be saved without these.
pub(super) fn missing(fork: Fork, content: &Content) -> Vec<Objection> {
    let model = Attribute::model(fork, content.category, content.is_set);
    let mut objections = Vec::new();
    for &(attribute, need) in model {
        let dependency = DEPENDENCIES.iter().find(|(leader, value, dependent, _)| {
            *dependent == attribute.id && content.unit_values(*leader).any(|text| text == *value)
        });
        let fault = match dependency.map_or(need, |&(.., need)| need) {
            Need::Mandatory if !content.has(attribute.id) => "обязателен",
            Need::Blocked if content.has(attribute.id) => "недоступен для заполнения",
            _ => continue,
        };
        objections.push(Objection::about(attribute.id, &format!("«{}» {fault}", attribute.name)));
    }
    let has_count = model.iter().any(|(attribute, _)| attribute.id == id::SET_COUNT);
    if content.is_set && content.members.is_empty() && !has_count {
        objections.push(Objection::new("В наборе должен быть хотя бы один код товара"));
    }
    objections
}
