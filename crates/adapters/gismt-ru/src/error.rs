//! The error replies of the station and of True API.

use markirovka_core::{Error, ErrorKind, Field, Problem};
use markirovka_http::{Reply, decode_json, lenient};
use serde::Deserialize;

use crate::{
    api::CodeAnswers,
    operations::{self, SYSTEM},
};

/// The station's codes for a token that it does not take. They come with HTTP 400.
pub(crate) const REFUSED_TOKEN: [&str; 4] = ["1090", "1100", "1110", "1160"];

pub(crate) const ORDER_CLOSED: &str = "2090";

/// An error is short. A longer 2xx is data, such as a pack, and is not decoded twice.
const LONGEST_DISGUISED_ERROR: usize = 16 << 10;

/// Both shapes in one: the station fills the lists, and True API the message.
#[derive(Deserialize)]
struct Refusal {
    #[serde(default, rename = "globalErrors", deserialize_with = "lenient::or_default")]
    global_errors: Vec<StationError>,
    #[serde(default, rename = "fieldErrors", deserialize_with = "lenient::or_default")]
    field_errors: Vec<StationError>,
    #[serde(default, deserialize_with = "lenient::option")]
    error_message: Option<String>,
    #[serde(default, deserialize_with = "lenient::option")]
    error_description: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct StationError {
    #[serde(default, alias = "fieldError", deserialize_with = "lenient::option")]
    error: Option<String>,
    #[serde(default, deserialize_with = "lenient::option")]
    field_name: Option<String>,
    #[serde(default, deserialize_with = "lenient::option")]
    error_code: Option<String>,
}

pub(crate) fn of_reply(reply: &Reply) -> Option<Error> {
    let body = reply.body();
    if reply.is_success() && body.len() > LONGEST_DISGUISED_ERROR {
        return None;
    }
    if !reply.is_success()
        && reply.operation().name == operations::CODES_INFO.name
        && let Ok(answers) = CodeAnswers::read(reply)
    {
        return Some(reply.error(answers.into_iter().find_map(|answer| answer.error_message)?));
    }
    if !body.trim_ascii_start().starts_with(b"{") {
        return None;
    }
    let refusal: Refusal = decode_json(body).ok()?;
    if !refusal.global_errors.is_empty() || !refusal.field_errors.is_empty() {
        return Some(of_station(reply, &refusal));
    }
    let error = reply.error(refusal.error_message.or(refusal.error_description)?);
    // In a look-up, 422 says that the codes' owner has not agreed to show them.
    let is_withheld =
        reply.status() == 422 && reply.operation().name == operations::CODES_INFO.name;
    Some(if is_withheld { error.with_kind(ErrorKind::Forbidden) } else { error })
}

fn of_station(reply: &Reply, refusal: &Refusal) -> Error {
    let texts: Vec<_> = refusal.global_errors.iter().filter_map(|it| it.error.as_deref()).collect();
    let text = if texts.is_empty() { "the request was refused".into() } else { texts.join("; ") };
    let mut errors = refusal.global_errors.iter().chain(&refusal.field_errors);
    let code = errors.find_map(|error| error.error_code.as_deref());
    let (kind, advice) = match code.unwrap_or_default() {
        // After a 5xx nothing is sure, whatever the body says.
        _ if reply.status() >= 500 => (None, ""),
        code if REFUSED_TOKEN.contains(&code) => (Some(ErrorKind::Unauthorized), ""),
        "1140" => {
            (Some(ErrorKind::Config), "; oms_id and oms_connection are of different stations")
        }
        ORDER_CLOSED | "3390" => (Some(ErrorKind::Conflict), ""),
        "3055" => (Some(ErrorKind::Forbidden), "; the account may not order with this --release"),
        "3360" => (Some(ErrorKind::NotFound), ""),
        "3590" => (None, "; put money on the product group's account"),
        _ => (None, ""),
    };
    let problems = refusal.field_errors.iter().map(problem);
    let mut error = reply.error(text + advice).with_problems(problems);
    if let Some(kind) = kind {
        error = error.with_kind(kind);
    }
    if let Some(code) = code {
        error = error.with_code(code);
    }
    error
}

fn problem(error: &StationError) -> Problem {
    let mut problem = Problem::error(error.error.as_deref().unwrap_or("the value was refused"));
    problem.field = error.field_name.clone().map(Field::Attribute);
    problem
}

pub(crate) fn missing_setting(name: &str) -> Error {
    Error::config(format!("this needs the setting {name}")).context(SYSTEM)
}

/// Whether the service looked at the request and said no, as opposed to failing or not letting us in.
pub(crate) fn is_refusal(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Invalid | ErrorKind::NotFound | ErrorKind::Conflict)
}

/// Whether asking again is of no use: the service said no, or does not have the operation.
pub(crate) fn is_refused_or_absent(error: &Error) -> bool {
    is_refusal(error) || error.kind() == ErrorKind::Unsupported
}
