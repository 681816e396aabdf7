//! The attributes that cards can have, and which of them a card needs.

use std::{collections::HashMap, sync::LazyLock};

use self::{
    Need::{Mandatory, Optional, Recommended},
    id::*,
};
use super::{
    Fork,
    categories::{CATEGORIES, Category},
    light_industry,
};

pub(super) mod id {
    pub(crate) const PRODUCT_KIND: u64 = 12;
    pub(crate) const CLOTHING_SIZE: u64 = 35;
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
    pub(crate) const SET_COUNT: u64 = 23821;
    pub(crate) const OTHER_KIND: u64 = 23828;
    pub(crate) const MATERIAL_SHARE: u64 = 741;
    pub(crate) const PRODUCER: u64 = 2503;
    pub(crate) const REGULATION: u64 = 13836;
    pub(crate) const SHOE_SIZE: u64 = 13886;
    pub(crate) const SHOE_KIND: u64 = 13905;
    pub(crate) const MODEL: u64 = 13914;
    pub(crate) const SOLE_MATERIAL: u64 = 13939;
    pub(crate) const UPPER_MATERIAL: u64 = 13942;
    pub(crate) const LINING_MATERIAL: u64 = 13948;
    pub(crate) const SEX: u64 = 14013;
}

pub(super) const YES: &str = "ДА";

/// The part of the dictionary that `isocountry` shows. A feed may name any country.
pub(super) static COUNTRIES: &[(&str, &str)] = &[
    ("AM", "Армения"),
    ("BE", "Бельгия"),
    ("BY", "Беларусь"),
    ("CN", "КНР (Китайская Народная Республика)"),
    ("CZ", "Чехия"),
    ("DE", "Германия"),
    ("FR", "Франция"),
    ("GE", "Грузия"),
    ("IT", "Италия"),
    ("KG", "Киргизия"),
    ("KP", "КНДР (Северная Корея)"),
    ("KZ", "Казахстан"),
    ("RU", "Россия"),
    ("TR", "Турция"),
    ("US", "США"),
    ("UZ", "Узбекистан"),
];

/// The name that a card shows for the country `code`.
pub(super) fn country_name(code: &str) -> &str {
    if let Some((_, name)) = COUNTRIES.iter().find(|(listed, _)| *listed == code) {
        return name;
    }
    code.parse::<markirovka_core::Country>().map_or(code, |country| country.russian_name())
}

/// An attribute, one of its values, and what another attribute's need then is.
pub(super) const DEPENDENCIES: &[(u64, &str, u64, Need)] = &[
    (VETERINARY_CONTROL, YES, VETERINARY_PRODUCT, Mandatory),
    (PRODUCT_KIND, light_industry::NOT_LISTED, OTHER_KIND, Mandatory),
    (PRODUCT_KIND, "ФУТБОЛКА", MATERIAL_SHARE, Recommended),
    (PRODUCT_KIND, "МАЙКА", OTHER_KIND, Need::Blocked),
];

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(super) enum Need {
    Mandatory,
    Recommended,
    Optional,
    Blocked,
}

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(super) enum Kind {
    Text,
    /// A number, in one of these units.
    Number(&'static [&'static str]),
    Date,
    OneOf(&'static [&'static str]),
    /// Any text, though there are presets.
    Suggested(&'static [&'static str]),
    /// A text, of one of these value types.
    Typed(&'static [&'static str]),
    /// A text whose value type is a share, from `1%` to `100%`.
    Share,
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

pub(super) const IDENTITY: (u64, &str) = (24, "Наименование товара и идентификация");
const ORIGIN: (u64, &str) = (80, "Происхождение и бренды");
pub(super) const PAPERS: (u64, &str) = (22, "Нормативно-сопроводительная документация");
const PERMITS: (u64, &str) = (1065, "Разрешительная документация");
const PACKAGE: (u64, &str) = (14, "Тип и материал упаковки");
const SIZE: (u64, &str) = (19, "Весогабаритные характеристики");
pub(super) const QUALITIES: (u64, &str) = (103, "Потребительские свойства");
const VETERINARY: (u64, &str) = (1020, "Данные для ФГИС ВетИС");

const LENGTH: Kind = Kind::Number(&["см", "мм"]);
const YES_OR_NO: Kind = Kind::OneOf(&[YES, "НЕТ"]);
const PACKAGE_TYPES: &[&str] = &["БУТЫЛКА", "БАНКА", "КЕГ", "КОРОБКА/БОКС", "ПАКЕТ", "ФЛАКОН"];
const MATERIALS: &[&str] = &["ПЭТ", "СТЕКЛО", "АЛЮМИНИЙ", "КАРТОН", "СТАЛЬ"];
// The catalog spells Ё unevenly.
const COLORS: &[&str] = &["БЕЛЫЙ", "ЧЁРНЫЙ", "ЗЕЛЕНЫЙ", "ЖЁЛТЫЙ", "КРАСНЫЙ", "СИНИЙ"];
const PERFUMES: &[&str] = &["ДУХИ", "ОДЕКОЛОН", "ПАРФЮМЕРНАЯ ВОДА", "ТУАЛЕТНАЯ ВОДА"];

pub(super) const fn one(
    id: u64,
    name: &'static str,
    group: (u64, &'static str),
    kind: Kind,
) -> Attribute {
    Attribute { id, name, group, kind, many: false }
}

pub(super) const fn many(
    id: u64,
    name: &'static str,
    group: (u64, &'static str),
    kind: Kind,
) -> Attribute {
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
    one(SET_EXTRAS, "Состав набора", IDENTITY, Kind::Text),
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
pub(super) type Model = [(&'static Attribute, Need)];

/// By fork, category, and whether the card is a set.
type Models = HashMap<(Fork, u64, bool), Box<Model>>;

static MODELS: LazyLock<Models> = LazyLock::new(|| {
    let mut models = HashMap::new();
    for fork in [Fork::Kmt, Fork::Nkt] {
        for category in CATEGORIES.iter() {
            models.insert((fork, category.id, false), product_model(fork, category));
            models.insert((fork, category.id, true), set_model(fork, category));
        }
    }
    models
});

static BY_ID: LazyLock<HashMap<u64, &Attribute>> = LazyLock::new(|| {
    light_industry::ATTRIBUTES.iter().chain(ATTRIBUTES).map(|it| (it.id, it)).collect()
});

impl Attribute {
    pub(super) fn find(id: u64) -> Option<&'static Self> {
        BY_ID.get(&id).copied()
    }

    /// Every attribute that an account can see.
    pub(super) fn all() -> impl Iterator<Item = &'static Self> {
        let is_new = |it: &&Self| ATTRIBUTES.iter().all(|common| common.id != it.id);
        ATTRIBUTES.iter().chain(light_industry::ATTRIBUTES.iter().filter(is_new))
    }

    pub(super) fn model(fork: Fork, category: u64, is_set: bool) -> &'static Model {
        MODELS.get(&(fork, category, is_set)).map_or(&[], |model| model)
    }

    /// The units or value types that its values may have.
    pub(super) fn value_types(&self) -> Vec<String> {
        match self.kind {
            Kind::Number(types) | Kind::Typed(types) => types.iter().map(|&it| it.into()).collect(),
            Kind::Share => (1..=100).map(|share| format!("{share}%")).collect(),
            _ => Vec::new(),
        }
    }

    pub(super) fn takes_value_type(&self, value_type: &str) -> bool {
        match self.kind {
            Kind::Number(types) | Kind::Typed(types) => types.contains(&value_type),
            Kind::Share => self.value_types().iter().any(|share| share == value_type),
            _ => self.id == PACKAGE_CONTENT && value_type == "gtin",
        }
    }
}

fn product_model(fork: Fork, category: &Category) -> Box<Model> {
    let certificate = if category.is_light_industry() { Recommended } else { Optional };
    let permits = [(DECLARATION, Recommended), (CERTIFICATE, certificate)];
    let permits = fork.pick(permits.as_slice(), &[]);
    let lists = [&[EVERY_CARD, CLASSIFIED], category.attributes, &[permits, PACKAGING]];
    model(category, &lists.concat())
}

fn set_model(fork: Fork, category: &Category) -> Box<Model> {
    if fork == Fork::Kmt && category.russian_group == Some(light_industry::PRODUCT_GROUP_NUMBER) {
        return model(category, &[light_industry::SET]);
    }
    let group = (PRODUCT_GROUP, fork.pick(Mandatory, Optional));
    model(category, &[EVERY_CARD, &[group, (SET_EXTRAS, Optional)]])
}

fn model(category: &Category, lists: &[&[(u64, Need)]]) -> Box<Model> {
    let own = if category.is_light_industry() { light_industry::ATTRIBUTES } else { &[] };
    let find = |id| own.iter().find(|it| it.id == id).or_else(|| Attribute::find(id));
    lists.iter().copied().flatten().filter_map(|&(id, need)| Some((find(id)?, need))).collect()
}
