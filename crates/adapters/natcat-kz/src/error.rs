//! The catalog's errors as the neutral error.

use markirovka_core::{Error, ErrorKind, Result};
use markirovka_http::{Reply, lenient};
use serde::Deserialize;

const TOO_MANY_REQUESTS: &str = "TOO_MANY_REQUESTS";

#[derive(Default, Deserialize)]
struct ErrorBody {
    #[serde(default, deserialize_with = "lenient::option")]
    code: Option<String>,
    #[serde(default, deserialize_with = "lenient::option")]
    message: Option<String>,
}

/// The error that `reply` stands for, if any.
pub(crate) fn of_reply(reply: &Reply) -> Option<Error> {
    // The site answers any path outside the API with a page. Such a 200 confirms no write, and
    // such a 404 says nothing of the card that was asked for.
    if (reply.is_success() || reply.status() == 404) && is_page(reply) {
        let message = format!(
            "a web page answered in place of the API; the URL is the part before /portal, and the \
             operator's ends in /gwp: {}",
            reply.excerpt()
        );
        return Some(Error::new(ErrorKind::Decode, message));
    }
    if reply.status() < 400 {
        return None;
    }
    let ErrorBody { code, message } = reply.json().unwrap_or_default();
    let message = message.unwrap_or_else(|| match reply.status() {
        401 => "the API key was not accepted".to_owned(),
        429 => "too many requests".to_owned(),
        _ => reply.excerpt(),
    });
    let mut error = reply.error(&message);
    if reply.status() == 422 {
        if code.as_deref() == Some(TOO_MANY_REQUESTS) || message.contains(TOO_MANY_REQUESTS) {
            error = error.with_kind(ErrorKind::RateLimited);
        } else if !reply.operation().writes() && says_not_found(code.as_deref(), &message) {
            error = error.with_kind(ErrorKind::NotFound);
        }
    }
    if let Some(code) = code {
        error = error.with_code(code);
    }
    Some(error)
}

fn is_page(reply: &Reply) -> bool {
    let body = reply.body().trim_ascii_start();
    let is_html = reply.header("content-type").is_some_and(|media| media.contains("html"));
    body.starts_with(b"<") || (is_html && !body.is_empty())
}

fn says_not_found(code: Option<&str>, message: &str) -> bool {
    let message = message.to_lowercase();
    code == Some("NOT_FOUND") || message.contains("не найден") || message.contains("not found")
}

/// `None` where the catalog says that the thing asked for does not exist.
pub(crate) fn optional<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Ok(found) => Ok(Some(found)),
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        Err(error) => Err(error),
    }
}

/// Whether the catalog turned down what was sent, so that the fault is that item's alone.
pub(crate) fn is_refusal(error: &Error) -> bool {
    use ErrorKind::{Conflict, Invalid, NotFound, TooLarge};
    matches!(error.kind(), Invalid | NotFound | Conflict | TooLarge)
}
