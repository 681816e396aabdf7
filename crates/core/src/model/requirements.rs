use chrono::NaiveDate;
use rust_decimal::Decimal;

use crate::{Field, Language, text::same};

/// What one catalog asks of the cards in one category.
///
/// There is a rule for everything that the catalog keeps, the neutral fields too. A neutral field
/// with no rule is neither sent nor compared.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Requirements {
    /// The category's name, where the catalog has categories.
    pub category: Option<String>,
    /// One rule a field.
    pub rules: Vec<Rule>,
}

impl Requirements {
    /// Requirements made of `rules`.
    pub fn new(rules: impl IntoIterator<Item = Rule>) -> Self {
        Self { category: None, rules: rules.into_iter().collect() }
    }

    /// The rule for `field`.
    pub fn rule(&self, field: &Field) -> Option<&Rule> {
        self.rules.iter().find(|rule| rule.field == *field)
    }
}

/// What a catalog accepts in one field.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Rule {
    /// The field.
    pub field: Field,
    /// Its Russian name in the catalog.
    pub name: String,
    /// For a neutral field, the ids of the catalog's attributes that repeat it.
    pub repeated_by: Vec<String>,
    /// Whether a card must have it.
    pub required: bool,
    /// The type of its values.
    pub kind: ValueKind,
    /// How many values it takes, in each language.
    pub multiplicity: Multiplicity,
    /// The units or value types that a value may have. Empty if it has none.
    pub units: Vec<Choice>,
    /// The preset or dictionary values.
    pub choices: Vec<Choice>,
    /// Whether only `choices` are accepted. False if the catalog does not list them all.
    pub choices_only: bool,
    /// The languages that it may be given in. Empty if it is not localized; a name is then Russian.
    pub languages: Vec<Language>,
    /// The languages that it must be given in, if it is given at all.
    pub required_languages: Vec<Language>,
    /// The smallest number.
    pub min: Option<Decimal>,
    /// The largest number.
    pub max: Option<Decimal>,
    /// The earliest date.
    pub earliest: Option<NaiveDate>,
    /// The latest date.
    pub latest: Option<NaiveDate>,
    /// The fewest characters in a text.
    pub min_length: Option<usize>,
    /// The most characters in a text.
    pub max_length: Option<usize>,
    /// The fewest values, if it is given at all.
    pub min_count: Option<usize>,
    /// The most values.
    pub max_count: Option<usize>,
    /// A regular expression that a whole value must match.
    pub pattern: Option<String>,
    /// The attributes that certain values make mandatory.
    pub dependencies: Vec<Dependency>,
    /// Whether the catalog forbids filling it in this category.
    pub blocked: bool,
    /// Whether it is an answer to the catalog, such as a decision on look-alikes, and no part of
    /// the card. It goes with every submission, and is never compared with the card.
    pub is_answer: bool,
    /// Whether it cannot change once the card is published.
    pub is_final: bool,
}

impl Rule {
    /// An optional field that takes one free text.
    pub fn new(field: Field, name: impl Into<String>) -> Self {
        Self {
            field,
            name: name.into(),
            repeated_by: Vec::new(),
            required: false,
            kind: ValueKind::Text,
            multiplicity: Multiplicity::One,
            units: Vec::new(),
            choices: Vec::new(),
            choices_only: false,
            languages: Vec::new(),
            required_languages: Vec::new(),
            min: None,
            max: None,
            earliest: None,
            latest: None,
            min_length: None,
            max_length: None,
            min_count: None,
            max_count: None,
            pattern: None,
            dependencies: Vec::new(),
            blocked: false,
            is_answer: false,
            is_final: false,
        }
    }

    /// Makes the field mandatory.
    #[must_use]
    pub fn required(mut self) -> Self {
        self.required = true;
        self
    }

    /// Whether `id` is this field's id in the catalog.
    pub fn has_id(&self, id: &str) -> bool {
        let own = [self.field.as_str()].into_iter();
        own.chain(self.repeated_by.iter().map(String::as_str))
            .any(|own| own.eq_ignore_ascii_case(id))
    }
}

/// The type of a field's values.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ValueKind {
    /// Text.
    Text,
    /// A whole number.
    Integer,
    /// A decimal number.
    Number,
    /// Declared a number by a catalog that also says so of texts: a number if it reads as one.
    NumberOrText,
    /// Yes or no.
    Boolean,
    /// A day.
    Date,
    /// Another product's GTIN, written as a text of 14 digits.
    Gtin,
    /// A local file to attach.
    File,
}

/// How many values a field takes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Multiplicity {
    /// One.
    One,
    /// Any number.
    Many,
    /// One for each unit or value type.
    OnePerUnit,
}

/// A preset value, dictionary entry or unit.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Choice {
    /// What is sent to the catalog.
    pub code: String,
    /// What else people call it, the Russian name first.
    pub names: Vec<String>,
}

impl Choice {
    /// A choice that is known by its code alone.
    pub fn new(code: impl Into<String>) -> Self {
        Self { code: code.into(), names: Vec::new() }
    }

    /// Adds names that it is known by.
    #[must_use]
    pub fn named(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.names.extend(names.into_iter().map(Into::into));
        self
    }

    /// What to show to a person.
    pub fn label(&self) -> &str {
        self.names.first().unwrap_or(&self.code)
    }

    /// The choice that `text` means. Case, `ё`, spacing and the form of an apostrophe do not
    /// matter, but an exact code wins.
    pub fn find<'a>(choices: &'a [Self], text: &str) -> Option<&'a Self> {
        choices.iter().find(|choice| choice.code == text).or_else(|| {
            let means = |name: &String| same(name, text);
            let by_code = choices.iter().find(|choice| means(&choice.code));
            by_code.or_else(|| choices.iter().find(|choice| choice.names.iter().any(means)))
        })
    }
}

/// A value that makes other attributes mandatory, or forbids them.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Dependency {
    /// The value.
    pub value: String,
    /// The ids of the attributes that it makes mandatory.
    pub requires: Vec<String>,
    /// The ids of the attributes that it forbids.
    pub blocks: Vec<String>,
}

impl Dependency {
    /// `value` makes the attributes `requires` mandatory.
    pub fn new(value: impl Into<String>, requires: impl IntoIterator<Item = String>) -> Self {
        Self { value: value.into(), requires: requires.into_iter().collect(), blocks: Vec::new() }
    }
}
