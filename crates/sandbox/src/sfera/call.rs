//! One command: its envelope, its values, its paging and its refusals.

use chrono::{DateTime, NaiveDate, NaiveDateTime, TimeDelta, Utc};
use markirovka_core::text::scalar;
use serde::{Deserialize, Deserializer, Serialize, de::DeserializeOwned};
use serde_json::{Value, json};

use crate::kit::{Request, Response};

pub(super) type Id = u64;
pub(super) type Answer<T = Value> = Result<T, Refusal>;

const DAY: &str = "%d.%m.%Y";
const TIME: &str = "%d.%m.%Y %H:%M:%S";
/// The server keeps Moscow time.
const ZONE: TimeDelta = TimeDelta::hours(3);

/// An `ORA-20xxx` error, whose last digits are an HTTP status.
pub(super) struct Refusal {
    status: u16,
    text: String,
}

impl Refusal {
    pub(super) fn new(status: u16, text: impl Into<String>) -> Self {
        Self { status, text: text.into() }
    }

    pub(super) fn invalid(text: impl Into<String>) -> Self {
        Self::new(400, text)
    }

    pub(super) fn absent() -> Self {
        Self::new(404, "Объект не найден")
    }

    pub(super) fn into_response(self) -> Response {
        Response::json(self.status, &json!({ "message": self.message() }))
    }

    fn message(&self) -> String {
        format!("ORA-20{}: {}", self.status, self.text)
    }
}

pub(super) struct Call {
    pub(super) cmd: String,
    pub(super) now: DateTime<Utc>,
    id: Option<Text>,
    data: Value,
    page_limit: Option<usize>,
}

impl Call {
    pub(super) fn read(
        request: &Request,
        now: DateTime<Utc>,
        page_limit: Option<usize>,
    ) -> Answer<Self> {
        #[derive(Deserialize)]
        #[serde(deny_unknown_fields)]
        struct Envelope {
            cmd: String,
            id: Option<Text>,
            data: Option<Value>,
        }
        let Envelope { cmd, id, data } = request.json().map_err(malformed)?;
        Ok(Self { cmd, now, id, data: data.unwrap_or_else(|| json!({})), page_limit })
    }

    pub(super) fn is_write(&self) -> bool {
        let reads = ["get", "metadata/get", "callbackEnum"];
        !reads.iter().any(|start| self.cmd.starts_with(start))
    }

    pub(super) fn id(&self) -> Answer<Id> {
        parse_id(&required(self.id.as_ref(), "id")?.0)
    }

    pub(super) fn data<T: DeserializeOwned>(&self) -> Answer<T> {
        T::deserialize(&self.data).map_err(malformed)
    }

    pub(super) fn done(&self, id: Id) -> Answer {
        Ok(json!({ "cmd": self.cmd, "id": id.to_string(), "success": true }))
    }

    pub(super) fn refused(&self, refusal: &Refusal) -> Value {
        json!({ "cmd": self.cmd, "success": false, "message": refusal.message() })
    }

    pub(super) fn query(&self) -> Answer<Query> {
        let mut query: Query = self.data()?;
        if query.start_row == 0 {
            return Err(Refusal::invalid("Строки нумеруются с 1"));
        }
        query.rows = query.rows.min(self.page_limit.unwrap_or(usize::MAX));
        Ok(query)
    }

    /// The asked page of a short list. Filters name the rows' fields.
    pub(super) fn page(&self, rows: impl IntoIterator<Item = Value>) -> Answer {
        let query = self.query()?;
        let rows = rows.into_iter().filter(|row| query.matches(row));
        listed(query.window(rows, |row| row))
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Query {
    /// Only `metadata/getAttributes` looks here.
    pub(super) id: Option<String>,
    pub(super) start_row: usize,
    rows: usize,
    #[serde(default)]
    pub(super) filter: Vec<Filter>,
}

impl Query {
    pub(super) fn matches(&self, row: &Value) -> bool {
        self.filter.iter().all(|filter| {
            // Organisations are filtered by `org_gln`, but answer with `gln`.
            let name = filter.attr_name.strip_prefix("org_").unwrap_or(&filter.attr_name);
            match row.get(name) {
                Some(Value::String(text)) => filter.matches(text),
                Some(Value::Number(number)) => filter.matches(&number.to_string()),
                _ => false,
            }
        })
    }

    /// The asked rows, numbered.
    pub(super) fn window<T>(
        &self,
        rows: impl Iterator<Item = T>,
        render: impl Fn(T) -> Value,
    ) -> Vec<Value> {
        let asked = rows.enumerate().skip(self.start_row - 1).take(self.rows);
        asked.map(|(place, row)| merged(render(row), json!({ "rn": place + 1 }))).collect()
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Filter {
    pub(super) attr_name: String,
    attr_value: Text,
}

impl Filter {
    /// SQL's `LIKE`, with `%` alone.
    pub(super) fn matches(&self, text: &str) -> bool {
        like(&self.attr_value.0, text)
    }

    /// The same, for a service that ignores a leading `%`.
    pub(super) fn matches_start(&self, text: &str) -> bool {
        like(self.attr_value.0.trim_start_matches('%'), text)
    }
}

fn like(pattern: &str, text: &str) -> bool {
    let mut parts = pattern.split('%');
    let start = parts.next().unwrap_or_default();
    let Some(mut rest) = text.strip_prefix(start) else { return false };
    let Some(end) = parts.next_back() else { return rest.is_empty() };
    for part in parts {
        let Some((_, after)) = rest.split_once(part) else { return false };
        rest = after;
    }
    rest.ends_with(end)
}

/// A text that may be sent as a number.
pub(super) struct Text(pub(super) String);

impl<'de> Deserialize<'de> for Text {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        scalar(deserializer, |text| Self(text.to_owned()))
    }
}

/// `0` or `1`.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "u8", into = "u8")]
pub(super) struct Flag(pub(super) bool);

impl TryFrom<u8> for Flag {
    type Error = &'static str;

    fn try_from(number: u8) -> Result<Self, Self::Error> {
        match number {
            0 => Ok(Self(false)),
            1 => Ok(Self(true)),
            _ => Err("ожидается 0 или 1"),
        }
    }
}

impl From<Flag> for u8 {
    fn from(flag: Flag) -> Self {
        flag.0.into()
    }
}

/// `dd.mm.yyyy`.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(super) struct Day(pub(super) NaiveDate);

impl Day {
    pub(super) fn of(time: DateTime<Utc>) -> Self {
        Self(local(time).date())
    }
}

impl TryFrom<String> for Day {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        NaiveDate::parse_from_str(&text, DAY).map(Self).map_err(|_| "ожидается дата ДД.ММ.ГГГГ")
    }
}

impl From<Day> for String {
    fn from(day: Day) -> Self {
        day.0.format(DAY).to_string()
    }
}

pub(super) fn local(time: DateTime<Utc>) -> NaiveDateTime {
    time.naive_utc().checked_add_signed(ZONE).unwrap_or(NaiveDateTime::MAX)
}

pub(super) fn time_text(time: DateTime<Utc>) -> String {
    local(time).format(TIME).to_string()
}

pub(super) fn parse_time(text: &str) -> Answer<NaiveDateTime> {
    NaiveDateTime::parse_from_str(text, TIME)
        .map_err(|_| Refusal::invalid("Ожидается время ДД.ММ.ГГГГ ЧЧ:ММ:СС"))
}

pub(super) fn parse_id(text: &str) -> Answer<Id> {
    text.parse().map_err(|_| Refusal::absent())
}

pub(super) fn required<T>(value: Option<T>, name: &str) -> Answer<T> {
    value.ok_or_else(|| Refusal::invalid(format!("Не указан обязательный параметр {name}")))
}

/// Oracle reads an empty text as NULL.
pub(super) fn required_text(text: Option<&str>, name: &str) -> Answer<()> {
    required(text.filter(|text| !text.is_empty()), name).map(drop)
}

pub(super) fn one_of(text: &str, allowed: &[&str]) -> Answer<()> {
    if !allowed.contains(&text) {
        return Err(Refusal::invalid(format!("Недопустимое значение «{text}»")));
    }
    Ok(())
}

/// `old` with the fields that `new` has.
pub(super) fn patched<T: Serialize + DeserializeOwned>(old: &T, new: &T) -> Answer<T> {
    serde_json::from_value(merged(json!(old), json!(new))).map_err(malformed)
}

/// The fields of two objects, less the nulls, which ORDS leaves out.
pub(super) fn merged(base: Value, more: Value) -> Value {
    let fields =
        |value| if let Value::Object(fields) = value { fields } else { Default::default() };
    let all = fields(base).into_iter().chain(fields(more));
    all.filter(|(_, value)| !value.is_null()).collect()
}

pub(super) fn without_nulls(object: Value) -> Value {
    merged(object, Value::Null)
}

pub(super) fn listed(rows: Vec<Value>) -> Answer {
    Ok(json!({ "success": true, "data": rows }))
}

fn malformed(fault: serde_json::Error) -> Refusal {
    Refusal::invalid(format!("Неверные параметры: {fault}"))
}
