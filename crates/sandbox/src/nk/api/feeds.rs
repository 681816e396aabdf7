//! `generate-gtins`, `feed` and `feed-moderation`.

use chrono::{DateTime, Datelike, Utc};
use serde_json::{Value, json};

use crate::nk::{
    Catalog,
    account::Account,
    call::{Call, Outcome, Refusal},
    card::Stage,
    entry::Entry,
    feed::Feed,
    gtin::Gtin,
    rules,
};

const BYTES_IN_A_FEED: usize = 25 * 1024 * 1024;
const GTINS_IN_A_MONTH: usize = 100;
const GTINS_IN_A_LIST: usize = 10_000;

/// Whose cards a request is about: the caller's own, or those of the holder of `supplier_key`.
pub(super) fn owner(catalog: &Catalog, call: &Call<'_>) -> Outcome<Account> {
    match call.text("supplier_key") {
        Some(key) => Account::with_key(catalog.fork, key).ok_or_else(Refusal::forbidden),
        None => Ok(call.account),
    }
}

pub(super) fn generate_gtins(catalog: &mut Catalog, call: &Call<'_>) -> Outcome {
    let owner = owner(catalog, call)?;
    let month = |at: DateTime<Utc>| (at.year(), at.month());
    let own = || catalog.generated.iter().filter(|(account, ..)| *account == owner);
    let mut usage = own().filter(|(_, at, _)| month(*at) == month(call.now)).count();

    let limit = catalog.behaviour.gtins_in_a_month.unwrap_or(GTINS_IN_A_MONTH);
    let mut error = None;
    let mut drafts = Vec::new();
    match (call.flag("exist")?, call.count("quantity", 1..=usize::MAX / 2)?) {
        (true, _) => drafts.extend(own().map(|&(.., gtin)| gtin).take(GTINS_IN_A_LIST)),
        (false, None) => return Err(Refusal::parameter("quantity, exist")),
        (false, Some(_)) if catalog.behaviour.gtin_refusal.is_some() => {
            error = Some(("error", catalog.behaviour.gtin_refusal.as_deref().into()));
        }
        (false, Some(quantity)) if usage + quantity > limit => {
            error = Some(("error", "Превышено ежемесячное ограничение на генерацию GTIN".into()));
        }
        (false, Some(quantity)) => {
            let first = catalog.fork.pick(460_888_800_000, 487_888_800_000);
            let bodies = (first..).skip(catalog.generated.len()).take(quantity);
            drafts.extend(bodies.map(Gtin::with_check_digit));
            catalog.generated.extend(drafts.iter().map(|&gtin| (owner, call.now, gtin)));
            usage += quantity;
        }
    }

    let drafts = drafts.iter().map(Gtin::to_string);
    let drafts = if call.wants_xml() {
        json!({"gtin*": drafts.collect::<Value>()})
    } else {
        drafts.map(|gtin| json!({"gtin": gtin})).collect()
    };
    let limit = json!({"limit": limit, "usage": usage});
    let fields = [("monthly-limit", limit), ("drafts", drafts)];
    call.answer(fields.into_iter().chain(error).collect::<Value>())
}

pub(super) fn feed(catalog: &mut Catalog, call: &Call<'_>) -> Outcome {
    let owner = owner(catalog, call)?;
    if let Some(text) = &catalog.behaviour.feed_refusal {
        return Err(Refusal::new(400, text));
    }
    Refusal::over(call.request.body.len(), BYTES_IN_A_FEED)?;
    let waiting: Vec<Entry> = if call.has_xml_body() {
        Entry::from_xml(&call.request.body).map_err(Refusal::schema)?
    } else {
        call.json()?
    };
    Refusal::over(waiting.len(), catalog.fork.cards_in_a_feed())?;
    if waiting.is_empty() {
        return Err(Refusal::schema("в фиде нет товаров".to_owned()));
    }
    let id = catalog.receive(Feed {
        sender: call.account,
        owner,
        received: call.now,
        changed: call.now,
        waiting,
        items: Vec::new(),
        is_acknowledged: false,
    });
    call.answer(json!({"feed_id": catalog.fork.pick(json!(id.to_string()), json!(id))}))
}

pub(super) fn moderation(catalog: &mut Catalog, call: &Call<'_>) -> Outcome {
    let fork = catalog.fork;
    let card = match (call.number("good_id")?, call.text("gtin"), call.text(fork.tax_id_name())) {
        (Some(id), ..) => catalog.shelf.get(id),
        (None, Some(gtin), Some(tax_id)) => Gtin::parse(gtin)
            .and_then(|gtin| catalog.shelf.with_gtin(gtin))
            .filter(|card| card.owner.tax_id(fork) == tax_id),
        _ => return Err(Refusal::parameter("good_id, gtin")),
    };
    let card = card.filter(|card| card.owner == call.account).ok_or_else(Refusal::not_found)?;
    let id = card.id;
    let error = if card.stage() == Some(Stage::Draft) {
        rules::missing(fork, &card.content()).into_iter().next().map(|gap| gap.text)
    } else {
        Some(format!("Черновик GTIN {} не в том статусе.", card.gtin.padded()))
    };
    if error.is_none() {
        catalog.send_to_moderation(id, call.now);
    }
    let id = (fork.pick("good_id", "good_draft_id"), Value::from(id));
    let error = error.map(|error| ("error", error.into()));
    call.answer([id].into_iter().chain(error).collect::<Value>())
}
