//! The dictionaries. `OKTRU` is a tree whose codes begin with their parent's; the others are flat.

use serde_json::{Value, json};

use super::refusal::{Answer, Refusal, page, reply};
use crate::kit::Request;

/// Codes with their Russian names. An entry's id is its place, counted from 1.
type Entries = &'static [(&'static str, &'static str)];

/// The one category that is out of use.
const DELETED: &str = "1020-0020-0002-100010004";

const OKTRU: Entries = &[
    ("1020", "Продукты пищевые/Напитки"),
    ("1020-0020", "Напитки безалкогольные"),
    ("1020-0020-0001", "Вода"),
    (super::WATER, "Вода минеральная"),
    ("1020-0020-0002", "Напитки сладкие"),
    ("1020-0020-0002-100010002", "Лимонады и тоники"),
    ("1020-0020-0002-100010003", "Чай холодный"),
    (DELETED, "Напитки прочие"),
    ("1020-0021", "Напитки алкогольные"),
    ("1020-0021-0001", "Пиво и сидр"),
    ("1020-0021-0001-100010005", "Пиво"),
    ("1113", "Материалы строительные"),
    ("1113-0012", "Изделия из бетона"),
    ("1113-0012-0024", "Плиты"),
    ("1113-0012-0024-100100228", "Плиты тротуарные"),
];

const TNVED: Entries = &[
    ("2201101100", "Воды минеральные природные негазированные"),
    ("2201101900", "Воды минеральные природные прочие"),
    ("2201109000", "Воды минеральные прочие"),
    ("2201900000", "Воды прочие"),
    ("2202100000", "Воды с добавками сахара"),
    ("2202991900", "Напитки безалкогольные прочие"),
    ("2203000100", "Пиво в бутылках"),
    ("2203000900", "Пиво прочее"),
    ("6810190001", "Плиты из бетона"),
];

const COUNTRY: Entries = &[
    ("AM", "АРМЕНИЯ"),
    ("BY", "БЕЛАРУСЬ"),
    ("CN", "КИТАЙ"),
    ("DE", "ГЕРМАНИЯ"),
    ("KG", "КИРГИЗИЯ"),
    ("KZ", "КАЗАХСТАН"),
    ("RU", "РОССИЯ"),
    ("TR", "ТУРЦИЯ"),
    ("UZ", "УЗБЕКИСТАН"),
];

const MEASURE_UNIT: Entries =
    &[("55", "Квадратный метр"), ("112", "Литр"), ("166", "Килограмм"), ("796", "Штука")];

const PACKAGE: Entries = &[("BO", "Бутылка"), ("BX", "Коробка"), ("CX", "Банка")];

const ALL: [(&str, &str, Entries); 5] = [
    ("OKTRU", "ОКТРУ", OKTRU),
    ("TNVED", "ТН ВЭД", TNVED),
    ("COUNTRY", "Страны", COUNTRY),
    ("MEASURE_UNIT", "Единицы измерения", MEASURE_UNIT),
    ("PACKAGE", "Виды упаковки", PACKAGE),
];

fn entries(dictionary: &str) -> Result<Entries, Refusal> {
    let found = ALL.iter().find(|(code, ..)| code.eq_ignore_ascii_case(dictionary));
    found.map(|(.., entries)| *entries).ok_or_else(Refusal::not_found)
}

fn parent_of(code: &str) -> Option<&str> {
    code.rsplit_once('-').map(|(parent, _)| parent)
}

fn id_of(entries: Entries, code: &str) -> Option<u64> {
    entries.iter().position(|(known, _)| *known == code).map(|place| place as u64 + 1)
}

fn parent_id(entries: Entries, code: &str) -> Option<u64> {
    id_of(entries, parent_of(code)?)
}

fn has_child(entries: Entries, code: &str) -> bool {
    entries.iter().any(|(other, _)| parent_of(other) == Some(code))
}

fn show(entries: Entries, (code, name): &(&str, &str)) -> Value {
    json!({
        "id": id_of(entries, code),
        "parentId": parent_id(entries, code),
        "code": code,
        "level": code.split('-').count(),
        "hasChild": has_child(entries, code),
        "isDeleted": *code == DELETED,
        "properties": { "code": code, "nameRu": name },
    })
}

pub(super) fn index() -> Answer {
    reply(ALL.iter().map(|(code, name, _)| json!({ "code": code, "nameRu": name })).collect())
}

pub(super) fn items(dictionary: &str, request: &Request) -> Answer {
    let entries = entries(dictionary)?;
    page(request, entries, |entry| show(entries, entry))
}

/// The entries right below the one with the id `parent`, or else the top ones.
pub(super) fn level(dictionary: &str, parent: Option<u64>) -> Answer {
    let entries = entries(dictionary)?;
    let below = entries.iter().filter(|(code, _)| parent_id(entries, code) == parent);
    reply(below.map(|entry| show(entries, entry)).collect())
}

pub(super) fn name_of(dictionary: &str, code: &str) -> Option<&'static str> {
    let entry = entries(dictionary).ok()?.iter().find(|(known, _)| *known == code);
    entry.map(|(_, name)| *name)
}

/// Refuses all but a leaf of ОКТРУ that is in use.
pub(super) fn check_category(oktru: &str) -> Result<(), Refusal> {
    if id_of(OKTRU, oktru).is_none() || has_child(OKTRU, oktru) || oktru == DELETED {
        return Err(Refusal::business(format!("Категория ОКТРУ {oktru} не найдена")));
    }
    Ok(())
}

/// The category `oktru` and those above it, from the top.
pub(super) fn ancestors(oktru: &str) -> Value {
    let path = OKTRU.iter().filter(|(code, _)| oktru.starts_with(code));
    let show = |(code, name): &(&str, &str)| json!({ "level": code.split('-').count(), "code": code, "nameRu": name });
    path.map(show).collect()
}
