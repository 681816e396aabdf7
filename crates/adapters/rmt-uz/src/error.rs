//! RMT's errors as the neutral error and its problems.

use markirovka_core::{Error, ErrorKind, Field, Problem, Result};
use markirovka_http::{Pipeline, Reply, lenient};
use serde::Deserialize;

use crate::blame::Blame;

const RETIREMENT_HINT: &str = "RMT cannot be reached and is probably retired; the alternative is \
    ASL BELGISI's marking cabinet (xTrace), which takes cards by hand only";

/// Why the service turned something down.
#[derive(Debug, Clone, Default, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct Refusal {
    /// The error's code, usually an HTTP status.
    #[serde(default, deserialize_with = "lenient::option")]
    pub code: Option<String>,
    /// The cause in general.
    #[serde(default, alias = "message", deserialize_with = "lenient::option")]
    pub description: Option<String>,
    /// The faults of single fields.
    #[serde(default, deserialize_with = "lenient::or_default")]
    pub violations: Vec<Violation>,
}

/// The fault of one parameter or attribute.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct Violation {
    /// The parameter, or the attribute's code.
    #[serde(default, rename = "fieldName", deserialize_with = "lenient::option")]
    pub field_name: Option<String>,
    /// What is wrong with it.
    #[serde(default, deserialize_with = "lenient::option")]
    pub message: Option<String>,
}

impl Refusal {
    /// Removes the secrets that the service may have echoed.
    pub(crate) fn scrub(&mut self, pipeline: &Pipeline) {
        let scrub = |text: &mut Option<String>| {
            if let Some(text) = text {
                *text = pipeline.scrub(text);
            }
        };
        scrub(&mut self.code);
        scrub(&mut self.description);
        for violation in &mut self.violations {
            scrub(&mut violation.field_name);
            scrub(&mut violation.message);
        }
    }
}

/// The error of a reply in RMT's own shape.
pub(crate) fn of_reply(reply: &Reply) -> Option<Error> {
    if reply.status() < 400 {
        return None;
    }
    // Such a page is a gateway's, and says nothing of the card or dictionary that was asked for.
    if matches!(reply.status(), 404 | 410) && is_page(reply) {
        let message = format!("a web page answered in place of RMT: {}", reply.excerpt());
        return Some(Error::new(ErrorKind::Decode, message));
    }
    let Refusal { code, description, violations } = reply.json().ok()?;
    if description.is_none() && violations.is_empty() {
        return None;
    }
    let message = description.unwrap_or_else(|| "the request was refused".to_owned());
    let mut error = reply.error(message).with_problems(violations.iter().map(problem));
    if let Some(code) = code {
        error = error.with_code(code);
    }
    Some(error)
}

/// Adds the hint if nothing answered, or only a gateway did.
pub(crate) fn hint_if_unreachable(error: Error) -> Error {
    let is_unreachable = match error.status() {
        None => matches!(error.kind(), ErrorKind::Transport | ErrorKind::Timeout),
        Some(404) => error.kind() == ErrorKind::Decode || is_of_login(&error),
        Some(status) => matches!(status, 300..=399 | 410 | 502..=504),
    };
    if is_unreachable { with_retirement_hint(error) } else { error }
}

/// A write that may have happened gets no hint: its card must not be made by hand as well.
pub(crate) fn with_retirement_hint(error: Error) -> Error {
    if error.kind() == ErrorKind::OutcomeUnknown { error } else { error.context(RETIREMENT_HINT) }
}

/// Whether the reply is a web page, which RMT itself never sends.
pub(crate) fn is_page(reply: &Reply) -> bool {
    let starts = |text: &[u8], start: &str| {
        text.get(..start.len()).is_some_and(|text| text.eq_ignore_ascii_case(start.as_bytes()))
    };
    let body = reply.body().trim_ascii_start();
    reply.header("content-type").is_some_and(|media| starts(media.as_bytes(), "text/html"))
        || starts(body, "<html")
        || starts(body, "<!doctype html")
}

/// A reply that decodes but lacks what was asked for. For a write, the outcome is then unknown.
pub(crate) fn missing_in_reply(reply: &Reply, what: &str) -> Error {
    reply.fault(Error::new(ErrorKind::Decode, format!("the reply holds no {what}")))
}

/// The results of a write that answers item by item.
pub(crate) fn results<T: serde::de::DeserializeOwned>(reply: &Reply) -> Result<Vec<T>> {
    let results: Vec<T> = reply.json()?;
    if results.is_empty() { Err(missing_in_reply(reply, "results")) } else { Ok(results) }
}

/// Whether the service turned down what was sent, as opposed to the login or the account.
pub(crate) fn is_refusal(error: &Error) -> bool {
    use ErrorKind::{Conflict, Invalid, NotFound, TooLarge};
    matches!(error.kind(), Invalid | NotFound | Conflict | TooLarge)
        && !is_of_login(error)
        && Blame::of(error) != Blame::Account
}

/// Whether it is a refusal that clearly concerns the card, and may be recorded against it.
pub(crate) fn is_refusal_of_card(error: &Error) -> bool {
    is_refusal(error) && Blame::of(error) == Blame::Card
}

/// Whether the service says that the thing asked for does not exist.
pub(crate) fn is_absence(error: &Error) -> bool {
    error.kind() == ErrorKind::NotFound && !is_of_login(error)
}

/// A login happens inside another call, and its 404 says nothing of that call's card.
fn is_of_login(error: &Error) -> bool {
    error.operation().is_some_and(|operation| operation.starts_with("auth-"))
}

/// The violations of `error`, or its message if it has none.
pub(crate) fn problems(error: &Error) -> Vec<Problem> {
    match error.problems() {
        [] => vec![Problem::error(error.message())],
        problems => problems.to_vec(),
    }
}

pub(crate) fn problem(violation: &Violation) -> Problem {
    let problem = Problem::error(violation.message.as_deref().unwrap_or("the value was refused"));
    // A name may come after its method's, as in `getEnum.sortLang`, and with stray spaces.
    let name = violation.field_name.as_deref().and_then(|path| path.rsplit('.').next());
    match name.unwrap_or_default().trim() {
        "" => problem,
        "gtin" => problem.field(Field::Gtin),
        "tnved" => problem.field(Field::Tnved),
        "packageType" => problem.field(Field::Attribute("package_type".to_owned())),
        name => problem.field(Field::Attribute(name.to_owned())),
    }
}
