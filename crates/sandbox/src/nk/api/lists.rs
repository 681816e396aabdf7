//! `product-list` and `etagslist`.

use chrono::{DateTime, Datelike, Months, TimeDelta, Utc};
use serde_json::{Value, json};

use crate::nk::{
    Catalog, Fork,
    account::Account,
    call::{Call, Outcome, Refusal},
    card::Card,
};

const ROWS_IN_A_PAGE: usize = 1000;
const ROWS_IN_A_PERIOD: usize = 10_000;
const ETAGS_IN_A_PAGE: usize = 100;

/// Newest first, though neither manual promises an order.
pub(super) fn products(catalog: &mut Catalog, call: &Call<'_>) -> Outcome {
    let Catalog { fork, shelf, .. } = &*catalog;
    let limit = call.count("limit", 1..=ROWS_IN_A_PAGE)?.unwrap_or(ROWS_IN_A_PAGE);
    let offset = call.offset()?;
    let (from, to) = period(catalog, call)?;
    let mut rows = shelf.updated_within(call.account, from, to);

    let filtered: Vec<_>;
    if *fork == Fork::Kmt {
        if let Some(status) = call.text("good_status") {
            if !["draft", "published", "archived"].contains(&status) {
                return Err(Refusal::parameter("good_status"));
            }
            let has_status = |id| shelf.get(id).is_some_and(|card| card.status() == status);
            let matching = rows.iter().copied().filter(|&(_, id)| has_status(id));
            filtered = matching.take(ROWS_IN_A_PERIOD + 1).collect();
            rows = &filtered;
        }
        Refusal::over(rows.len().max(limit + offset), ROWS_IN_A_PERIOD)?;
    }

    let page = rows.iter().rev().skip(offset).take(limit).filter_map(|&(_, id)| shelf.get(id));
    let goods: Value = page.map(|card| row(*fork, card)).collect();
    let page = [
        ("limit", limit.into()),
        ("offset", offset.into()),
        ("total", rows.len().into()),
        ("goods", goods),
    ];
    call.answer(Value::from_iter(page))
}

/// The first and the last second that a request asks for.
fn period(catalog: &Catalog, call: &Call<'_>) -> Outcome<(i64, i64)> {
    let fork = catalog.fork;
    // Only dates from 2000 to now are known to work. The day's grace is for clocks that differ.
    let grace = TimeDelta::days((!catalog.behaviour.refuses_future_dates).into());
    let is_taken = |date: &DateTime<Utc>| {
        fork == Fork::Nkt
            || (*date + TimeDelta::hours(3)).year() >= 2000 && *date - call.now <= grace
    };
    let date = |name| -> Outcome<Option<DateTime<Utc>>> {
        let parse = |text| {
            fork.parse_local_time(text).filter(is_taken).ok_or_else(|| Refusal::parameter(name))
        };
        call.text(name).map(parse).transpose()
    };
    if fork == Fork::Nkt {
        // Its manual says "after" and "before", and sets no default period.
        let from = date("fromdate_update")?.map_or(i64::MIN, |from| from.timestamp() + 1);
        return Ok((from, date("dateto_update")?.map_or(i64::MAX, |to| to.timestamp() - 1)));
    }
    let month = Months::new(1);
    let (from, to) = match (date("from_date")?, date("to_date")?) {
        (Some(from), to) => (Some(from), to.or(from.checked_add_months(month))),
        (None, to) => (to.unwrap_or(call.now).checked_sub_months(month), to.or(Some(call.now))),
    };
    let period = from.zip(to).filter(|(from, to)| from <= to);
    let (from, to) = period.ok_or_else(|| Refusal::parameter("from_date, to_date"))?;
    Ok((from.timestamp(), to.timestamp()))
}

fn row(fork: Fork, card: &Card) -> Value {
    let heading = card.heading();
    let fields = [
        ("good_id", Value::from(card.id)),
        ("gtin", card.gtin.to_string().into()),
        ("good_name", heading.name.as_str().into()),
        ("tnved", heading.tnved_group().into()),
        ("brand_name", heading.brand.as_str().into()),
        ("good_status", card.status().into()),
        ("good_detailed_status", card.detailed_status().into()),
        (fork.pick("to_date", "updated_date"), fork.local_time(card.updated).into()),
    ];
    let kpved = fork.pick(None, Some(("kpved", heading.kpved.as_deref().into())));
    fields.into_iter().chain(kpved).collect()
}

pub(super) fn etags(catalog: &mut Catalog, call: &Call<'_>) -> Outcome {
    let catalog = &*catalog;
    let offset = call.offset()?;
    let owner = match call.text(catalog.fork.pick("owner_inn", "owner_iin")) {
        Some(tax_id) => {
            Account::with_tax_id(catalog.fork, tax_id).ok_or_else(Refusal::not_found)?
        }
        None => call.account,
    };
    let brand = call.number("brand_id")?;
    let category = call.number("cat_id")?;
    let matches = |card: &Card| {
        let heading = card.heading();
        (owner == call.account || card.is_public())
            && brand.is_none_or(|id| catalog.brand_id(&heading.brand) == Some(id))
            && category.is_none_or(|id| heading.category().is_some_and(|it| it.is_under(id)))
    };

    let mut ids = catalog.shelf.ids(owner);
    let filtered: Vec<_>;
    if owner != call.account || brand.or(category).is_some() {
        filtered =
            ids.iter().copied().filter(|&id| catalog.shelf.get(id).is_some_and(matches)).collect();
        ids = &filtered;
    }
    let page =
        ids.iter().skip(offset).take(ETAGS_IN_A_PAGE).filter_map(|&id| catalog.shelf.get(id));
    let goods: Vec<_> = page.map(|card| json!({"good_id": card.id, "etag": card.etag()})).collect();
    call.answer(json!({
        "goods_count": goods.len(),
        "offset": offset,
        "last_product_number": offset + goods.len(),
        "total": ids.len(),
        "goods": goods,
    }))
}
