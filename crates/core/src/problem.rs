use std::fmt;

use serde::{Deserialize, Serialize};

/// A part of a [`Product`](crate::Product).
#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(into = "String", from = "String")]
#[non_exhaustive]
pub enum Field {
    /// The GTIN.
    Gtin,
    /// The name, in any language.
    Name,
    /// The trademark.
    Brand,
    /// The customs commodity code.
    Tnved,
    /// The countries of production.
    Origin,
    /// The packaging levels.
    Packaging,
    /// What a set consists of.
    Contents,
    /// The pictures.
    Images,
    /// An attribute or one of a system's own fields, by its id there.
    Attribute(String),
}

impl Field {
    /// The heading of the field's column in a sheet, or the attribute's id.
    pub fn as_str(&self) -> &str {
        match self {
            Self::Gtin => "gtin",
            Self::Name => "name",
            Self::Brand => "brand",
            Self::Tnved => "tnved",
            Self::Origin => "country",
            Self::Packaging => "packaging",
            Self::Contents => "set",
            Self::Images => "image",
            Self::Attribute(id) => id,
        }
    }
}

impl From<String> for Field {
    fn from(text: String) -> Self {
        use Field::{Brand, Contents, Gtin, Images, Name, Origin, Packaging, Tnved};
        let neutral = [Gtin, Name, Brand, Tnved, Origin, Packaging, Contents, Images];
        neutral.into_iter().find(|field| field.as_str() == text).unwrap_or(Self::Attribute(text))
    }
}

impl From<Field> for String {
    fn from(field: Field) -> Self {
        field.as_str().to_owned()
    }
}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

/// Whether a problem stops its product.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Severity {
    /// The product goes on.
    Warning,
    /// The product stops.
    Error,
}

/// Something wrong with one value, found by a check or by a moderator.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Problem {
    /// Whether it stops the product.
    pub severity: Severity,
    /// The cause.
    pub message: String,
    /// The field that it is about.
    pub field: Option<Field>,
    /// The sheet's row, counted from 1 as a spreadsheet shows it.
    pub row: Option<usize>,
    /// The heading of the sheet's column.
    pub column: Option<String>,
    /// The values that would be accepted.
    pub allowed: Vec<String>,
}

impl Problem {
    /// A problem that stops its product.
    pub fn error(message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            message: message.into(),
            field: None,
            row: None,
            column: None,
            allowed: Vec::new(),
        }
    }

    /// A problem that lets its product go on.
    pub fn warning(message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(message) }
    }

    /// Lists the values that would be accepted.
    #[must_use]
    pub fn allowed(mut self, values: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.allowed = values.into_iter().map(Into::into).collect();
        self
    }

    /// Whether it stops its product.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    pub(crate) fn texts_mut(&mut self) -> impl Iterator<Item = &mut String> {
        let id = match &mut self.field {
            Some(Field::Attribute(id)) => Some(id),
            _ => None,
        };
        [&mut self.message].into_iter().chain(id).chain(&mut self.column).chain(&mut self.allowed)
    }
}

crate::setters!(Problem { field: Field, row: usize, column: impl Into<String> });

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 12;
        match (self.row, &self.column, &self.field) {
            (Some(row), Some(column), _) => write!(f, "row {row}, column \"{column}\": ")?,
            (None, Some(column), _) => write!(f, "column \"{column}\": ")?,
            (Some(row), None, Some(field)) => write!(f, "row {row}, {field}: ")?,
            (Some(row), None, None) => write!(f, "row {row}: ")?,
            (None, None, Some(field)) => write!(f, "{field}: ")?,
            (None, None, None) => {}
        }
        f.write_str(&self.message)?;
        match self.allowed.split_at_checked(SHOWN) {
            Some((shown, rest)) if !rest.is_empty() => {
                write!(f, " (allowed: {} and {} more)", shown.join(", "), rest.len())
            }
            _ if self.allowed.is_empty() => Ok(()),
            _ => write!(f, " (allowed: {})", self.allowed.join(", ")),
        }
    }
}
