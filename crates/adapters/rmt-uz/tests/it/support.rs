#![allow(clippy::unwrap_used, clippy::panic, reason = "helpers of tests")]

use std::time::Duration;

use markirovka_core::{
    Attribute, AttributeValue, Environment, FeedSink, Field, Gtin, Language, Problem, Product,
    Progress, Submission, Submitted, Tracked, Value,
};
use markirovka_http::HttpOptions;
use markirovka_rmt_uz::Rmt;
use markirovka_sandbox::{
    SandboxSigner, Server,
    rmt::{RmtSandbox, TOKEN},
};
use markirovka_testkit::{Canned, CannedServer, Fixture, fixtures_dir};

pub(crate) type Sandbox = Server<RmtSandbox>;

pub(crate) fn client(url: &str) -> Rmt {
    let http = HttpOptions::default().retry_delay(Duration::from_millis(1));
    Rmt::builder().environment(Environment::url(url)).token(TOKEN).http(http).build().unwrap()
}

pub(crate) async fn sandbox() -> (Sandbox, Rmt) {
    let server = Server::start(RmtSandbox::default()).await.unwrap();
    let rmt = client(server.url());
    (server, rmt)
}

/// A server that answers each request holding a text with a fixture, and any other with a 404.
pub(crate) async fn canned(replies: &[(&str, &str, &str)]) -> (CannedServer, Rmt) {
    let server = CannedServer::start(Canned::json(404, "")).await;
    for (text, operation, file) in replies {
        server.aside(text, Fixture::named("rmt", operation, file).reply());
    }
    let rmt = client(server.url());
    (server, rmt)
}

pub(crate) fn gtin(number: u32) -> Gtin {
    Gtin::with_check_digit(&format!("4609999{number:05}")).unwrap()
}

pub(crate) fn field(id: &str) -> Field {
    Field::Attribute(id.to_owned())
}

pub(crate) fn text(text: &str) -> AttributeValue {
    AttributeValue::text(text)
}

pub(crate) fn number(text: &str) -> AttributeValue {
    AttributeValue::new(Value::Number(text.parse().unwrap()))
}

pub(crate) fn file(path: impl AsRef<std::path::Path>) -> AttributeValue {
    AttributeValue::new(Value::File(path.as_ref().to_str().unwrap().to_owned()))
}

pub(crate) fn with(
    mut product: Product,
    id: &str,
    values: impl IntoIterator<Item = AttributeValue>,
) -> Product {
    product.attributes.retain(|attribute| attribute.id != id);
    let attribute = Attribute::new(id, "", values);
    product.attributes.extend((!attribute.values.is_empty()).then_some(attribute));
    product
}

pub(crate) fn of_tnved(tnved: &str) -> Product {
    let mut product = Product::new(gtin(1));
    product.tnved = Some(tnved.parse().unwrap());
    product
}

/// Mineral water with all that is mandatory.
pub(crate) fn water(serial: u32) -> Product {
    let mut product = of_tnved("2201101100");
    product.gtin = gtin(serial);
    let names = [(Language::Ru, "Вода «Ключ»"), (Language::Uz, "Koʻk suv"), (Language::Kk, "Су")];
    product.names = names.map(|(language, name)| (language, name.to_owned())).into();
    product.brand = Some("Ключ".to_owned());
    product.origin = vec!["RU".parse().unwrap()];
    let product = with(product, "2716", [number("0.5").unit("LTR")]);
    let product = with(product, "2483", [text("Вода"), text("Suv").language(Language::Uz)]);
    let product = with(product, "2710", [text("enum_0011_0001")]);
    with(product, "front_side", [file(fixtures_dir().join("bottle.png"))])
}

pub(crate) async fn accepted(rmt: &Rmt, submission: Submission) -> Tracked {
    let gtin = submission.product.gtin;
    match rmt.submit(&[submission]).await.unwrap().as_slice() {
        [Submitted::Accepted(receipt)] => Tracked::new(gtin, Some(receipt.clone())),
        other => panic!("{other:?}"),
    }
}

pub(crate) async fn refused(rmt: &Rmt, submission: Submission) -> Vec<Problem> {
    match rmt.submit(&[submission]).await.unwrap().as_slice() {
        [Submitted::Refused(problems)] => problems.clone(),
        other => panic!("{other:?}"),
    }
}

pub(crate) async fn checked(rmt: &Rmt, submission: Submission) -> Vec<Problem> {
    rmt.check(&[submission]).await.unwrap().remove(0)
}

pub(crate) async fn progress(rmt: &Rmt, item: &Tracked) -> Progress {
    rmt.progress(std::slice::from_ref(item)).await.unwrap().remove(0)
}

pub(crate) async fn sign(rmt: &Rmt, item: &Tracked) -> Vec<Problem> {
    rmt.sign(std::slice::from_ref(item), &SandboxSigner::default()).await.unwrap().remove(0)
}

pub(crate) fn shown(problems: &[Problem]) -> Vec<String> {
    problems.iter().map(ToString::to_string).collect()
}

/// The method and the path's last segment of each write that the server has seen.
pub(crate) fn writes(server: &Sandbox) -> Vec<String> {
    let writes = server.requests().into_iter().filter(|request| request.method != "GET");
    writes.map(|r| format!("{} {}", r.method, r.path.rsplit('/').next().unwrap())).collect()
}
