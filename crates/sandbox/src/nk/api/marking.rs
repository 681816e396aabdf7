//! `mark-check`, which also tells whether a TN VED code is registered.

use serde::Deserialize;
use serde_json::{Value, json};

use crate::nk::{
    Catalog, Fork,
    call::{Call, Outcome, Refusal},
    card::Card,
    categories::{CATEGORIES, Category},
    gtin::Gtin,
};

const CODES_IN_A_CHECK: usize = 100;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Codes {
    gtins: Vec<String>,
    tnveds: Vec<String>,
}

pub(super) fn check(catalog: &mut Catalog, call: &Call<'_>) -> Outcome {
    let Codes { gtins, tnveds } = call.json()?;
    if gtins.is_empty() && tnveds.is_empty() {
        return Err(Refusal::parameter("gtins, tnveds"));
    }
    Refusal::over(gtins.len() + tnveds.len(), CODES_IN_A_CHECK)?;
    let lists: [(_, Vec<_>); 2] = [
        ("gtins", gtins.iter().map(|gtin| check_gtin(catalog, gtin)).collect()),
        ("tnveds", tnveds.iter().map(|tnved| check_tnved(catalog, tnved)).collect()),
    ];
    call.answer(lists.into_iter().filter(|(_, list)| !list.is_empty()).collect::<Value>())
}

fn check_gtin(catalog: &Catalog, text: &str) -> Value {
    let heading =
        Gtin::parse(text).and_then(|gtin| catalog.shelf.with_gtin(gtin)).map(Card::heading);
    let (code, verdict) = match heading.as_ref().and_then(|heading| heading.category()) {
        Some(category) if category.is_marked() => (1, "подлежит маркировке"),
        Some(_) => (0, "не подлежит маркировке"),
        None => (2, "не найден"),
    };
    let subject = if text.starts_with("029") { "Остаток" } else { "Товар" };
    let fields = [
        ("gtin", Value::from(text.trim_start_matches('0'))),
        ("tnved", heading.as_ref().map(|heading| heading.tnved_group()).into()),
        ("is_marked", format!("{subject} {verdict}").into()),
        ("is_marked_code", code.into()),
    ];
    let kpved = heading.as_ref().filter(|_| catalog.fork == Fork::Nkt);
    fields.into_iter().chain(kpved.map(|it| ("kpved", it.kpved.as_deref().into()))).collect()
}

fn check_tnved(catalog: &Catalog, tnved: &str) -> Value {
    let mut registered = CATEGORIES.iter().flat_map(|category| category.registered);
    let (code, verdict) = match Category::registered_for(tnved).next() {
        _ if catalog.behaviour.mark_check_knows_nothing => (2, "ТНВЭД не найден"),
        Some(it) if it.is_marked() => (1, "Товар с указанным кодом ТНВЭД подлежит маркировке"),
        Some(_) => (0, "Товар с указанным кодом ТНВЭД не подлежит маркировке"),
        None if registered.any(|code| code.starts_with(tnved)) => (
            3,
            "По указанному коду ТНВЭД невозможно установить необходимость маркировки. \
             Уточните код ТНВЭД товара",
        ),
        None => (2, "ТНВЭД не найден"),
    };
    json!({"tnved": tnved, "is_marked": verdict, "is_marked_code": code})
}
