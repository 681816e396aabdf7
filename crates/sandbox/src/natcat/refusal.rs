//! The catalog's errors, and the form of its other replies.

use chrono::{DateTime, TimeDelta, Utc};
use serde_json::{Value, json};

use super::number;
use crate::kit::{Request, Response};

pub(super) type Answer = Result<Response, Refusal>;

#[derive(Debug)]
pub(super) struct Refusal {
    status: u16,
    code: &'static str,
    message: String,
}

impl Refusal {
    pub(super) fn validation(message: impl Into<String>) -> Self {
        Self { status: 400, code: "VALIDATION_ERROR", message: message.into() }
    }

    pub(super) fn business(message: impl Into<String>) -> Self {
        Self { status: 422, code: "BUSINESS_ERROR", message: message.into() }
    }

    pub(super) fn not_found() -> Self {
        Self {
            status: 404, code: "NOT_FOUND", message: "Запрашиваемые данные не найдены.".into()
        }
    }

    pub(super) fn too_many_requests() -> Self {
        Self {
            status: 422, code: "TOO_MANY_REQUESTS", message: "Слишком много запросов.".into()
        }
    }

    pub(super) fn into_response(self) -> Response {
        Response::json(self.status, &json!({ "code": self.code, "message": self.message }))
    }
}

/// The reply to a write that has no result.
pub(super) fn done() -> Answer {
    Ok(Response::empty(200))
}

/// A reply with its empty fields left out.
pub(super) fn reply(mut body: Value) -> Answer {
    drop_empty_fields(&mut body);
    Ok(Response::json(200, &body))
}

fn drop_empty_fields(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(drop_empty_fields),
        Value::Object(fields) => {
            fields.values_mut().for_each(drop_empty_fields);
            fields.retain(|_, field| {
                !field.is_null() && field.as_array().is_none_or(|list| !list.is_empty())
            });
        }
        _ => {}
    }
}

/// The page of `rows` that `request` asks for.
pub(super) fn page<T>(request: &Request, rows: &[T], show: impl Fn(&T) -> Value) -> Answer {
    let page = number(request.param("page").unwrap_or_default())? as usize;
    let size = number(request.param("size").unwrap_or_default())? as usize;
    if page == 0 || !(1..=100).contains(&size) {
        return Err(Refusal::validation("page начинается с 1, size — от 1 до 100"));
    }
    let content: Vec<_> =
        rows.chunks(size).nth(page - 1).unwrap_or_default().iter().map(show).collect();
    let pages = rows.len().div_ceil(size);
    reply(json!({ "content": content, "totalElements": rows.len(), "totalPages": pages }))
}

/// Astana's time to the second, with no zone.
pub(super) fn local_time(time: DateTime<Utc>) -> String {
    let local = time.checked_add_signed(TimeDelta::hours(5)).unwrap_or(time);
    local.format("%Y-%m-%dT%H:%M:%S").to_string()
}
