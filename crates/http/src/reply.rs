use std::{fmt, time::Duration};

use bytes::Bytes;
use chrono::{DateTime, Utc};
use markirovka_core::{Error, ErrorKind, RawReply, Result};
use reqwest::header::HeaderMap;
use serde::Deserialize;

use crate::{Effect, Operation, decode_json, scrub::Scrubber};

/// How much of a foreign error page is kept, in characters.
const EXCERPT: usize = 300;

/// A service's whole reply.
#[derive(Clone)]
pub struct Reply {
    pub(crate) system: &'static str,
    pub(crate) operation: Operation,
    pub(crate) status: u16,
    pub(crate) headers: HeaderMap,
    pub(crate) body: Bytes,
    pub(crate) scrubber: Scrubber,
}

impl Reply {
    /// The operation that it answers.
    pub fn operation(&self) -> &Operation {
        &self.operation
    }

    /// The HTTP status.
    pub fn status(&self) -> u16 {
        self.status
    }

    /// Whether the status is 2xx.
    pub fn is_success(&self) -> bool {
        (200..300).contains(&self.status)
    }

    /// A header's value.
    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name)?.to_str().ok()
    }

    /// The body, decompressed.
    pub fn body(&self) -> &Bytes {
        &self.body
    }

    /// Decodes a JSON body.
    pub fn json<'a, T: Deserialize<'a>>(&'a self) -> Result<T> {
        decode_json(&self.body).map_err(|error| self.fault(error))
    }

    /// Completes an error found in this reply after the pipeline returned it, such as a decoding
    /// fault: adds the origin and status, and scrubs it. A write whose reply cannot be decoded
    /// becomes `OutcomeUnknown`.
    pub fn fault(&self, error: Error) -> Error {
        let is_page = self.text_start().starts_with('<') && self.is_html();
        let error = match error.kind() {
            ErrorKind::Decode if is_page || self.body.is_empty() => {
                Error::new(ErrorKind::Decode, format!("the reply is no data: {}", self.excerpt()))
            }
            _ => error,
        };
        let unread = matches!(error.kind(), ErrorKind::Decode | ErrorKind::TooLarge);
        let unknown = unread && self.operation.effect == Effect::Write;
        self.complete(if unknown { error.with_kind(ErrorKind::OutcomeUnknown) } else { error })
    }

    /// An error that says `message`, of the kind that the status usually means.
    pub fn error(&self, message: impl Into<String>) -> Error {
        let kind = match self.status {
            401 => ErrorKind::Unauthorized,
            403 => ErrorKind::Forbidden,
            404 | 410 => ErrorKind::NotFound,
            405 | 501 => ErrorKind::Unsupported,
            408 => ErrorKind::Timeout,
            409 => ErrorKind::Conflict,
            413 | 414 => ErrorKind::TooLarge,
            429 => ErrorKind::RateLimited,
            300..=399 => ErrorKind::Decode,
            500.. => ErrorKind::Unavailable,
            _ => ErrorKind::Invalid,
        };
        Error::new(kind, message)
    }

    /// The start of the body as one line of text, without HTML tags or secrets.
    pub fn excerpt(&self) -> String {
        // Scrubbed before it is cut, so that no half of a secret is left.
        let text = self.scrubber.scrub(&self.text_start());
        let text = if self.is_html() { without_tags(&text) } else { text };
        let words: Vec<_> = text.split(|c: char| c.is_whitespace() || c.is_control()).collect();
        let line = words.into_iter().filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
        if line.is_empty() {
            "an empty body".to_owned()
        } else {
            line.chars().take(EXCERPT).collect()
        }
    }

    /// The reply as [`Connection::raw`](markirovka_core::Connection::raw) returns it.
    pub fn into_raw(self) -> RawReply {
        RawReply::new(self.status, self.header("content-type").map(Into::into), self.body.into())
    }

    pub(crate) fn complete(&self, mut error: Error) -> Error {
        if let Some(wait) = self.retry_after() {
            error = error.with_retry_after(wait);
        }
        let error = error.with_status(self.status).with_origin(self.system, self.operation.name);
        error.map_text(|text| self.scrubber.scrub(text))
    }

    fn retry_after(&self) -> Option<Duration> {
        let value = self.header("retry-after")?.trim();
        value.parse().map(Duration::from_secs).ok().or_else(|| {
            let until = DateTime::parse_from_rfc2822(value).ok()?.to_utc();
            Some((until - Utc::now()).to_std().unwrap_or_default())
        })
    }

    fn text_start(&self) -> String {
        let start = self.body.get(..64 << 10).unwrap_or(&self.body);
        String::from_utf8_lossy(start).trim_start().to_owned()
    }

    fn is_html(&self) -> bool {
        let start: String = self.text_start().chars().take(16).collect::<String>().to_lowercase();
        self.header("content-type").is_some_and(|media| media.contains("html"))
            || start.starts_with("<html")
            || start.starts_with("<!doctype html")
    }
}

fn without_tags(html: &str) -> String {
    let is_code = |tag: &str| ["style", "script"].iter().any(|name| tag.starts_with(name));
    let pieces = html.split('<').map(|piece| piece.split_once('>').unwrap_or(("", piece)));
    pieces.filter(|(tag, _)| !is_code(tag)).map(|(_, text)| text).collect::<Vec<_>>().join(" ")
}

impl fmt::Debug for Reply {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Reply(HTTP {}, {} bytes)", self.status, self.body.len())
    }
}
