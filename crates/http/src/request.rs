use std::{fmt, path::PathBuf};

use bytes::Bytes;
use markirovka_core::{Error, RawRequest, Result, Secret};
use reqwest::Method;
use serde::Serialize;
use url::Url;

use crate::Operation;

/// One call of an [`Operation`]. A fault in building it is reported when it is sent.
#[derive(Clone)]
pub struct Request {
    pub(crate) operation: Operation,
    pub(crate) base: Option<Url>,
    raw_path: Option<String>,
    segments: Vec<String>,
    query: Vec<(String, String)>,
    pub(crate) headers: Vec<(&'static str, String)>,
    secret_query: Vec<(&'static str, Secret)>,
    pub(crate) secret_headers: Vec<(&'static str, &'static str, Secret)>,
    pub(crate) secrets: Vec<Secret>,
    pub(crate) body: Body,
    pub(crate) anonymous: bool,
    pub(crate) fault: Option<Error>,
}

#[derive(Clone)]
pub(crate) enum Body {
    Empty,
    Bytes(Bytes),
    File(PathBuf),
    Multipart(Vec<Part>),
}

/// One part of a multipart body.
#[derive(Debug, Clone)]
pub struct Part {
    /// The form field.
    pub name: &'static str,
    /// The file name that the service sees.
    pub file_name: String,
    /// The media type.
    pub content_type: String,
    /// The content.
    pub bytes: Bytes,
}

impl Request {
    /// A call with no parameters.
    pub fn new(operation: Operation) -> Self {
        Self {
            operation,
            base: None,
            raw_path: None,
            segments: Vec::new(),
            query: Vec::new(),
            headers: Vec::new(),
            secret_query: Vec::new(),
            secret_headers: Vec::new(),
            secrets: Vec::new(),
            body: Body::Empty,
            anonymous: false,
            fault: None,
        }
    }

    /// The user's `raw` request, with the effect and limits of `operation`.
    pub fn raw(mut operation: Operation, raw: RawRequest) -> Self {
        let method = Method::from_bytes(raw.method.as_bytes());
        let fault = method.is_err().then(|| Error::invalid("that is no HTTP method"));
        operation.method = method.unwrap_or_default();
        let request =
            Self { raw_path: Some(raw.path), query: raw.query, fault, ..Self::new(operation) };
        match raw.body {
            Some(body) => request.body(raw.content_type.as_deref().unwrap_or(JSON), body),
            None => request,
        }
    }

    /// The operation that it calls.
    pub fn operation(&self) -> &Operation {
        &self.operation
    }

    /// Sends it below `base`, for a system that has several hosts.
    #[must_use]
    pub fn below(self, base: &Url) -> Self {
        Self { base: Some(base.clone()), ..self }
    }

    /// Fills the path's next placeholder. The text stays one segment, whatever it holds.
    #[must_use]
    pub fn segment(mut self, value: impl fmt::Display) -> Self {
        self.segments.push(value.to_string());
        self
    }

    /// Adds a query parameter.
    #[must_use]
    pub fn query(mut self, name: &str, value: impl fmt::Display) -> Self {
        self.query.push((name.to_owned(), value.to_string()));
        self
    }

    /// Adds a query parameter once for each value. An `Option` is none or one.
    #[must_use]
    pub fn query_each(
        mut self,
        name: &str,
        values: impl IntoIterator<Item = impl fmt::Display>,
    ) -> Self {
        for value in values {
            self = self.query(name, value);
        }
        self
    }

    /// Sets a header.
    #[must_use]
    pub fn header(mut self, name: &'static str, value: impl Into<String>) -> Self {
        self.headers.retain(|(known, _)| !known.eq_ignore_ascii_case(name));
        self.headers.push((name, value.into()));
        self
    }

    /// Adds a query parameter that is scrubbed from errors, logs and recordings.
    #[must_use]
    pub fn secret_query(mut self, name: &'static str, secret: &Secret) -> Self {
        self.secret_query.push((name, secret.clone()));
        self.holds_secret(secret)
    }

    /// Adds a header that is scrubbed from errors, logs and recordings.
    #[must_use]
    pub fn secret_header(mut self, name: &'static str, secret: &Secret) -> Self {
        self.secret_headers.push((name, "", secret.clone()));
        self.holds_secret(secret)
    }

    /// Adds `Authorization: Bearer`.
    #[must_use]
    pub fn bearer(mut self, token: &Secret) -> Self {
        self.secret_headers.push(("authorization", "Bearer ", token.clone()));
        self.holds_secret(token)
    }

    /// Declares that the body holds `secret`, so that it is scrubbed too.
    #[must_use]
    pub fn holds_secret(mut self, secret: &Secret) -> Self {
        self.secrets.push(secret.clone());
        self
    }

    /// Whether `secret` is among its credentials.
    pub fn carries(&self, secret: &Secret) -> bool {
        self.secrets.contains(secret)
    }

    /// Sends it without [`Service::authorize`](crate::Service::authorize), as a login must be.
    #[must_use]
    pub fn anonymous(self) -> Self {
        Self { anonymous: true, ..self }
    }

    /// Sets a JSON body.
    #[must_use]
    pub fn json(self, value: &(impl Serialize + ?Sized)) -> Self {
        match serde_json::to_vec(value) {
            Ok(bytes) => self.body(JSON, bytes),
            Err(error) => Self { fault: Some(Error::invalid(error.to_string())), ..self },
        }
    }

    /// Sets the body.
    #[must_use]
    pub fn body(self, content_type: &str, bytes: impl Into<Bytes>) -> Self {
        Self { body: Body::Bytes(bytes.into()), ..self.header("content-type", content_type) }
    }

    /// Streams the body from a file, which is opened anew for each attempt.
    #[must_use]
    pub fn file(self, content_type: &str, path: impl Into<PathBuf>) -> Self {
        Self { body: Body::File(path.into()), ..self.header("content-type", content_type) }
    }

    /// Sets a `multipart/form-data` body.
    #[must_use]
    pub fn multipart(self, parts: Vec<Part>) -> Self {
        Self { body: Body::Multipart(parts), ..self }
    }

    /// The whole URL, secrets and all. It is always below `base`.
    pub(crate) fn url(&self, base: &Url) -> Result<Url> {
        let mut url = self.base.as_ref().unwrap_or(base).clone();
        match &self.raw_path {
            Some(raw) => {
                let (path, query) =
                    raw.split_once('?').map_or((&**raw, None), |(p, q)| (p, Some(q)));
                if path.contains("://") {
                    return Err(Error::invalid("give a path, not a URL"));
                }
                let below = url.path().trim_end_matches('/');
                url.set_path(&format!("{below}/{}", path.trim_start_matches('/')));
                url.set_query(query);
            }
            None => self.fill_path(&mut url)?,
        }
        let plain = self.query.iter().map(|(name, value)| (name.as_str(), value.as_str()));
        let secret = self.secret_query.iter().map(|(name, secret)| (*name, secret.expose()));
        let mut pairs = plain.chain(secret).peekable();
        if pairs.peek().is_some() {
            url.query_pairs_mut().extend_pairs(pairs);
        }
        Ok(url)
    }

    fn fill_path(&self, url: &mut Url) -> Result<()> {
        let mut path =
            url.path_segments_mut().map_err(|()| Error::config("the URL has no path"))?;
        let mut values = self.segments.iter().map(String::as_str);
        for segment in self.operation.path.split('/').filter(|segment| !segment.is_empty()) {
            let value = if segment.starts_with('{') { values.next() } else { Some(segment) };
            // A URL cannot carry these as text: they would name another resource.
            match value.unwrap_or_default() {
                value if matches!(value, "" | "." | "..") || value.contains(['\t', '\r', '\n']) => {
                    return Err(Error::invalid(format!("{value:?} cannot stand for {segment}")));
                }
                value => path.pop_if_empty().push(value),
            };
        }
        Ok(())
    }
}

const JSON: &str = "application/json";

impl fmt::Debug for Request {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Request({})", self.operation.name)
    }
}
