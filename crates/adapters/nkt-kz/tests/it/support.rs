use std::time::Duration;

use chrono::{DateTime, Utc};
use markirovka_core::{
    Attribute, AttributeValue, Environment, FeedSink, Gtin, Language, Product, Stage, Submission,
    Submitted, Tracked,
};
use markirovka_http::HttpOptions;
use markirovka_nkt_kz::{
    Nkt,
    api::{EntryAttribute, FeedEntry, Format},
};
use markirovka_sandbox::{
    SandboxSigner, Server,
    nkt::{API_KEY, NktSandbox},
};

pub(crate) type Sandbox = Server<NktSandbox>;

pub(crate) const MINUTE: Duration = Duration::from_secs(60);
pub(crate) const FORMATS: [Format; 2] = [Format::Json, Format::Xml];

pub(crate) async fn start() -> (Sandbox, Nkt) {
    start_with(Format::Json).await
}

pub(crate) async fn start_with(format: Format) -> (Sandbox, Nkt) {
    let server = Server::start(NktSandbox::default()).await.unwrap();
    let nkt = client(server.url(), format);
    (server, nkt)
}

pub(crate) fn client(url: &str, format: Format) -> Nkt {
    let builder = Nkt::builder().environment(Environment::url(url)).api_key(API_KEY);
    let http = HttpOptions::default().retry_delay(Duration::from_millis(1));
    builder.format(format).http(http).build().unwrap()
}

/// How many requests the server has had for the method `name`.
pub(crate) fn calls(server: &Sandbox, name: &str) -> usize {
    server.requests().iter().filter(|request| request.path == format!("/v3/{name}")).count()
}

pub(crate) fn long_ago() -> DateTime<Utc> {
    "2025-03-01T00:00:00Z".parse().unwrap()
}

pub(crate) fn gtin(number: u32) -> Gtin {
    Gtin::with_check_digit(&format!("4870{number:08}")).unwrap()
}

pub(crate) fn attribute(id: &str, values: &[&str]) -> Attribute {
    Attribute::new(id, "", values.iter().map(|value| AttributeValue::text(*value)))
}

pub(crate) fn values(product: &Product, id: &str) -> Vec<String> {
    let values = product.attribute(id).into_iter().flat_map(|attribute| &attribute.values);
    values.map(|value| value.value.to_string()).collect()
}

/// A product that the simulator accepts.
pub(crate) fn water(number: u32) -> Product {
    let mut product = Product::new(gtin(number));
    product.names.insert(Language::Ru, format!("Вода «Бұлақ» <{number}> & Co"));
    product.brand = Some("Бұлақ".into());
    product.tnved = Some("2201101100".parse().unwrap());
    product.origin = vec!["KZ".parse().unwrap()];
    product.attributes = vec![
        Attribute::new("2716", "", [AttributeValue::text("500").unit("мл")]),
        attribute("2483", &["Вода"]),
        attribute("2710", &["БУТЫЛКА"]),
        attribute("kpved", &["11.07.11"]),
    ];
    product
}

/// The same as a native entry, which stays a draft.
pub(crate) fn entry(number: u32) -> FeedEntry {
    FeedEntry::create(gtin(number), "Вода", "Бұлақ", "2201101100".parse().unwrap())
        .kpved("11.07.11")
        .attribute(EntryAttribute::new(2716, "500").value_type("мл"))
        .attribute(EntryAttribute::new(2483, "Вода"))
        .attribute(EntryAttribute::new(2710, "БУТЫЛКА"))
}

/// Submits a batch that must be accepted whole.
pub(crate) async fn submit(nkt: &Nkt, batch: &[Submission]) -> Vec<Tracked> {
    let outcomes = nkt.submit(batch).await.unwrap();
    let track = |(submission, outcome): (&Submission, Submitted)| match outcome {
        Submitted::Accepted(receipt) => Ok(Tracked::new(submission.product.gtin, Some(receipt))),
        refused => Err(refused),
    };
    batch.iter().zip(outcomes).map(track).collect::<Result<_, _>>().unwrap()
}

pub(crate) async fn stages(nkt: &Nkt, items: &[Tracked]) -> Vec<Stage> {
    nkt.progress(items).await.unwrap().iter().map(|progress| progress.stage).collect()
}

/// Takes one card all the way, and gives it as it then reads.
pub(crate) async fn publish(nkt: &Nkt, submission: Submission) -> Product {
    let items = submit(nkt, &[submission]).await;
    let progress = nkt.progress(&items).await.unwrap();
    assert_eq!(progress[0].stage, Stage::Signature, "{progress:?}");
    assert_eq!(nkt.sign(&items, &SandboxSigner::default()).await.unwrap(), [[]]);
    nkt.cards(&[items[0].gtin]).await.unwrap().remove(0)
}
