use std::collections::BTreeMap;

use markirovka_core::{
    AttributeValue, Field, Gtin, Language, Product,
    text::{HEADINGS, fold},
};

/// Short names for what catalogs and sheets call in many ways, each with the first words of those.
const SHORT_NAMES: [(&str, &[&str]); 3] = [
    ("article", &["артикул", "модель", "sku"]),
    ("size", &["размер"]),
    ("colour", &["цвет", "color"]),
];

/// What a design's text is filled with: one product's values, by the names of a sheet's columns.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Fields {
    pub(crate) gtin: Gtin,
    values: BTreeMap<String, String>,
}

impl Fields {
    /// A product of which only the GTIN is known.
    pub fn new(gtin: Gtin) -> Self {
        Self { gtin, values: BTreeMap::from([("gtin".to_owned(), gtin.to_string())]) }
    }

    /// The values of `product`: `name`, `name:kk`, `brand`, `tnved`, `country`, and each attribute by
    /// its name.
    pub fn of(product: &Product) -> Self {
        let countries: Vec<_> =
            product.origin.iter().map(|country| country.russian_name()).collect();
        let mut fields = Self::new(product.gtin)
            .with("name", product.name().unwrap_or_default())
            .with("brand", product.brand.as_deref().unwrap_or_default())
            .with("tnved", product.tnved.as_ref().map_or("", |tnved| tnved.as_str()))
            .with("country", countries.join(", "));
        for (language, name) in &product.names {
            fields = fields.with(&format!("name:{language}"), name);
        }
        for attribute in product.attributes.iter().filter(|attribute| attribute.package.is_none()) {
            let mut by_name = BTreeMap::<_, Vec<_>>::new();
            for value in &attribute.values {
                let name = match &value.language {
                    None | Some(Language::Ru) => attribute.name.clone(),
                    Some(language) => format!("{}:{language}", attribute.name),
                };
                by_name.entry(name).or_default().push(shown(value));
            }
            for (name, values) in by_name {
                fields = fields.with(&name, values.join(", "));
            }
        }
        fields
    }

    /// The product.
    pub fn gtin(&self) -> Gtin {
        self.gtin
    }

    /// Sets the value of `name`. Case, `ё` and spacing in a name do not matter.
    #[must_use]
    pub fn with(mut self, name: &str, value: impl AsRef<str>) -> Self {
        let value = value.as_ref().replace(char::is_control, " ");
        if !value.trim().is_empty() {
            self.values.insert(key(name), value.trim().to_owned());
        }
        self
    }

    pub(crate) fn get(&self, name: &str) -> Option<&str> {
        let name = key(name);
        let by_short_name = || {
            let (_, words) = SHORT_NAMES
                .iter()
                .find(|(short, words)| *short == name || words.contains(&name.as_str()))?;
            let is_meant = |key: &str| {
                !key.contains(':')
                    && key.split([' ', ',', '/']).next().is_some_and(|word| words.contains(&word))
            };
            let meant = self.values.iter().filter(|(key, _)| is_meant(key));
            meant.min_by_key(|(key, _)| key.len()).map(|(_, value)| value)
        };
        self.values.get(&name).or_else(by_short_name).map(String::as_str)
    }
}

/// A heading without its unit, and a neutral field under its English name.
fn key(name: &str) -> String {
    let name = fold(without_brackets(name));
    let is_it = |(field, headings): &&(Field, &[&str])| {
        *field != Field::Contents && headings.iter().any(|it| fold(it) == name)
    };
    HEADINGS.iter().find(is_it).map_or(name.clone(), |(field, _)| field.to_string())
}

fn without_brackets(text: &str) -> &str {
    text.trim()
        .strip_suffix(']')
        .and_then(|text| text.rsplit_once('['))
        .map_or(text, |(bare, _)| bare.trim())
}

/// A measure has its unit. A value type, such as the system of a size, is in capitals and is left out.
fn shown(value: &AttributeValue) -> String {
    let text = value.value.to_string();
    let text = without_brackets(&text);
    let is_number = text.replace(',', ".").parse::<f64>().is_ok();
    match value.unit.as_deref().and_then(|unit| unit.split(';').next()) {
        Some(unit) if is_number && !unit.starts_with(|c: char| c.is_uppercase() || c == '-') => {
            format!("{text} {unit}")
        }
        _ => text.to_owned(),
    }
}
