use std::{io::Read, path::PathBuf};

use clap::Args;
use markirovka::{Error, RawRequest, Result};

use crate::{
    app::{App, Ending, wrong_usage},
    systems::SystemName,
};

#[derive(Debug, Args)]
pub(crate) struct Api {
    #[arg(value_parser = SystemName::any(), ignore_case = true)]
    system: SystemName,
    /// GET, POST, PATCH or DELETE
    method: String,
    /// The path below the system's URL, perhaps with a query
    path: String,
    /// Add a query parameter, which is encoded for you
    #[arg(long, short, value_name = "NAME=VALUE")]
    query: Vec<String>,
    /// Send this file as the body, or standard input for -
    #[arg(long, short, value_name = "FILE")]
    body: Option<PathBuf>,
    /// The body's media type [default: application/json]
    #[arg(long, value_name = "TYPE", requires = "body")]
    content_type: Option<String>,
    /// Sign the request with the system's signer, where the service takes a signature
    #[arg(long)]
    sign: bool,
}

pub(super) async fn run(app: &App, api: Api) -> Result<Ending> {
    let mut request = RawRequest::new(api.method, api.path);
    for parameter in &api.query {
        let (name, value) =
            parameter.split_once('=').ok_or_else(|| Error::config("--query takes NAME=VALUE"))?;
        request = request.query(name, value);
    }
    request.signed = api.sign;
    request.content_type = api.content_type;
    request.body = match api.body {
        Some(path) if path.as_os_str() == "-" => {
            Some(std::io::stdin().lock().bytes().collect::<Result<_, _>>()?)
        }
        Some(path) => Some(
            std::fs::read(&path)
                .map_err(|error| wrong_usage(Error::from(error).context(path.display())))?,
        ),
        None => None,
    };
    let client = app.client(app.system(&api.system)?).await?;
    if client.connection.writes(&request) {
        app.confirm(&[&client], "send a request that may write").await?;
    }
    let reply = client.connection.raw(request).await?;
    let is_text = reply
        .content_type
        .is_some_and(|media| ["json", "xml", "text"].iter().any(|kind| media.contains(kind)));
    let mut body = reply.body;
    // No line break can stand inside a JSON value, so this makes any JSON one line.
    if app.output.is_json && serde_json::from_slice::<serde::de::IgnoredAny>(&body).is_ok() {
        body.retain(|byte| !matches!(byte, b'\r' | b'\n'));
    }
    if is_text && !body.ends_with(b"\n") {
        body.push(b'\n');
    }
    app.output.bytes(&body).map(|()| Ending::Done)
}
