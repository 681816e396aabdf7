//! Replies and refusals, in the shapes of the two APIs.

use std::time::Duration;

use base64::{Engine, engine::general_purpose::STANDARD};
use chrono::{DateTime, NaiveDate, SecondsFormat, TimeDelta, Utc};
use markirovka_core::SignatureKind;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::kit::{Context, Request, Response};

pub(super) type Answer = Result<Response, Response>;

/// The station's code for a wrong request is not published. This stands for it.
pub(super) const WRONG_REQUEST: u32 = 1000;

/// As good as for ever, and still a time that can be saved.
const LONGEST_DELAY: Duration = Duration::from_secs(100 * 365 * 86_400);

pub(super) fn ok(body: Value) -> Answer {
    Ok(Response::json(200, &body))
}

pub(super) fn station_error(code: u32, text: impl AsRef<str>) -> Response {
    let errors = [json!({ "error": text.as_ref(), "errorCode": code })];
    Response::json(400, &json!({ "success": false, "globalErrors": errors }))
}

pub(super) fn field_error(name: &str, text: impl AsRef<str>) -> Response {
    let errors =
        [json!({ "fieldError": text.as_ref(), "fieldName": name, "errorCode": WRONG_REQUEST })];
    Response::json(400, &json!({ "success": false, "fieldErrors": errors }))
}

pub(super) fn unknown_path() -> Response {
    Response {
        status: 405, ..station_error(WRONG_REQUEST, "Метод не поддерживается")
    }
}

/// True API's refusal.
pub(super) fn refusal(status: u16, text: impl AsRef<str>) -> Response {
    Response::json(status, &json!({ "error_message": text.as_ref() }))
}

/// A query parameter that the station needs.
pub(super) fn param<'a>(request: &'a Request, name: &str) -> Result<&'a str, Response> {
    request.param(name).ok_or_else(|| field_error(name, "Не указано значение параметра"))
}

/// The body of a request to the station.
pub(super) fn body<T: DeserializeOwned>(request: &Request) -> Result<T, Response> {
    request
        .json()
        .map_err(|error| station_error(WRONG_REQUEST, format!("Неверный запрос: {error}")))
}

/// Whether `X-Signature` covers the body. One that is missing or attached is refused at once.
pub(super) fn is_rightly_signed(request: &Request, context: &Context) -> Result<bool, Response> {
    let signature = request.header("x-signature").and_then(|text| STANDARD.decode(text).ok());
    let missing = "Не указано значение параметра \"Открепленная подпись в формате Base64\"";
    let signature = signature.ok_or_else(|| station_error(WRONG_REQUEST, missing))?;
    if context.verify(SignatureKind::Detached, &request.body, &signature) {
        return Ok(true);
    }
    if context.verify(SignatureKind::Attached, &request.body, &signature) {
        return Err(Response::empty(413));
    }
    Ok(false)
}

pub(super) fn later(time: DateTime<Utc>, by: Duration) -> DateTime<Utc> {
    time + TimeDelta::from_std(by.min(LONGEST_DELAY)).unwrap_or_default()
}

pub(super) fn iso(time: DateTime<Utc>) -> String {
    time.to_rfc3339_opts(SecondsFormat::Millis, true)
}

pub(super) fn moscow_day(time: DateTime<Utc>) -> NaiveDate {
    (time + TimeDelta::hours(3)).date_naive()
}

pub(super) fn is_number(text: &str, lengths: &[usize]) -> bool {
    lengths.contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Page `number` of `all`, counted from 1, as the station's searches give it.
pub(super) fn page(all: Vec<Value>, limit: Option<usize>, number: Option<usize>) -> Answer {
    let (limit, number) = (limit.unwrap_or(10), number.unwrap_or(1));
    if !(1..=100).contains(&limit) || number == 0 {
        return Err(field_error("limit", "Недопустимый размер или номер страницы"));
    }
    let total = all.len();
    let results: Vec<_> =
        all.into_iter().skip((number - 1).saturating_mul(limit)).take(limit).collect();
    ok(json!({ "totalCount": total, "results": results }))
}
