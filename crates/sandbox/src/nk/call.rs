//! An authenticated request as the methods see it, and what they give back.

use std::{
    hash::{DefaultHasher, Hash, Hasher},
    ops::RangeInclusive,
};

use chrono::{DateTime, Utc};
use serde::{Serialize, de::DeserializeOwned};

use super::{
    account::Account,
    entry::{self, Flag},
    xml,
};
use crate::kit::{Context, Request};

const JSON: &str = "application/json; charset=utf-8";
const XML: &str = "application/xml; charset=utf-8";

pub(super) type Outcome<T = Answer> = Result<T, Refusal>;

pub(super) struct Call<'a> {
    pub(super) account: Account,
    pub(super) now: DateTime<Utc>,
    pub(super) api_version: u8,
    pub(super) request: &'a Request,
    pub(super) context: &'a Context,
}

pub(super) struct Answer {
    pub(super) content_type: &'static str,
    pub(super) body: Vec<u8>,
    pub(super) etag: Option<String>,
}

pub(super) struct Refusal {
    pub(super) status: u16,
    pub(super) message: String,
}

#[derive(Serialize)]
struct Envelope<T> {
    apiversion: u8,
    result: T,
}

impl<'a> Call<'a> {
    pub(super) fn text(&self, name: &str) -> Option<&'a str> {
        self.request.param(name)
    }

    pub(super) fn number(&self, name: &str) -> Outcome<Option<u64>> {
        self.text(name).map(|text| text.parse().map_err(|_| Refusal::parameter(name))).transpose()
    }

    pub(super) fn count(&self, name: &str, range: RangeInclusive<usize>) -> Outcome<Option<usize>> {
        let parse = |text: &str| text.parse().ok().filter(|count| range.contains(count));
        self.text(name).map(|text| parse(text).ok_or_else(|| Refusal::parameter(name))).transpose()
    }

    pub(super) fn offset(&self) -> Outcome<usize> {
        Ok(self.count("offset", 0..=usize::MAX / 2)?.unwrap_or(0))
    }

    pub(super) fn flag(&self, name: &str) -> Outcome<bool> {
        let flag = Flag::try_from(self.text(name).unwrap_or_default().to_owned());
        flag.map(|flag| flag.0).map_err(|_| Refusal::parameter(name))
    }

    pub(super) fn wants_xml(&self) -> bool {
        self.text("format") == Some("xml")
    }

    pub(super) fn has_xml_body(&self) -> bool {
        self.has_body_of("application/xml")
    }

    fn has_body_of(&self, media_type: &str) -> bool {
        self.request.header("content-type").is_some_and(|sent| sent.starts_with(media_type))
    }

    pub(super) fn json<T: DeserializeOwned>(&self) -> Outcome<T> {
        if !self.has_body_of("application/json") {
            return Err(Refusal::parameter("Content-Type"));
        }
        entry::from_json(&self.request.body).map_err(Refusal::schema)
    }

    pub(super) fn answer(&self, result: impl Serialize) -> Outcome {
        let envelope = Envelope { apiversion: self.api_version, result };
        let (content_type, body) = if self.wants_xml() {
            (XML, serde_json::to_value(envelope).map(|root| xml::render(&root).into_bytes()))
        } else {
            (JSON, serde_json::to_vec(&envelope))
        };
        let body = body.map_err(|error| Refusal::new(500, error.to_string()))?;
        Ok(Answer { content_type, body, etag: None })
    }
}

impl Answer {
    pub(super) fn with_content_etag(self) -> Self {
        Self { etag: Some(digest(&self.body)), ..self }
    }
}

pub(super) fn digest(content: impl Hash) -> String {
    let mut hasher = DefaultHasher::new();
    content.hash(&mut hasher);
    format!("{:016x}", hasher.finish())
}

impl Refusal {
    pub(super) fn new(status: u16, message: impl Into<String>) -> Self {
        Self { status, message: message.into() }
    }

    pub(super) fn parameter(name: &str) -> Self {
        Self::new(400, format!("Ошибка в параметрах запроса: {name}"))
    }

    pub(super) fn schema(fault: String) -> Self {
        Self::new(400, format!("Ошибка в схеме данных: {fault}"))
    }

    pub(super) fn forbidden() -> Self {
        Self::new(403, "Нет доступа к запрашиваемой информации")
    }

    pub(super) fn not_found() -> Self {
        Self::new(404, "Данные не найдены")
    }

    /// Refuses a request that holds more than `limit` of something.
    pub(super) fn over(count: usize, limit: usize) -> Outcome<()> {
        let refusal = || Self::new(413, format!("Размер запроса превышает лимит: {limit}"));
        if count > limit { Err(refusal()) } else { Ok(()) }
    }
}
