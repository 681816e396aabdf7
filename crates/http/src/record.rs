//! Saves exchanges as `<system>/<operation>/recorded-<time>-<n>.<status>.<format>`, with the
//! request beside the reply in `….request`.

use std::{
    path::PathBuf,
    sync::atomic::{AtomicU32, Ordering},
};

use chrono::Utc;
use url::Url;

use crate::{Effect, Reply, Request, request::Body, scrub::from_closing_quote};

/// One for the process, since two clients of one system may share a folder.
static COUNT: AtomicU32 = AtomicU32::new(0);

pub(crate) struct Recorder(pub(crate) PathBuf);

impl Recorder {
    /// A recording that fails is only logged: the reply may hold codes that must not be lost.
    pub(crate) async fn save(&self, request: &Request, url: &Url, reply: &Reply) {
        if let Err(error) = self.write(request, url, reply).await {
            tracing::warn!(%error, folder = %self.0.display(), "could not save a recording");
        }
    }

    async fn write(&self, request: &Request, url: &Url, reply: &Reply) -> std::io::Result<()> {
        let folder = self.0.join(reply.system).join(request.operation.name);
        let number = COUNT.fetch_add(1, Ordering::Relaxed);
        let stem = format!("recorded-{}-{number:04}", Utc::now().format("%Y%m%dT%H%M%S%3f"));
        let clean = |text: &str| without_check_codes(&reply.scrubber.scrub(text));
        let (format, body) = match str::from_utf8(&reply.body) {
            Ok(text) => (format_of(text), clean(text).into_bytes()),
            // An error page in a legacy encoding can echo a key too.
            Err(_) if !reply.is_success() => {
                ("txt", clean(&String::from_utf8_lossy(&reply.body)).into())
            }
            Err(_) => ("bin", reply.body.to_vec()),
        };
        tokio::fs::create_dir_all(&folder).await?;
        tokio::fs::write(folder.join(format!("{stem}.{}.{format}", reply.status)), body).await?;
        tokio::fs::write(folder.join(format!("{stem}.request")), clean(&describe(request, url)))
            .await
    }
}

fn format_of(body: &str) -> &'static str {
    match body.trim_start().as_bytes() {
        [b'{' | b'[' | b'"', ..] => "json",
        [b'<', b'?', ..] => "xml",
        _ => "txt",
    }
}

fn describe(request: &Request, url: &Url) -> String {
    let body = match &request.body {
        Body::Empty => String::new(),
        // A signed challenge is as good as a password.
        _ if request.operation.effect == Effect::Login => "[a login's body]".to_owned(),
        Body::Bytes(bytes) => str::from_utf8(bytes).unwrap_or("[binary]").to_owned(),
        Body::File(_) | Body::Multipart(_) => "[files]".to_owned(),
    };
    format!("{} {}\n\n{body}", request.operation.method, &url[url::Position::BeforePath..])
}

/// Overwrites the tails of marking codes in JSON, with which anyone could print them.
fn without_check_codes(text: &str) -> String {
    let text = text.replace("\\u001D", "\\u001d");
    let mut pieces = text.split("\\u001d");
    let mut safe = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        safe.push_str("\\u001d");
        let rest = from_closing_quote(piece);
        let field = piece.strip_suffix(rest).unwrap_or(piece);
        match field.split_at_checked(2) {
            Some((ai @ ("92" | "93"), value)) => {
                let decoded = serde_json::from_str::<String>(&format!("\"{value}\""));
                safe.push_str(ai);
                safe.push_str(&"X".repeat(decoded.map_or(value.len(), |value| value.len())));
                safe.push_str(rest);
            }
            _ => safe.push_str(piece),
        }
    }
    safe
}
