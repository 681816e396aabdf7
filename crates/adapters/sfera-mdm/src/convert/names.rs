//! What the names of attributes, packages and products mean.

use markirovka_core::{
    Field, Gtin, PackageLevel,
    text::{fold, same},
};

use crate::{
    api::{Attribute, AttributeDefinition, Package, PackageType},
    config::guesses::{BRAND, LAYER_MARK, ORIGIN, PALLET_MARK, TNVED, UNIT_PREFIX},
};

/// The neutral fields that Sfera keeps as attributes, and the names of those.
pub(crate) const NEUTRAL: [(Field, &[&str]); 3] =
    [(Field::Brand, BRAND), (Field::Tnved, TNVED), (Field::Origin, ORIGIN)];

// The id and name of each field that a product has apart from its attributes.
pub(crate) const DESCRIPTION: (&str, &str) = ("prod_description", "Описание товара");
pub(crate) const DOCUMENTATION: (&str, &str) = ("prod_doc_link", "Ссылка на документацию");
pub(crate) const ON_SALE_FROM: (&str, &str) = ("prod_date_start", "Дата начала продаж");
pub(crate) const CATEGORY: (&str, &str) = ("prod_category_id", "Категория в СФЕРА-MDM");

/// Stands for the name of an attribute that has a value but no name.
pub(crate) const UNNAMED: &str = "Атрибут без названия";
const PACKAGE_PREFIX: &str = "Упаковка №";

/// The name for an attribute of a package that has no GTIN, which the neutral card cannot refer to.
/// A package's name often repeats the product's, and would give each card its own exported column.
pub(crate) fn of_package_attribute(package_number: usize, attribute: &str) -> String {
    format!("{PACKAGE_PREFIX}{package_number} — {attribute}")
}

/// Whether the neutral attribute `id` is written through one of Sfera's attribute definitions. The
/// others are a product's own fields, or are only read.
pub(crate) fn has_definition(id: &str) -> bool {
    let own_fields = [CATEGORY, DESCRIPTION, DOCUMENTATION, ON_SALE_FROM];
    let is_own_field = own_fields.iter().any(|(own_id, _)| *own_id == id);
    !is_own_field && id != UNNAMED && !id.starts_with(PACKAGE_PREFIX)
}

/// A product's name ends with this, its GTIN and `]` from `addProduct` until it is finished.
pub(crate) const UNFINISHED: &str = "[markirovka:";
/// The part of the mark that a filter looks for, since a bracket may be special in a filter.
pub(crate) const UNFINISHED_WORD: &str = "markirovka";

pub(crate) fn mark_unfinished(name: &str, gtin: &Gtin) -> String {
    format!("{name} {UNFINISHED}{gtin}]")
}

/// The true name and the GTIN of an unfinished product.
pub(crate) fn unfinished(name: &str) -> Option<(&str, Gtin)> {
    let (name, gtin) = name.strip_suffix(']')?.rsplit_once(UNFINISHED)?;
    Some((name.trim_end(), gtin.parse().ok()?))
}

/// An attribute, or its definition.
pub(crate) trait Named {
    fn name(&self) -> &str;

    fn is_one_of(&self, names: &[&str]) -> bool {
        names.iter().any(|name| same(name, self.name()))
    }
}

impl Named for Attribute {
    fn name(&self) -> &str {
        self.name.as_deref().unwrap_or_default().trim()
    }
}

impl Named for AttributeDefinition {
    fn name(&self) -> &str {
        self.name.as_deref().unwrap_or_default().trim()
    }
}

/// An attribute's value, unless it is blank.
pub(crate) fn text_of(attribute: &Attribute) -> Option<&str> {
    attribute.value.as_deref().filter(|text| !text.trim().is_empty())
}

/// The first attribute with one of `names` that has a value.
pub(crate) fn filled<'a>(
    attributes: &'a [Attribute],
    names: &[&str],
) -> Option<(&'a Attribute, &'a str)> {
    let mut named = attributes.iter().filter(|attribute| attribute.is_one_of(names));
    named.find_map(|attribute| Some((attribute, text_of(attribute)?)))
}

/// The attributes that hold units, such as `Ед. изм. чистого содержимого`.
pub(crate) struct Units<'a, T>(Vec<(String, &'a T)>);

impl<'a, T: Named> Units<'a, T> {
    pub(crate) fn among(attributes: impl IntoIterator<Item = &'a T>) -> Self {
        let mut units = Vec::new();
        for attribute in attributes {
            if let Some(genitive) = fold(attribute.name()).strip_prefix(UNIT_PREFIX) {
                units.push((genitive.to_owned(), attribute));
            }
        }
        Self(units)
    }

    /// The one that holds the unit of the attribute `name`.
    pub(crate) fn of(&self, name: &str) -> Option<&'a T> {
        let name = fold(name);
        let (_, unit) = self.0.iter().find(|(genitive, _)| is_genitive_of(&name, genitive))?;
        Some(*unit)
    }
}

fn is_genitive_of(name: &str, genitive: &str) -> bool {
    let words = name.split(' ');
    let forms = genitive.split(' ');
    words.clone().count() == forms.clone().count()
        && words.zip(forms).all(|(word, form)| is_form_of(word, form))
}

/// Whether `form` is `word`, or its stem with an ending of the genitive.
fn is_form_of(word: &str, form: &str) -> bool {
    const ENDINGS: [&str; 8] = ["а", "я", "ы", "и", "ого", "его", "ой", "ей"];
    if form == word {
        return true;
    }
    let stem = word.trim_end_matches(['а', 'я', 'о', 'е', 'ы', 'и', 'й', 'ь']);
    let Some(ending) = form.strip_prefix(stem) else { return false };
    // The stem of «давление» has lost its «и» too, which «давления» keeps.
    ENDINGS.contains(&ending) || ending.strip_prefix('и').is_some_and(|it| ENDINGS.contains(&it))
}

pub(crate) fn level_of(package: &Package) -> Option<PackageLevel> {
    let name = fold(package.name.as_deref().unwrap_or_default());
    Some(match package.package_type.as_ref()? {
        PackageType::Unit => return None,
        PackageType::Group => PackageLevel::InnerPack,
        PackageType::Transport if name.contains(PALLET_MARK) => PackageLevel::Pallet,
        PackageType::Transport if name.contains(LAYER_MARK) => PackageLevel::Layer,
        PackageType::Transport => PackageLevel::Box,
        PackageType::Unknown(word) => PackageLevel::Unknown(word.clone()),
    })
}

/// The type and the name of a new package of `level`.
pub(crate) fn package_for(level: &PackageLevel) -> Option<(PackageType, String)> {
    let (package_type, mark) = match level {
        PackageLevel::InnerPack => (PackageType::Group, ""),
        PackageLevel::Box => (PackageType::Transport, ""),
        PackageLevel::Layer => (PackageType::Transport, LAYER_MARK),
        PackageLevel::Pallet => (PackageType::Transport, PALLET_MARK),
        _ => return None,
    };
    let name = format!("{package_type} упаковка {mark}").trim_end().to_owned();
    Some((package_type, name))
}
