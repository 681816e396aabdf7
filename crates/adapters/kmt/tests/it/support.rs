use std::time::Duration;

use chrono::{DateTime, Utc};
use markirovka_core::{Environment, Gtin};
use markirovka_http::HttpOptions;
use markirovka_kmt::{Kmt, api::Format};
use markirovka_sandbox::{
    Server,
    kmt::{API_KEY, KmtSandbox},
};
use markirovka_testkit::{Canned, CannedServer};

pub(crate) type Sandbox = Server<KmtSandbox>;

pub(crate) const SECOND: Duration = Duration::from_secs(1);

pub(crate) fn quick() -> HttpOptions {
    HttpOptions::default().retry_delay(Duration::from_millis(1))
}

pub(crate) fn client(url: &str, key: &str, format: Format) -> Kmt {
    let builder = Kmt::builder().environment(Environment::url(url)).http(quick());
    builder.api_key(key).format(format).build().unwrap()
}

/// An empty catalog with quota to spare, and a client of it.
pub(crate) async fn sandbox(format: Format) -> (Sandbox, Kmt) {
    let mut catalog = KmtSandbox::default();
    catalog.set_quota(100_000, 300 * SECOND);
    catalog.set_feed_quota(1000, 300 * SECOND);
    let server = Server::start(catalog).await.unwrap();
    let kmt = client(server.url(), API_KEY, format);
    (server, kmt)
}

/// A server that gives one reply to everything, and a client of it.
pub(crate) async fn canned(reply: Canned) -> (CannedServer, Kmt) {
    let server = CannedServer::start(reply).await;
    let kmt = client(server.url(), API_KEY, Format::Json);
    (server, kmt)
}

pub(crate) fn result(result: serde_json::Value) -> Canned {
    Canned::json(200, serde_json::json!({"apiversion": 3, "result": result}).to_string())
}

pub(crate) fn gtin(number: usize) -> Gtin {
    Gtin::with_check_digit(&format!("4609999{number:05}")).unwrap()
}

pub(crate) fn long_ago() -> DateTime<Utc> {
    "2021-03-04T05:06:07Z".parse().unwrap()
}

pub(crate) fn requests_to(server: &Sandbox, path: &str) -> usize {
    server.requests().iter().filter(|request| request.path == path).count()
}
