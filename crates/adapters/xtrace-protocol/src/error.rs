//! The one mapping from the service's three shapes of error to [`Error`].

use markirovka_core::{Error, ErrorKind, Field, Problem, Result};
use markirovka_http::{Effect, Operation, Reply};
use serde::Deserialize;

use crate::{Installation, wire::replies};

/// A 2xx reply that is longer than this is data, and is not searched for errors.
const LONGEST_ERROR_IN_SUCCESS: usize = 4096;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Global {
    global_errors: Vec<Fault>,
}

replies! {
    /// One error, in the older numbered form or the newer named one.
    struct Fault {
        error_code: Option<String>,
        error: Option<String>,
        json_path: Option<String>,
        #[serde(alias = "Code")]
        code: Option<String>,
        error_id: Option<String>,
        service: Option<String>,
        request_body_json_path: Option<String>,
        request_query_json_path: Option<String>,
        request_path_json_path: Option<String>,
        context: Option<Context>,
    }

    /// Its `Authorization` field echoes the token, and is never read.
    #[derive(Default)]
    struct Context {
        description: Option<String>,
        specific_error: Option<String>,
        exception: Option<String>,
        #[serde(rename = "_cause")]
        cause: Option<String>,
        parameter: Option<String>,
        value: Option<String>,
    }
}

impl Fault {
    fn code(&self) -> Option<&str> {
        self.error_code.as_deref().or(self.code.as_deref())
    }

    /// A gateway's JSON can have a `code` too, but none of the other fields.
    fn is_from_the_service(&self) -> bool {
        let marks = [&self.error_code, &self.error_id, &self.service];
        self.context.is_some() || marks.iter().any(|mark| mark.is_some())
    }

    /// The kind, where the code says more than the status: most refusals are HTTP 400.
    fn kind(&self, status: u16) -> Option<ErrorKind> {
        Some(match self.code()? {
            _ if matches!(status, 401 | 429 | 500..) => return None,
            "1" => ErrorKind::Unavailable,
            "100" | "invalid-token" | "user-incorrect-login-or-password" => ErrorKind::Unauthorized,
            _ if self.is_dead_token() => ErrorKind::Unauthorized,
            "201" | "access-denied" => ErrorKind::Forbidden,
            "301" | "306" | "725" | "entity-not-found" => ErrorKind::NotFound,
            "invalid-input-parameter" if self.is_missing_document() => ErrorKind::NotFound,
            "307" => ErrorKind::Conflict,
            _ => return None,
        })
    }

    fn is_dead_token(&self) -> bool {
        self.context.as_ref().is_some_and(|context| {
            context.cause.as_deref() == Some("inactive-token")
                || context.exception.as_ref().is_some_and(|text| text.contains("invalid_token"))
        })
    }

    /// The service tells of a document that it cannot find as if its id had been left out.
    fn is_missing_document(&self) -> bool {
        self.context.as_ref().is_some_and(|context| {
            context.cause.as_deref() == Some("missed-param")
                && context.parameter.as_deref() == Some("doc_id")
        })
    }

    fn parameter(&self) -> Option<&String> {
        // `jsonPath` sometimes only repeats the text.
        let json_path = self.json_path.as_ref().filter(|_| self.json_path != self.error);
        (self.request_body_json_path.as_ref())
            .or(self.request_query_json_path.as_ref())
            .or(self.request_path_json_path.as_ref())
            .or(self.context.as_ref().and_then(|context| context.parameter.as_ref()))
            .or(json_path)
    }

    fn message(&self) -> String {
        if self.is_missing_document() {
            return "there is no such document, or it is too new to be found".to_owned();
        }
        let Context { description, specific_error, exception, cause, value, .. } =
            self.context.clone().unwrap_or_default();
        let texts = [self.error.clone(), description, specific_error, exception, cause];
        let mut texts: Vec<_> = texts.into_iter().flatten().collect();
        texts.dedup();
        let mut message = if texts.is_empty() {
            self.code().unwrap_or_default().into()
        } else {
            texts.join(": ")
        };
        let details = [("value", &value), ("service", &self.service), ("error id", &self.error_id)];
        for (label, detail) in details {
            if let Some(detail) = detail {
                message.push_str(&format!(", {label} {detail}"));
            }
        }
        message
    }

    fn problem(&self) -> Option<Problem> {
        if self.is_missing_document() {
            return None;
        }
        let field = Field::Attribute(self.parameter()?.clone());
        Some(Problem::error("the service refused this parameter").field(field))
    }
}

fn faults(reply: &Reply) -> Option<Vec<Fault>> {
    let body = reply.body().trim_ascii_start();
    if reply.is_success() && body.len() > LONGEST_ERROR_IN_SUCCESS {
        return None;
    }
    match serde_json::from_slice::<Global>(body) {
        Ok(global) if body.starts_with(b"{") => Some(global.global_errors),
        // Replies about marking codes have a `code` too.
        _ if reply.is_success() => None,
        _ if body.starts_with(b"[") => serde_json::from_slice(body).ok(),
        _ => {
            serde_json::from_slice(body).ok().filter(Fault::is_from_the_service).map(|it| vec![it])
        }
    }
}

/// The error in `reply`, as told to a `technical` user or to a business user.
pub(crate) fn of_reply(
    installation: &Installation,
    reply: &Reply,
    technical: bool,
) -> Option<Error> {
    let mut faults = faults(reply).unwrap_or_default();
    faults.retain(|fault| fault.code().is_some());
    let first = faults.first();
    let operation = reply.operation();
    let mut messages: Vec<_> = match first {
        Some(_) => faults.iter().map(Fault::message).collect(),
        None if reply.status() == 403 => vec![reply.excerpt()],
        None => return None,
    };
    let kind = match first.and_then(|it| it.kind(reply.status())).unwrap_or(reply.error("").kind())
    {
        // The caller gets this error from its own request, and would read "not found" as its answer.
        ErrorKind::NotFound if operation.effect == Effect::Login => ErrorKind::Unauthorized,
        kind => kind,
    };
    if kind == ErrorKind::Forbidden
        && let Some(need) = (installation.needed_role)(operation, technical)
    {
        messages.push(need);
    }
    let problems = faults.iter().filter_map(Fault::problem);
    let error = Error::new(kind, messages.join("; ")).with_problems(problems);
    match first.and_then(Fault::code) {
        Some(code) => Some(error.with_code(code)),
        None => Some(error),
    }
}

/// Turns the service's own "not found" into `None`. A gateway's 404 stays an error.
pub fn found<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(error) if error.kind() == ErrorKind::NotFound && error.code().is_some() => Ok(None),
        other => other.map(Some),
    }
}

/// An error that is raised here and not by the service.
pub fn local(
    system: &'static str,
    operation: &Operation,
    kind: ErrorKind,
    message: impl Into<String>,
) -> Error {
    Error::new(kind, message).with_origin(system, operation.name)
}

/// Refuses a request before it is sent, unless `rule` holds.
pub fn require(system: &'static str, operation: &Operation, holds: bool, rule: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(local(system, operation, ErrorKind::Invalid, rule)) }
}

/// Refuses a request that has none of `what`, or more than `most`.
pub fn require_count(
    system: &'static str,
    operation: &Operation,
    what: &str,
    count: usize,
    most: usize,
) -> Result<()> {
    let kind = match count {
        0 => ErrorKind::Invalid,
        _ if count > most => ErrorKind::TooLarge,
        _ => return Ok(()),
    };
    Err(local(system, operation, kind, format!("it takes 1 to {most} {what}, not {count}")))
}
