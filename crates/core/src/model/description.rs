use std::{collections::BTreeMap, path::PathBuf};

use crate::{AttributeValue, Field, Problem, Product, Value};

/// Products to publish, each described once for all catalogs.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Descriptions {
    /// The products.
    pub items: Vec<Description>,
    /// Rows that could not become a product, and remarks on the sheet as a whole.
    pub problems: Vec<Problem>,
}

impl FromIterator<Description> for Descriptions {
    fn from_iter<I: IntoIterator<Item = Description>>(items: I) -> Self {
        Self { items: items.into_iter().collect(), problems: Vec::new() }
    }
}

/// One product as its owner describes it, before it is fitted to any catalog.
///
/// ```
/// use markirovka_core::{Description, Property};
///
/// let water = Description::new("4609999000013".parse()?)
///     .name("Вода минеральная 0,5 л")
///     .brand("Кедровый ключ")
///     .tnved("2201101100".parse()?)
///     .origin("RU".parse()?)
///     .property(Property::named("Заявленный объем", "500").unit("мл"))
///     .property(Property::own("nkt", "kpved", "11.07.11"));
/// # Ok::<(), markirovka_core::InvalidValue>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Description {
    /// The neutral fields. Its `attributes` are not read: see `properties`.
    pub product: Product,
    /// All other values.
    pub properties: Vec<Property>,
    /// The sheet's row that it came from, counted from 1.
    pub row: Option<usize>,
    /// The heading under which each neutral field stood.
    pub columns: BTreeMap<Field, String>,
    /// The folder that file names are relative to.
    pub folder: PathBuf,
    /// What was wrong with the row itself.
    pub problems: Vec<Problem>,
}

impl Description {
    /// A description that has nothing but its GTIN.
    pub fn new(gtin: crate::Gtin) -> Self {
        Self {
            product: Product::new(gtin),
            properties: Vec::new(),
            row: None,
            columns: BTreeMap::new(),
            folder: PathBuf::new(),
            problems: Vec::new(),
        }
    }

    /// Describes a card of one catalog for the others. Attributes carry over by name, since ids
    /// mean nothing elsewhere; attached files and the attributes of packages do not carry over.
    pub fn from_card(mut card: Product) -> Self {
        let of_unit = card.attributes.drain(..).filter(|attribute| attribute.package.is_none());
        let properties = of_unit
            .filter(|attribute| !attribute.values.iter().any(|v| matches!(v.value, Value::File(_))))
            .map(|attribute| Property {
                key: PropertyKey::Named(attribute.name),
                values: attribute.values,
                column: None,
            })
            .collect();
        Self { properties, product: card.clone(), ..Self::new(card.gtin) }
    }

    /// The product, with each property as an attribute under its column's name. No catalog has
    /// checked it.
    pub fn into_product(self) -> Product {
        let mut product = self.product;
        for Property { key, values, .. } in self.properties {
            let name = match key {
                PropertyKey::Named(name) => name,
                PropertyKey::Own { system, id } => format!("{system}:{id}"),
            };
            match product.attributes.iter_mut().find(|attribute| attribute.name == name) {
                Some(attribute) => attribute.values.extend(values),
                None => product.attributes.push(crate::Attribute::new(&name, &name, values)),
            }
        }
        product
    }

    /// Sets the Russian name.
    #[must_use]
    pub fn name(self, name: impl Into<String>) -> Self {
        self.name_in(crate::Language::Ru, name)
    }

    /// Sets the name in `language`.
    #[must_use]
    pub fn name_in(mut self, language: crate::Language, name: impl Into<String>) -> Self {
        self.product.names.insert(language, name.into());
        self
    }

    /// Sets the trademark.
    #[must_use]
    pub fn brand(mut self, brand: impl Into<String>) -> Self {
        self.product.brand = Some(brand.into());
        self
    }

    /// Sets the customs commodity code.
    #[must_use]
    pub fn tnved(mut self, tnved: crate::Tnved) -> Self {
        self.product.tnved = Some(tnved);
        self
    }

    /// Adds a country of production.
    #[must_use]
    pub fn origin(mut self, country: crate::Country) -> Self {
        self.product.origin.push(country);
        self
    }

    /// Adds a level of packaging.
    #[must_use]
    pub fn package(mut self, package: crate::Package) -> Self {
        self.product.packaging.push(package);
        self
    }

    /// Adds a property.
    #[must_use]
    pub fn property(mut self, property: Property) -> Self {
        self.properties.push(property);
        self
    }
}

/// The values of one column in one row.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Property {
    /// Which attribute it is for.
    pub key: PropertyKey,
    /// The values. Text is read as the type that each catalog asks for.
    pub values: Vec<AttributeValue>,
    /// The heading of its column, as it was typed.
    pub column: Option<String>,
}

impl Property {
    /// The attribute called `name` in each catalog that has one.
    pub fn named(name: impl Into<String>, value: impl Into<String>) -> Self {
        Self::new(PropertyKey::Named(name.into()), [AttributeValue::text(value)])
    }

    /// One system's attribute by id, or its own field. It wins over a named property.
    pub fn own(system: impl Into<String>, id: impl Into<String>, value: impl Into<String>) -> Self {
        let key = PropertyKey::Own { system: system.into(), id: id.into() };
        Self::new(key, [AttributeValue::text(value)])
    }

    /// A property with any number of values.
    pub fn new(key: PropertyKey, values: impl IntoIterator<Item = AttributeValue>) -> Self {
        Self { key, values: values.into_iter().collect(), column: None }
    }

    /// Gives every value this unit.
    #[must_use]
    pub fn unit(mut self, unit: &str) -> Self {
        self.values.iter_mut().for_each(|value| value.unit = Some(unit.to_owned()));
        self
    }

    /// Gives every value this language.
    #[must_use]
    pub fn language(mut self, language: crate::Language) -> Self {
        self.values.iter_mut().for_each(|value| value.language = Some(language.clone()));
        self
    }
}

/// How a property names its attribute.
#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum PropertyKey {
    /// By its Russian name, in every catalog.
    Named(String),
    /// By its id, in one system.
    Own {
        /// The system, such as `kmt`.
        system: String,
        /// The attribute's id or the field's name there.
        id: String,
    },
}
