//! Fits a description to one catalog's requirements, and compares it with the card that is there.

mod category;
mod diff;
mod neutral;
mod places;
mod rules;
mod select;
mod typed;

#[cfg(test)]
mod tests;

use std::borrow::Cow;

pub(crate) use category::Category;
pub(crate) use diff::{Before, Changes, Stored};
use markirovka_core::{Attribute, Description, Field, Problem, Product, Requirements, Rule, Value};
pub(crate) use neutral::{language, shown};
pub(crate) use places::Places;
pub(crate) use select::probe;

/// Puts a text into the form that a catalog wants in a field.
pub(crate) type Formatter<'a> =
    &'a dyn for<'t> Fn(&Field, &'t str) -> Result<Cow<'t, str>, Problem>;

/// A description in one catalog's terms.
#[derive(Debug)]
pub(crate) struct Fitted {
    /// The card that the description asks for, with only what the catalog keeps.
    pub(crate) product: Product,
    /// What is wrong with the values given.
    pub(crate) problems: Vec<Problem>,
    pub(crate) places: Places,
    /// For each property, whether the catalog has a field for it.
    pub(crate) used: Vec<bool>,
}

pub(crate) fn fit(description: &Description, category: &Category, format: Formatter<'_>) -> Fitted {
    let (sources, used) = select::sources(description, category);
    let mut fitted = Fitted {
        product: Product::new(description.product.gtin),
        problems: Vec::new(),
        places: Places::in_category(description, category),
        used,
    };
    for (rule, sources) in category.requirements.rules.iter().zip(sources) {
        let given = select::values(description, rule, sources);
        fitted.places.note(&rule.field, given.column);
        fit_field(description, given, rule, format, &mut fitted);
    }
    remove_forbidden(&category.requirements, &mut fitted);
    if !description.product.contents.is_empty() && fitted.product.contents.is_empty() {
        fitted.problems.push(Problem::error("this catalog keeps no sets").field(Field::Contents));
    }
    fitted
}

fn fit_field(
    description: &Description,
    mut given: select::Given<'_>,
    rule: &Rule,
    format: Formatter<'_>,
    fitted: &mut Fitted,
) {
    let wanted = &description.product;
    let product = &mut fitted.product;
    let mut problems = Vec::new();
    match &rule.field {
        Field::Gtin => {}
        Field::Packaging => product.packaging = wanted.packaging.clone(),
        Field::Contents => product.contents = wanted.contents.clone(),
        Field::Images => product.images = wanted.images.clone(),
        _ if given.values.is_empty() => {}
        // Another target may need the column, so this does not stop the row.
        _ if rule.blocked => problems.push(Problem::warning(format!(
            "\"{}\" may not be filled in this category, so it is left out",
            rule.name
        ))),
        field => {
            for value in &mut given.values {
                let Value::Text(text) = &mut value.value else { continue };
                match format(field, text) {
                    Ok(Cow::Borrowed(same)) if same.len() == text.len() => {}
                    Ok(formatted) => *text = formatted.into_owned(),
                    Err(problem) => problems.push(problem),
                }
            }
            let (values, faults) = rules::conform(rule, given.values, &description.folder);
            problems.extend(faults);
            match field {
                Field::Attribute(_) if values.is_empty() => {}
                Field::Attribute(id) => {
                    product.attributes.push(Attribute::new(id, &rule.name, values))
                }
                _ => problems.extend(neutral::set(product, field, &values, wanted)),
            }
        }
    }
    fitted.problems.extend(problems.into_iter().map(|problem| problem.field(rule.field.clone())));
}

/// Leaves out the attributes that another attribute's value forbids.
fn remove_forbidden(requirements: &Requirements, fitted: &mut Fitted) {
    for rule in requirements.rules.iter().filter(|rule| !rule.dependencies.is_empty()) {
        let values = neutral::get(&fitted.product, &rule.field);
        for dependency in rules::triggered(rule, &values) {
            let is_forbidden =
                |attribute: &mut Attribute| dependency.blocks.contains(&attribute.id);
            for attribute in fitted.product.attributes.extract_if(.., is_forbidden) {
                let message = format!(
                    "\"{}\" may not be filled when \"{}\" is {}, so it is left out",
                    attribute.name, rule.name, dependency.value
                );
                fitted
                    .problems
                    .push(Problem::warning(message).field(Field::Attribute(attribute.id)));
            }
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
    let asks_something = |rule: &&Rule| {
        rule.required || !rule.required_languages.is_empty() || !rule.dependencies.is_empty()
    };
    for rule in requirements.rules.iter().filter(asks_something) {
        let values = values_of(&rule.field);
        let lacks = |message: String| Problem::error(message).field(rule.field.clone());
        if values.is_empty() && rule.required && !rule.blocked {
            problems.push(lacks(format!("\"{}\" is mandatory", rule.name)));
        }
        for language in rules::missing_languages(rule, &values) {
            let message = format!("\"{}\" is also needed in the language {language}", rule.name);
            problems.push(
                lacks(message)
                    .column(format!("{}:{language}", places::usual_heading(system, rule))),
            );
        }
        for dependency in rules::triggered(rule, &values) {
            let is_needed = |other: &&Rule| dependency.requires.iter().any(|id| other.has_id(id));
            for other in requirements.rules.iter().filter(is_needed) {
                if !other.required && !other.blocked && values_of(&other.field).is_empty() {
                    let message = format!(
                        "\"{}\" is mandatory when \"{}\" is {}",
                        other.name, rule.name, dependency.value
                    );
                    problems.push(Problem::error(message).field(other.field.clone()));
                }
            }
        }
    }
    for problem in &mut problems {
        let rule = problem.field.as_ref().and_then(|field| requirements.rule(field));
        problem.allowed = rule.map(rules::allowed).unwrap_or_default();
    }
    problems
}
