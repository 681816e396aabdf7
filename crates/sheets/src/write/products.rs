use std::{
    collections::{BTreeMap, BTreeSet},
    path::Path,
};

use markirovka_core::{Error, Field, Language, Product, PropertyKey, Result, Value, text::fold};

use super::table::Table;
use crate::heading::{Heading, PackagePart, Subject, is_own_field};

/// The columns that a set of one system's cards needs. A header comes first, so show it every card
/// before a [`ProductWriter`] is made.
#[derive(Debug, Clone)]
pub struct ProductColumns {
    system: String,
    /// Attributes stand here by id.
    headings: BTreeSet<Heading>,
    names: BTreeMap<String, String>,
    has_ntin: bool,
}

impl ProductColumns {
    /// No more than the neutral columns, for cards of `system`.
    pub fn new(system: impl Into<String>) -> Self {
        let neutral = [Field::Gtin, Field::Name, Field::Brand, Field::Tnved, Field::Origin];
        let headings = neutral
            .into_iter()
            .map(Subject::Neutral)
            .chain([Subject::Remark])
            .map(Heading::of)
            .collect();
        Self { system: system.into(), headings, names: BTreeMap::new(), has_ntin: false }
    }

    /// Adds the columns that `product` needs.
    pub fn include(&mut self, product: &Product) {
        self.headings.extend(cells(&self.system, product).into_keys());
        self.has_ntin |= product.ntin.is_some();
        for attribute in product.attributes.iter().filter(|it| !is_own_field(&it.id)) {
            self.names.entry(attribute.id.to_lowercase()).or_insert_with(|| attribute.name.clone());
        }
    }

    /// An attribute goes by its name, which other catalogs understand, unless that is ambiguous.
    fn title(&self, heading: &Heading) -> String {
        let Subject::Property(PropertyKey::Own { id, .. }) = &heading.subject else {
            return heading.to_string();
        };
        let name = self.names.get(id).filter(|name| !name.is_empty());
        let is_unique = |name: &&String| {
            self.names.values().filter(|other| fold(other) == fold(name)).count() == 1
        };
        let named = |name: &String| Heading {
            subject: Subject::Property(PropertyKey::Named(name.clone())),
            ..heading.clone()
        };
        name.filter(is_unique)
            .map(named)
            .filter(Heading::survives_writing)
            .as_ref()
            .unwrap_or(heading)
            .to_string()
    }
}

/// Writes cards as a CSV or XLSX sheet that [`Sheet::products`](crate::Sheet::products) reads back.
///
/// Attached files and the attributes of packages have no column. Every cell stays text.
#[derive(Debug)]
pub struct ProductWriter {
    table: Table,
    columns: ProductColumns,
}

impl ProductWriter {
    /// Begins the file at `path`, in the format of its extension.
    pub fn create(path: impl AsRef<Path>, columns: ProductColumns) -> Result<Self> {
        let mut header: Vec<_> =
            columns.headings.iter().map(|heading| columns.title(heading)).collect();
        if columns.has_ntin {
            header.push("ntin".to_owned());
        }
        Ok(Self { table: Table::create(path.as_ref(), &header)?, columns })
    }

    /// Adds a card that the columns have [included](ProductColumns::include).
    pub fn add(&mut self, product: &Product) -> Result<()> {
        let mut cells = cells(&self.columns.system, product);
        let mut row: Vec<_> = self
            .columns
            .headings
            .iter()
            .map(|heading| cells.remove(heading).unwrap_or_default())
            .collect();
        if self.columns.has_ntin {
            row.push(product.ntin.map(|ntin| ntin.to_string()).unwrap_or_default());
        }
        match cells.into_keys().next() {
            Some(heading) => Err(Error::invalid(format!(
                "{} needs the column {heading}, which the sheet lacks",
                product.gtin
            ))),
            None => self.table.add(&row),
        }
    }

    /// Puts the file in its place.
    pub fn finish(self) -> Result<()> {
        self.table.finish()
    }
}

fn cells(system: &str, product: &Product) -> BTreeMap<Heading, String> {
    let mut cells = BTreeMap::<_, String>::new();
    let mut add = |heading: Heading, value: String| {
        let is_list = !matches!(heading.subject, Subject::Neutral(Field::Name | Field::Brand));
        let cell = cells.entry(heading).or_default();
        // The space keeps a backslash at the end of a value from escaping the bar.
        cell.push_str(if cell.is_empty() {
            ""
        } else if cell.ends_with('\\') {
            " |"
        } else {
            "|"
        });
        cell.push_str(&if is_list { value.replace('|', "\\|") } else { value });
    };
    let neutral = |field| Heading::of(Subject::Neutral(field));
    let suffix = |language: &Language| (*language != Language::Ru).then(|| language.clone());
    add(neutral(Field::Gtin), product.gtin.to_string());
    add(Heading::of(Subject::Remark), product.status.to_string());
    for (language, name) in
        product.names.iter().filter(|(language, _)| !matches!(language, Language::Unknown(_)))
    {
        add(Heading { language: suffix(language), ..neutral(Field::Name) }, name.clone());
    }
    if let Some(brand) = &product.brand {
        add(neutral(Field::Brand), brand.clone());
    }
    if let Some(tnved) = &product.tnved {
        add(neutral(Field::Tnved), tnved.to_string());
    }
    for country in &product.origin {
        add(neutral(Field::Origin), country.to_string());
    }
    for item in &product.contents {
        add(neutral(Field::Contents), format!("{} x {}", item.gtin, item.quantity));
    }
    for image in &product.images {
        add(Heading::of(Subject::Image(image.view.clone())), image.url.clone());
    }

    // GTINs and quantities are paired by position, so packages that have no GTIN go last.
    let (marked, unmarked): (Vec<_>, Vec<_>) =
        product.packaging.iter().partition(|package| package.gtin.is_some());
    for package in marked.into_iter().chain(unmarked) {
        let heading = |part| Heading::of(Subject::Package(package.level.clone(), part));
        if heading(PackagePart::Quantity).survives_writing() {
            if let Some(gtin) = package.gtin {
                add(heading(PackagePart::Gtin), gtin.to_string());
            }
            add(heading(PackagePart::Quantity), package.quantity.to_string());
        }
    }
    for attribute in product.attributes.iter().filter(|attribute| attribute.package.is_none()) {
        let key = PropertyKey::Own { system: system.to_owned(), id: attribute.id.to_lowercase() };
        for value in &attribute.values {
            let text = match &value.value {
                Value::File(_) => continue,
                Value::Boolean(flag) => if *flag { "да" } else { "нет" }.to_owned(),
                other => other.to_string(),
            };
            let language = value.language.as_ref().and_then(suffix);
            add(
                Heading {
                    subject: Subject::Property(key.clone()),
                    language,
                    unit: value.unit.clone(),
                    is_type: false,
                },
                text,
            );
        }
    }
    cells
}
