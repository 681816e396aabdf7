//! `feed-status`, with its three shapes of errors.

use chrono::{DateTime, TimeDelta, Utc};
use serde_json::{Value, json};

use super::feeds::owner;
use crate::nk::{
    Catalog, Fork,
    attributes::Attribute,
    call::{Call, Outcome, Refusal},
    feed::{self, Feed, Item},
    rules::Objection,
};

const KEPT_FOR: TimeDelta = TimeDelta::days(365);
const INVALID: u8 = 1;
const ACCEPTED: u8 = 2;
const DECLINED: u8 = 5;

type Field = (&'static str, Value);

pub(super) fn status(catalog: &mut Catalog, call: &Call<'_>) -> Outcome {
    let fork = catalog.fork;
    let id = call.number("feed_id")?.ok_or_else(|| Refusal::parameter("feed_id"))?;
    let feed = catalog.feeds.get(&id).filter(|feed| call.now - feed.received <= KEPT_FOR);
    let feed = feed.ok_or_else(Refusal::not_found)?;
    if feed.sender != call.account || fork == Fork::Kmt && feed.owner != owner(catalog, call)? {
        return Err(Refusal::forbidden());
    }

    let verbose = call.flag("verbose")?;
    let (status_id, status) = feed.status();
    let status = if fork == Fork::Nkt && verbose { status.to_lowercase() } else { status.into() };
    let time = |at: DateTime<Utc>| at.format("%Y-%m-%dT%H:%M:%SZ").to_string().into();
    let mut fields = vec![
        ("feed_id", id.into()),
        ("status", status.into()),
        ("received_at", time(feed.received)),
        ("status_updated_at", time(feed.changed)),
    ];
    if status_id != 0 || fork == Fork::Nkt {
        fields.push(("status_id", status_id.into()));
    }
    if verbose {
        fields.extend(details(fork, feed));
    } else {
        fields.extend(by_position(feed, call.wants_xml()));
        fields.extend(comments(fork, feed, call.wants_xml()));
    }
    call.answer(Value::from_iter(fields))
}

/// The entries turned down with this code, each with its position.
fn refused(feed: &Feed, code: u8) -> impl Iterator<Item = (usize, &Item, &[Objection])> {
    feed.items.iter().enumerate().filter_map(move |(at, item)| match (&item.outcome, code) {
        (feed::Outcome::Invalid(why), INVALID) | (feed::Outcome::Declined(why), DECLINED) => {
            Some((at, item, why.as_slice()))
        }
        _ => None,
    })
}

/// NKT does not say which entry a message is about.
fn numbered(fork: Fork, position: usize, fields: impl IntoIterator<Item = Field>) -> Value {
    fields.into_iter().chain(fork.pick(Some(("id", position.into())), None)).collect()
}

fn details(fork: Fork, feed: &Feed) -> Option<Field> {
    if feed.waiting.is_empty() && feed.items.is_empty() {
        let error =
            json!({"code": 0, "text": "Пакет не обработан за сутки. Направьте его повторно"});
        return Some(("error_details", json!({"items": [], "commonError": error})));
    }
    let mut items = Vec::new();
    for code in [INVALID, DECLINED] {
        items.extend(refused(feed, code).map(|(position, item, objections)| {
            let error =
                |it: &Objection| json!({"code": it.code.unwrap_or(code), "text": it.text, "attr_id": it.attribute});
            let errors = objections.iter().map(error).collect();
            numbered(fork, position, [("gtin", item.gtin.as_deref().into()), ("errors", errors)])
        }));
    }
    (!items.is_empty()).then(|| ("error_details", json!({"items": items})))
}

/// In XML the positions are lost.
fn by_position(feed: &Feed, as_xml: bool) -> Vec<Field> {
    let all = || refused(feed, INVALID).flat_map(|(.., objections)| objections);
    let total = Value::from(all().count().to_string());
    if all().next().is_none() {
        Vec::new()
    } else if as_xml {
        vec![("result", all().map(|it| it.text.as_str()).collect()), ("totalErrors", total)]
    } else {
        let keyed = refused(feed, INVALID).map(|(position, _, objections)| {
            (position.to_string(), objections.iter().map(|it| it.text.as_str()).collect::<Value>())
        });
        vec![("result", keyed.chain([("totalErrors".to_owned(), total)]).collect())]
    }
}

/// KMT's XML repeats `<item>`, and NKT's nests it.
fn comments(fork: Fork, feed: &Feed, as_xml: bool) -> Option<Field> {
    let mut comments = Vec::new();
    for (position, item, objections) in refused(feed, DECLINED) {
        comments.extend(objections.iter().map(|Objection { attribute, text, .. }| {
            let fields = [
                ("gtin", item.gtin.as_deref().into()),
                ("good_id", item.card.map(|id| id.to_string()).into()),
                ("attribute_id", attribute.map(|id| id.to_string()).into()),
                ("attribute_name", attribute.and_then(Attribute::find).map(|it| it.name).into()),
                ("status_code", DECLINED.into()),
                ("status_message", "Отменено".into()),
                ("message", text.as_str().into()),
            ];
            numbered(fork, position, fields)
        }));
    }
    for (position, item) in feed.items.iter().enumerate().filter(|(_, item)| item.got_gtin) {
        let fields = [
            ("gtin", item.gtin.as_deref().into()),
            ("good_id", item.card.map(|id| id.to_string()).into()),
            ("status_code", ACCEPTED.into()),
            ("message", "Товару присвоен код".into()),
        ];
        comments.push(numbered(fork, position, fields));
    }
    let name = if as_xml && fork == Fork::Kmt { "item*" } else { "item" };
    (!comments.is_empty()).then(|| (name, comments.into()))
}
