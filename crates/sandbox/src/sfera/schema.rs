//! The attributes that exist, and their dictionaries.

use serde_json::{Value, json};

use super::call::{Answer, Call, Day, Id, Refusal, merged, one_of};

pub(super) const GTIN: &str = "GTIN";
pub(super) const QUANTITY: &str = "Количество единиц в упаковке";

const FIRST_DEFINITION: Id = 2_778_750_000;
const FIRST_DICTIONARY: Id = 446_669_000;
const LONGEST_VALUE: usize = 4000;

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Text,
    Number,
    Date,
    Flag,
    OneOf(&'static [&'static str]),
    AnyOf(&'static [&'static str]),
}

#[derive(Clone, Copy, PartialEq)]
enum Scope {
    Required,
    Optional,
    Package,
    Both,
}

const DEFINITIONS: &[(&str, Type, Scope)] = &[
    (GTIN, Type::Text, Scope::Both),
    ("Бренд", Type::Text, Scope::Optional),
    ("Код ТН ВЭД", Type::Text, Scope::Optional),
    ("Страна происхождения", Type::Text, Scope::Optional),
    ("Заявленный объем", Type::Number, Scope::Required),
    ("Ед. изм. заявленного объема", Type::OneOf(&["мл", "л"]), Scope::Optional),
    ("Состав", Type::Text, Scope::Required),
    ("Тип упаковки", Type::OneOf(&["БУТЫЛКА", "БАНКА", "КЕГ", "ПАКЕТ"]), Scope::Required),
    ("Материал упаковки", Type::OneOf(&["ПЭТ", "СТЕКЛО", "АЛЮМИНИЙ", "КАРТОН"]), Scope::Optional),
    ("Срок годности", Type::Number, Scope::Optional),
    ("Ед. изм. срока годности", Type::OneOf(&["мес", "сут"]), Scope::Optional),
    ("Крепость", Type::Number, Scope::Optional),
    ("Ед. изм. крепости", Type::OneOf(&["%"]), Scope::Optional),
    ("Цвет", Type::AnyOf(&["БЕЛЫЙ", "ЧЁРНЫЙ", "ЗЕЛЕНЫЙ", "КРАСНЫЙ", "СИНИЙ"]), Scope::Optional),
    ("Дата регистрации", Type::Date, Scope::Optional),
    ("Газированный", Type::Flag, Scope::Optional),
    ("Вес нетто", Type::Number, Scope::Both),
    (QUANTITY, Type::Number, Scope::Package),
    ("Количество единиц (ШТ\\КГ) в слое", Type::Number, Scope::Package),
];

#[derive(Clone, Copy)]
pub(super) struct Definition {
    pub(super) id: Id,
    pub(super) name: &'static str,
    value_type: Type,
    scope: Scope,
}

impl Definition {
    pub(super) fn all() -> impl Iterator<Item = Self> {
        let numbered = DEFINITIONS.iter().zip(FIRST_DEFINITION..);
        numbered.map(|(&(name, value_type, scope), id)| Self { id, name, value_type, scope })
    }

    pub(super) fn with_id(id: Id) -> Answer<Self> {
        Self::all().find(|one| one.id == id).ok_or_else(Refusal::absent)
    }

    pub(super) fn named(name: &str) -> Option<Self> {
        Self::all().find(|one| one.name == name)
    }

    pub(super) fn applies(self, to_package: bool) -> bool {
        self.scope == Scope::Both || (self.scope == Scope::Package) == to_package
    }

    pub(super) fn check(self, text: &str) -> Answer<()> {
        let digits = |part: &str| !part.is_empty() && part.bytes().all(|b| b.is_ascii_digit());
        let fits = match self.value_type {
            Type::Text => text.len() <= LONGEST_VALUE,
            Type::Number => text.strip_prefix('-').unwrap_or(text).splitn(2, ',').all(digits),
            Type::Date => Day::try_from(text.to_owned()).is_ok(),
            Type::Flag => text == "0" || text == "1",
            Type::OneOf(list) => return one_of(text, list),
            Type::AnyOf(list) => return text.split(';').try_for_each(|item| one_of(item, list)),
        };
        if !fits {
            return Err(Refusal::invalid(format!("Неверное значение атрибута «{}»", self.name)));
        }
        Ok(())
    }

    /// The fields that a card and the metadata have in common.
    pub(super) fn on_card(self) -> Value {
        let value_type = match self.value_type {
            Type::Number => "t_attr_number_value",
            Type::Date => "t_attr_date_value",
            Type::Flag => "t_attr_bool_value",
            _ => "t_attr_str_value",
        };
        json!({
            "display_name": self.name,
            "group_name": if self.scope == Scope::Package { "Логистические данные" } else { "Основные данные" },
            "order": self.id - FIRST_DEFINITION,
            "visible": 1,
            "type": value_type,
            "required": u8::from(self.scope == Scope::Required),
            "lov_only": u8::from(self.dictionary().is_some()),
            "edit_width": 20,
            "kind": "main",
        })
    }

    pub(super) fn metadata(self) -> Value {
        let dictionary = self.dictionary().map(|(id, _)| id.to_string());
        let more = json!({
            "id": self.id.to_string(),
            "lov_id_str": dictionary.as_ref().map(|_| "dictionary"),
            "lov_data": dictionary,
            "order_opt": 0,
            "multi_select": u8::from(matches!(self.value_type, Type::AnyOf(_))),
            "attrt_id": "2778749999",
        });
        merged(self.on_card(), more)
    }

    fn dictionary(self) -> Option<(Id, &'static [&'static str])> {
        let (Type::OneOf(list) | Type::AnyOf(list)) = self.value_type else { return None };
        Some((FIRST_DICTIONARY + (self.id - FIRST_DEFINITION) * 10, list))
    }
}

pub(super) fn get_dictionaries(call: &Call) -> Answer {
    call.page(Definition::all().filter_map(|one| {
        let (id, _) = one.dictionary()?;
        Some(json!({ "id": id.to_string(), "name": format!("LOV_{id}"), "comments": one.name }))
    }))
}

pub(super) fn get_dictionary(call: &Call) -> Answer {
    let asked = call.id()?;
    let found = Definition::all().filter_map(Definition::dictionary).find(|(id, _)| *id == asked);
    let (id, values) = found.ok_or_else(Refusal::absent)?;
    let entries = values.iter().zip(id + 1..);
    call.page(entries.map(|(value, id)| json!({ "id": id.to_string(), "value_ru": value })))
}
