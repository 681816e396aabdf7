//! The catalog's attributes as neutral rules.

use markirovka_core::{
    Error, Field, Language, Multiplicity, Product, Requirements, Result, Rule, ValueKind,
};

use super::body::given;
use crate::{
    Natcat,
    api::{Attribute, AttributeType, DataType},
    config::{SYSTEM, codes, guesses},
    convert::{self, OKTRU_NAME},
    operations,
};

/// An attribute that takes a value, and its place among the compound ones.
pub(super) struct Slot<'a> {
    pub(super) definition: &'a Attribute,
    /// The codes of the compound attributes that hold it, outermost first.
    pub(super) parents: Vec<&'a str>,
    /// A part is mandatory only in a compound attribute that is mandatory itself.
    pub(super) is_required: bool,
}

impl Slot<'_> {
    pub(super) fn code(&self) -> &str {
        &self.definition.code
    }

    pub(super) fn name(&self) -> &str {
        self.definition.name_ru.as_deref().unwrap_or(self.code())
    }
}

/// What a request for a base card can fill, each code once.
pub(super) fn slots(definitions: &[Attribute]) -> Vec<Slot<'_>> {
    let mut slots = Vec::new();
    add_slots(definitions, &[], true, &mut slots);
    slots
}

fn add_slots<'a>(
    definitions: &'a [Attribute],
    parents: &[&'a str],
    is_parent_required: bool,
    slots: &mut Vec<Slot<'a>>,
) {
    for definition in definitions {
        let code = definition.code.as_str();
        let is_left_out = definition.attribute_type == Some(AttributeType::Extended)
            || matches!(code, codes::NTIN | codes::OKTRU)
            || slots.iter().any(|slot| slot.code() == code);
        if is_left_out {
            continue;
        }
        let is_required =
            definition.is_required && (is_parent_required || codes::MEASURE.contains(&code));
        if definition.parts.is_empty() {
            slots.push(Slot { definition, parents: parents.to_vec(), is_required });
        } else {
            add_slots(&definition.parts, &[parents, &[code]].concat(), is_required, slots);
        }
    }
}

impl Natcat {
    /// The attributes are the same in every category, so a product with none still gets them all.
    pub(super) async fn requirements_for(&self, product: &Product) -> Result<Requirements> {
        let mut requirements = Requirements::default();
        if let Some(code) = given(product, codes::OKTRU) {
            let category = self.category(&code).await?.map_err(|problems| {
                Error::invalid("the category cannot be used")
                    .with_problems(problems)
                    .with_origin(SYSTEM, operations::DICTIONARY_CHILDREN.name)
            })?;
            requirements.category = category.properties.name_ru.or(Some(category.code));
        }
        requirements.rules.push(Rule::new(convert::field(codes::OKTRU), OKTRU_NAME).required());

        let definitions = self.definitions().await?;
        for slot in slots(&definitions) {
            // One rule stands for both names.
            if slot.code() == codes::NAME_KK {
                continue;
            }
            let mut rule = rule(&slot);
            if let (Field::Attribute(_), Some(dictionary)) =
                (&rule.field, &slot.definition.dictionary_code)
            {
                rule.choices = self.choices(dictionary).await?.to_vec();
                rule.choices_only = !rule.choices.is_empty();
            }
            requirements.rules.push(rule);
        }

        let mut answer = Rule::new(convert::field(codes::DUPLICATE), "Решение по дублям");
        answer.is_answer = true;
        requirements.rules.push(answer);
        Ok(requirements)
    }
}

fn rule(slot: &Slot<'_>) -> Rule {
    let definition = slot.definition;
    let mut rule = Rule::new(convert::field(slot.code()), slot.name());
    rule.required = slot.is_required;
    rule.is_final = codes::FINAL.contains(&slot.code());
    if definition.data_type == Some(DataType::MultiDictionary) {
        rule.multiplicity = Multiplicity::Many;
    }
    match rule.field {
        Field::Gtin | Field::Origin => return rule,
        Field::Tnved => {
            rule.pattern = Some("[0-9]{10}".to_owned());
            return rule;
        }
        Field::Name => {
            rule.name = slot.name().trim_end_matches("(рус)").trim_end().to_owned();
            rule.repeated_by = vec![codes::NAME_RU.to_owned()];
            rule.languages = vec![Language::Ru, Language::Kk];
            rule.required_languages = rule.languages.clone();
        }
        _ => {}
    }
    rule.kind = match definition.data_type {
        Some(DataType::Number) => ValueKind::Number,
        Some(DataType::Boolean) => ValueKind::Boolean,
        Some(DataType::Date) => ValueKind::Date,
        _ => ValueKind::Text,
    };
    rule.min = definition.min_value;
    rule.max = definition.max_value;
    rule.pattern = definition.pattern.clone();
    rule.max_length = match definition.max_length {
        Some(length) if length > 0 => Some(length as usize),
        _ => usual_max_length(slot.code()),
    };
    rule
}

fn usual_max_length(code: &str) -> Option<usize> {
    guesses::MAX_LENGTHS.iter().find(|(known, _)| *known == code).map(|(_, length)| *length)
}
