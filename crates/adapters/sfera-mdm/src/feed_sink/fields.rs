//! A neutral product as the values that Sfera is to hold. Nothing here sends a request.

use std::collections::BTreeMap;

use chrono::{Datelike, NaiveDate};
use markirovka_core::{Field, Gtin, Language, Problem, Product, Value};

use super::{packaging, refusal::problem_in, values::WantedValue};
use crate::{
    api::ProductChanges,
    config::guesses::{BRAND, ORIGIN, TNVED},
    convert::names,
    wire,
};

pub(super) struct WantedCard {
    /// What `updateProduct` writes.
    pub(super) own_fields: ProductChanges,
    /// The attributes of the consumer unit, with the neutral fields that Sfera keeps among them.
    pub(super) values: Vec<WantedValue>,
    /// The attributes of each package.
    pub(super) package_values: BTreeMap<Gtin, Vec<WantedValue>>,
}

impl WantedCard {
    pub(super) fn of(product: &Product) -> Result<Self, Problem> {
        let mut card = Self {
            own_fields: own_fields(product)?,
            values: neutral_values(product),
            package_values: BTreeMap::new(),
        };
        for attribute in &product.attributes {
            if let Some(gtin) = attribute.package {
                if attribute.id != names::UNNAMED {
                    let value = WantedValue::attribute(attribute)?;
                    card.package_values.entry(gtin).or_default().push(value);
                }
            } else if names::has_definition(&attribute.id) {
                card.values.push(WantedValue::attribute(attribute)?);
            }
        }
        for package in &product.packaging {
            packaging::type_and_name(package)?;
        }
        Ok(card)
    }
}

/// The name without which no product can be made.
pub(super) fn russian_name(product: &Product) -> Result<&String, Problem> {
    let name = product.names.get(&Language::Ru);
    name.ok_or_else(|| problem_in(Field::Name, "a Russian name is required"))
}

fn own_fields(product: &Product) -> Result<ProductChanges, Problem> {
    let name = product.names.get(&Language::Ru).cloned();
    if let Some(name) = &name
        && (name.trim().is_empty() || name.contains(names::UNFINISHED))
    {
        let cause = format!("a name cannot be blank or hold \"{}\"", names::UNFINISHED);
        return Err(problem_in(Field::Name, cause));
    }
    let value = |(id, _): (&str, &str)| Some(&product.attribute(id)?.values.first()?.value);
    Ok(ProductChanges {
        name,
        description: value(names::DESCRIPTION).map(Value::to_string),
        documentation_url: value(names::DOCUMENTATION).map(Value::to_string),
        draft: None,
        on_sale_from: value(names::ON_SALE_FROM).map(first_day_of_sales).transpose()?,
    })
}

fn first_day_of_sales(value: &Value) -> Result<NaiveDate, Problem> {
    let day = match value {
        Value::Date(day) => Some(*day),
        other => wire::read_day(&other.to_string()),
    };
    match day {
        Some(day) if wire::has_four_digits(day.year()) => Ok(day),
        _ => {
            let (id, _) = names::ON_SALE_FROM;
            let cause = format!("\"{value}\" is not a date; write it as 31.01.2026");
            Err(problem_in(Field::Attribute(id.to_owned()), cause))
        }
    }
}

fn neutral_values(product: &Product) -> Vec<WantedValue> {
    let mut values = Vec::new();
    if let Some(brand) = &product.brand {
        values.push(WantedValue::neutral(Field::Brand, BRAND, Some(brand.as_str().into())));
    }
    if let Some(tnved) = &product.tnved {
        values.push(WantedValue::neutral(Field::Tnved, TNVED, Some(tnved.to_string().into())));
    }
    if !product.origin.is_empty() {
        let countries: Vec<_> = product.origin.iter().map(|it| it.russian_name()).collect();
        values.push(WantedValue::neutral(Field::Origin, ORIGIN, Some(countries.join(";").into())));
    }
    values
}
