use std::{hint::black_box, time::Duration};

use markirovka_nk_protocol::decode_cards;
use markirovka_testkit::Fixture;
use serde_json::{Value, json};

use crate::harness::{Cost, Job, Row, Target, best_of, measure};

const CARDS: usize = 25;
const CARD_SIZE: usize = 4_400;

pub(crate) fn run() {
    let [json, xml] = ["decoding.json", "decoding.xml"]
        .map(|name| [CARDS, 10 * CARDS].map(|cards| calmest(name, cards)));
    let rows = [
        (
            "Decode 25 cards of 4.4 KB from JSON",
            "time, to `serde_json::Value`",
            calmest("decoding.value", CARDS),
            1.0,
            json,
        ),
        ("Decode the same cards from XML", "time, to JSON", json[0], 4.0, xml),
    ];
    for (what, against, baseline, most, costs) in rows {
        Row {
            what,
            against,
            ratio: costs[0].seconds / baseline.seconds,
            target: Target::AtMost(most),
            costs,
        }
        .print_at(costs[0]);
    }
}

/// A process lasts a fraction of a second here, which one hiccup of the machine can cover.
fn calmest(name: &str, cards: usize) -> Cost {
    (0..9).map(|_| measure(name, cards, "")).min_by(|a, b| a.seconds.total_cmp(&b.seconds)).unwrap()
}

pub(crate) fn work(job: &Job) -> Duration {
    let reply = json!({ "apiversion": 3, "result": vec![card(); job.size] });
    let body = if job.name == "decoding.xml" { element("root", &reply) } else { reply.to_string() };
    best_of(25_000 / job.size, || match job.name.as_str() {
        "decoding.value" => {
            drop(black_box(serde_json::from_slice::<Value>(body.as_bytes()).unwrap()))
        }
        _ => assert_eq!(black_box(decode_cards(body.as_bytes()).unwrap()).len(), job.size),
    })
}

/// The manual's example of a card, with as many attributes as make it the size of a real one.
fn card() -> Value {
    let example: Value = serde_json::from_slice(
        &Fixture::named("kmt", "feed-product", "manual-example.200.json").body,
    )
    .unwrap();
    let mut card = example["result"][0].clone();
    let attributes = std::mem::take(card["good_attrs"].as_array_mut().unwrap());
    for attribute in attributes.iter().cycle() {
        if card.to_string().len() >= CARD_SIZE - 100 {
            break;
        }
        card["good_attrs"].as_array_mut().unwrap().push(attribute.clone());
    }
    card
}

fn element(name: &str, value: &Value) -> String {
    let content = match value {
        Value::Object(fields) => fields.iter().map(|(name, value)| element(name, value)).collect(),
        Value::Array(items) => items.iter().map(|item| element("item", item)).collect(),
        Value::String(text) => text.replace('&', "&amp;").replace('<', "&lt;"),
        Value::Null | Value::Bool(false) => String::new(),
        Value::Bool(true) => "1".to_owned(),
        Value::Number(number) => number.to_string(),
    };
    if content.is_empty() { format!("<{name}/>") } else { format!("<{name}>{content}</{name}>") }
}
