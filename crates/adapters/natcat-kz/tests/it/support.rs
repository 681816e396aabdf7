use std::time::Duration;

use markirovka_core::{
    Attribute, AttributeValue, Environment, FeedSink, Gtin, Language, Problem, Product, Progress,
    Submission, Submitted, Tracked,
};
use markirovka_http::HttpOptions;
use markirovka_natcat_kz::{Natcat, api::RequestId};
use markirovka_sandbox::{
    Server,
    natcat::{API_KEY, NatcatSandbox, WATER},
};
use markirovka_testkit::{Canned, CannedServer};

pub(crate) type Sandbox = Server<NatcatSandbox>;

pub(crate) const HOUR: Duration = Duration::from_secs(3600);

/// A client that never waits, and remembers nothing of any other.
pub(crate) fn client(url: &str) -> Natcat {
    let http = HttpOptions::default().retry_delay(Duration::ZERO);
    let natcat = Natcat::builder().environment(Environment::url(url)).api_key(API_KEY);
    natcat.rate_limit_pause(Duration::ZERO).http(http).build().unwrap()
}

pub(crate) async fn sandbox() -> (Sandbox, Natcat) {
    let server = Server::start(NatcatSandbox::default()).await.unwrap();
    let natcat = client(server.url());
    (server, natcat)
}

/// A server that answers each request holding a text with its JSON, and any other with a 404.
pub(crate) async fn canned(replies: &[(&str, &str)]) -> (CannedServer, Natcat) {
    let server = CannedServer::start(Canned::json(404, "")).await;
    for (text, json) in replies {
        server.aside(text, Canned::json(200, *json));
    }
    let natcat = client(server.url());
    (server, natcat)
}

pub(crate) fn gtin(number: u32) -> Gtin {
    Gtin::with_check_digit(&format!("4609999{number:05}")).unwrap()
}

pub(crate) fn name(number: u32) -> String {
    format!("Вода «Ключ» № {number}")
}

pub(crate) fn with(mut product: Product, id: &str, text: &str) -> Product {
    product.attributes.retain(|attribute| attribute.id != id);
    product.attributes.push(Attribute::new(id, "", [AttributeValue::text(text)]));
    product
}

/// Mineral water with all that is mandatory.
pub(crate) fn water(number: u32) -> Product {
    let mut product = Product::new(gtin(number));
    product.names = [(Language::Ru, name(number)), (Language::Kk, "Су".to_owned())].into();
    product.tnved = Some("2201101100".parse().unwrap());
    product.origin = vec!["RU".parse().unwrap()];
    let attributes = [
        ("oktru", WATER),
        ("short_name_ru", "Вода"),
        ("a4282e5d", "ООО «Ключ»"),
        ("measure_unit", "796"),
        ("quantity", "1"),
    ];
    for (id, text) in attributes {
        product = with(product, id, text);
    }
    product
}

pub(crate) async fn accepted(natcat: &Natcat, product: Product) -> Tracked {
    let gtin = product.gtin;
    match natcat.submit(&[Submission::create(product)]).await.unwrap().as_slice() {
        [Submitted::Accepted(receipt)] => Tracked::new(gtin, Some(receipt.clone())),
        other => panic!("{other:?}"),
    }
}

/// The problems with which `submit` refuses `product`.
pub(crate) async fn refused(natcat: &Natcat, product: Product) -> Vec<String> {
    match natcat.submit(&[Submission::create(product)]).await.unwrap().as_slice() {
        [Submitted::Refused(problems)] => shown(problems),
        other => panic!("{other:?}"),
    }
}

pub(crate) async fn progress(natcat: &Natcat, item: &Tracked) -> Progress {
    natcat.progress(std::slice::from_ref(item)).await.unwrap().remove(0)
}

pub(crate) async fn publish(natcat: &Natcat, product: Product) -> Progress {
    progress(natcat, &accepted(natcat, product).await).await
}

pub(crate) fn request_of(item: &Tracked) -> RequestId {
    item.receipt.as_ref().unwrap().as_str().trim_start_matches("edit:").parse().unwrap()
}

pub(crate) fn shown(problems: &[Problem]) -> Vec<String> {
    problems.iter().map(ToString::to_string).collect()
}

/// The writes since the last call, each as its path's last word. An update is `update`.
pub(crate) fn writes(server: &Sandbox) -> Vec<String> {
    let mut words = Vec::new();
    for request in server.requests().iter().filter(|request| request.method != "GET") {
        let last = request.path.rsplit('/').next().unwrap();
        words.push(if last.parse::<u64>().is_ok() { "update" } else { last }.to_owned());
    }
    server.clear_requests();
    words
}
