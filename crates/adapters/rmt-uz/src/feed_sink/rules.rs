//! A template's constraints as neutral rules.

use markirovka_core::{Choice, Field, Multiplicity, Requirements, Rule, ValueKind};

use super::form::Form;
use crate::{
    api::{AttributeType, Bound, Constraints, Legal, UsageMode},
    config::FILE_TYPES,
    convert::{CATEGORY, OwnField, PACKAGE_TYPE, Slot},
    reference::Entries,
};

impl Form {
    pub(super) fn requirements(&self) -> Requirements {
        let mut category = own_rule(&CATEGORY, &self.categories);
        category.required = self.categories.len() > 1;
        let own = [
            Rule::new(Field::Gtin, "Код товара").required(),
            Rule::new(Field::Tnved, "Код ТН ВЭД").required(),
            category,
            own_rule(&PACKAGE_TYPE, &self.packages),
        ];
        let slots = self.slots();
        let mut requirements =
            Requirements::new(own.into_iter().chain(slots.iter().map(|slot| self.rule(slot))));
        requirements.category =
            Choice::find(&self.categories, &self.blank.category).map(|c| c.label().to_owned());
        requirements
    }

    pub(super) fn rule(&self, slot: &Slot<'_>) -> Rule {
        let mut rule = Rule::new(slot.field.clone(), &slot.name);
        if !matches!(slot.field, Field::Attribute(_)) {
            rule.repeated_by.push(slot.attribute.code.clone());
        }
        let Some(constraints) = &slot.attribute.constraints else { return rule };
        let entries = self.dictionaries.of(slot.attribute);
        // The participant does not fill in attributes that are not legally significant.
        rule.required = constraints.usage_mode == Some(UsageMode::Mandatory)
            && constraints.legal != Some(Legal::NotSignificant);
        rule.kind = value_kind(&constraints.kind);
        rule.units =
            constraints.units.iter().map(|code| self.dictionaries.units.unit(code)).collect();
        rule.pattern = constraints.regexp.clone().or_else(|| {
            let extensions = FILE_TYPES.map(|(extension, _)| extension).join("|");
            (rule.kind == ValueKind::File).then(|| format!(r".*\.(?i:{extensions})"))
        });
        rule.choices =
            if slot.field == Field::Origin { countries(entries) } else { entries.choices.clone() };
        rule.choices_only = !rule.choices.is_empty();
        // The neutral brand and origin are one text for all languages.
        if is_localized(&constraints.kind) && !matches!(slot.field, Field::Brand | Field::Origin) {
            rule.languages.clone_from(&self.template.system_languages);
            rule.required_languages.clone_from(&self.template.required_languages);
        }
        set_bounds(&mut rule, constraints);
        if slot.field == Field::Origin {
            // These limits apply to the text that is sent, not to the neutral two-letter code.
            rule.min_length = None;
            rule.max_length = None;
            rule.pattern = None;
        }
        rule
    }
}

fn own_rule(field: &OwnField, choices: &[Choice]) -> Rule {
    let mut rule = Rule::new(field.field(), field.name);
    rule.choices = choices.to_vec();
    rule.choices_only = !choices.is_empty();
    rule
}

fn value_kind(kind: &AttributeType) -> ValueKind {
    match kind {
        AttributeType::Integer => ValueKind::Integer,
        AttributeType::Double => ValueKind::Number,
        AttributeType::Boolean => ValueKind::Boolean,
        AttributeType::Date => ValueKind::Date,
        AttributeType::FileList => ValueKind::File,
        AttributeType::InnerGtin => ValueKind::Gtin,
        _ => ValueKind::Text,
    }
}

pub(super) fn is_localized(kind: &AttributeType) -> bool {
    matches!(kind, AttributeType::StringLocalized | AttributeType::LocalizedList)
}

/// The manual says only that the meaning of `min` and `max` follows the type. Its examples show
/// counts for lists; the rest is the natural reading.
fn set_bounds(rule: &mut Rule, Constraints { kind, min, max, .. }: &Constraints) {
    use AttributeType as Type;
    let number = |bound: &Option<Bound>| bound.as_ref().and_then(Bound::number);
    let date = |bound: &Option<Bound>| bound.as_ref().and_then(Bound::date);
    let size = |bound| number(bound).and_then(|n| usize::try_from(n).ok()).filter(|n| *n > 0);
    match kind {
        Type::Integer | Type::Double => {
            rule.min = number(min);
            rule.max = number(max);
        }
        Type::Date => {
            rule.earliest = date(min);
            rule.latest = date(max);
        }
        Type::String | Type::StringLocalized => {
            rule.min_length = size(min);
            rule.max_length = size(max);
        }
        Type::Array | Type::LocalizedList | Type::EnumList | Type::FileList => {
            rule.multiplicity = Multiplicity::Many;
            rule.min_count = size(min);
            rule.max_count = size(max);
        }
        _ => {}
    }
}

/// A dictionary of countries by ISO code, which is how the neutral product names them.
fn countries(entries: &Entries) -> Vec<Choice> {
    let by_iso_code = |entry: &Choice| {
        Some(Choice::new(entries.country(&entry.code)?.as_str()).named(&entry.names))
    };
    entries.choices.iter().filter_map(by_iso_code).collect()
}
