//! One exchange over reqwest: no pacing, no retries.

use std::{error::Error as _, time::Duration};

use bytes::{Bytes, BytesMut};
use markirovka_core::{Error, ErrorKind, Result};
use reqwest::{Certificate, Client, Method, Response, header::HeaderValue, multipart, redirect};
use url::Url;

use crate::{HttpOptions, Request, request::Body, retry::Failure};

const MAX_REDIRECTS: usize = 5;

pub(crate) fn client(options: &HttpOptions, base: &Url) -> Result<Client> {
    if let Some(client) = &options.client {
        // reqwest shows a client's redirect policy nowhere but in `Debug`.
        if !format!("{client:?}").contains("Policy(None)") {
            return Err(Error::config("build the reqwest client with `redirect(Policy::none())`"));
        }
        return Ok(client.clone());
    }
    let mut builder = Client::builder()
        .connect_timeout(options.connect_timeout)
        // Shorter than servers keep a connection, so that a write rarely meets a closing one.
        .pool_idle_timeout(Duration::from_secs(4))
        .user_agent(concat!("markirovka/", env!("CARGO_PKG_VERSION")));
    if let Some(proxy) = &options.proxy {
        let proxy = reqwest::Proxy::all(proxy.expose());
        builder = builder.proxy(proxy.map_err(|_| Error::config("the proxy's URL is malformed"))?);
    } else if is_loopback(base) {
        builder = builder.no_proxy();
    }
    if let Some(path) = &options.ca_file {
        let unusable =
            |cause: String| Error::config(format!("CA file {}: {cause}", path.display()));
        let bytes = std::fs::read(path).map_err(|error| unusable(error.to_string()))?;
        let roots = match bytes.first() {
            Some(0x30) => Certificate::from_der(&bytes).map(|root| vec![root]),
            _ => Certificate::from_pem_bundle(&bytes),
        };
        let roots = roots.ok().filter(|roots| !roots.is_empty());
        builder = builder.tls_certs_merge(roots.ok_or_else(|| unusable("no certificate".into()))?);
    } else if base.scheme() == "http" && is_loopback(base) && options.proxy.is_none() {
        // Reading the system's roots takes longer than most calls to a local simulator.
        builder = builder.tls_certs_only([]);
    }
    if let Some(configure) = &options.configure {
        builder = configure(builder);
    }
    let builder = builder.redirect(redirect::Policy::none()).retry(reqwest::retry::never());
    builder.build().map_err(|error| Error::config(describe(error)))
}

fn is_loopback(url: &Url) -> bool {
    url.host_str().is_some_and(markirovka_core::text::is_loopback_host)
}

/// Sends `request`, following redirects only within its own origin.
pub(crate) async fn send(
    client: &Client,
    request: &Request,
    mut url: Url,
) -> Result<Response, Failure> {
    let mut response = send_once(client, request, url.clone()).await?;
    for _ in 0..MAX_REDIRECTS {
        let repeats = match response.status().as_u16() {
            307 | 308 => true,
            301..=303 => request.operation.method == Method::GET && !request.operation.writes(),
            _ => false,
        };
        let location = response.headers().get("location").and_then(|value| value.to_str().ok());
        match location.filter(|_| repeats).and_then(|location| url.join(location).ok()) {
            Some(next) if next.origin() == url.origin() => url = next,
            _ => break,
        }
        response = send_once(client, request, url.clone()).await?;
    }
    Ok(response)
}

async fn send_once(client: &Client, request: &Request, url: Url) -> Result<Response, Failure> {
    let built = build(client, request, url).await.map_err(Failure::harmless)?;
    built.send().await.map_err(|error| {
        let (unsent, malformed) = (error.is_connect(), error.is_builder());
        let message = describe(error);
        match (unsent, malformed) {
            (true, _) if message.contains("certificate") => {
                Failure::harmless(Error::config(format!(
                    "{message}; if the operator uses a national root certificate, set ca_file to it"
                )))
            }
            (true, _) => Failure::harmless(Error::new(ErrorKind::Transport, message)),
            (_, true) => Failure::harmless(Error::invalid(message)),
            _ => Failure::in_doubt(Error::new(ErrorKind::Transport, message)),
        }
    })
}

async fn build(client: &Client, request: &Request, url: Url) -> Result<reqwest::RequestBuilder> {
    let header = |name: &str, value: &str| {
        HeaderValue::from_bytes(value.as_bytes()).map_err(|_| {
            Error::invalid(format!("the {name} header cannot hold control characters"))
        })
    };
    let mut built = client.request(request.operation.method.clone(), url);
    for (name, value) in &request.headers {
        built = built.header(*name, header(name, value)?);
    }
    for (name, prefix, secret) in &request.secret_headers {
        let mut value = header(name, &format!("{prefix}{}", secret.expose()))?;
        value.set_sensitive(true);
        built = built.header(*name, value);
    }
    Ok(match &request.body {
        Body::Empty if request.operation.method == Method::POST => {
            built.header("content-length", 0)
        }
        Body::Empty => built,
        Body::Bytes(bytes) => built.body(bytes.clone()),
        Body::File(path) => {
            let unreadable = |error| Error::from(error).context(path.display());
            let file = tokio::fs::File::open(path).await.map_err(unreadable)?;
            built
                .header("content-length", file.metadata().await.map_err(unreadable)?.len())
                .body(file)
        }
        Body::Multipart(parts) => {
            let mut form = multipart::Form::new();
            for part in parts {
                let content = multipart::Part::stream_with_length(
                    part.bytes.clone(),
                    part.bytes.len() as u64,
                );
                let content =
                    content.file_name(part.file_name.clone()).mime_str(&part.content_type);
                form =
                    form.part(part.name, content.map_err(|error| Error::invalid(describe(error)))?);
            }
            built.multipart(form)
        }
    })
}

/// The next piece of a body.
pub(crate) async fn chunk(response: &mut Response) -> Result<Option<Bytes>> {
    let broke =
        |error| Error::new(ErrorKind::Transport, describe(error)).context("the reply broke off");
    response.chunk().await.map_err(broke)
}

/// The whole body, if it has at most `limit` bytes after decompression.
pub(crate) async fn read_body(response: &mut Response, limit: usize) -> Result<Bytes> {
    let too_large = || Error::new(ErrorKind::TooLarge, format!("the reply has over {limit} bytes"));
    if response.content_length().is_some_and(|length| length > limit as u64) {
        return Err(too_large());
    }
    let mut body = BytesMut::new();
    while let Some(chunk) = chunk(response).await? {
        if body.len().saturating_add(chunk.len()) > limit {
            return Err(too_large());
        }
        body.extend_from_slice(&chunk);
    }
    Ok(body.freeze())
}

/// The error and its causes, without the URL, which may hold a key.
fn describe(error: reqwest::Error) -> String {
    let error = error.without_url();
    let mut text = error.to_string();
    for cause in std::iter::successors(error.source(), |&cause| cause.source()) {
        text += &format!(": {cause}");
    }
    text
}
