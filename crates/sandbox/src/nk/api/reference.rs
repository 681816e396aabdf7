//! `categories`, `attributes`, `isocountry`, `brands` and `rd/suggest`.

use serde::Deserialize;
use serde_json::{Value, json};

use crate::nk::{
    Catalog, Fork,
    attributes::{Attribute, COUNTRIES, DEPENDENCIES, Kind, Need, id},
    call::{Call, Outcome, Refusal, digest},
    categories::{CATEGORIES, Category, WATER},
    entry::{Flag, Number},
};

const BRANDS_IN_A_PAGE: usize = 10_000;
const FIRST_BRAND_ID: u64 = 6001;

/// Attribute, number, date of registration, and models.
static PERMITS: &[(u64, &str, &str, &[&str])] = &[
    (id::DECLARATION, "ЕАЭС N RU Д-RU.РА01.В.10001/25", "2025-02-03", &[]),
    (id::DECLARATION, "ЕАЭС N RU Д-RU.РА01.В.10002/25", "2025-04-14", &[]),
    (id::DECLARATION, "ЕАЭС N RU Д-CN.РА01.В.12345/26", "2026-02-10", &[]),
    (id::DECLARATION, "ЕАЭС N RU Д-CN.РА02.В.67890/26", "2026-03-05", &[]),
    (id::CERTIFICATE, "ЕАЭС RU С-RU.АБ01.В.00001/25", "2025-01-20", &[]),
    (id::REGISTRATION, "ФСЗ 2011/11111", "2011-11-11", &["бинт короткий", "бинт длинный"]),
];

/// NKT has no filters and gives the whole tree.
pub(super) fn categories(catalog: &mut Catalog, call: &Call<'_>) -> Outcome {
    let fork = catalog.fork;
    let (under, group, tnved) = match fork {
        Fork::Kmt => (call.number("cat_id")?, call.number("gismt_code")?, call.text("tnved")),
        Fork::Nkt => (None, None, None),
    };
    if tnved.is_some_and(|code| under.or(group).is_some() || !(4..=10).contains(&code.len())) {
        return Err(Refusal::parameter("tnved"));
    }
    let found: Vec<_> = CATEGORIES
        .iter()
        .filter(|it| under.is_none_or(|id| it.is_under(id)))
        .filter(|it| group.is_none() || it.group(fork).map(u64::from) == group)
        .filter(|it| {
            // The real one answers for a T-shirt's ten digits too.
            let has_digits = |code| it.is_light_industry() && it.codes.contains(&code);
            tnved.is_none_or(|code| it.registered.contains(&code) || has_digits(code))
        })
        .map(|it| {
            json!({
                "cat_id": it.id,
                "cat_name": it.name,
                "cat_parent_id": it.parent,
                "cat_level": it.lineage().count() + 1,
                "category_active": !it.registered.is_empty(),
                (fork.pick("gismt_codes", "ismpt_codes")): it.group(fork).as_slice(),
            })
        })
        .collect();
    if found.is_empty() {
        return Err(Refusal::not_found());
    }
    Ok(call.answer(Value::from(found))?.with_content_etag())
}

pub(super) fn attributes(catalog: &mut Catalog, call: &Call<'_>) -> Outcome {
    let fork = catalog.fork;
    let category = match (call.number("cat_id")?, call.text("tnved")) {
        (Some(id), _) => Some(Category::find(id).filter(|it| !it.registered.is_empty())),
        // Where several categories fit, the model is that of any one of them.
        (None, Some(tnved)) => Some(Category::registered_for(tnved).next()),
        (None, None) => None,
    };
    let category = category.map(|found| found.ok_or_else(Refusal::not_found)).transpose()?;
    let model = if fork == Fork::Kmt && call.flag("is_set")? {
        Some(Attribute::model(fork, category.map_or(WATER, |it| it.id), true))
    } else {
        category.map(|category| Attribute::model(fork, category.id, false))
    };
    // NKT's manual gives the type only for `cat_id`, though it filters by it for `tnved` too.
    let states_need = fork == Fork::Kmt || call.text("cat_id").is_some();
    let shown: Vec<_> = match (model, call.text("attr_type")) {
        (None, None) => Attribute::all().map(|it| show_attribute(fork, it, None, None)).collect(),
        (Some(model), wanted @ (None | Some("a" | "m" | "r" | "o"))) => model
            .iter()
            .copied()
            .filter(|(_, need)| wanted.is_none_or(|it| it == "a" || it == letter(*need)))
            .map(|(it, need)| show_attribute(fork, it, states_need.then_some(need), category))
            .collect(),
        _ => return Err(Refusal::parameter("attr_type")),
    };
    if shown.is_empty() {
        return Err(Refusal::not_found());
    }
    call.answer(Value::from(shown))
}

fn letter(need: Need) -> &'static str {
    match need {
        Need::Mandatory => "m",
        Need::Recommended => "r",
        Need::Optional => "o",
        Need::Blocked => "b",
    }
}

fn show_attribute(
    fork: Fork,
    attribute: &Attribute,
    need: Option<Need>,
    category: Option<&Category>,
) -> Value {
    let none: &[&str] = &[];
    // NKT's manual shows "number" for text too, and the simulator holds clients to that.
    let text = fork.pick("text", "number");
    let (field_type, presets, preset_url) = match attribute.kind {
        Kind::Text | Kind::Typed(_) | Kind::Share => (text, None, None),
        Kind::Number(_) => ("number", None, None),
        Kind::Date => ("date", None, None),
        Kind::OneOf(presets) | Kind::Suggested(presets) => (text, Some(presets), None),
        Kind::Tnved => (text, Some(category.map_or(none, |it| it.codes)), None),
        Kind::Country => (text, Some(none), Some("dictionary/isocountry")),
        Kind::Permit => (text, Some(none), Some("rd/suggest")),
    };
    let presets_only = presets.is_some() && !matches!(attribute.kind, Kind::Suggested(_));
    let first_layer = [id::NAME, id::BRAND, id::TNVED_GROUP].contains(&attribute.id);
    let mut fields = vec![
        ("attr_id", Value::from(attribute.id)),
        ("attr_name", attribute.name.into()),
        ("attr_group_id", attribute.group.0.into()),
        ("attr_group_name", attribute.group.1.into()),
        ("attr_field_type", field_type.into()),
        ("attr_value_type", attribute.value_types().into()),
        ("attr_preset_only", presets_only.into()),
        ("attr_preset", presets.unwrap_or(none).into()),
        ("attr_multiplicity", attribute.many.into()),
        ("second_layer", (need == Some(Need::Mandatory) && !first_layer).into()),
    ];
    fields.extend(need.map(|need| ("attr_type", letter(need).into())));
    if fork == Fork::Kmt {
        let dependent = DEPENDENCIES.iter().filter(|(leader, ..)| *leader == attribute.id);
        let dependent = dependent.map(|&(_, value, dependent, need)| {
            json!({"value": value, "attrs": [{
                "attr_id": dependent,
                "first_layer": false,
                "second_layer": need == Need::Mandatory,
                "attr_type": letter(need),
            }]})
        });
        fields.extend([
            ("first_layer", first_layer.into()),
            ("attr_multiplicity_type", attribute.many.then_some("regular").into()),
            ("dependent_attributes", dependent.collect()),
        ]);
        let url = |method| format!("https://catalog.invalid/v3/{method}").into();
        fields.extend(preset_url.map(|method| ("preset_url", url(method))));
    }
    fields.into_iter().collect()
}

pub(super) fn countries(_: &mut Catalog, call: &Call<'_>) -> Outcome {
    let list =
        COUNTRIES.iter().map(|(iso, name)| json!({"country_iso": iso, "country_name": name}));
    call.answer(json!({"_etag": digest(COUNTRIES), "_list": list.collect::<Value>()}))
}

/// NKT has neither the filter nor paging.
pub(super) fn brands(catalog: &mut Catalog, call: &Call<'_>) -> Outcome {
    let (name, offset, limit) = match catalog.fork {
        Fork::Kmt => {
            (call.text("name"), call.offset()?, call.count("limit", 1..=BRANDS_IN_A_PAGE)?)
        }
        Fork::Nkt => (None, 0, None),
    };
    let name = name.unwrap_or_default().to_lowercase();
    let brands = (FIRST_BRAND_ID..)
        .zip(&catalog.brands)
        .filter(|(_, brand)| brand.to_lowercase().contains(&name))
        .skip(offset)
        .take(limit.unwrap_or(BRANDS_IN_A_PAGE))
        .map(|(id, brand)| json!({"brand_id": id, "brand_name": brand}));
    Ok(call.answer(brands.collect::<Value>())?.with_content_etag())
}

impl Catalog {
    pub(in crate::nk) fn brand_id(&self, name: &str) -> Option<u64> {
        (FIRST_BRAND_ID..).zip(&self.brands).find(|(_, brand)| *brand == name).map(|(id, _)| id)
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PermitSearch {
    attr_id: Number,
    number: String,
    model: Option<String>,
    #[serde(default)]
    search_date_from: Flag,
}

pub(super) fn permits(_: &mut Catalog, call: &Call<'_>) -> Outcome {
    let search: PermitSearch = call.json()?;
    let of_kind = || PERMITS.iter().filter(|(attribute, ..)| *attribute == search.attr_id.0);
    if search.number.is_empty() || of_kind().next().is_none() {
        return Err(Refusal::parameter("attr_id, number"));
    }
    let model = search.model.as_deref().map(str::to_lowercase);
    let found = of_kind().filter(|(_, number, ..)| number.contains(&search.number));
    let found = found.map(|&(_, number, date, models)| {
        let mut fields = vec![("number", Value::from(number))];
        if let Some(model) = &model {
            let models = models.iter().filter(|it| it.contains(model));
            fields.push(("models", models.map(|it| json!({"model": it})).collect()));
        }
        if search.search_date_from.0 && number == search.number {
            fields.push(("dates", json!([{"date_from": date}])));
        }
        Value::from_iter(fields)
    });
    call.answer(found.collect::<Value>())
}
