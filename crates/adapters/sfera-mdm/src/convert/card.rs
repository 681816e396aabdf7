//! A Sfera card as a neutral product. A value that fits no neutral field stays as an attribute.

use markirovka_core::{
    Attribute, AttributeValue, Country, Gtin, InvalidValue, Language, Package, Product, Skipped,
    Status, Tnved, Value,
};
use markirovka_http::lenient::Scalar;
use rust_decimal::Decimal;

use super::names::{self, Named, Units, filled, text_of};
use crate::{
    api::{self, AttributeType, ProductDetails},
    config::guesses::{BRAND, GTIN, ORIGIN, QUANTITY, TNVED},
    wire,
};

/// A card as the service gave it.
pub(crate) struct Card {
    pub(crate) details: ProductDetails,
    /// The text of `prod_date_start`, if it cannot be read as a date.
    pub(crate) unreadable_day: Option<String>,
}

/// The product of a card that was read by its id alone.
pub(crate) fn listed(id: &str, card: &Card) -> Result<Product, Skipped> {
    match gtin_among(&card.details.attributes) {
        Some(Ok(gtin)) => Ok(product(id, gtin, card)),
        Some(Err(fault)) => Err(Skipped::damaged(id, fault.to_string())),
        None => Err(Skipped::without_gtin(id)),
    }
}

pub(crate) fn product(id: &str, gtin: Gtin, card: &Card) -> Product {
    let details = &card.details;
    let mut product = Product::new(gtin);
    product.id = Some(id.to_owned());
    product.status = if details.draft == Some(true) { Status::Draft } else { Status::Published };
    if let Some(mut name) = details.name.as_deref() {
        if let Some((true_name, _)) = names::unfinished(name) {
            name = true_name;
            product.status = Status::Draft;
        }
        product.names.insert(Language::Ru, name.to_owned());
    }

    let mut rest = details.attributes.clone();
    rest.retain(|attribute| !holds_gtin(attribute, gtin));
    product.brand = take(&mut rest, BRAND, |text| Some(text.to_owned()));
    product.tnved = take(&mut rest, TNVED, Tnved::read);
    let countries = |text: &str| wire::split(text).map(Country::read).collect();
    product.origin = take(&mut rest, ORIGIN, countries).unwrap_or_default();
    product.attributes = attributes(&rest);
    product.attributes.extend(own_fields(card));

    for (position, package) in details.packages.iter().enumerate() {
        add_package(&mut product, package, position + 1);
    }
    product.packaging.sort_by_key(|package| (package.level.clone(), package.quantity));
    product
}

fn add_package(product: &mut Product, package: &api::Package, number: usize) {
    let gtin = gtin_among(&package.attributes).and_then(Result::ok);
    let mut rest = package.attributes.clone();
    if let Some(neutral) = neutral_package(package) {
        product.packaging.push(neutral);
        take(&mut rest, QUANTITY, u32::read);
        if let Some(gtin) = gtin {
            rest.retain(|attribute| !holds_gtin(attribute, gtin));
        }
    }
    for mut attribute in attributes(&rest) {
        attribute.package = gtin;
        if gtin.is_none() {
            attribute.name = names::of_package_attribute(number, &attribute.name);
            attribute.id = attribute.name.clone();
        }
        add_attribute(&mut product.attributes, attribute);
    }
}

fn holds_gtin(attribute: &api::Attribute, gtin: Gtin) -> bool {
    matches!(gtin_among(std::slice::from_ref(attribute)), Some(Ok(held)) if held == gtin)
}

/// A package that does not say how much it holds is no neutral level of packaging.
pub(crate) fn neutral_package(package: &api::Package) -> Option<Package> {
    let quantity = u32::read(filled(&package.attributes, QUANTITY)?.1)?;
    let gtin = gtin_among(&package.attributes).and_then(Result::ok);
    Some(Package::new(names::level_of(package)?, gtin, quantity))
}

pub(crate) fn gtin_among(attributes: &[api::Attribute]) -> Option<Result<Gtin, InvalidValue>> {
    filled(attributes, &[GTIN]).map(|(_, text)| Gtin::from_unpadded(text.trim()))
}

/// Reads the attribute with one of `names`, and removes it if that works.
fn take<T>(
    attributes: &mut Vec<api::Attribute>,
    names: &[&str],
    read: impl Fn(&str) -> Option<T>,
) -> Option<T> {
    let (attribute, text) = filled(attributes, names)?;
    let value = read(text)?;
    let id = attribute.id.clone();
    attributes.retain(|attribute| attribute.id != id);
    Some(value)
}

fn attributes(native: &[api::Attribute]) -> Vec<Attribute> {
    let with_value: Vec<_> = native.iter().filter(|it| text_of(it).is_some()).collect();
    let units = Units::among(with_value.iter().copied());
    let used_units: Vec<_> = with_value.iter().filter_map(|it| units.of(it.name())).collect();

    let mut neutral = Vec::new();
    for attribute in with_value {
        if used_units.iter().any(|unit| unit.id == attribute.id) {
            continue;
        }
        let unit = units.of(attribute.name()).and_then(text_of);
        let values = values(attribute).into_iter().map(|value| {
            let mut value = AttributeValue::new(value);
            value.unit = unit.map(str::to_owned);
            value
        });
        let name = if attribute.name().is_empty() { names::UNNAMED } else { attribute.name() };
        add_attribute(&mut neutral, Attribute::new(name, name, values));
    }
    neutral
}

/// An attribute that a card holds twice becomes one with all the values.
fn add_attribute(all: &mut Vec<Attribute>, new: Attribute) {
    match all.iter_mut().find(|known| known.id == new.id && known.package == new.package) {
        Some(known) => known.values.extend(new.values),
        None => all.push(new),
    }
}

fn values(attribute: &api::Attribute) -> Vec<Value> {
    let typed = |text: &str| {
        let value = match attribute.value_type {
            Some(AttributeType::Number) => Decimal::read(text).map(Value::Number),
            Some(AttributeType::Date) => wire::read_day(text).map(Value::Date),
            Some(AttributeType::Flag) => bool::read(text).map(Value::Boolean),
            _ => None,
        };
        value.unwrap_or_else(|| Value::Text(text.to_owned()))
    };
    let text = text_of(attribute).unwrap_or_default();
    // In a free text a semicolon is punctuation.
    if attribute.list_only == Some(true) && attribute.multi_select != Some(false) {
        wire::split(text).map(typed).collect()
    } else {
        vec![typed(text)]
    }
}

fn own_fields(card: &Card) -> Vec<Attribute> {
    let details = &card.details;
    let text =
        |text: &Option<String>| text.clone().filter(|text| !text.is_empty()).map(Value::Text);
    let fields = [
        (names::CATEGORY, text(&details.category_id)),
        (names::DESCRIPTION, text(&details.description)),
        (names::DOCUMENTATION, text(&details.documentation_url)),
        (names::ON_SALE_FROM, details.on_sale_from.map(Value::Date).or(text(&card.unreadable_day))),
    ];
    let mut attributes = Vec::new();
    for ((id, name), value) in fields {
        if let Some(value) = value {
            attributes.push(Attribute::new(id, name, [AttributeValue::new(value)]));
        }
    }
    attributes
}
