//! Every field of a product as a list of values, so that one set of checks serves them all.

use markirovka_core::{AttributeValue, Field, Language, Problem, Product, Tnved};

pub(crate) fn language(value: &AttributeValue) -> Language {
    value.language.clone().unwrap_or(Language::Ru)
}

pub(super) fn get(product: &Product, field: &Field) -> Vec<AttributeValue> {
    fn texts<T: ToString>(items: impl IntoIterator<Item = T>) -> Vec<AttributeValue> {
        items.into_iter().map(|item| AttributeValue::text(item.to_string())).collect()
    }
    match field {
        Field::Gtin => texts([product.gtin]),
        Field::Name => (product.names.iter())
            .map(|(language, name)| AttributeValue::text(name).language(language.clone()))
            .collect(),
        Field::Brand => texts(&product.brand),
        Field::Tnved => texts(&product.tnved),
        Field::Origin => texts(&product.origin),
        Field::Packaging => texts(product.packaging.iter().map(|package| &package.level)),
        Field::Contents => texts(product.contents.iter().map(|item| item.gtin)),
        Field::Images => texts(product.images.iter().map(|image| &image.url)),
        Field::Attribute(id) => {
            product.attribute(id).map(|found| found.values.clone()).unwrap_or_default()
        }
        _ => Vec::new(),
    }
}

/// A field's values as a person would type them into a cell.
pub(crate) fn shown(product: &Product, field: &Field) -> String {
    let mut parts = Vec::new();
    match field {
        Field::Packaging => {
            for package in &product.packaging {
                let gtin = package.gtin.map(|gtin| format!(" {gtin}")).unwrap_or_default();
                parts.push(format!("{}{gtin} x {}", package.level, package.quantity));
            }
        }
        Field::Contents => {
            let items = product.contents.iter();
            parts.extend(items.map(|item| format!("{} x {}", item.gtin, item.quantity)));
        }
        _ => {
            for value in get(product, field) {
                let mut part = match language(&value) {
                    Language::Ru => value.value.to_string(),
                    other => format!("{other}: {}", value.value),
                };
                if let Some(unit) = &value.unit {
                    part.extend([" [", unit, "]"]);
                }
                parts.push(part);
            }
        }
    }
    parts.join(" | ")
}

/// Writes checked `values` into a neutral field. A catalog may code its countries and TN VED codes
/// in its own way, which its adapter knows; those of `wanted` then stand.
pub(super) fn set(
    product: &mut Product,
    field: &Field,
    values: &[AttributeValue],
    wanted: &Product,
) -> Option<Problem> {
    let mut texts = values.iter().map(|value| value.value.to_string());
    let unreadable = match field {
        Field::Name => {
            product.names = values.iter().map(language).zip(texts).collect();
            None
        }
        Field::Brand => {
            product.brand = texts.next();
            None
        }
        // A rule may name a whole code as a choice of its group, which is all that the card keeps.
        Field::Tnved => match texts.next().map(|text| text.parse::<Tnved>()).transpose() {
            Err(error) if wanted.tnved.is_none() => Some(error),
            own => {
                let own = own.unwrap_or_default();
                let is_its_group = |own: &Tnved| {
                    wanted
                        .tnved
                        .as_ref()
                        .is_none_or(|whole| whole.as_str().starts_with(own.as_str()))
                };
                product.tnved = own.filter(is_its_group).or_else(|| wanted.tnved.clone());
                None
            }
        },
        Field::Origin => match texts.map(|text| text.parse()).collect() {
            Err(error) if wanted.origin.is_empty() => Some(error),
            countries => {
                product.origin = countries.unwrap_or_else(|_| wanted.origin.clone());
                None
            }
        },
        _ => None,
    };
    unreadable.map(|error| Problem::error(error.to_string()))
}
