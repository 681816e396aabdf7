//! The grammar of a product sheet's headings, for reading and for writing.

use std::fmt;

use markirovka_core::{
    Field, ImageView, Language, PackageLevel, PropertyKey,
    text::{HEADINGS, fold},
};

/// What stands before the colon in one system's own column, and the system that it means.
const SYSTEMS: &[(&str, &str)] = &[
    ("kmt", "kmt"),
    ("ru", "kmt"),
    ("nkt", "nkt"),
    ("kz", "nkt"),
    ("rmt", "rmt"),
    ("uz", "rmt"),
    ("sfera", "sfera"),
];

/// Fields that choose a category or belong to one system, and so are never shared by name.
pub(crate) const OWN_FIELDS: &[&str] = &["category", "package_type", "kpved"];

/// Columns that are for people, or that this crate writes.
const REMARKS: &[&str] = &["status", "problems", "№", "№ п/п", "#"];

/// In a template, what follows this names the targets that need the column.
pub(crate) const MANDATORY_MARK: &str = " *";

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Heading {
    pub(crate) subject: Subject,
    pub(crate) language: Option<Language>,
    pub(crate) unit: Option<String>,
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
        Self { subject, language: None, unit: None }
    }

    pub(crate) fn parse(text: &str) -> Self {
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
        let unmarked = text.rsplit_once(" * (").filter(|(_, who)| who.ends_with(')'));
        let text = unmarked.map_or(&*text, |(heading, _)| heading).trim_end_matches('*').trim();
        // The language may stand before the unit or after it.
        let (text, after_unit) = without_language(text);
        let bracketed = text.strip_suffix(']').and_then(|text| text.rsplit_once('['));
        let (text, unit) = bracketed.map_or((text, ""), |(text, unit)| (text.trim(), unit.trim()));
        let (text, before_unit) = without_language(text);
        let unit = (!unit.is_empty()).then(|| unit.to_owned());
        Self { subject: Subject::parse(text), language: after_unit.or(before_unit), unit }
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

impl Subject {
    fn parse(text: &str) -> Self {
        let folded = fold(text);
        match HEADINGS.iter().find(|(_, names)| names.iter().any(|name| fold(name) == folded)) {
            Some((Field::Images, _)) => Self::Image(ImageView::Front),
            Some((field, _)) => Self::Neutral(field.clone()),
            None if REMARKS.contains(&folded.as_str()) => Self::Remark,
            None => Self::prefixed(text)
                .unwrap_or_else(|| Self::Property(PropertyKey::Named(text.to_owned()))),
        }
    }

    fn prefixed(text: &str) -> Option<Self> {
        let (prefix, rest) =
            text.split_once(':').map(|(prefix, rest)| (fold(prefix), rest.trim()))?;
        if let Some((_, system)) = SYSTEMS.iter().find(|(name, _)| *name == prefix) {
            return Some(Self::Property(PropertyKey::Own {
                system: (*system).to_owned(),
                id: rest.to_lowercase(),
            }));
        }
        match (PackageLevel::from(prefix.as_str()), fold(rest).as_str()) {
            (_, view) if prefix == "image" => Some(Self::Image(view.into())),
            (PackageLevel::Unknown(_) | PackageLevel::Unit, _) => None,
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
        self.language.iter().try_for_each(|language| write!(f, ":{language}"))?;
        self.unit.iter().try_for_each(|unit| write!(f, " [{unit}]"))
    }
}
