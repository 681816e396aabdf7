use std::collections::BTreeMap;

use markirovka_core::{
    AttributeValue, Description, Descriptions, Field, Gtin, Image, Language, Package, PackageLevel,
    Problem, Property, SetItem,
};

use super::{Row, Sheet, cells};
use crate::heading::{Heading, PackagePart, Subject};

struct Column {
    /// As it was typed.
    title: String,
    heading: Heading,
}

/// The GTINs and the quantities of each level, which stand in columns of their own.
type Levels = BTreeMap<PackageLevel, (Vec<Gtin>, Vec<u32>)>;

impl Sheet {
    /// The products that the rows describe. A faulty row does not stop the others: it carries its
    /// problems, or is among [`Descriptions::problems`] if it has no usable GTIN.
    pub fn products(&self) -> Descriptions {
        let column = |title: &String| {
            let title = cells::clean(title);
            Column { heading: Heading::parse(&title), title }
        };
        let columns: Vec<_> = self.header.cells.iter().map(column).collect();
        let mut described = Descriptions::default();
        let gtin = match self.column("gtin (Штрихкод)", super::is_gtin) {
            Ok(gtin) => gtin,
            Err(error) => {
                described.problems.push(Problem::error(error.message()));
                return described;
            }
        };
        for (place, _) in columns.iter().enumerate().filter(|(_, column)| column.title.is_empty()) {
            let used = self.rows.iter().find(|row| !row.cell(place).trim().is_empty());
            let warning = |row: &Row| {
                Problem::warning(format!("column {} has no heading, so it is left out", place + 1))
                    .row(row.number)
            };
            described.problems.extend(used.map(warning));
        }
        // A long list may repeat its header on every printed page.
        for row in self.rows.iter().filter(|row| row.cells != self.header.cells) {
            match cells::clean(row.cell(gtin)).as_str() {
                "" => Err("the GTIN is missing".to_owned()),
                text => cells::gtin(text),
            }
            .map(|gtin| described.items.push(self.describe(row, gtin, &columns)))
            .unwrap_or_else(|cause| {
                described.problems.push(self.problem(row, gtin, cause).field(Field::Gtin))
            });
        }
        described
    }

    fn describe(&self, row: &Row, gtin: Gtin, columns: &[Column]) -> Description {
        let mut description = Description::new(gtin);
        (description.row, description.folder) = (Some(row.number), self.folder.clone());
        description.problems.extend(self.overflow(row));
        let mut levels = Levels::new();
        for (place, column) in
            columns.iter().enumerate().filter(|(_, column)| !column.title.is_empty())
        {
            let field = field_of(&column.heading.subject);
            if let Some(field) = &field {
                description.columns.entry(field.clone()).or_insert_with(|| column.title.clone());
            }
            let mut text = cells::clean(row.cell(place));
            if text.is_empty() || column.heading.subject == Subject::Remark {
                continue;
            }
            if column.heading.language == Some(Language::Uz) {
                text = cells::uzbek_apostrophes(&text);
            }
            let damage = cells::damage(&text, self.in_code_page).map_or(Ok(()), Err);
            if let Err(cause) = damage.and(take(&mut description, &mut levels, column, text)) {
                let mut problem = self.problem(row, place, cause);
                problem.field = field;
                description.problems.push(problem);
            }
        }
        for (level, (gtins, quantities)) in levels {
            if quantities.len() < gtins.len()
                && !description.problems.iter().any(|p| p.field == Some(Field::Packaging))
            {
                let problem =
                    Problem::error(format!("each {level} needs the number of units in it"));
                description.problems.push(
                    problem
                        .row(row.number)
                        .column(format!("{level}:quantity"))
                        .field(Field::Packaging),
                );
            }
            let gtins = gtins.into_iter().map(Some).chain(std::iter::repeat(None));
            let packages = gtins
                .zip(quantities)
                .map(|(gtin, quantity)| Package::new(level.clone(), gtin, quantity));
            description.product.packaging.extend(packages);
        }
        description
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

/// Puts one cell's `text` where it belongs.
fn take(
    description: &mut Description,
    levels: &mut Levels,
    column: &Column,
    text: String,
) -> Result<(), String> {
    fn each<T>(text: &str, read: impl Fn(&str) -> Result<T, String>) -> Result<Vec<T>, String> {
        cells::values(text).iter().map(|value| read(value)).collect()
    }
    /// Two columns may mean one field, as `gtin` and `Штрихкод` do.
    fn agrees<T: PartialEq>(earlier: Option<T>, now: &T) -> Result<(), String> {
        earlier
            .is_none_or(|earlier| earlier == *now)
            .then_some(())
            .ok_or("another column gives a different value".into())
    }
    let (Heading { subject, language, unit }, product) =
        (&column.heading, &mut description.product);
    match subject {
        Subject::Neutral(Field::Gtin) => agrees(Some(product.gtin), &cells::gtin(&text)?)?,
        Subject::Neutral(Field::Name) => {
            agrees(
                product.names.insert(language.clone().unwrap_or(Language::Ru), text.clone()),
                &text,
            )?;
        }
        Subject::Neutral(Field::Brand)
            if language.as_ref().is_some_and(|language| *language != Language::Ru) =>
        {
            return Err("a brand is the same in every language; give it once, under brand".into());
        }
        Subject::Neutral(Field::Brand) => agrees(product.brand.replace(text.clone()), &text)?,
        Subject::Neutral(Field::Tnved) => {
            let tnved = cells::tnved(&text)?;
            agrees(product.tnved.replace(tnved.clone()), &tnved)?;
        }
        Subject::Neutral(Field::Origin) => {
            for country in each(&text, |name| name.parse().map_err(|error| format!("{error}")))? {
                product.origin.extend((!product.origin.contains(&country)).then_some(country));
            }
        }
        Subject::Neutral(Field::Contents) => product.contents.extend(each(&text, set_item)?),
        Subject::Package(level, PackagePart::Gtin) => {
            levels.entry(level.clone()).or_default().0.extend(each(&text, cells::gtin)?)
        }
        Subject::Package(level, PackagePart::Quantity) => {
            levels.entry(level.clone()).or_default().1.extend(each(&text, cells::quantity)?);
        }
        Subject::Image(view) => product
            .images
            .extend(each(&text, |url| image_url(url).map(|url| Image::new(view.clone(), url)))?),
        Subject::Property(key) => {
            let value = |text| {
                let mut value = AttributeValue::text(text);
                (value.unit, value.language) = (unit.clone(), language.clone());
                value
            };
            let mut property =
                Property::new(key.clone(), cells::values(&text).into_iter().map(value));
            property.column = Some(column.title.clone());
            description.properties.push(property);
        }
        Subject::Neutral(_) | Subject::Remark => {}
    }
    Ok(())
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
