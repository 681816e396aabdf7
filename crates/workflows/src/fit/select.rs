//! Which of a description's values are meant for which field.

use markirovka_core::{
    Attribute, AttributeValue, Description, FeedCapabilities, Field, Language, Product, Property,
    PropertyKey, Rule, text::same,
};

use super::{
    Category,
    neutral::{self, language},
};

/// The properties that name one rule's field.
#[derive(Default, Clone)]
pub(super) struct Sources<'a> {
    /// By the system's prefix and the field's id.
    own: Vec<Source<'a>>,
    /// By the field's name.
    shared: Vec<Source<'a>>,
}

/// A property, and the unit that its name gives.
type Source<'a> = (&'a Property, Option<&'a str>);

pub(super) struct Given<'a> {
    pub(super) values: Vec<AttributeValue>,
    pub(super) column: Option<&'a str>,
}

/// The sources of each rule, and for each property whether any rule reads it.
pub(super) fn sources<'a>(
    description: &'a Description,
    category: &Category,
) -> (Vec<Sources<'a>>, Vec<bool>) {
    let rules = &category.requirements.rules;
    let mut sources = vec![Sources::default(); rules.len()];
    let mut used = Vec::with_capacity(description.properties.len());
    for property in &description.properties {
        let mut is_used = false;
        match &property.key {
            PropertyKey::Named(name) => {
                let (positions, unit) = category.rules_named(name);
                for position in positions {
                    if let Some(sources) = sources.get_mut(*position) {
                        sources.shared.push((property, unit));
                        is_used = true;
                    }
                }
            }
            PropertyKey::Own { system, id } if system.eq_ignore_ascii_case(category.system) => {
                for (rule, sources) in rules.iter().zip(&mut sources) {
                    if rule.has_id(id) {
                        sources.own.push((property, None));
                        is_used = true;
                    }
                }
            }
            _ => {}
        }
        used.push(is_used);
    }
    (sources, used)
}

/// In each language: the system's own column, or else the neutral field, or else the shared column.
pub(super) fn values<'a>(
    description: &Description,
    rule: &Rule,
    sources: Sources<'a>,
) -> Given<'a> {
    let mut given = Given { values: Vec::new(), column: None };
    let neutral = match rule.field {
        Field::Attribute(_) => Vec::new(),
        _ => neutral::get(&description.product, &rule.field),
    };
    // The code that chose the requirements must be the one that is sent.
    if rule.field == Field::Tnved {
        given.add_neutral(neutral);
        given.add(&sources.own);
    } else {
        given.add(&sources.own);
        given.add_neutral(neutral);
    }
    given.add(&sources.shared);
    given
}

impl<'a> Given<'a> {
    /// Adds the values of `properties` in the languages that are still lacking.
    fn add(&mut self, properties: &[Source<'a>]) {
        if properties.is_empty() {
            return;
        }
        let covered: Vec<_> = self.values.iter().map(language).collect();
        for (property, unit) in properties {
            for value in property.values.iter().filter(|value| !covered.contains(&language(value)))
            {
                // Of a localized attribute's columns, the Russian one stands for it.
                if self.values.is_empty() || language(value) == Language::Ru {
                    self.column = property.column.as_deref();
                }
                let mut value = value.clone();
                value.unit = value.unit.or(unit.map(Into::into));
                self.values.push(value);
            }
        }
    }

    fn add_neutral(&mut self, mut values: Vec<AttributeValue>) {
        values.retain(|new| self.values.iter().all(|old| language(old) != language(new)));
        if values.iter().any(|value| language(value) == Language::Ru) {
            self.column = None;
        }
        self.values.append(&mut values);
    }
}

/// As much of a product as chooses its requirements. What the description leaves open is taken
/// from the card that is there.
pub(crate) fn probe(
    description: &Description,
    system: &str,
    abilities: &FeedCapabilities,
    current: Option<&Product>,
) -> Product {
    let values_of = |is_meant: &dyn Fn(&PropertyKey) -> bool| -> Vec<_> {
        let meant = description.properties.iter().filter(|property| is_meant(&property.key));
        meant.flat_map(|property| property.values.clone()).collect()
    };
    let own_values = |wanted: &str| {
        values_of(&|key| {
            matches!(key, PropertyKey::Own { system: of, id }
                if of.eq_ignore_ascii_case(system) && id.eq_ignore_ascii_case(wanted))
        })
    };
    let wanted = &description.product;
    let mut probe = Product::new(wanted.gtin);
    let own_tnved = || own_values(Field::Tnved.as_str()).first()?.value.to_string().parse().ok();
    probe.tnved = wanted.tnved.clone().or_else(own_tnved).or_else(|| current?.tnved.clone());
    probe.contents = match current {
        Some(card) if wanted.contents.is_empty() => card.contents.clone(),
        _ => wanted.contents.clone(),
    };
    let card_of_same_code = current.filter(|card| match (&card.tnved, &probe.tnved) {
        (Some(old), Some(new)) => new.as_str().starts_with(old.as_str()),
        (old, new) => old == new,
    });
    for id in &abilities.selectors {
        let mut values = own_values(id);
        if values.is_empty()
            && let Some((_, wanted)) = abilities.named_selectors.iter().find(|(own, _)| own == id)
        {
            values =
                values_of(&|key| matches!(key, PropertyKey::Named(name) if same(name, wanted)));
        }
        if !values.is_empty() {
            probe.attributes.push(Attribute::new(*id, *id, values));
        } else if let Some(card) = card_of_same_code {
            probe.attributes.extend(card.attribute(id).cloned());
        }
    }
    probe
}
