//! Reading a request's parameters, and the service's three shapes of refusal.

use std::{fmt::Display, str::FromStr, time::Duration};

use base64::prelude::{BASE64_STANDARD, Engine};
use chrono::{DateTime, SecondsFormat, TimeDelta, Utc};
use markirovka_core::SignatureKind;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::kit::{Context, Request, Response};

pub(crate) type Answer = Result<Response, Refusal>;

pub(crate) fn ok(body: Value) -> Answer {
    Ok(Response::json(200, &body))
}

pub(crate) fn json_text(body: String) -> Answer {
    Ok(Response::bytes(200, "application/json", body))
}

pub(crate) fn file(content_type: &str, body: &[u8]) -> Answer {
    Ok(Response::bytes(200, content_type, body))
}

pub(crate) fn empty() -> Answer {
    Ok(Response::empty(200))
}

pub(crate) fn redirect(location: &str) -> Answer {
    Ok(Response::empty(307).header("location", location))
}

pub(crate) fn stamp(time: DateTime<Utc>) -> String {
    time.to_rfc3339_opts(SecondsFormat::Micros, true)
}

/// A reply that says no. Orders and utilisation use numbered errors, and the rest named ones.
pub(crate) struct Refusal(pub Response);

impl Refusal {
    fn global(status: u16, error: Value) -> Self {
        Self(Response::json(status, &json!({ "globalErrors": [error] })))
    }

    pub(crate) fn numbered(code: u32, text: impl Display) -> Self {
        Self::global(400, json!({ "errorCode": code, "error": text.to_string() }))
    }

    pub(crate) fn no_permission() -> Self {
        Self::numbered(201, "The user may not do this")
    }

    pub(crate) fn value(name: &str, value: impl Display) -> Self {
        Self::numbered(602, format_args!("Incorrect value [{value}] of input parameter [{name}]"))
    }

    pub(crate) fn format(name: &str) -> Self {
        Self::global(400, json!({ "errorCode": 603, "error": "Invalid format", "jsonPath": name }))
    }

    fn named(code: &str, context: Value) -> Value {
        json!({ "code": code, "errorId": "0", "service": "sandbox", "context": context })
    }

    pub(crate) fn parameter(name: &str, value: impl Display) -> Self {
        let context = json!({ "parameter": name, "value": value.to_string() });
        Self(Response::json(400, &Self::named("invalid-input-parameter", context)))
    }

    /// A named error with nothing but its code.
    pub(crate) fn bare(code: &str) -> Self {
        Self(Response::json(400, &json!([{ "code": code }])))
    }

    pub(crate) fn missing(name: &str) -> Self {
        let context = json!({ "_cause": "missed-param", "parameter": name });
        Self(Response::json(400, &Self::named("missing-request-parameter", context)))
    }

    /// A document that is unknown, or too new to be found, is told as a missing parameter.
    pub(crate) fn no_document() -> Self {
        let context = json!({ "_cause": "missed-param", "parameter": "doc_id" });
        Self(Response::json(400, &Self::named("invalid-input-parameter", context)))
    }

    pub(crate) fn reference(name: &str, id: &str) -> Self {
        let context = json!({ "parameter": name, "value": id });
        Self(Response::json(422, &Self::named("invalid-document-reference", context)))
    }

    pub(crate) fn absent(status: u16, exception: &str) -> Self {
        let context = json!({ "description": exception });
        Self(Response::json(status, &[Self::named("entity-not-found", context)]))
    }

    /// The newer methods echo the credential that they refuse.
    pub(crate) fn unauthorized(request: &Request) -> Self {
        if request.path.starts_with("/api/") {
            return Self::global(401, json!({ "errorCode": 201, "error": "Not authorised" }));
        }
        let context = json!({ "Authorization": request.header("authorization") });
        Self(Response::json(401, &[Self::named("invalid-token", context)]))
    }
}

/// A span of time that includes both its ends.
pub(crate) struct Period {
    pub from: Option<DateTime<Utc>>,
    pub to: Option<DateTime<Utc>>,
}

impl Period {
    pub(crate) fn holds(&self, time: DateTime<Utc>) -> bool {
        self.from.is_none_or(|from| from <= time) && self.to.is_none_or(|to| time <= to)
    }
}

/// One request, with the time of its arrival.
pub(crate) struct Call<'a> {
    pub request: &'a Request,
    pub now: DateTime<Utc>,
    context: &'a Context,
}

impl<'a> Call<'a> {
    pub(crate) fn new(request: &'a Request, context: &'a Context, behind: Duration) -> Self {
        let behind = TimeDelta::from_std(behind).unwrap_or_default();
        let now = context.now.checked_sub_signed(behind).unwrap_or(context.now);
        Self { request, now, context }
    }

    pub(crate) fn after(&self, delay: Duration) -> DateTime<Utc> {
        let later = TimeDelta::from_std(delay).ok().and_then(|by| self.now.checked_add_signed(by));
        later.unwrap_or(DateTime::<Utc>::MAX_UTC)
    }

    fn malformed(&self, name: &str, value: impl Display) -> Refusal {
        if self.request.path.starts_with("/api/") {
            Refusal::value(name, value)
        } else {
            Refusal::parameter(name, value)
        }
    }

    pub(crate) fn query(&self, name: &str) -> Option<&'a str> {
        self.request.param(name)
    }

    pub(crate) fn required(&self, name: &str) -> Result<&'a str, Refusal> {
        self.query(name).ok_or_else(|| Refusal::format(name))
    }

    pub(crate) fn parsed<T: FromStr>(&self, name: &str) -> Result<Option<T>, Refusal> {
        let parse = |text: &str| text.parse().map_err(|_| self.malformed(name, text));
        self.query(name).map(parse).transpose()
    }

    /// The dictionary values of a parameter that is repeated or holds commas.
    pub(crate) fn terms<T: DeserializeOwned>(&self, name: &str) -> Result<Vec<T>, Refusal> {
        let words = self.request.params(name).into_iter().flat_map(|value| value.split(','));
        let read =
            |word| serde_json::from_value(json!(word)).map_err(|_| self.malformed(name, word));
        words.map(read).collect()
    }

    pub(crate) fn term<T: DeserializeOwned>(&self, name: &str) -> Result<Option<T>, Refusal> {
        Ok(self.terms(name)?.into_iter().next())
    }

    pub(crate) fn limit(&self, default: usize) -> Result<usize, Refusal> {
        match self.parsed("limit")? {
            Some(0) => Err(self.malformed("limit", 0)),
            limit => Ok(limit.unwrap_or(default)),
        }
    }

    pub(crate) fn period(&self, from: &str, to: &str) -> Result<Period, Refusal> {
        match (self.parsed(from)?, self.parsed(to)?) {
            (Some(start), Some(end)) if end < start => Err(self.malformed(to, end)),
            (from, to) => Ok(Period { from, to }),
        }
    }

    pub(crate) fn json<T: DeserializeOwned>(&self) -> Result<T, Refusal> {
        self.request.json().map_err(|error| self.malformed("body", error))
    }

    pub(crate) fn text(&self) -> String {
        String::from_utf8_lossy(&self.request.body).into_owned()
    }

    /// Whether `signature`, in base64, is a detached one of `document`.
    pub(crate) fn signs(&self, signature: &str, document: &[u8]) -> bool {
        let signature = BASE64_STANDARD.decode(signature);
        signature.is_ok_and(|it| self.context.verify(SignatureKind::Detached, document, &it))
    }
}
