//! The further values of an order, a report or a statement.

use std::str::FromStr;

use markirovka_core::{Error, ErrorKind, NamedValues, Result};
use markirovka_http::Operation;
use serde_json::Value;

use crate::error::local;

/// The values for one request. Those that the manual types are taken out, and the rest is text.
#[derive(Debug)]
pub struct Extras {
    system: &'static str,
    operation: Operation,
    rest: NamedValues,
}

impl Extras {
    /// Refuses a value for one of the fields that the adapter `fills` itself.
    pub fn new(
        system: &'static str,
        operation: Operation,
        values: &NamedValues,
        fills: &[&str],
    ) -> Result<Self> {
        let is_filled = |name: &&str| fills.iter().any(|field| field.eq_ignore_ascii_case(name));
        let extras = Self { system, operation, rest: values.clone() };
        match values.names().find(is_filled) {
            Some(name) => Err(extras.invalid(format!(
                "{name} is filled in by the client, so leave it out of the further values (--with)"
            ))),
            None => Ok(extras),
        }
    }

    /// Takes the value of `name` out.
    pub fn text(&mut self, name: &str) -> Option<String> {
        self.rest.remove(name)
    }

    /// The value of `name`, which must be what `expected` describes.
    pub fn parsed<T: FromStr>(&mut self, name: &str, expected: &str) -> Result<Option<T>> {
        let Some(text) = self.text(name) else { return Ok(None) };
        match text.trim().parse().or_else(|_| text.trim().to_ascii_lowercase().parse()) {
            Ok(value) => Ok(Some(value)),
            Err(_) => Err(self.invalid(format!("{name} must be {expected}, not \"{text}\""))),
        }
    }

    /// Takes out the value of `name`, which must be `true` or `false`.
    pub fn flag(&mut self, name: &str) -> Result<Option<bool>> {
        self.parsed(name, "true or false")
    }

    /// A refusal of this request.
    pub fn invalid(&self, message: impl Into<String>) -> Error {
        local(self.system, &self.operation, ErrorKind::Invalid, message)
    }

    /// The values that were not taken out.
    pub fn rest(self) -> NamedValues {
        self.rest
    }
}

/// `body` with each of `texts` as a field of its own.
pub fn with_texts(mut body: Value, texts: &NamedValues) -> Value {
    if let Some(fields) = body.as_object_mut() {
        for (name, text) in texts.iter() {
            fields.entry(name).or_insert(text.into());
        }
    }
    body
}
