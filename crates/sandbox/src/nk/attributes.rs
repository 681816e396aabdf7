//! The attributes that cards can have, and which of them a card needs.

use self::{
    Need::{Mandatory, Optional, Recommended},
    id::*,
};
use super::Fork;

pub(super) mod id {
    pub(crate) const COLOR: u64 = 36;
    pub(crate) const PERFUME_TYPE: u64 = 1034;
    pub(crate) const HEIGHT: u64 = 2437;
    pub(crate) const DEPTH: u64 = 2438;
    pub(crate) const WIDTH: u64 = 2439;
    pub(crate) const GROSS_WEIGHT: u64 = 2440;
    pub(crate) const NAME: u64 = 2478;
    pub(crate) const COMPOSITION: u64 = 2483;
    pub(crate) const BRAND: u64 = 2504;
    pub(crate) const COUNTRY: u64 = 2630;
    pub(crate) const PACKAGE_TYPE: u64 = 2710;
    pub(crate) const PACKAGE_MATERIAL: u64 = 2713;
    pub(crate) const VOLUME: u64 = 2716;
    pub(crate) const TNVED_GROUP: u64 = 3959;
    pub(crate) const PACKAGE_NAME: u64 = 4424;
    pub(crate) const ORGANIC: u64 = 4540;
    pub(crate) const PACKAGE_CONTENT: u64 = 13763;
    pub(crate) const TNVED: u64 = 13933;
    pub(crate) const VETERINARY_CONTROL: u64 = 15653;
    pub(crate) const VETERINARY_PRODUCT: u64 = 15654;
    pub(crate) const SET_EXTRAS: u64 = 16271;
    pub(crate) const STRENGTH: u64 = 22001;
    pub(crate) const LAUNCH_DATE: u64 = 22002;
    pub(crate) const SHELF_LIFE: u64 = 23515;
    pub(crate) const REGISTRATION: u64 = 23555;
    pub(crate) const DECLARATION: u64 = 23557;
    pub(crate) const CERTIFICATE: u64 = 23561;
    pub(crate) const PRODUCT_GROUP: u64 = 23768;
}

pub(super) const YES: &str = "ДА";

/// The part of the dictionary that `isocountry` shows. A feed may name any country.
pub(super) static COUNTRIES: &[(&str, &str)] = &[
    ("AM", "Армения"),
    ("BE", "Бельгия"),
    ("BY", "Беларусь"),
    ("CN", "Китай"),
    ("CZ", "Чехия"),
    ("DE", "Германия"),
    ("FR", "Франция"),
    ("GE", "Грузия"),
    ("IT", "Италия"),
    ("KG", "Киргизия"),
    ("KZ", "Казахстан"),
    ("RU", "Россия"),
    ("TR", "Турция"),
    ("US", "США"),
    ("UZ", "Узбекистан"),
];

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(super) enum Need {
    Mandatory,
    Recommended,
    Optional,
}

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(super) enum Kind {
    Text,
    /// A number, in one of these units.
    Number(&'static [&'static str]),
    Date,
    OneOf(&'static [&'static str]),
    Country,
    /// One of the category's ten-digit codes.
    Tnved,
    /// A permit, as `number:::date`.
    Permit,
}

#[derive(Debug)]
pub(super) struct Attribute {
    pub(super) id: u64,
    pub(super) name: &'static str,
    pub(super) group: (u64, &'static str),
    pub(super) kind: Kind,
    pub(super) many: bool,
}

const IDENTITY: (u64, &str) = (24, "Наименование товара и идентификация");
const ORIGIN: (u64, &str) = (80, "Происхождение и бренды");
const PAPERS: (u64, &str) = (22, "Нормативно-сопроводительная документация");
const PERMITS: (u64, &str) = (1065, "Разрешительная документация");
const PACKAGE: (u64, &str) = (14, "Тип и материал упаковки");
const SIZE: (u64, &str) = (19, "Весогабаритные характеристики");
const QUALITIES: (u64, &str) = (103, "Потребительские свойства");
const VETERINARY: (u64, &str) = (1020, "Данные для ФГИС ВетИС");

const LENGTH: Kind = Kind::Number(&["см", "мм"]);
const YES_OR_NO: Kind = Kind::OneOf(&[YES, "НЕТ"]);
const PACKAGE_TYPES: &[&str] = &["БУТЫЛКА", "БАНКА", "КЕГ", "КОРОБКА/БОКС", "ПАКЕТ", "ФЛАКОН"];
const MATERIALS: &[&str] = &["ПЭТ", "СТЕКЛО", "АЛЮМИНИЙ", "КАРТОН", "СТАЛЬ"];
// The catalog spells Ё unevenly.
const COLORS: &[&str] = &["БЕЛЫЙ", "ЧЁРНЫЙ", "ЗЕЛЕНЫЙ", "ЖЁЛТЫЙ", "КРАСНЫЙ", "СИНИЙ"];
const PERFUMES: &[&str] = &["ДУХИ", "ОДЕКОЛОН", "ПАРФЮМЕРНАЯ ВОДА", "ТУАЛЕТНАЯ ВОДА"];

const fn one(id: u64, name: &'static str, group: (u64, &'static str), kind: Kind) -> Attribute {
    Attribute { id, name, group, kind, many: false }
}

const fn many(id: u64, name: &'static str, group: (u64, &'static str), kind: Kind) -> Attribute {
    Attribute { id, name, group, kind, many: true }
}

pub(super) static ATTRIBUTES: &[Attribute] = &[
    one(NAME, "Полное наименование товара", IDENTITY, Kind::Text),
    one(BRAND, "Товарный знак", ORIGIN, Kind::Text),
    many(COUNTRY, "Страна производства", ORIGIN, Kind::Country),
    one(TNVED_GROUP, "Группа ТНВЭД", PAPERS, Kind::Text),
    one(TNVED, "Код ТНВЭД", PAPERS, Kind::Tnved),
    one(VOLUME, "Заявленный объем", IDENTITY, Kind::Number(&["мл", "л"])),
    one(COMPOSITION, "Состав", (26, "Состав"), Kind::Text),
    one(PACKAGE_TYPE, "Тип упаковки", PACKAGE, Kind::OneOf(PACKAGE_TYPES)),
    one(PACKAGE_MATERIAL, "Материал упаковки", PACKAGE, Kind::OneOf(MATERIALS)),
    one(SHELF_LIFE, "Срок годности", (7, "Условия хранения"), Kind::Number(&["мес", "сут"])),
    one(STRENGTH, "Крепость", QUALITIES, Kind::Number(&["%"])),
    many(COLOR, "Цвет", QUALITIES, Kind::OneOf(COLORS)),
    one(LAUNCH_DATE, "Дата начала выпуска", QUALITIES, Kind::Date),
    one(ORGANIC, "Органический продукт", QUALITIES, YES_OR_NO),
    one(PERFUME_TYPE, "Тип парфюмерии", QUALITIES, Kind::OneOf(PERFUMES)),
    one(VETERINARY_CONTROL, "Подлежит ветеринарному контролю (надзору)", VETERINARY, YES_OR_NO),
    one(VETERINARY_PRODUCT, "Вид подконтрольной продукции", VETERINARY, Kind::Text),
    many(DECLARATION, "Декларация о соответствии", PERMITS, Kind::Permit),
    many(CERTIFICATE, "Сертификат соответствия", PERMITS, Kind::Permit),
    one(PACKAGE_NAME, "Наименование упаковки товара", IDENTITY, Kind::Text),
    one(PACKAGE_CONTENT, "Код товара вложения", IDENTITY, Kind::Text),
    one(HEIGHT, "Высота", SIZE, LENGTH),
    one(DEPTH, "Глубина", SIZE, LENGTH),
    one(WIDTH, "Ширина", SIZE, LENGTH),
    one(GROSS_WEIGHT, "Вес брутто", SIZE, Kind::Number(&["кг", "г"])),
    one(SET_EXTRAS, "Немаркируемые товары в наборе", IDENTITY, Kind::Text),
    one(PRODUCT_GROUP, "Товарная группа", IDENTITY, Kind::Text),
];

const EVERY_CARD: &[(u64, Need)] = &[(NAME, Mandatory), (BRAND, Mandatory), (COUNTRY, Recommended)];
const CLASSIFIED: &[(u64, Need)] = &[(TNVED_GROUP, Mandatory), (TNVED, Mandatory)];
const PACKAGING: &[(u64, Need)] = &[
    (PACKAGE_NAME, Optional),
    (PACKAGE_CONTENT, Optional),
    (HEIGHT, Optional),
    (DEPTH, Optional),
    (WIDTH, Optional),
    (GROSS_WEIGHT, Optional),
];

/// The attributes of one kind of card.
pub(super) type Model = Vec<(&'static Attribute, Need)>;

impl Attribute {
    pub(super) fn find(id: u64) -> Option<&'static Self> {
        ATTRIBUTES.iter().find(|attribute| attribute.id == id)
    }

    /// For a category that has the attributes `own`, beside those that all have.
    pub(super) fn of_category(fork: Fork, own: &[&[(u64, Need)]]) -> Model {
        let permits: &[_] = fork.pick(&[(DECLARATION, Recommended), (CERTIFICATE, Optional)], &[]);
        model(&[&[EVERY_CARD, CLASSIFIED], own, &[permits, PACKAGING]].concat())
    }

    pub(super) fn of_set(fork: Fork) -> Model {
        let group = (PRODUCT_GROUP, fork.pick(Mandatory, Optional));
        model(&[EVERY_CARD, &[group, (SET_EXTRAS, Optional)]])
    }
}

fn model(lists: &[&[(u64, Need)]]) -> Model {
    let needs = lists.iter().copied().flatten();
    needs.filter_map(|&(id, need)| Some((Attribute::find(id)?, need))).collect()
}
