//! The catalog's cards and requests as the neutral product.

use markirovka_core::{
    self as neutral, AttributeValue, Field, Gtin, Language, Product, Status, Tnved, Value,
};

use crate::{
    account::OwnRequest,
    api::{Attribute, Card, Category, DataType},
    config::{CODE_SEPARATOR, codes},
};

/// The Russian name of the field `oktru`.
pub(crate) const OKTRU_NAME: &str = "ОКТРУ";

/// The field that the attribute `code` holds.
pub(crate) fn field(code: &str) -> Field {
    match code {
        codes::GTIN => Field::Gtin,
        codes::NAME_RU | codes::NAME_KK => Field::Name,
        codes::BRAND => Field::Brand,
        codes::TNVED => Field::Tnved,
        codes::COUNTRY => Field::Origin,
        _ => Field::Attribute(code.to_owned()),
    }
}

/// The attributes that hold a value: the simple ones, and the parts of the compound ones.
pub(crate) fn leaves(attributes: &[Attribute]) -> Vec<&Attribute> {
    let mut found = Vec::new();
    for attribute in attributes {
        if attribute.parts.is_empty() {
            found.push(attribute);
        } else {
            found.extend(leaves(&attribute.parts));
        }
    }
    found
}

pub(crate) fn value_of(attributes: &[Attribute], code: &str) -> Option<String> {
    leaves(attributes).into_iter().find(|attribute| attribute.code == code)?.text()
}

pub(crate) fn gtin(text: &str) -> Option<Gtin> {
    Gtin::from_unpadded(text.trim()).ok()
}

pub(crate) fn gtin_of(attributes: &[Attribute]) -> Option<Gtin> {
    gtin(&value_of(attributes, codes::GTIN)?)
}

/// The code of the deepest of a product's `categories`.
pub(crate) fn oktru(categories: &[Category]) -> Option<&str> {
    let codes = categories.iter().filter_map(|category| category.code.as_deref());
    codes.max_by_key(|code| code.len())
}

pub(crate) fn from_request(gtin: Gtin, request: &OwnRequest, status: Status) -> Product {
    let mut product = Product::new(gtin);
    product.id = Some(request.id().to_string());
    product.status = status;
    product.ntin = request.ntin();
    product.created_at = request.details.created_at;
    product.updated_at = request.changed_at;
    read_values(&mut product, &request.details.categories, &request.details.attributes);
    product
}

/// A card that is not the account's. It has no id, since an id is the number of a request.
pub(crate) fn from_card(gtin: Gtin, card: &Card) -> Product {
    let mut product = Product::new(gtin);
    product.status = Status::Published;
    product.ntin = card.ntin;
    product.created_at = card.created_at;
    read_card(&mut product, card);
    product
}

/// Adds the NTINs of those of `cards` that are not the product's own, if there are any.
pub(crate) fn name_other_cards(product: &mut Product, cards: &[Card]) {
    let ntins = cards.iter().filter_map(|card| card.ntin);
    let others = ntins.filter(|ntin| Some(*ntin) != product.ntin);
    let values: Vec<_> = others.map(|ntin| AttributeValue::text(ntin.to_string())).collect();
    if !values.is_empty() {
        let name = "Чужие карточки с этим GTIN";
        product.attributes.push(neutral::Attribute::new(codes::OTHER_CARDS, name, values));
    }
}

/// Writes what `card` shows over `product`. A card may come with no attributes.
pub(crate) fn read_card(product: &mut Product, card: &Card) {
    let short_names = [
        (codes::SHORT_NAME_RU, "Краткое наименование товара (рус)", &card.short_name_ru),
        (codes::SHORT_NAME_KK, "Краткое наименование товара (қаз)", &card.short_name_kk),
    ];
    for (code, usual_name, text) in short_names {
        let Some(text) = text else { continue };
        let name = product.attribute(code).map_or(usual_name, |known| &known.name);
        let attribute = neutral::Attribute::new(code, name, [AttributeValue::text(text)]);
        set_attribute(product, attribute);
    }
    read_values(product, &card.categories, &card.attributes);
    read_names(product, card);
    product.updated_at = card.updated_at.or(card.created_at);
}

pub(crate) fn read_names(product: &mut Product, card: &Card) {
    let names = [
        (Language::Ru, &card.name_ru),
        (Language::Kk, &card.name_kk),
        (Language::En, &card.name_en),
    ];
    for (language, name) in names {
        if let Some(name) = name {
            product.names.insert(language, name.clone());
        }
    }
}

fn read_values(product: &mut Product, categories: &[Category], attributes: &[Attribute]) {
    if let Some(code) = oktru(categories) {
        let values = [AttributeValue::text(code)];
        set_attribute(product, neutral::Attribute::new(codes::OKTRU, OKTRU_NAME, values));
    }
    let mut seen = Vec::new();
    for attribute in leaves(attributes) {
        // Of a compound attribute that is given several times, the first is read and written.
        if seen.contains(&&attribute.code) {
            continue;
        }
        seen.push(&attribute.code);
        if let Some(text) = attribute.text() {
            read_value(product, attribute, text);
        }
    }
}

fn read_value(product: &mut Product, attribute: &Attribute, text: String) {
    match attribute.code.as_str() {
        codes::GTIN | codes::NTIN | codes::OKTRU => {}
        codes::NAME_RU => {
            product.names.insert(Language::Ru, text);
        }
        codes::NAME_KK => {
            product.names.insert(Language::Kk, text);
        }
        codes::BRAND => product.brand = Some(text),
        codes::TNVED => {
            product.tnved = split_codes(&text).find_map(|code| Tnved::from_unpadded(code).ok());
        }
        codes::COUNTRY => {
            product.origin = split_codes(&text).filter_map(|code| code.parse().ok()).collect();
        }
        code => {
            let name = attribute.name_ru.as_deref().unwrap_or(code);
            let values = values(attribute.data_type.as_ref(), &text);
            set_attribute(product, neutral::Attribute::new(code, name, values));
        }
    }
}

pub(crate) fn split_codes(text: &str) -> impl Iterator<Item = &str> {
    text.split(CODE_SEPARATOR).map(str::trim).filter(|code| !code.is_empty())
}

/// A text that does not read as its declared type stays a text.
fn values(data_type: Option<&DataType>, text: &str) -> Vec<AttributeValue> {
    let typed = match data_type {
        Some(DataType::MultiDictionary) => {
            return split_codes(text).map(AttributeValue::text).collect();
        }
        Some(DataType::Number) => text.parse().ok().map(Value::Number),
        Some(DataType::Boolean) => text.parse().ok().map(Value::Boolean),
        Some(DataType::Date) => text.parse().ok().map(Value::Date),
        _ => None,
    };
    vec![AttributeValue::new(typed.unwrap_or_else(|| Value::Text(text.to_owned())))]
}

fn set_attribute(product: &mut Product, attribute: neutral::Attribute) {
    match product.attributes.iter_mut().find(|known| known.id == attribute.id) {
        Some(known) => *known = attribute,
        None => product.attributes.push(attribute),
    }
}
