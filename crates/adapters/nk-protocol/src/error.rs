//! The one error mapping.

use markirovka_core::{Error, ErrorKind, Result};
use markirovka_http::Reply;
use memchr::memmem;
use serde_json::Value;

use crate::wire::decode_tree;

/// Turns the catalog's "not found" into the empty answer that it means.
pub fn or_none<T: Default>(result: Result<T>) -> Result<T> {
    match result {
        Err(error) if error.kind() == ErrorKind::NotFound && error.status() == Some(404) => {
            Ok(T::default())
        }
        other => other,
    }
}

/// The error that `reply` stands for, if it has the catalog's own shape.
pub(crate) fn of_reply(reply: &Reply) -> Option<Error> {
    if reply.status() < 400 {
        // Most replies name no error, and need not be decoded twice.
        if !mentions_an_error(reply.body()) {
            return None;
        }
        let tree = decode_tree(reply.body()).ok()?;
        return stated(reply, &tree).or_else(|| in_result(reply, tree.get("result")?));
    }
    if reply.body().trim_ascii().is_empty() {
        return Some(reply.error("the catalog gave no reason"));
    }
    let tree = decode_tree(reply.body()).unwrap_or_default();
    stated(reply, &tree).or_else(|| {
        // A gateway's 404, as a page or as JSON, must not pass for "there is no such card".
        let is_own = ["error_message", "apiversion"].iter().any(|name| tree.get(name).is_some());
        let message = || format!("the URL does not lead to the catalog: {}", reply.excerpt());
        (reply.status() == 404 && !is_own).then(|| Error::config(message()))
    })
}

/// Whether nothing answered, or only a gateway did.
pub(crate) fn is_unreachable(error: &Error) -> bool {
    match error.status() {
        None => matches!(error.kind(), ErrorKind::Transport | ErrorKind::Timeout),
        Some(404) => error.kind() == ErrorKind::Config,
        Some(status) => matches!(status, 300..=399 | 410 | 502..=504),
    }
}

/// Every reply about signing has an empty list of errors, which does not count.
fn mentions_an_error(body: &[u8]) -> bool {
    let is_empty_list =
        |at| body.get(at..).is_some_and(|rest: &[u8]| rest.starts_with(b"\"errors\":[]"));
    !memmem::find_iter(body, "\"error").all(is_empty_list)
        || memmem::find(body, b"<error").is_some()
}

fn stated(reply: &Reply, tree: &Value) -> Option<Error> {
    let message = tree.get("error_message").or(tree.get("errors_message"))?;
    let error = reply.error(text(message)?);
    Some(with_code(error, tree))
}

/// An error under HTTP 200. One that stands beside data is a part of that data.
fn in_result(reply: &Reply, result: &Value) -> Option<Error> {
    let fields = result.as_object()?;
    let is_data = |(name, value): (&String, &Value)| match name.as_str() {
        "error" | "errors" | "monthly-limit" | "good_id" | "good_draft_id" => false,
        _ => !is_blank(value),
    };
    let name = reply.operation().name;
    let answers_each_item = ["-sign", "-document", "rd-info"].iter().any(|it| name.contains(it));
    let errors = ["error", "errors"].iter().filter_map(|name| fields.get(*name));
    let errors: Vec<&Value> = errors
        .flat_map(|errors| match errors {
            Value::Array(_) if answers_each_item => &[],
            Value::Array(errors) => errors.as_slice(),
            error => std::slice::from_ref(error),
        })
        .filter(|error| !is_blank(error))
        .collect();
    let first = errors.first().filter(|_| !fields.iter().any(is_data))?;
    let message = |error: &&Value| {
        text(error.get("message").unwrap_or(error)).unwrap_or_else(|| error.to_string())
    };
    let messages: Vec<_> = errors.iter().map(message).collect();
    Some(with_code(Error::invalid(messages.join("; ")), first))
}

fn with_code(error: Error, holder: &Value) -> Error {
    match holder.get("code").and_then(text) {
        Some(code) => error.with_code(code),
        None => error,
    }
}

fn text(value: &Value) -> Option<String> {
    match value {
        Value::String(text) if !text.trim().is_empty() => Some(text.trim().to_owned()),
        Value::Number(number) => Some(number.to_string()),
        _ => None,
    }
}

fn is_blank(value: &Value) -> bool {
    match value {
        Value::Null | Value::Bool(false) => true,
        Value::String(text) => text.trim().is_empty(),
        Value::Array(items) => items.is_empty(),
        Value::Object(fields) => fields.is_empty(),
        Value::Bool(true) | Value::Number(_) => false,
    }
}

/// A guess: a refusal is about the account if one of its words begins like one of these, and none
/// like one of `CONTENT_WORDS`.
const ACCOUNT_WORDS: &[&str] = &[
    "договор",
    "контракт",
    "подписк",
    "тариф",
    "лимит",
    "квот",
    "задолженн",
    "организаци",
    "аккаунт",
    "учетн",
    "участник",
    "полномочи",
    "доступ",
    "contract",
    "subscription",
    "account",
    "permission",
];
const CONTENT_WORDS: &[&str] =
    &["атрибут", "значени", "схем", "размер", "параметр", "gtin", "attr", "good", "entry"];

/// Makes a refused feed `Forbidden` if no change to its cards could help.
pub(crate) fn blame_account(error: Error) -> Error {
    let message = markirovka_core::text::fold(error.message());
    let words: Vec<_> = message.split(|c: char| !c.is_alphabetic()).collect();
    let has_any = |stems: &[&str]| words.iter().any(|it| stems.iter().any(|s| it.starts_with(s)));
    let names_rights = words.iter().any(|word| matches!(*word, "прав" | "права"));
    let is_about_account = (names_rights || has_any(ACCOUNT_WORDS)) && !has_any(CONTENT_WORDS);
    if error.kind() == ErrorKind::Invalid && is_about_account {
        error.with_kind(ErrorKind::Forbidden)
    } else {
        error
    }
}

/// For a reply that is well-formed and says nothing of what was asked.
pub fn missing(what: &str) -> Error {
    Error::new(ErrorKind::Decode, format!("the reply holds no {what}"))
}
