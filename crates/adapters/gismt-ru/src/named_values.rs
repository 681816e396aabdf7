//! The user's further values, in the types that the manuals give their fields.

use std::{collections::BTreeMap, str::FromStr};

use chrono::NaiveDate;
use markirovka_core::{Error, NamedValues, Result};
use serde::{Serialize, de::IgnoredAny};

use crate::{
    api::{FieldValue, Fields},
    wire,
};

const INTEGERS: [&str; 7] = [
    "paymentType",
    "usedInProduction",
    "product_cost",
    "product_tax",
    "product_weight",
    "cost",
    "vat_value",
];
const DECIMALS: [&str; 3] = ["excise", "partial_quantity", "alco_content"];
const FLAGS: [&str; 3] = ["excisable", "paid", "withChild"];

/// The values that no field has taken yet.
pub(crate) struct Values(NamedValues);

impl Values {
    pub(crate) fn new(values: &NamedValues) -> Self {
        Self(values.clone())
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.0.get(name).is_some()
    }

    pub(crate) fn text(&mut self, name: &str) -> Option<String> {
        self.0.remove(name)
    }

    pub(crate) fn number(&mut self, name: &str) -> Result<Option<u32>> {
        self.text(name).map(|text| parse(name, &text, "a whole number")).transpose()
    }

    pub(crate) fn day(&mut self, name: &str) -> Result<Option<NaiveDate>> {
        self.text(name).map(|text| parse(name, &text, "a day, such as 2026-05-31")).transpose()
    }

    /// A fact that may be stated in its neutral place or under the operator's `name`.
    pub(crate) fn fact(&mut self, stated: Option<&str>, name: &str) -> Result<Option<String>> {
        let stated = stated.map(str::trim).filter(|text| !text.is_empty());
        match (stated, self.text(name)) {
            (Some(stated), Some(named)) if stated != named => Err(Error::invalid(format!(
                "{name} is given twice, as {stated} and as {named}; leave one out"
            ))),
            (stated, named) => Ok(named.or(stated.map(str::to_owned))),
        }
    }

    /// As [`fact`](Self::fact), for one that the document needs. `advice` says what to give.
    pub(crate) fn needed(
        &mut self,
        stated: Option<&str>,
        name: &str,
        advice: &str,
    ) -> Result<String> {
        self.fact(stated, name)?
            .ok_or_else(|| Error::invalid(format!("the document needs {advice}")))
    }

    /// Takes out those of `names` that are given.
    pub(crate) fn fields(&mut self, names: &[&str]) -> Result<Fields> {
        let mut fields = Fields::new();
        for &name in names {
            if let Some(text) = self.text(name) {
                fields.insert(name.to_owned(), typed(name, &text)?);
            }
        }
        Ok(fields)
    }

    /// All the rest, to stand beside the fields of `filled`. `NAME.KEY` is one key of an object.
    pub(crate) fn rest(self, filled: &impl Serialize) -> Result<Fields> {
        let mut fields = Fields::new();
        if self.0.is_empty() {
            return Ok(fields);
        }
        let taken: BTreeMap<String, IgnoredAny> =
            serde_json::from_slice(&wire::to_json(filled)?).map_err(wire::unwritable)?;
        for (path, text) in self.0.iter() {
            let (name, key) = match path.split_once('.') {
                Some((name, key)) => (name, Some(key)),
                None => (path, None),
            };
            if taken.contains_key(name) {
                return Err(already_filled(name));
            }
            let Some(key) = key else {
                fields.insert(name.to_owned(), typed(name, text)?);
                continue;
            };
            match fields.entry(name.to_owned()).or_insert(FieldValue::Object(BTreeMap::new())) {
                FieldValue::Object(object) => object.insert(key.to_owned(), text.to_owned()),
                _ => return Err(already_filled(name)),
            };
        }
        Ok(fields)
    }
}

pub(crate) fn already_filled(name: &str) -> Error {
    Error::invalid(format!("{name} is already filled in; leave it out of --with"))
}

pub(crate) fn typed(name: &str, text: &str) -> Result<FieldValue> {
    if INTEGERS.contains(&name) {
        return parse(name, text, "a whole number").map(FieldValue::Integer);
    }
    if FLAGS.contains(&name) {
        return parse(name, text, "true or false").map(FieldValue::Flag);
    }
    if DECIMALS.contains(&name) {
        // An acceptance's excise is a whole number, and must not gain a ".0".
        if let Ok(whole) = text.trim().parse() {
            return Ok(FieldValue::Integer(whole));
        }
        let number: f64 = parse(name, text, "a number")?;
        if !number.is_finite() {
            return Err(Error::invalid(format!("{name} must be a number, not {text}")));
        }
        return Ok(FieldValue::Decimal(number));
    }
    Ok(text.into())
}

fn parse<T: FromStr>(name: &str, text: &str, expected: &str) -> Result<T> {
    text.trim()
        .parse()
        .map_err(|_| Error::invalid(format!("{name} must be {expected}, not {text}")))
}
