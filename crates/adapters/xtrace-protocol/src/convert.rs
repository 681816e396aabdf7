//! From a registry card to the neutral product.

use markirovka_core::{
    Attribute, AttributeValue, Country, Language, PackageLevel, Product, Skipped, Status, Value,
    text::fold,
};

use crate::{
    api::{CardAttribute, CardStatus, Datum, Names, PackageType, ProductCard, Term},
    config::guesses,
};

fn russian(names: &Names) -> Option<&String> {
    names.get(&Language::Ru).or_else(|| names.values().next())
}

/// The neutral form of `card`, whose `names` only a search gives.
pub fn product(card: ProductCard, names: Names) -> Result<Product, Skipped> {
    let gtin = card.gtin.ok_or_else(|| Skipped::damaged(&card.id, "it has no valid GTIN"))?;
    let mut product = Product::new(gtin);
    product.status = match card.status.and_then(|status| status.code) {
        Some(CardStatus::Published) => Status::Published,
        Some(CardStatus::Blocked) => Status::Blocked,
        Some(CardStatus::Inactive) => Status::Archived,
        other => Status::Unknown(other.map(|status| status.to_string()).unwrap_or_default()),
    };
    product.level = match card.package_type.as_ref().and_then(|term| term.code.as_ref()) {
        Some(PackageType::Group) => PackageLevel::InnerPack,
        Some(PackageType::Box) => PackageLevel::Box,
        Some(PackageType::Pallet) => PackageLevel::Pallet,
        _ => PackageLevel::Unit,
    };
    product.id = Some(card.id);
    product.names = names;
    product.tnved = card.tnved.and_then(|tnved| tnved.code?.parse().ok());
    product.created_at = card.created_at;
    product.updated_at = card.updated_at.or(card.created_at);
    let own_fields = [
        own_field("group", "Товарная группа", card.product_group),
        own_field("category", "Категория", card.product_category),
        own_field("package_type", "Уровень упаковки", card.package_type),
    ];
    for attribute in card.attributes.iter().map(attribute) {
        if !attribute.values.is_empty() && !move_to_field(&mut product, &attribute) {
            product.attributes.push(attribute);
        }
    }
    product.attributes.extend(own_fields.into_iter().flatten());
    Ok(product)
}

fn own_field<T: ToString>(id: &str, name: &str, term: Option<Term<T>>) -> Option<Attribute> {
    Some(Attribute::new(id, name, [AttributeValue::text(term?.code?.to_string())]))
}

/// Moves `attribute` into the neutral field that it stands for, if there is one and it fits.
fn move_to_field(product: &mut Product, attribute: &Attribute) -> bool {
    let keys = [fold(&attribute.id), fold(&attribute.name)];
    let is = |known: &[&str]| keys.iter().any(|key| known.contains(&key.as_str()));
    let texts = attribute.values.iter().map(|value| (&value.language, value.value.to_string()));
    if is(guesses::BRAND) && product.brand.is_none() {
        let preferred = texts.min_by_key(|(language, _)| *language);
        product.brand = preferred.map(|(_, brand)| brand);
        true
    } else if is(guesses::ORIGIN) {
        let countries: Option<Vec<Country>> = texts.map(|(_, name)| name.parse().ok()).collect();
        let Some(countries) = countries else { return false };
        product.origin.extend(countries);
        true
    } else {
        false
    }
}

fn attribute(native: &CardAttribute) -> Attribute {
    let meta = &native.meta;
    let mut values = values(&native.value, meta.kind.as_deref().unwrap_or_default());
    let unit = native.unit.as_ref().and_then(|unit| russian(&unit.name).or(unit.code.as_ref()));
    for value in &mut values {
        value.unit = unit.cloned();
    }
    Attribute::new(&meta.code, russian(&meta.name).unwrap_or(&meta.code), values)
}

fn values(datum: &Datum, kind: &str) -> Vec<AttributeValue> {
    let value = match datum {
        Datum::Empty => return Vec::new(),
        Datum::Text(text) if text.is_empty() => return Vec::new(),
        Datum::List(items) => return items.iter().flat_map(|item| values(item, kind)).collect(),
        Datum::Map(fields) if fields.keys().all(|key| key.len() == 2) => {
            return localized(fields.iter().map(|(key, it)| (key.as_str().into(), it)), kind);
        }
        Datum::Map(fields) => {
            if let Some(files) = fields.get("files").or(fields.get("fileName")) {
                return values(files, "FILE_LIST");
            }
            if let Some(name) = fields.get("name") {
                return values(name, "ENUM");
            }
            Value::Text(datum.to_string())
        }
        Datum::Text(id) if kind.contains("FILE") => Value::File(id.clone()),
        Datum::Text(text) => {
            let date = text.parse().ok().filter(|_| kind.starts_with("DATE"));
            date.map_or_else(|| Value::Text(text.clone()), Value::Date)
        }
        Datum::Number(number) => Value::Number(*number),
        Datum::Boolean(flag) => Value::Boolean(*flag),
    };
    vec![AttributeValue::new(value)]
}

/// A dictionary entry is one value, read by its Russian name; a text is one for each language.
fn localized<'a>(
    texts: impl Iterator<Item = (Language, &'a Datum)>,
    kind: &str,
) -> Vec<AttributeValue> {
    let mut texts: Vec<_> = texts.map(|(language, it)| (language, values(it, kind))).collect();
    texts.retain(|(_, values)| !values.is_empty());
    texts.sort();
    if kind.starts_with("ENUM") {
        return texts.into_iter().next().map(|(_, values)| values).unwrap_or_default();
    }
    let tagged = |(language, values): (Language, Vec<AttributeValue>)| {
        values.into_iter().map(move |value| value.language(language.clone()))
    };
    texts.into_iter().flat_map(tagged).collect()
}
