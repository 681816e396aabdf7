//! Which of a description's values are meant for which field.

use markirovka_core::{
    Attribute, AttributeValue, Description, Field, Language, Product, Property, PropertyKey, Rule,
    text::fold,
};

use super::neutral::{self, language};

pub(super) struct Given {
    pub(super) values: Vec<AttributeValue>,
    pub(super) column: Option<String>,
    /// Every property that names the field, also those that another wins over.
    pub(super) keys: Vec<PropertyKey>,
}

/// A description's shared properties, each with its folded name.
pub(super) fn named_properties(description: &Description) -> Vec<(String, &Property)> {
    let named = description.properties.iter().filter_map(|property| match &property.key {
        PropertyKey::Named(name) => Some((fold(name), property)),
        _ => None,
    });
    named.collect()
}

/// In each language: the system's own column, or else the neutral field, or else the shared column.
pub(super) fn values(
    description: &Description,
    system: &str,
    rule: &Rule,
    named: &[(String, &Property)],
) -> Given {
    let name = fold(&rule.name);
    let own = own_properties(description, system, |id| rule.has_id(id));
    let shared: Vec<_> =
        named.iter().filter(|(folded, _)| *folded == name).map(|(_, property)| *property).collect();
    let keys = own.iter().chain(&shared).map(|property| property.key.clone()).collect();
    let mut given = Given { values: Vec::new(), column: None, keys };

    let of_neutral =
        Property::new(PropertyKey::Named(name), neutral::get(&description.product, &rule.field));
    let is_attribute = matches!(rule.field, Field::Attribute(_));
    let neutral = if is_attribute { Vec::new() } else { vec![&of_neutral] };
    // The code that chose the requirements must be the one that is sent.
    let layers =
        if rule.field == Field::Tnved { [neutral, own, shared] } else { [own, neutral, shared] };
    for layer in layers {
        let covered: Vec<_> = given.values.iter().map(language).collect();
        for property in layer {
            let before = given.values.len();
            given.values.extend(
                property.values.iter().filter(|v| !covered.contains(&language(v))).cloned(),
            );
            // Of a localized attribute's columns, the Russian one stands for it.
            let mut added = given.values.iter().skip(before);
            if added.any(|value| before == 0 || language(value) == Language::Ru) {
                given.column = property.column.clone();
            }
        }
    }
    given
}

fn own_properties<'a>(
    description: &'a Description,
    system: &str,
    is_id: impl Fn(&str) -> bool,
) -> Vec<&'a Property> {
    let is_own = |property: &&Property| match &property.key {
        PropertyKey::Own { system: of, id } => of.eq_ignore_ascii_case(system) && is_id(id),
        _ => false,
    };
    description.properties.iter().filter(is_own).collect()
}

/// As much of a product as chooses its requirements. What the description leaves open is taken
/// from the card that is there.
pub(crate) fn probe(
    description: &Description,
    system: &str,
    selectors: &[&str],
    current: Option<&Product>,
) -> Product {
    let own_values = |id: &str| -> Vec<_> {
        let properties = own_properties(description, system, |own| own.eq_ignore_ascii_case(id));
        properties.into_iter().flat_map(|property| property.values.clone()).collect()
    };
    let wanted = &description.product;
    let mut probe = Product::new(wanted.gtin);
    let own_tnved = || own_values(Field::Tnved.as_str()).first()?.value.to_string().parse().ok();
    probe.tnved = wanted.tnved.clone().or_else(own_tnved).or_else(|| current?.tnved.clone());
    let described =
        [Some(wanted), current].into_iter().flatten().find(|card| !card.contents.is_empty());
    probe.contents = described.map(|card| card.contents.clone()).unwrap_or_default();
    let same_code = current.filter(|card| card.tnved == probe.tnved);
    for id in selectors {
        let values = own_values(id);
        let given = (!values.is_empty()).then(|| Attribute::new(*id, *id, values));
        probe.attributes.extend(given.or_else(|| same_code?.attribute(id).cloned()));
    }
    probe
}
