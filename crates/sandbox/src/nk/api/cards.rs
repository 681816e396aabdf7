//! `feed-product`, `product` and `short-product`.

use std::borrow::Cow;

use serde::Serialize;
use serde_json::{Value, json};

use crate::nk::{
    Catalog, Fork,
    attributes::{Attribute, country_name, id},
    call::{Answer, Call, Outcome, Refusal},
    card::{AttributeValue, Card, Content, Image, Pack},
    gtin::Gtin,
    rules,
};

const CARDS_IN_A_READ: usize = 25;

#[derive(Clone, Copy, Eq, PartialEq)]
enum View {
    Own,
    Published,
    Short,
}

/// The attributes are most of a reply, so they alone are not built as JSON values.
#[derive(Serialize)]
struct Shown {
    #[serde(flatten)]
    fields: Value,
    good_attrs: Vec<ShownValue>,
}

#[derive(Serialize)]
struct ShownValue {
    attr_id: u64,
    attr_name: &'static str,
    attr_value: String,
    attr_value_type: String,
    attr_group_id: u64,
    attr_group_name: &'static str,
    value_id: u64,
    gtin: Option<String>,
    multiplier: Option<u64>,
    level: String,
}

pub(super) fn own(catalog: &mut Catalog, call: &Call<'_>) -> Outcome {
    let as_subaccount = catalog.fork == Fork::Kmt && call.flag("subaccount")?;
    let mut missed = Vec::new();
    if !catalog.behaviour.unread_cards.is_empty() {
        missed.extend(select(catalog, call)?.into_iter().flatten().map(|card| card.id));
        missed.retain(|id| catalog.behaviour.unread_cards.remove(id));
        catalog.only_read &= missed.is_empty();
    }
    read(catalog, call, View::Own, &|card| {
        let is_shared = as_subaccount && catalog.is_shared(card.owner, card.gtin);
        (card.owner == call.account || is_shared) && !missed.contains(&card.id)
    })
}

pub(super) fn published(catalog: &mut Catalog, call: &Call<'_>) -> Outcome {
    read(catalog, call, View::Published, &Card::is_public)
}

pub(super) fn short(catalog: &mut Catalog, call: &Call<'_>) -> Outcome {
    read(catalog, call, View::Short, &Card::is_public)
}

fn read(
    catalog: &Catalog,
    call: &Call<'_>,
    view: View,
    visible: &dyn Fn(&Card) -> bool,
) -> Outcome {
    let mut cards: Vec<&Card> = Vec::new();
    for card in select(catalog, call)? {
        match card.filter(|card| visible(card)) {
            Some(card) if cards.iter().all(|known| known.id != card.id) => cards.push(card),
            None if catalog.behaviour.needs_every_card => return Err(Refusal::not_found()),
            _ => {}
        }
    }
    if cards.is_empty() {
        return Err(Refusal::not_found());
    }
    let etag = (view != View::Own).then(|| cards.iter().map(|card| card.etag()).collect());
    let shown: Vec<_> = cards.iter().map(|card| show(catalog, card, view)).collect();
    Ok(Answer { etag, ..call.answer(shown)? })
}

/// The card of each key in the request, if it has one.
fn select<'a>(catalog: &'a Catalog, call: &Call<'_>) -> Outcome<Vec<Option<&'a Card>>> {
    let list = |name| -> Vec<&str> {
        let joined = call.text(name).filter(|_| catalog.fork == Fork::Kmt);
        joined.into_iter().flat_map(|joined| joined.split(';')).collect()
    };
    let mut ids = list("good_ids");
    let mut gtins = list("gtins");
    match (call.text("good_id"), call.text("gtin"), ids.len() + gtins.len()) {
        (Some(id), _, 0) => ids.push(id),
        (None, Some(gtin), 0) => gtins.push(gtin),
        (None, None, count @ 1..) => Refusal::over(count, CARDS_IN_A_READ)?,
        _ => return Err(Refusal::parameter("gtin, good_id")),
    }
    if ids.iter().chain(&gtins).any(|text| text.parse::<u64>().is_err()) {
        return Err(Refusal::parameter("gtin, good_id"));
    }
    let by_id = ids.iter().map(|id| catalog.shelf.get(id.parse().ok()?));
    let by_gtin = gtins.iter().map(|gtin| catalog.shelf.with_gtin(Gtin::parse(gtin)?));
    Ok(by_id.chain(by_gtin).collect())
}

fn show(catalog: &Catalog, card: &Card, view: View) -> Shown {
    let fork = catalog.fork;
    let content = match view {
        View::Own => card.content(),
        View::Published | View::Short => card.published_content().unwrap_or_default(),
    };
    let updated = fork.local_time(card.updated);
    let category = content.category().map(|it| json!({"cat_id": it.id, "cat_name": it.name}));
    let members = content.members.iter();
    let mut fields = vec![
        ("identified_by", content.packs.iter().map(show_pack).collect()),
        ("is_kit", content.is_kit.into()),
        ("is_set", content.is_set.into()),
        (
            "set_gtins",
            members.map(|(gtin, n)| json!({"gtin": gtin.to_string(), "quantity": n})).collect(),
        ),
        ("update_date", updated.as_str().into()),
        ("categories", category.into_iter().collect()),
        ("good_images", content.images.iter().map(|image| show_image(card, image)).collect()),
        ("remainder_type", Value::Null),
        ("is_tech_gtin", content.is_technical.into()),
    ];
    if view != View::Published {
        fields.push((fork.pick("producer_inn", "producer_iin"), card.owner.tax_id(fork).into()));
        fields.push(("producer_name", card.owner.name(fork).into()));
    }
    if view != View::Short {
        let front = content.images.iter().find(|image| image.kind == "default");
        fields.extend([
            ("good_id", card.id.into()),
            ("good_name", content.name.as_str().into()),
            ("good_status", card.status().into()),
            ("good_img", front.map(|image| image.url.as_str()).into()),
            ("brand_id", catalog.brand_id(&content.brand).into()),
            ("brand_name", content.brand.as_str().into()),
        ]);
    }
    if view != View::Short && fork == Fork::Kmt {
        fields.push(("create_date", fork.local_time(card.created).into()));
        fields.push(("first_sign_date", card.first_signed.map(|at| fork.local_time(at)).into()));
    }
    if view == View::Own {
        let complete = card.published.is_some() || rules::missing(fork, &content).is_empty();
        let needs_permit = fork == Fork::Kmt
            && !content.is_set
            && content.category().is_some_and(|category| category.is_light_industry());
        let has_permit = content.has(id::DECLARATION) || content.has(id::CERTIFICATE);
        fields.extend([
            ("good_detailed_status", card.detailed_status().into()),
            ("good_signed", card.draft.is_none().into()),
            ("good_mark_flag", true.into()),
            ("good_turn_flag", (complete && (has_permit || !needs_permit)).into()),
            ("flags_updated_date", updated.into()),
        ]);
    }
    let good_attrs = content.all_values().filter_map(|it| show_value(&content, it)).collect();
    Shown { fields: fields.into_iter().collect(), good_attrs }
}

fn show_pack(pack: &Pack) -> Value {
    let Pack { gtin, level, multiplier } = pack;
    json!({"value": gtin.to_string(), "type": "gtin", "multiplier": multiplier, "level": level})
}

/// Three sides are numbers in a feed and words in a reply.
fn show_image(card: &Card, image: &Image) -> Value {
    let kind = match image.kind.as_str() {
        "7" => "left",
        "19" => "right",
        "13" => "back",
        other => other,
    };
    json!({
        "photo_type": kind,
        "photo_date": card.created.format("%Y-%m-%dT%H:%M:%S+00:00").to_string(),
        "photo_url": image.url,
        "barcode": image.gtin.map(|gtin| gtin.to_string()),
    })
}

fn show_value(content: &Content, value: Cow<'_, AttributeValue>) -> Option<ShownValue> {
    let value = value.into_owned();
    let attribute = Attribute::find(value.attribute)?;
    let pack = content.packs.iter().find(|pack| Some(pack.gtin) == value.pack);
    let text = match attribute.id {
        id::COUNTRY => country_name(&value.text).to_owned(),
        _ => value.text,
    };
    Some(ShownValue {
        attr_id: attribute.id,
        attr_name: attribute.name,
        attr_value: text,
        attr_value_type: value.unit.unwrap_or_default(),
        attr_group_id: attribute.group.0,
        attr_group_name: attribute.group.1,
        value_id: value.id,
        gtin: pack.map(|pack| pack.gtin.to_string()),
        multiplier: pack.map(|pack| pack.multiplier),
        level: pack.map(|pack| pack.level.clone()).unwrap_or_default(),
    })
}
