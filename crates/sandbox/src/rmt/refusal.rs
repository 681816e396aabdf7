//! Errors in the service's shape.

use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::kit::{Request, Response};

pub(super) type Answer = Result<Response, Refusal>;

/// A field's name, and what is wrong with it.
pub(super) type Violation = (String, String);

pub(super) struct Refusal {
    status: u16,
    description: String,
    violations: Vec<Violation>,
}

impl Refusal {
    pub(super) fn new(status: u16, description: impl Into<String>) -> Self {
        Self { status, description: description.into(), violations: Vec::new() }
    }

    pub(super) fn of_field(field: &str, message: impl Into<String>) -> Self {
        let violations = vec![(field.to_owned(), message.into())];
        Self { violations, ..Self::new(400, "Incorrect input data") }
    }

    /// Refuses unless there are no `violations`.
    pub(super) fn unless_empty(violations: Vec<Violation>) -> Result<(), Self> {
        if violations.is_empty() {
            return Ok(());
        }
        Err(Self { violations, ..Self::new(400, "Incorrect input data") })
    }

    pub(super) fn to_json(&self) -> Value {
        let code = self.status;
        let description = &self.description;
        if self.violations.is_empty() {
            return json!({ "code": code, "description": description });
        }
        let violation =
            |(field, message): &Violation| json!({ "fieldName": field, "message": message });
        let violations: Vec<_> = self.violations.iter().map(violation).collect();
        json!({ "code": code, "description": description, "violations": violations })
    }

    pub(super) fn into_response(self) -> Response {
        Response::json(self.status, &self.to_json())
    }
}

pub(super) fn ok(body: &Value) -> Answer {
    Ok(Response::json(200, body))
}

pub(super) fn body<T: DeserializeOwned>(request: &Request) -> Result<T, Refusal> {
    if !request.header("content-type").is_some_and(|media| media.starts_with("application/json")) {
        return Err(Refusal::new(415, "Unsupported media type"));
    }
    request.json().map_err(|error| Refusal::new(400, format!("Malformed body: {error}")))
}

pub(super) fn required<'a>(request: &'a Request, name: &str) -> Result<&'a str, Refusal> {
    request.param(name).ok_or_else(|| Refusal::of_field(name, "must not be null"))
}

/// A query parameter that is `true` or `false`, and false if it is left out.
pub(super) fn flag(request: &Request, name: &str) -> Result<bool, Refusal> {
    let Some(text) = request.param(name) else { return Ok(false) };
    text.parse().map_err(|_| Refusal::of_field(name, "must be true or false"))
}
