//! Fits a description to one catalog's requirements, and compares it with the card that is there.

mod diff;
mod neutral;
mod places;
mod rules;
mod select;
mod typed;

#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

pub(crate) use diff::{Before, Changes, Stored};
use markirovka_core::{
    Attribute, Description, Field, Problem, Product, PropertyKey, Requirements, Rule,
};
pub(crate) use neutral::language;
pub(crate) use places::Places;
pub(crate) use select::probe;

/// A description in one catalog's terms.
#[derive(Debug)]
pub(crate) struct Fitted {
    /// The card that the description asks for, with only what the catalog keeps.
    pub(crate) product: Product,
    /// What is wrong with the values given.
    pub(crate) problems: Vec<Problem>,
    pub(crate) places: Places,
    /// The properties that the catalog has a field for.
    pub(crate) used: BTreeSet<PropertyKey>,
}

/// `selectors` hold a catalog's own codes, such as a category's, so no shared column fills them.
pub(crate) fn fit(
    description: &Description,
    system: &str,
    selectors: &[&str],
    requirements: &Requirements,
) -> Fitted {
    let mut fitted = Fitted {
        product: Product::new(description.product.gtin),
        problems: Vec::new(),
        places: Places::of(description),
        used: BTreeSet::new(),
    };
    let named = select::named_properties(description);
    for rule in &requirements.rules {
        let is_shared = !selectors.contains(&rule.field.as_str());
        let given = select::values(description, system, rule, if is_shared { &named } else { &[] });
        fitted.places.note(system, rule, given.column.clone());
        fit_field(description, given, rule, &mut fitted);
    }
    if !description.product.contents.is_empty() && fitted.product.contents.is_empty() {
        fitted.problems.push(Problem::error("this catalog keeps no sets").field(Field::Contents));
    }
    fitted
}

fn fit_field(description: &Description, given: select::Given, rule: &Rule, fitted: &mut Fitted) {
    fitted.used.extend(given.keys);

    let (wanted, product) = (&description.product, &mut fitted.product);
    match &rule.field {
        Field::Gtin => {}
        Field::Packaging => product.packaging = wanted.packaging.clone(),
        Field::Contents => product.contents = wanted.contents.clone(),
        Field::Images => product.images = wanted.images.clone(),
        _ if given.values.is_empty() => {}
        field => {
            let (values, mut problems) = rules::conform(rule, given.values, &description.folder);
            match field {
                Field::Attribute(_) if values.is_empty() => {}
                Field::Attribute(id) => {
                    product.attributes.push(Attribute::new(id, &rule.name, values))
                }
                _ => problems.extend(neutral::set(product, field, &values, wanted)),
            }
            fitted
                .problems
                .extend(problems.into_iter().map(|problem| problem.field(field.clone())));
        }
    }
}

/// What a card would still lack after `wanted` is written over `current`.
pub(crate) fn missing(
    system: &str,
    wanted: &Product,
    current: Option<&Product>,
    requirements: &Requirements,
) -> Vec<Problem> {
    let values_of = |field: &Field| {
        let mut values = neutral::get(wanted, field);
        let kept = current.into_iter().flat_map(|card| neutral::get(card, field));
        let kept: Vec<_> =
            kept.filter(|old| values.iter().all(|new| new.language != old.language)).collect();
        values.extend(kept);
        values
    };
    let mut problems = Vec::new();
    for rule in &requirements.rules {
        let values = values_of(&rule.field);
        let lacks = |message: String| Problem::error(message).field(rule.field.clone());
        if values.is_empty() && rule.required {
            problems.push(lacks(format!("\"{}\" is mandatory", rule.name)));
        }
        for language in rules::missing_languages(rule, &values) {
            let message = format!("\"{}\" is also needed in the language {language}", rule.name);
            problems.push(
                lacks(message)
                    .column(format!("{}:{language}", places::usual_heading(system, rule))),
            );
        }
        for (value, id) in rules::dependents(rule, &values) {
            let dependent = requirements.rules.iter().find(|other| other.has_id(id));
            if let Some(other) =
                dependent.filter(|other| !other.required && values_of(&other.field).is_empty())
            {
                let message =
                    format!("\"{}\" is mandatory when \"{}\" is {value}", other.name, rule.name);
                problems.push(Problem::error(message).field(other.field.clone()));
            }
        }
    }
    for problem in &mut problems {
        let rule = problem.field.as_ref().and_then(|field| requirements.rule(field));
        problem.allowed = rule.map(rules::allowed).unwrap_or_default();
    }
    problems
}
