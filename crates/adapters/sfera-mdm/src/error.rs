//! Sfera runs on Oracle ORDS: a refusal is an `ORA-` message, under any HTTP status.

use markirovka_core::{Error, ErrorKind};
use markirovka_http::{Effect, Reply, decode_json, lenient::or_none};
use serde::Deserialize;

#[derive(Deserialize)]
struct Envelope {
    #[serde(default, deserialize_with = "or_none")]
    success: Option<bool>,
    #[serde(default, deserialize_with = "or_none")]
    message: Option<String>,
}

/// The error that `body` stands for, if it is the service's own refusal.
pub(crate) fn refusal(reply: &Reply, body: &[u8]) -> Option<Error> {
    let Envelope { success, message } = decode_json(body).ok()?;
    let number = message.as_deref().and_then(oracle_number);
    let refused = match success {
        Some(success) => !success,
        None => number.is_some() || (message.is_some() && !reply.is_success()),
    };
    if !refused {
        return None;
    }
    let mut error = match &message {
        Some(message) => reply.error(without_stack(message)),
        None => reply.error(reply.excerpt()),
    };
    let mut kind = error.kind();
    if let Some(number) = number {
        error = error.with_code(format!("ORA-{number:05}"));
        if !matches!(kind, ErrorKind::Unauthorized | ErrorKind::RateLimited) {
            kind = kind_of(number, kind);
        }
    }
    let is_login = reply.operation().effect == Effect::Login;
    if is_login && matches!(kind, ErrorKind::Invalid | ErrorKind::Forbidden) {
        kind = ErrorKind::Unauthorized;
    }
    Some(error.with_kind(kind))
}

/// Whether Oracle itself refused a value, which cannot be the account's fault.
pub(crate) fn is_about_a_value(error: &Error) -> bool {
    error.code().and_then(oracle_number).is_some_and(is_value_error)
}

/// Oracle's errors for a value that is missing, too long, or of the wrong type or format.
fn is_value_error(number: u32) -> bool {
    matches!(number, 1400 | 1722 | 1830..=1861 | 2290 | 2291 | 6502 | 12899)
}

/// Whether the service itself says that the object is not there. A gateway's 404 does not.
pub(crate) fn is_absence(error: &Error) -> bool {
    error.kind() == ErrorKind::NotFound && error.code().is_some()
}

/// The manual's one error is ORA-20401 with HTTP 401, so its neighbours are read as statuses too.
/// Numbers outside 20000-20999 are Oracle's own.
fn kind_of(number: u32, by_status: ErrorKind) -> ErrorKind {
    match (number, by_status) {
        (20401, _) => ErrorKind::Unauthorized,
        (20403, _) => ErrorKind::Forbidden,
        (20404 | 1403, _) => ErrorKind::NotFound,
        (20409 | 1 | 2292, _) => ErrorKind::Conflict,
        (20500..=20599, _) => ErrorKind::Unavailable,
        (_, ErrorKind::Forbidden | ErrorKind::NotFound | ErrorKind::Conflict) => by_status,
        // Sfera's own errors, and Oracle's for an unknown column.
        (20000..=20999 | 904, _) => ErrorKind::Invalid,
        _ if is_value_error(number) => ErrorKind::Invalid,
        _ => ErrorKind::Unavailable,
    }
}

fn oracle_number(message: &str) -> Option<u32> {
    message.split_once("ORA-")?.1.get(..5)?.parse().ok()
}

/// Oracle appends the PL/SQL call stack, as lines of ORA-06512.
fn without_stack(message: &str) -> String {
    match message.split_once("ORA-06512") {
        Some((cause, _)) if cause.trim().is_empty() => message.to_owned(),
        Some((cause, _)) => cause.trim().to_owned(),
        None => message.trim().to_owned(),
    }
}
