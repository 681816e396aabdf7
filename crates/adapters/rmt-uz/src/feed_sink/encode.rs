//! A neutral product's values in the shapes that a template asks for.

use std::collections::BTreeMap;

use markirovka_core::{
    AttributeValue, Choice, Country, Field, Gtin, Language, Multiplicity, Problem, Product, Rule,
    text::count,
};

use super::{form::Form, rules::is_localized};
use crate::{
    api::{self, AttributeType, Translations},
    convert::{CATEGORY, PACKAGE_TYPE, Slot},
};

/// What a product says in one attribute.
pub(super) enum Filling {
    Nothing,
    Value {
        value: api::Value,
        unit: Option<String>,
    },
    /// Local paths.
    Files(Vec<String>),
}

/// An attribute of the template with its rule.
pub(super) struct Input<'a> {
    slot: Slot<'a>,
    rule: Rule,
}

/// An attribute of the template with what the product says in it.
pub(super) struct Filled<'a> {
    pub(super) slot: &'a Slot<'a>,
    pub(super) rule: &'a Rule,
    pub(super) filling: Filling,
}

impl Form {
    /// Each attribute of the template with its rule. Rules copy whole dictionaries, so make these
    /// once for all the products that share a form.
    pub(super) fn inputs(&self) -> Vec<Input<'_>> {
        self.slots().into_iter().map(|slot| Input { rule: self.rule(&slot), slot }).collect()
    }

    /// The form's `inputs` filled from `product`, or the problems that prevent it.
    pub(super) fn fill<'a>(
        &self,
        inputs: &'a [Input<'a>],
        product: &Product,
    ) -> Result<Vec<Filled<'a>>, Vec<Problem>> {
        let mut filled = Vec::new();
        let mut problems = self.unknown_attributes(product);
        for Input { slot, rule } in inputs {
            match self.given(slot, product).and_then(|given| self.filling(slot, rule, given)) {
                Ok(filling) => filled.push(Filled { slot, rule, filling }),
                Err(cause) => problems.push(Problem::error(cause).field(slot.field.clone())),
            }
        }
        if problems.is_empty() { Ok(filled) } else { Err(problems) }
    }

    fn unknown_attributes(&self, product: &Product) -> Vec<Problem> {
        let is_known = |id: &str| {
            [CATEGORY.id, PACKAGE_TYPE.id].contains(&id)
                || self.template.attributes().any(|attribute| attribute.code == id)
        };
        let unknown = product.attributes.iter().filter(|a| a.package.is_none() && !is_known(&a.id));
        let problem = Problem::error("the category has no such attribute");
        unknown
            .map(|attribute| problem.clone().field(Field::Attribute(attribute.id.clone())))
            .collect()
    }

    fn given(&self, slot: &Slot<'_>, product: &Product) -> Result<Vec<AttributeValue>, String> {
        let localized = slot.attribute.kind().is_some_and(is_localized);
        let template = &self.template;
        let in_all_languages = |text: String| match template.required_languages.as_slice() {
            languages @ [_, ..] if localized => {
                languages.iter().map(|l| AttributeValue::text(&text).language(l.clone())).collect()
            }
            _ => vec![AttributeValue::text(text)],
        };
        let mut values: Vec<_> = match slot.field {
            Field::Name => (product.names.iter())
                .map(|(language, name)| AttributeValue::text(name).language(language.clone()))
                .collect(),
            Field::Brand => product.brand.clone().map(in_all_languages).unwrap_or_default(),
            Field::Origin => {
                let texts = product.origin.iter().map(|country| self.country(slot, country));
                let texts: Vec<_> = texts.collect::<Result<_, _>>()?;
                texts.into_iter().flat_map(in_all_languages).collect()
            }
            _ => Vec::new(),
        };
        if values.is_empty()
            && let Some(attribute) = product.attribute(&slot.attribute.code)
        {
            values.clone_from(&attribute.values);
        }
        // A product is described once for all countries, so it has languages that RMT does not.
        let kept = |language: &Language| {
            *language == Language::Ru || (localized && template.system_languages.contains(language))
        };
        values.retain(|value| value.language.as_ref().is_none_or(kept));
        Ok(values)
    }

    /// The dictionary's code of `country`, or where there is no dictionary its Russian name.
    fn country(&self, slot: &Slot<'_>, country: &Country) -> Result<String, String> {
        let entries = self.dictionaries.of(slot.attribute);
        if entries.choices.is_empty() {
            let by_code = matches!(
                slot.attribute.kind(),
                Some(AttributeType::Enum | AttributeType::EnumList)
            );
            return Ok(if by_code { country.as_str() } else { country.russian_name() }.to_owned());
        }
        match entries.code_of_country(*country) {
            Some(code) => Ok(code.to_owned()),
            None => Err(format!("RMT does not list the country {country}")),
        }
    }

    fn filling(
        &self,
        slot: &Slot<'_>,
        rule: &Rule,
        given: Vec<AttributeValue>,
    ) -> Result<Filling, String> {
        let Some(first) = given.first() else { return Ok(Filling::Nothing) };
        let kind = slot.attribute.kind().unwrap_or(&AttributeType::String);
        if rule.multiplicity == Multiplicity::One && !is_localized(kind) && given.len() > 1 {
            return Err(format!("it takes one value, not {}", given.len()));
        }
        let choices = &self.dictionaries.of(slot.attribute).choices;
        let text = first.value.to_string();
        let texts = given.iter().map(|value| value.value.to_string());
        let value = match kind {
            AttributeType::FileList => return Ok(Filling::Files(texts.collect())),
            AttributeType::Array | AttributeType::EnumList => {
                api::Value::List(texts.map(|text| code(choices, text)).collect::<Result<_, _>>()?)
            }
            AttributeType::StringLocalized => match <[_; 1]>::try_from(translated(&given)?) {
                Ok([texts]) => api::Value::Localized(texts),
                Err(_) => return Err("it takes one value in each language".to_owned()),
            },
            AttributeType::LocalizedList => api::Value::LocalizedList(translated(&given)?),
            AttributeType::Integer | AttributeType::Double => {
                let whole = *kind == AttributeType::Integer;
                let number =
                    text.parse::<rust_decimal::Decimal>().ok().filter(|n| !whole || n.is_integer());
                let expected = if whole { "a whole number" } else { "a number" };
                api::Value::Number(number.ok_or_else(|| format!("\"{text}\" is not {expected}"))?)
            }
            AttributeType::Boolean => api::Value::Boolean(
                text.parse().map_err(|_| format!("\"{text}\" is not yes or no"))?,
            ),
            AttributeType::Date => {
                api::Value::Date(text.parse().map_err(|_| format!("\"{text}\" is not a date"))?)
            }
            AttributeType::InnerGtin => {
                api::Value::Text(text.parse::<Gtin>().map_err(|e| e.to_string())?.to_string())
            }
            _ => api::Value::Text(code(choices, text)?),
        };
        Ok(Filling::Value { value, unit: unit(&rule.units, &given)? })
    }
}

/// The code of the dictionary entry that `text` means. With no dictionary, any text is accepted.
fn code(choices: &[Choice], text: String) -> Result<String, String> {
    match Choice::find(choices, &text) {
        Some(choice) => Ok(choice.code.clone()),
        None if choices.is_empty() => Ok(text),
        None => Err(format!("\"{text}\" is not in the dictionary")),
    }
}

/// A card holds one unit for all values of an attribute.
fn unit(units: &[Choice], given: &[AttributeValue]) -> Result<Option<String>, String> {
    let mut chosen = None;
    for name in given.iter().flat_map(|value| &value.unit) {
        let unit = Choice::find(units, name).ok_or_else(|| format!("it has no unit \"{name}\""))?;
        if chosen.replace(&unit.code).is_some_and(|earlier| *earlier != unit.code) {
            return Err("all its values must have the same unit".to_owned());
        }
    }
    Ok(chosen.cloned())
}

/// Pairs the first value of each language, then the second, and so on.
fn translated(given: &[AttributeValue]) -> Result<Vec<Translations>, String> {
    let mut by_language = BTreeMap::<_, Vec<_>>::new();
    for value in given {
        let language = value.language.clone().unwrap_or(Language::Ru);
        by_language.entry(language).or_default().push(value.value.to_string());
    }
    let most = by_language.values().map(Vec::len).max().unwrap_or_default();
    let mut items = vec![Translations::new(); most];
    for (language, texts) in by_language {
        if texts.len() != most {
            let values = count(most, "value", "values");
            return Err(format!("it has {values}, but {} in {language}", texts.len()));
        }
        for (item, text) in items.iter_mut().zip(texts) {
            item.insert(language.clone(), text);
        }
    }
    Ok(items)
}
