use std::time::Duration;

use markirovka_core::{
    Attribute, AttributeValue, Environment, FeedSink, Gtin, Language, Package, PackageLevel,
    Product, Result, Status, Submission, Submitted, Value,
};
use markirovka_http::HttpOptions;
use markirovka_sandbox::{
    Server,
    sfera::{LOGIN, PASSWORD, SferaSandbox},
};
use markirovka_sfera_mdm::Sfera;
use markirovka_testkit::{Canned, CannedServer};

pub(crate) type Sandbox = Server<SferaSandbox>;

/// The first of the drinks that the sandbox starts with.
pub(crate) const STOCKED: &str = "4609998000014";

pub(crate) async fn start(state: SferaSandbox) -> (Sandbox, Sfera) {
    let server = Server::start(state).await.unwrap();
    let sfera = client(server.url(), 0);
    (server, sfera)
}

pub(crate) fn client(url: &str, retries: usize) -> Sfera {
    let http = HttpOptions::default().retries(retries).retry_delay(Duration::from_millis(1));
    let builder = Sfera::builder().environment(Environment::url(url)).http(http);
    builder.login(LOGIN).password(PASSWORD).build().unwrap()
}

/// A server that gives every command one reply.
pub(crate) async fn canned(status: u16, body: impl ToString) -> (CannedServer, Sfera) {
    let server = CannedServer::start(Canned::json(status, body.to_string())).await;
    server.aside("POST /login", Canned::json(200, r#"{"sid": "0123456789ABCDEF"}"#));
    let sfera = client(server.url(), 0);
    (server, sfera)
}

/// The commands that the sandbox has received, with `/login` and the like for other requests.
pub(crate) fn commands(server: &Sandbox) -> Vec<String> {
    let name = |request: markirovka_sandbox::LoggedRequest| {
        let body: serde_json::Value = serde_json::from_slice(&request.body).unwrap_or_default();
        body["cmd"].as_str().map_or(request.path, str::to_owned)
    };
    server.requests().into_iter().map(name).collect()
}

pub(crate) fn writes(server: &Sandbox) -> Vec<String> {
    let is_read = |name: &String| name.contains("get") || name == "/login";
    commands(server).into_iter().filter(|name| !is_read(name)).collect()
}

pub(crate) fn gtin(text: &str) -> Gtin {
    text.parse().unwrap()
}

pub(crate) fn text(name: &str, values: &[&str]) -> Attribute {
    Attribute::new(name, name, values.iter().copied().map(AttributeValue::text))
}

pub(crate) fn measure(name: &str, number: &str, unit: &str) -> Attribute {
    let value = AttributeValue::new(Value::Number(number.parse().unwrap())).unit(unit);
    Attribute::new(name, name, [value])
}

/// A product with a value of every kind, as it reads back once it is published.
pub(crate) fn beer() -> Product {
    let one = |id, name, value| Attribute::new(id, name, [AttributeValue::new(value)]);
    let day = Value::Date("2026-03-01".parse().unwrap());
    let mut in_box = text("Вес нетто", &[]);
    in_box.values.push(AttributeValue::new(Value::Number(9.into())));
    in_box.package = Some(gtin("14609999000102"));

    let mut beer = Product::new(gtin("04609999000105"));
    beer.status = Status::Published;
    beer.names.insert(Language::Ru, "Пиво «100% солод» \"светлое\" 0,45 л".into());
    beer.brand = Some("Старая пристань".into());
    beer.tnved = Some("2203000100".parse().unwrap());
    beer.origin = vec!["RU".parse().unwrap(), "KZ".parse().unwrap()];
    beer.packaging = vec![
        Package::new(PackageLevel::InnerPack, None, 4),
        Package::new(PackageLevel::Box, in_box.package, 20),
        Package::new(PackageLevel::Pallet, Some(gtin("24609999000109")), 1200),
    ];
    beer.attributes = vec![
        measure("Заявленный объем", "450", "мл"),
        measure("Крепость", "4.6", "%"),
        text("Состав", &["Вода; солод; хмель"]),
        text("Тип упаковки", &["БУТЫЛКА"]),
        text("Цвет", &["ЧЁРНЫЙ", "ЗЕЛЕНЫЙ"]),
        one("Дата регистрации", "Дата регистрации", day.clone()),
        one("Газированный", "Газированный", Value::Boolean(true)),
        one("prod_description", "Описание товара", Value::Text("Лагер".into())),
        one("prod_date_start", "Дата начала продаж", day),
        in_box,
    ];
    beer
}

pub(crate) async fn card(sfera: &Sfera, gtin: Gtin) -> Option<Product> {
    let mut card = sfera.cards(&[gtin]).await.unwrap().pop()?;
    card.id = None;
    Some(card)
}

pub(crate) async fn create(sfera: &Sfera, product: &Product) -> Result<Submitted> {
    Ok(sfera.submit(&[Submission::create(product.clone())]).await?.remove(0))
}

pub(crate) async fn update(sfera: &Sfera, changes: &Product) -> Result<Submitted> {
    let current = sfera.cards(&[changes.gtin]).await?.remove(0);
    Ok(sfera.submit(&[Submission::update(current, changes.clone())]).await?.remove(0))
}

#[track_caller]
pub(crate) fn assert_accepted(outcome: Result<Submitted>) {
    assert!(matches!(outcome, Ok(Submitted::Accepted(_))), "{outcome:?}");
}
