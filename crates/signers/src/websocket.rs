//! One request and its reply over a WebSocket on this machine.

use futures::{SinkExt, StreamExt};
use markirovka_core::{Error, Result, SignerFault};
use serde::Serialize;
use tokio::{
    io::{AsyncRead, AsyncWrite},
    net::TcpStream,
};
use tokio_tungstenite::tungstenite::{Message, client::ClientRequestBuilder};
use url::Url;

use crate::{endpoint, tool::Tool};

/// Parses the URL of an interactive tool. Such a tool signs whatever it is sent, so it must be local.
pub(crate) fn local_url(tool: &Tool, text: &str, schemes: &[&str]) -> Result<Url> {
    let url = endpoint::parse(tool.name, text, schemes)?;
    if !endpoint::is_loopback(&url) {
        return Err(Error::config(format!("{} must be on this machine's loopback", tool.name)));
    }
    Ok(url)
}

pub(crate) fn host(url: &Url) -> &str {
    url.host_str().unwrap_or_default().trim_matches(['[', ']'])
}

pub(crate) async fn connect(tool: &Tool, url: &Url) -> Result<TcpStream> {
    let connected =
        TcpStream::connect((host(url), url.port_or_known_default().unwrap_or_default())).await;
    connected.map_err(|error| tool.fault(SignerFault::NotAvailable, format_args!("{url}: {error}")))
}

/// Sends `request`, and gives the first message that `read` takes for the reply.
pub(crate) async fn exchange<T>(
    tool: &Tool,
    stream: impl AsyncRead + AsyncWrite + Unpin,
    url: &Url,
    origin: Option<&str>,
    request: &impl Serialize,
    read: impl Fn(&str) -> Option<T>,
) -> Result<T> {
    let failed = |cause: &dyn std::fmt::Display| tool.fault(SignerFault::Failed, cause);
    let mut handshake =
        ClientRequestBuilder::new(url.as_str().parse().map_err(|error| failed(&error))?);
    if let Some(origin) = origin {
        handshake = handshake.with_header("Origin", origin);
    }
    let opened = tokio_tungstenite::client_async(handshake, stream).await;
    let (mut socket, _) = opened.map_err(|error| tool.fault(SignerFault::NotAvailable, error))?;
    let request = serde_json::to_string(request).map_err(|error| failed(&error))?;
    socket.send(Message::text(request)).await.map_err(|error| failed(&error))?;
    while let Some(message) = socket.next().await {
        if let Message::Text(text) = message.map_err(|error| failed(&error))?
            && let Some(reply) = read(&text)
        {
            drop(socket.close(None).await);
            return Ok(reply);
        }
    }
    Err(failed(&"it closed the connection without a reply"))
}
