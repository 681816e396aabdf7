//! Sfera runs on Oracle ORDS: a refusal is an `ORA-` message, under any HTTP status.

use markirovka_core::{Error, ErrorKind};
use markirovka_http::{Effect, Reply, decode_json, lenient::or_none};
use serde::Deserialize;

#[derive(Deserialize)]
struct Verdict {
    #[serde(default, deserialize_with = "or_none")]
    success: Option<bool>,
    #[serde(default, deserialize_with = "or_none")]
    message: Option<String>,
}

/// The error that `body` stands for, if it is the service's own refusal.
pub(crate) fn refusal(reply: &Reply, body: &[u8]) -> Option<Error> {
    let Verdict { success, message } = decode_json(body).ok()?;
    let number = message.as_deref().and_then(oracle_number);
    let refused = match success {
        Some(success) => !success,
        None => number.is_some() || (message.is_some() && !reply.is_success()),
    };
    if !refused {
        return None;
    }
    let error = reply.error(message.as_deref().map_or_else(|| reply.excerpt(), without_stack));
    let kind = match (number, error.kind()) {
        (_, kind @ (ErrorKind::Unauthorized | ErrorKind::RateLimited)) | (None, kind) => kind,
        (Some(number), by_status) => kind_of(number, by_status),
    };
    let is_login = reply.operation().effect == Effect::Login;
    let error = error.with_kind(match kind {
        ErrorKind::Invalid | ErrorKind::Forbidden if is_login => ErrorKind::Unauthorized,
        kind => kind,
    });
    Some(match number {
        Some(number) => error.with_code(format!("ORA-{number:05}")),
        None => error,
    })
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
        // Raised by the application; then an unknown column, and values that do not fit.
        (20000..=20999 | 904 | 1400 | 1722 | 1830..=1861 | 2290 | 2291 | 6502 | 12899, _) => {
            ErrorKind::Invalid
        }
        _ => ErrorKind::Unavailable,
    }
}

fn oracle_number(message: &str) -> Option<u32> {
    message.split_once("ORA-")?.1.get(..5)?.parse().ok()
}

/// Oracle appends the PL/SQL call stack, as lines of ORA-06512.
fn without_stack(message: &str) -> String {
    let cause = message.split("ORA-06512").next().map(str::trim).filter(|cause| !cause.is_empty());
    cause.unwrap_or(message).to_owned()
}
