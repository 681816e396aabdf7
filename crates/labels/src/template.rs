//! Text with names in braces, such as `Размер: {size}`.

use markirovka_core::{Error, Result};

use crate::{Fields, Item, font, item::Mark};

/// The digits that a barcode keeps room for, where it shows the running number.
const NUMBER_DIGITS: usize = 7;

#[derive(Debug, Clone, PartialEq, Eq)]
enum Part {
    Text(String),
    /// A product's value, still to be filled in.
    Field(String),
    OfItem(ItemField),
}

/// What differs from label to label.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ItemField {
    Serial,
    Code,
    Number,
    Sscc,
    Quantity,
}

/// Its lines, each in parts.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Template(Vec<Vec<Part>>);

impl Template {
    /// `{{` and `}}` are the braces themselves.
    pub(crate) fn parse(text: &str) -> Result<Self> {
        text.lines().map(parse_line).collect::<Result<_>>().map(Self)
    }

    /// Fills in the product's values, and adds the names that it lacks to `missing`. A line is dropped
    /// if it has such names and all of them are missing.
    pub(crate) fn fill(&self, fields: &Fields, missing: &mut Vec<String>) -> Self {
        let mut lines = Vec::new();
        for line in &self.0 {
            let mut has_names = false;
            let mut has_values = false;
            let mut filled = Vec::new();
            for part in line {
                match part {
                    Part::Field(name) => {
                        let value = fields.get(name);
                        has_names = true;
                        has_values |= value.is_some();
                        match value {
                            Some(value) => filled.push(Part::Text(value.to_owned())),
                            None => missing.push(name.clone()),
                        }
                    }
                    other => {
                        has_values |= matches!(other, Part::OfItem(_));
                        filled.push(other.clone());
                    }
                }
            }
            if has_values || !has_names {
                lines.push(filled);
            }
        }
        Self(lines)
    }

    /// Fails on a letter that the font lacks, and says whose text has it.
    pub(crate) fn check_letters(&self, fields: &Fields) -> Result<()> {
        for part in self.0.iter().flatten() {
            let (text, place) = match part {
                Part::Text(text) => (text.as_str(), "the design's text".to_owned()),
                Part::Field(name) => {
                    (fields.get(name).unwrap_or_default(), format!("{{{name}}} of {}", fields.gtin))
                }
                Part::OfItem(_) => continue,
            };
            for word in text.split_whitespace() {
                font::shape(word).map_err(|error| error.context(&place))?;
            }
        }
        Ok(())
    }

    pub(crate) fn uses(&self, is_meant: impl Fn(ItemField) -> bool) -> bool {
        self.0.iter().flatten().any(|part| matches!(part, Part::OfItem(field) if is_meant(*field)))
    }

    /// Whether it differs from label to label.
    pub(crate) fn varies(&self) -> bool {
        self.uses(|_| true)
    }

    /// Whether it shows anything of the product but its GTIN.
    pub(crate) fn needs_product(&self) -> bool {
        self.0.iter().flatten().any(|part| matches!(part, Part::Field(name) if name != "gtin"))
    }

    pub(crate) fn text(&self, item: Option<&Item>) -> String {
        self.text_with(|field| item.map(|item| value(field, item)).unwrap_or_default())
    }

    /// The text that takes the most bars, among labels like that of `item`. Digits go two to a bar
    /// pattern, so whatever may differ is replaced by letters.
    pub(crate) fn widest(&self, item: &Item) -> String {
        self.text_with(|field| {
            let text = value(field, item);
            let length = text.len();
            let same = match (field, item.code()) {
                (ItemField::Number, _) => return "x".repeat(length.max(NUMBER_DIGITS)),
                (ItemField::Code, Some(code)) => length.saturating_sub(code.serial().len()),
                (ItemField::Code | ItemField::Sscc, _) => length,
                (ItemField::Serial | ItemField::Quantity, _) => 0,
            };
            format!("{text:x<length$.same$}")
        })
    }

    fn text_with(&self, value_of: impl Fn(ItemField) -> String) -> String {
        let mut text = String::new();
        for line in &self.0 {
            if !text.is_empty() {
                text.push('\n');
            }
            for part in line {
                match part {
                    Part::Text(part) => text.push_str(part),
                    Part::OfItem(field) => text.push_str(&value_of(*field)),
                    Part::Field(_) => {}
                }
            }
        }
        text
    }
}

fn value(field: ItemField, item: &Item) -> String {
    let printable = |text: &str| text.replace(|c: char| !c.is_ascii_graphic(), "?");
    match (field, &item.mark) {
        (ItemField::Number, _) => item.number.to_string(),
        (ItemField::Serial, Mark::Unit(code)) => printable(code.serial()),
        (ItemField::Code, Mark::Unit(code)) => printable(code.identification().as_str()),
        (ItemField::Quantity, Mark::Unit(_)) => "1".to_owned(),
        (ItemField::Sscc | ItemField::Code, Mark::Box { sscc, .. }) => sscc.to_string(),
        (ItemField::Quantity, Mark::Box { quantity, .. }) => quantity.to_string(),
        (ItemField::Sscc, Mark::Unit(_)) | (ItemField::Serial, Mark::Box { .. }) => String::new(),
    }
}

fn parse_line(line: &str) -> Result<Vec<Part>> {
    let mut parts = Vec::new();
    let mut rest = line;
    while let Some((before, after)) = rest.split_once('{') {
        parts.push(Part::Text(before.replace("}}", "}")));
        if let Some(after) = after.strip_prefix('{') {
            parts.push(Part::Text("{".to_owned()));
            rest = after;
            continue;
        }
        let unclosed = || {
            Error::invalid(format!(
                "\"{line}\" has a {{ that is never closed; write {{{{ for the sign itself"
            ))
        };
        let (name, after) = after.split_once('}').ok_or_else(unclosed)?;
        parts.push(match name.trim() {
            "serial" => Part::OfItem(ItemField::Serial),
            "code" => Part::OfItem(ItemField::Code),
            "number" => Part::OfItem(ItemField::Number),
            "sscc" => Part::OfItem(ItemField::Sscc),
            "quantity" => Part::OfItem(ItemField::Quantity),
            name => Part::Field(name.to_owned()),
        });
        rest = after;
    }
    parts.push(Part::Text(rest.replace("}}", "}")));
    Ok(parts)
}
