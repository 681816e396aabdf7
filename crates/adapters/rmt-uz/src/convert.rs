//! A card as the neutral product.

use markirovka_core::{
    Attribute, AttributeValue, Country, Field, Language, PackageLevel, Product, Skipped, Status,
    Value, text::fold,
};

use crate::{
    api::{self, AttributeType, Card, CardStatus, PackageType, Translations},
    config::guesses,
    reference::{Dictionaries, Entries, russian},
};

/// One of the card's own fields, which is an attribute on the neutral side.
pub(crate) struct OwnField {
    pub(crate) id: &'static str,
    /// It names RMT, so that it matches no attribute of another catalog.
    pub(crate) name: &'static str,
}

pub(crate) const CATEGORY: OwnField =
    OwnField { id: "category", name: "Категория РМТ" };
pub(crate) const PACKAGE_TYPE: OwnField =
    OwnField { id: "package_type", name: "Упаковка РМТ" };

impl OwnField {
    pub(crate) fn field(&self) -> Field {
        Field::Attribute(self.id.to_owned())
    }

    /// What `product` says in this field.
    pub(crate) fn of(&self, product: &Product) -> Option<String> {
        Some(product.attribute(self.id)?.values.first()?.value.to_string())
    }

    fn attribute(&self, code: &str) -> Attribute {
        Attribute::new(self.id, self.name, [AttributeValue::text(code)])
    }
}

/// An attribute with its place in the neutral product.
pub(crate) struct Slot<'a> {
    pub(crate) attribute: &'a api::Attribute,
    pub(crate) field: Field,
    /// The Russian name, with the code if other attributes have the same name, as photos do.
    pub(crate) name: String,
}

pub(crate) fn slots<'a>(attributes: impl Iterator<Item = &'a api::Attribute>) -> Vec<Slot<'a>> {
    let named: Vec<_> = attributes.map(|a| (a, russian(&a.name).unwrap_or(&a.code))).collect();
    let mut slots: Vec<_> = (named.iter())
        .map(|&(attribute, name)| {
            let code = &attribute.code;
            let is_shared = named.iter().filter(|(_, other)| *other == name).count() > 1;
            let name = if is_shared { format!("{name} ({code})") } else { name.to_owned() };
            Slot { attribute, field: Field::Attribute(code.clone()), name }
        })
        .collect();
    let folded: Vec<_> = named.iter().map(|(_, name)| fold(name)).collect();
    for (field, spellings) in guesses::NEUTRAL_ATTRIBUTES {
        let position_of = |spelling: &&str| {
            named.iter().zip(&folded).position(|((attribute, _), name)| {
                let is_file = attribute.kind() == Some(&AttributeType::FileList);
                (attribute.code == *spelling || name == spelling) && !is_file
            })
        };
        if let Some(index) = spellings.iter().find_map(position_of)
            && let Some(slot) = slots.get_mut(index)
        {
            slot.field = field;
        }
    }
    slots
}

pub(crate) fn product(card: &Card, dictionaries: &Dictionaries) -> Result<Product, Skipped> {
    let damaged = || Skipped::damaged(card.id.as_str(), "its GTIN is missing or malformed");
    let mut product = Product::new(card.gtin.ok_or_else(damaged)?);
    product.id = Some(card.id.to_string());
    product.status = status(card);
    if card.package_type == Some(PackageType::InnerPack) {
        product.level = PackageLevel::InnerPack;
    }
    product.tnved.clone_from(&card.tnved);
    product.created_at = card.created_at;
    product.updated_at = card.updated_at;
    if let Some(category) = &card.category {
        product.attributes.push(CATEGORY.attribute(&category.code));
    }
    if let Some(package_type) = &card.package_type {
        product.attributes.push(PACKAGE_TYPE.attribute(package_type.as_str()));
    }
    for Slot { attribute, field, name } in slots(card.attributes()) {
        let Some(value) = &attribute.value else { continue };
        let entries = dictionaries.of(attribute);
        let mut values = values(attribute.kind(), value, entries);
        match field {
            Field::Name => {
                let name =
                    |v: AttributeValue| (v.language.unwrap_or(Language::Ru), v.value.to_string());
                product.names = values.into_iter().map(name).collect();
            }
            Field::Brand => product.brand = values.first().map(|brand| brand.value.to_string()),
            // A country that is not known stays among the attributes, so that it is not lost.
            Field::Origin if let Some(origin) = countries(value, entries) => {
                product.origin = origin
            }
            _ if values.is_empty() => {}
            _ => {
                let unit =
                    attribute.unit.as_ref().map(|unit| dictionaries.units.unit_label(&unit.code));
                for value in &mut values {
                    value.unit = unit.map(str::to_owned);
                }
                product.attributes.push(Attribute::new(&attribute.code, name, values));
            }
        }
    }
    Ok(product)
}

/// Looks each entry up by its code, since the Russian name alone may not identify the country.
fn countries(value: &api::Value, entries: &Entries) -> Option<Vec<Country>> {
    let codes = values(None, value, &Entries::default());
    let countries = codes.iter().map(|code| entries.country(&code.value.to_string()));
    let mut countries: Vec<_> = countries.collect::<Option<_>>()?;
    countries.dedup();
    Some(countries)
}

fn status(card: &Card) -> Status {
    match &card.status {
        CardStatus::Draft if card.is_rejected() => Status::Rejected,
        CardStatus::Draft => Status::Draft,
        CardStatus::OnModeration => Status::Moderation,
        CardStatus::Published => Status::Published,
        CardStatus::Blocked => Status::Blocked,
        CardStatus::Unknown(status) => Status::Unknown(status.clone()),
    }
}

/// The neutral values in `value`, with no unit. A localized one comes language by language,
/// Russian first.
pub(crate) fn values(
    kind: Option<&AttributeType>,
    value: &api::Value,
    entries: &Entries,
) -> Vec<AttributeValue> {
    let text = |text: &str| match kind {
        Some(AttributeType::Integer | AttributeType::Double) => {
            text.parse().map_or_else(|_| Value::Text(text.to_owned()), Value::Number)
        }
        _ => Value::Text(entries.label(text).to_owned()),
    };
    let localized = |items: &[Translations]| {
        let mut texts: Vec<_> = items.iter().flatten().collect();
        texts.sort_by_key(|(language, _)| *language);
        let in_language =
            |(l, text): (&Language, &String)| AttributeValue::text(text).language(l.clone());
        texts.into_iter().map(in_language).collect()
    };
    let one = |value| vec![AttributeValue::new(value)];
    let date = value.date().filter(|_| kind == Some(&AttributeType::Date));
    let mut values: Vec<_> = match (value, date) {
        (&api::Value::Date(date), _) | (_, Some(date)) => one(Value::Date(date)),
        (api::Value::Text(value) | api::Value::Unknown(value), _) => one(text(value)),
        (api::Value::Number(number), _) => one(Value::Number(*number)),
        (api::Value::Boolean(flag), _) => one(Value::Boolean(*flag)),
        (api::Value::Localized(texts), _) => localized(std::slice::from_ref(texts)),
        (api::Value::LocalizedList(items), _) => localized(items),
        (api::Value::List(items), _) => {
            items.iter().map(|i| AttributeValue::new(text(i))).collect()
        }
        (api::Value::Files(files), _) => {
            files.iter().flat_map(|file| one(Value::File(file.file_name.to_string()))).collect()
        }
    };
    values.retain(|value| !matches!(&value.value, Value::Text(text) if text.is_empty()));
    values
}
