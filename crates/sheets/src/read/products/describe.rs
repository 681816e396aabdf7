//! One row as one product.

use std::{collections::BTreeMap, path::Path};

use markirovka_core::{
    AttributeValue, Description, Field, Gtin, Image, ImageView, Language, Package, PackageLevel,
    Problem, Property, PropertyKey, SetItem, Tnved, text::same,
};

use super::{ProductRows, columns::Column};
use crate::{
    heading::{Heading, PackagePart, Subject},
    names::OTHER_BARCODE_TIER,
    read::{Row, cells},
};

const DISAGREES: &str = "another column gives a different value";

/// The GTINs and the quantities of each level, which stand in columns of their own.
type Levels = BTreeMap<PackageLevel, (Vec<Gtin>, Vec<u32>)>;

impl ProductRows<'_> {
    pub(super) fn describe(&self, row: &Row, gtin: Gtin) -> Description {
        let sheet = self.sheet;
        let mut description = Description::new(gtin);
        description.row = Some(row.number);
        description.folder = sheet.path.parent().unwrap_or(Path::new("")).to_owned();
        description.problems.extend(sheet.overflow(row));
        let main = self.columns.all.iter().filter(|column| is_main(&column.heading));
        for column in main.chain(&self.columns.all) {
            if let Some(field) = field_of(&column.heading.subject) {
                description.columns.entry(field).or_insert_with(|| column.title.clone());
            }
        }
        let mut levels = Levels::new();
        for column in &self.columns.all {
            let field = field_of(&column.heading.subject);
            let taken = sheet.text(row, column.position).and_then(|text| {
                let types = column.types.map(|types| sheet.text(row, types)).transpose()?;
                take(&mut description, &mut levels, column, text, &types.unwrap_or_default())
            });
            if let Err(cause) = taken {
                let mut problem = sheet.problem(row, column.position, cause);
                if field == Some(Field::Gtin) && column.detail.tier >= OTHER_BARCODE_TIER {
                    problem = Problem::warning(
                        "it is left out, since the row has a more specific barcode",
                    )
                    .row(row.number)
                    .column(&column.title);
                }
                problem.field = field;
                description.problems.push(problem);
            }
        }
        const KIT: &str = "Комплект";
        if self.columns.card_type.is_some_and(|column| same(row.cell(column), KIT)) {
            description.properties.push(Property::named(KIT, "да"));
        }
        add_packaging(&mut description, levels, row.number);
        description
    }
}

fn add_packaging(description: &mut Description, levels: Levels, row: usize) {
    for (level, (gtins, quantities)) in levels {
        let is_named = description.problems.iter().any(|it| it.field == Some(Field::Packaging));
        if quantities.len() < gtins.len() && !is_named {
            let problem = Problem::error(format!("each {level} needs the number of units in it"));
            description
                .problems
                .push(problem.row(row).column(format!("{level}:quantity")).field(Field::Packaging));
        }
        for (position, quantity) in quantities.into_iter().enumerate() {
            let gtin = gtins.get(position).copied();
            description.product.packaging.push(Package::new(level.clone(), gtin, quantity));
        }
    }
}

/// Of several columns for one field, the Russian name and the front picture stand for it.
fn is_main(heading: &Heading) -> bool {
    match &heading.subject {
        Subject::Neutral(Field::Name) => {
            heading.language.as_ref().is_none_or(|it| *it == Language::Ru)
        }
        Subject::Image(view) => *view == ImageView::Front,
        _ => false,
    }
}

fn field_of(subject: &Subject) -> Option<Field> {
    match subject {
        Subject::Neutral(field) => Some(field.clone()),
        Subject::Package(..) => Some(Field::Packaging),
        Subject::Image(_) => Some(Field::Images),
        Subject::Property(_) | Subject::Remark => None,
    }
}

/// Puts one cell's `text` where it belongs. `types` is the cell that has its units or value types.
fn take(
    description: &mut Description,
    levels: &mut Levels,
    column: &Column,
    mut text: String,
    types: &str,
) -> Result<(), String> {
    let Heading { subject, language, .. } = &column.heading;
    let product = &mut description.product;
    if text.is_empty() {
        return Ok(());
    }
    if *language == Some(Language::Uz) {
        text = cells::uzbek_apostrophes(&text);
    }
    match subject {
        // The row's GTIN was read before. A word in its place asks for a new one.
        Subject::Neutral(Field::Gtin) if same(&text, "new") || same(&text, "новый") => {}
        Subject::Neutral(Field::Gtin) => agrees(Some(product.gtin), &cells::gtin(&text)?)?,
        Subject::Neutral(Field::Name) => {
            let earlier =
                product.names.insert(language.clone().unwrap_or(Language::Ru), text.clone());
            agrees(earlier, &text)?;
        }
        Subject::Neutral(Field::Brand)
            if language.as_ref().is_some_and(|it| *it != Language::Ru) =>
        {
            return Err("a brand is the same in every language; give it once, under brand".into());
        }
        Subject::Neutral(Field::Brand) => agrees(product.brand.replace(text.clone()), &text)?,
        Subject::Neutral(Field::Tnved) => {
            product.tnved = Some(longer(product.tnved.clone(), cells::tnved(&text)?)?)
        }
        Subject::Neutral(Field::Origin) => {
            for country in each(&text, cells::countries)?.concat() {
                if !product.origin.contains(&country) {
                    product.origin.push(country);
                }
            }
        }
        // The catalog has a free text of the same Russian name.
        Subject::Neutral(Field::Contents)
            if !column.title.is_ascii() && !cells::is_gtin_or_code(&text) =>
        {
            let key = PropertyKey::Named("Состав набора".to_owned());
            description.properties.push(property(key, column, &text, types)?);
        }
        Subject::Neutral(Field::Contents) => product.contents.extend(each(&text, set_item)?),
        Subject::Package(level, PackagePart::Gtin) => {
            levels.entry(level.clone()).or_default().0.extend(each(&text, cells::gtin)?)
        }
        Subject::Package(level, PackagePart::Quantity) => {
            levels.entry(level.clone()).or_default().1.extend(each(&text, cells::quantity)?);
        }
        Subject::Image(view) => {
            // Marketplaces separate pictures by semicolons.
            let urls = text.replace(";http", "|http").replace("; http", "|http");
            product
                .images
                .extend(each(&urls, |url| Ok(Image::new(view.clone(), image_url(url)?)))?);
        }
        Subject::Property(key) => {
            description.properties.push(property(key.clone(), column, &text, types)?)
        }
        Subject::Neutral(_) | Subject::Remark => {}
    }
    Ok(())
}

fn property(
    key: PropertyKey,
    column: &Column,
    text: &str,
    types: &str,
) -> Result<Property, String> {
    let texts = cells::values(text);
    let types = cells::values(types);
    if types.len() > 1 && types.len() != texts.len() {
        return Err(format!(
            "the cell of types has {}, and this one has {}",
            types.len(),
            texts.len()
        ));
    }
    let mut property = Property::new(key, []);
    property.column = Some(column.title.clone());
    for (position, text) in texts.into_iter().enumerate() {
        let mut value = AttributeValue::text(text);
        value.unit =
            types.get(position).or(types.first()).or(column.heading.unit.as_ref()).cloned();
        value.language.clone_from(&column.heading.language);
        property.values.push(value);
    }
    Ok(property)
}

fn each<T>(text: &str, read: impl Fn(&str) -> Result<T, String>) -> Result<Vec<T>, String> {
    cells::values(text).iter().map(|value| read(value)).collect()
}

/// Two columns may mean one field, as `gtin` and `Штрихкод` do.
fn agrees<T: PartialEq>(earlier: Option<T>, now: &T) -> Result<(), String> {
    match earlier {
        Some(earlier) if earlier != *now => Err(DISAGREES.into()),
        _ => Ok(()),
    }
}

/// One column may have the group, and another the whole code.
fn longer(earlier: Option<Tnved>, now: Tnved) -> Result<Tnved, String> {
    match earlier {
        Some(earlier) if earlier.as_str().starts_with(now.as_str()) => Ok(earlier),
        Some(earlier) if !now.as_str().starts_with(earlier.as_str()) => Err(DISAGREES.into()),
        _ => Ok(now),
    }
}

/// `GTIN x quantity`, or a GTIN alone for one.
fn set_item(text: &str) -> Result<SetItem, String> {
    let (gtin, quantity) = text.split_once(['x', 'X', 'х', 'Х', '×', '*']).unwrap_or((text, "1"));
    Ok(SetItem::new(cells::gtin(gtin.trim())?, cells::quantity(quantity.trim())?))
}

fn image_url(text: &str) -> Result<&str, String> {
    let scheme = text.split_once("://").map(|(scheme, _)| scheme.to_ascii_lowercase());
    match scheme.as_deref() {
        Some("http" | "https") => Ok(text),
        _ => Err(format!("\"{text}\" is no http(s) URL; the catalogs fetch pictures themselves")),
    }
}
