//! Sfera's attribute definitions as neutral requirements.

use std::collections::{HashMap, HashSet};

use markirovka_core::{Choice, Field, Multiplicity, Requirements, Rule, ValueKind, text::fold};

use super::names::{self, NEUTRAL, Named, Units};
use crate::{
    api::{AttributeDefinition, AttributeType, DictionaryEntry},
    config::guesses::{COMMON_UNITS, GTIN, QUANTITY, SHARED_KIND},
};

/// The listed values of attributes, by the id of the definition.
pub(crate) type Lists = HashMap<String, Vec<Choice>>;

/// The first definition of each name, since templates repeat them.
pub(crate) fn distinct(definitions: &[AttributeDefinition]) -> Vec<AttributeDefinition> {
    let mut seen = HashSet::new();
    let mut distinct = definitions.to_vec();
    distinct.retain(|one| !one.name().is_empty() && seen.insert(fold(one.name())));
    distinct
}

/// An entry is written as its Russian value.
pub(crate) fn choice(entry: DictionaryEntry) -> Option<Choice> {
    let names: Vec<_> =
        [entry.value_ru, entry.value_en, entry.code].into_iter().flatten().collect();
    Some(Choice::new(names.first()?).named(&names))
}

pub(crate) fn takes_many(definition: &AttributeDefinition) -> bool {
    definition.multi_select == Some(true) && definition.list_only == Some(true)
}

pub(crate) fn requirements(definitions: &[AttributeDefinition], lists: &Lists) -> Requirements {
    let named = |names| definitions.iter().filter(move |one| one.is_one_of(names));
    let mut rules = vec![Rule::new(Field::Name, "Название товара").required()];
    // The ids of definitions that need no rule of their own.
    let mut covered: HashSet<_> =
        named(&[GTIN]).chain(named(QUANTITY)).map(|one| &one.id).collect();
    if named(QUANTITY).next().is_some() {
        rules.push(Rule::new(Field::Packaging, "Упаковки"));
    }
    for (field, names) in NEUTRAL {
        if let Some(first) = named(names).next() {
            let mut rule = Rule::new(field, first.name());
            rule.required = named(names).any(is_mandatory);
            rule.repeated_by = named(names).map(|one| one.id.clone()).collect();
            if rule.field == Field::Origin {
                rule.multiplicity = Multiplicity::Many;
            }
            rules.push(rule);
            covered.extend(named(names).map(|one| &one.id));
        }
    }

    let units = Units::among(definitions);
    let measured: Vec<_> = definitions.iter().map(|one| (one, units.of(one.name()))).collect();
    covered.extend(measured.iter().filter_map(|(_, unit)| unit.map(|unit| &unit.id)));
    let plain = measured.iter().filter(|(one, _)| !covered.contains(&one.id));
    rules.extend(plain.map(|(one, unit)| attribute_rule(one, *unit, lists)));

    let own = |(id, name): (&str, &str)| Rule::new(Field::Attribute(id.to_owned()), name);
    let mut on_sale_from = own(names::ON_SALE_FROM);
    on_sale_from.kind = ValueKind::Date;
    rules.extend([own(names::DESCRIPTION), own(names::DOCUMENTATION), on_sale_from]);
    Requirements::new(rules)
}

fn attribute_rule(
    definition: &AttributeDefinition,
    unit: Option<&AttributeDefinition>,
    lists: &Lists,
) -> Rule {
    let mut rule = Rule::new(Field::Attribute(definition.name().to_owned()), definition.name());
    rule.repeated_by = vec![definition.id.clone()];
    rule.required = is_mandatory(definition);
    rule.kind = match definition.value_type {
        Some(AttributeType::Number) => ValueKind::Number,
        Some(AttributeType::Date) => ValueKind::Date,
        Some(AttributeType::Flag) => ValueKind::Boolean,
        _ => ValueKind::Text,
    };
    if takes_many(definition) {
        rule.multiplicity = Multiplicity::Many;
    }
    rule.choices = lists.get(&definition.id).cloned().unwrap_or_default();
    rule.choices_only = !rule.choices.is_empty();
    if let Some(unit) = unit {
        rule.units = match lists.get(&unit.id) {
            Some(units) => units.clone(),
            None => COMMON_UNITS.iter().copied().map(Choice::new).collect(),
        };
    }
    rule
}

/// Whether products of every category have the attribute.
pub(crate) fn is_shared(definition: &AttributeDefinition) -> bool {
    definition.section.as_deref() == Some(SHARED_KIND)
}

fn is_mandatory(definition: &AttributeDefinition) -> bool {
    definition.required == Some(true) && is_shared(definition)
}
