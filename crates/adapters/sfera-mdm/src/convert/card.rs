//! A Sfera card as a neutral product.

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

/// The product of a card that was read by its id alone.
pub(crate) fn listed(id: &str, card: &ProductDetails) -> Result<Product, Skipped> {
    match gtin_among(&card.attributes) {
        Some(Ok(gtin)) => Ok(product(id, gtin, card)),
        Some(Err(fault)) => Err(Skipped::damaged(id, fault.to_string())),
        None => Err(Skipped::without_gtin(id)),
    }
}

pub(crate) fn product(id: &str, gtin: Gtin, card: &ProductDetails) -> Product {
    let mut product = Product::new(gtin);
    product.id = Some(id.to_owned());
    let name = card.name.as_deref();
    let true_name = name.and_then(names::unfinished).map(|(name, _)| name);
    let is_draft = true_name.is_some() || card.draft == Some(true);
    product.status = if is_draft { Status::Draft } else { Status::Published };
    product.names.extend(true_name.or(name).map(|name| (Language::Ru, name.to_owned())));

    // A value that cannot be read as its neutral field stays among the attributes.
    let mut rest = card.attributes.clone();
    rest.retain(|attribute| !attribute.is_one_of(&[GTIN]));
    product.brand = take(&mut rest, BRAND, |text| Some(text.to_owned()));
    product.tnved = take(&mut rest, TNVED, Tnved::read);
    let countries = |text: &str| wire::split(text).map(Country::read).collect();
    product.origin = take(&mut rest, ORIGIN, countries).unwrap_or_default();
    product.attributes = attributes(&rest, None);
    product.attributes.extend(own_fields(card));

    for package in &card.packages {
        let neutral = neutral_package(package);
        if let Some(Ok(gtin)) = gtin_among(&package.attributes) {
            let mut rest = package.attributes.clone();
            rest.retain(|one| {
                neutral.is_none() || !(one.is_one_of(&[GTIN]) || one.is_one_of(QUANTITY))
            });
            product.attributes.extend(attributes(&rest, Some(gtin)));
        }
        product.packaging.extend(neutral);
    }
    product.packaging.sort_by_key(|package| (package.level.clone(), package.quantity));
    product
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
    let (id, value) = (attribute.id.clone(), read(text)?);
    attributes.retain(|attribute| attribute.id != id);
    Some(value)
}

fn attributes(native: &[api::Attribute], package: Option<Gtin>) -> Vec<Attribute> {
    let with_value =
        || native.iter().filter(|one| text_of(one).is_some() && !one.name().is_empty());
    let units = Units::among(with_value());
    let measured: Vec<_> = with_value().map(|one| (one, units.of(one.name()))).collect();
    let used_units: Vec<_> =
        measured.iter().filter_map(|(_, unit)| *unit).map(|unit| &unit.id).collect();

    let mut neutral: Vec<Attribute> = Vec::new();
    for (one, unit) in measured.iter().filter(|(one, _)| !used_units.contains(&&one.id)) {
        let values = values(one).into_iter().map(|value| {
            let mut value = AttributeValue::new(value);
            value.unit = unit.and_then(text_of).map(str::to_owned);
            value
        });
        match neutral.iter_mut().find(|known| known.id == one.name()) {
            Some(known) => known.values.extend(values),
            None => neutral.push(Attribute::new(one.name(), one.name(), values)),
        }
    }
    neutral.iter_mut().for_each(|attribute| attribute.package = package);
    neutral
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

fn own_fields(card: &ProductDetails) -> impl Iterator<Item = Attribute> {
    let text =
        |text: &Option<String>| text.clone().filter(|text| !text.is_empty()).map(Value::Text);
    let fields = [
        (names::CATEGORY, text(&card.category_id)),
        (names::DESCRIPTION, text(&card.description)),
        (names::DOCUMENTATION, text(&card.documentation_url)),
        (names::ON_SALE_FROM, card.on_sale_from.map(Value::Date)),
    ];
    fields.into_iter().filter_map(|((id, name), value)| {
        Some(Attribute::new(id, name, [AttributeValue::new(value?)]))
    })
}
