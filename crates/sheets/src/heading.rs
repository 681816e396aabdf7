//! The grammar of a product sheet's headings, for reading and for writing.

use std::fmt;

use markirovka_core::{Field, ImageView, Language, PackageLevel, PropertyKey, text::fold};

use crate::{
    aliases,
    names::{self, REMARKS},
};

/// A system's own fields have words in lower case for ids, and are never shared by name.
pub(crate) fn is_own_field(id: &str) -> bool {
    id.starts_with(|c: char| c.is_ascii_lowercase())
}

/// In a template, what follows this names the targets that need the column.
pub(crate) const MANDATORY_MARK: &str = " *";

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Heading {
    pub(crate) subject: Subject,
    pub(crate) language: Option<Language>,
    pub(crate) unit: Option<String>,
    /// The column holds the units or value types of another column.
    pub(crate) is_type: bool,
}

/// What else a heading tells of its column.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Detail {
    /// How specific a neutral field's heading is. The most specific is 0.
    pub(crate) tier: usize,
    /// The attribute's number, which an operator's cabinet writes after its name.
    pub(crate) id: Option<u32>,
}

/// In the order of an exported sheet's columns.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Subject {
    Neutral(Field),
    Property(PropertyKey),
    Package(PackageLevel, PackagePart),
    Image(ImageView),
    Remark,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum PackagePart {
    Gtin,
    Quantity,
}

impl Heading {
    pub(crate) fn of(subject: Subject) -> Self {
        Self { subject, language: None, unit: None, is_type: false }
    }

    pub(crate) fn parse(text: &str) -> Self {
        Self::with_detail(text).0
    }

    pub(crate) fn with_detail(text: &str) -> (Self, Detail) {
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
        let unmarked = text.rsplit_once(" * (").filter(|(_, who)| who.ends_with(')'));
        let text = unmarked.map_or(&*text, |(heading, _)| heading).trim_end_matches('*').trim();
        // A report of 1C names each column by its path.
        let path =
            text.split_once('.').filter(|(of, it)| fold(of) == "номенклатура" && !it.is_empty());
        let (text, is_type) = without_type(path.map_or(text, |(_, name)| name.trim()));
        // The language may stand before the unit or after it.
        let (text, after_unit) = without_language(text);
        let bracketed = text.strip_suffix(']').and_then(|text| text.rsplit_once('['));
        let (text, unit) = bracketed.map_or((text, ""), |(text, unit)| (text.trim(), unit.trim()));
        let (text, before_unit) = without_language(text);
        let (text, id) = without_id(text);
        let (subject, tier) = Subject::parse(text);
        let heading = Self {
            subject,
            language: after_unit.or(before_unit),
            unit: (!unit.is_empty()).then(|| unit.to_owned()),
            is_type: is_type || (id.is_some() && fold(text) == "тип"),
        };
        (heading, Detail { tier, id })
    }

    /// Whether its text reads back as itself, which an attribute's odd name may prevent.
    pub(crate) fn survives_writing(&self) -> bool {
        Self::parse(&self.to_string()) == *self
    }
}

fn without_language(text: &str) -> (&str, Option<Language>) {
    let split =
        text.rsplit_once(':').map(|(rest, code)| (rest.trim(), Language::from(code.trim())));
    match split {
        Some((_, Language::Unknown(_))) | None => (text, None),
        Some((rest, language)) => (rest, Some(language)),
    }
}

/// `kmt:type` would be a field of that name, so the prefix must be more than a system.
fn without_type(text: &str) -> (&str, bool) {
    match text.rsplit_once(':') {
        Some((rest, last))
            if ["type", "тип"].contains(&&*fold(last))
                && (rest.contains(':') || !is_word(rest)) =>
        {
            (rest.trim(), true)
        }
        _ => (text, false),
    }
}

fn without_id(text: &str) -> (&str, Option<u32>) {
    let numbered = text.strip_suffix(')').and_then(|text| text.rsplit_once(" ("));
    match numbered.and_then(|(name, id)| Some((name, id.parse().ok()?))) {
        Some((name, id)) => (name, Some(id)),
        None => (text, None),
    }
}

fn is_word(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic())
        && text.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c))
}

impl Subject {
    fn parse(text: &str) -> (Self, usize) {
        let folded = fold(text);
        match names::field(&folded) {
            Some((Field::Images, tier)) => return (Self::Image(ImageView::Front), tier),
            Some((field, tier)) => return (Self::Neutral(field.clone()), tier),
            None => {}
        }
        if REMARKS.contains(&folded.as_str()) {
            return (Self::Remark, 0);
        }
        let named = || Self::Property(PropertyKey::Named(text.to_owned()));
        (Self::prefixed(text).unwrap_or_else(named), 0)
    }

    fn prefixed(text: &str) -> Option<Self> {
        let (prefix, typed) = text.split_once(':')?;
        let (prefix, rest) = (fold(prefix), typed.trim());
        match (PackageLevel::from(prefix.as_str()), fold(rest).as_str()) {
            (_, view) if prefix == "image" => Some(Self::Image(view.into())),
            (PackageLevel::Unknown(_), _) => {
                let is_id = !typed.is_empty() && typed.chars().all(|c| c.is_ascii_graphic());
                let system = aliases::system(&prefix).to_owned();
                let is_own = aliases::is_released(&prefix) || (is_word(&prefix) && is_id);
                is_own.then(|| Self::Property(PropertyKey::Own { system, id: rest.to_lowercase() }))
            }
            (PackageLevel::Unit, _) => None,
            (level, "gtin") => Some(Self::Package(level, PackagePart::Gtin)),
            (level, "quantity") => Some(Self::Package(level, PackagePart::Quantity)),
            _ => None,
        }
    }
}

impl fmt::Display for Heading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.subject {
            Subject::Neutral(field) => write!(f, "{field}"),
            Subject::Property(PropertyKey::Own { system, id }) => write!(f, "{system}:{id}"),
            Subject::Property(PropertyKey::Named(name)) => f.write_str(name),
            Subject::Package(level, PackagePart::Gtin) => write!(f, "{level}:gtin"),
            Subject::Package(level, PackagePart::Quantity) => write!(f, "{level}:quantity"),
            Subject::Image(ImageView::Front) => f.write_str("image"),
            Subject::Image(view) => write!(f, "image:{view}"),
            Subject::Property(_) | Subject::Remark => f.write_str("status"),
        }?;
        if let Some(language) = &self.language {
            write!(f, ":{language}")?;
        }
        if let Some(unit) = &self.unit {
            write!(f, " [{unit}]")?;
        }
        if self.is_type {
            f.write_str(":type")?;
        }
        Ok(())
    }
}
