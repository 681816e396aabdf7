//! Clothes, linen and shoes. The category of T-shirts has the id and the attributes of the real
//! one. The other categories are made up, and so are most presets.

use super::{
    attributes::{
        Attribute, IDENTITY, Kind,
        Need::{self, Blocked, Mandatory, Optional, Recommended},
        PAPERS, QUALITIES,
        id::*,
        many, one,
    },
    categories::{Category, ROOT, branch},
};

const WEAR: u64 = 30068;
const CLOTHES: u64 = 31350;
/// The number of the marked product group of clothes and linen.
pub(super) const PRODUCT_GROUP_NUMBER: u32 = 1;
/// The TN VED groups that have kits (комплекты).
pub(super) const KIT_GROUPS: [&str; 5] = ["6103", "6104", "6203", "6204", "6302"];
pub(super) const NOT_LISTED: &str = "НЕТ В СПРАВОЧНИКЕ";

const KINDS: &[&str] = &[
    "ФУТБОЛКА",
    "МАЙКА",
    "ТОП",
    "ЛОНГСЛИВ",
    "ПИЖАМА",
    "ХАЛАТ",
    "ТРУСЫ",
    "БРЮКИ",
    "ШОРТЫ",
    "ЮБКА",
    "ПЛАТЬЕ",
    "КУРТКА",
    "КОСТЮМ",
    "КОСТЮМ СПОРТИВНЫЙ",
    "КОМПЛЕКТ",
    "КОМПЛЕКТ ПОСТЕЛЬНОГО БЕЛЬЯ",
    "КУПАЛЬНИК",
    NOT_LISTED,
];
const SEXES: &[&str] = &["МУЖСКОЙ", "ЖЕНСКИЙ", "УНИВЕРСАЛЬНЫЙ (УНИСЕКС)", "БЕЗ УКАЗАНИЯ ПОЛА"];
const SIZE_TYPES: &[&str] = &["РОССИЯ", "ЕВРОПА", "МЕЖДУНАРОДНЫЙ", "РОСТ", "РОСТ-ОГ", "---"];
const MODEL_TYPES: &[&str] = &["Модель", "Артикул", "Модель / Артикул"];
const COLORS: &[&str] = &["БЕЛЫЙ", "ЧЁРНЫЙ", "СЕРЫЙ", "ЗЕЛЕНЫЙ", "ЖЁЛТЫЙ", "КРАСНЫЙ", "СИНИЙ"];
const REGULATIONS: &[&str] = &[
    "ТР ТС 017/2011 \"О безопасности продукции легкой промышленности\"",
    "ТР ТС 007/2011 \"О безопасности продукции, предназначенной для детей и подростков\"",
];
const SHOE_KINDS: &[&str] = &["БОТИНКИ", "КРОССОВКИ", "САПОГИ", "ТУФЛИ", "САНДАЛИИ"];

/// In these categories they take the place of the common attributes of the same id.
pub(super) static ATTRIBUTES: &[Attribute] = &[
    one(COLOR, "Цвет", QUALITIES, Kind::Suggested(COLORS)),
    one(PRODUCT_KIND, "Вид товара", IDENTITY, Kind::OneOf(KINDS)),
    one(OTHER_KIND, "Вид товара (нет в справочнике)", IDENTITY, Kind::Text),
    one(SEX, "Целевой пол", QUALITIES, Kind::OneOf(SEXES)),
    one(CLOTHING_SIZE, "Размер одежды / изделия", QUALITIES, Kind::Typed(SIZE_TYPES)),
    many(MODEL, "Модель / артикул производителя", IDENTITY, Kind::Typed(MODEL_TYPES)),
    many(REGULATION, "Номер технического регламента", PAPERS, Kind::Suggested(REGULATIONS)),
    many(MATERIAL_SHARE, "Тип материала, %", QUALITIES, Kind::Share),
    one(PRODUCER, "Производитель", IDENTITY, Kind::Text),
    one(SHOE_KIND, "Вид обуви", IDENTITY, Kind::OneOf(SHOE_KINDS)),
    one(SHOE_SIZE, "Размер в штихмассовой системе", QUALITIES, Kind::Text),
    one(UPPER_MATERIAL, "Материал верха", QUALITIES, Kind::Text),
    one(LINING_MATERIAL, "Материал подкладки", QUALITIES, Kind::Text),
    one(SOLE_MATERIAL, "Материал низа", QUALITIES, Kind::Text),
    one(SET_COUNT, "Количество маркированных товаров в наборе", IDENTITY, Kind::Number(&[])),
];

const GARMENT: &[(u64, Need)] = &[
    (COMPOSITION, Mandatory),
    (COLOR, Mandatory),
    (SEX, Mandatory),
    (REGULATION, Mandatory),
    (PRODUCT_KIND, Mandatory),
    (CLOTHING_SIZE, Mandatory),
    (MODEL, Mandatory),
    (MATERIAL_SHARE, Recommended),
    (PRODUCER, Recommended),
    (OTHER_KIND, Recommended),
];
const SHOE: &[(u64, Need)] = &[
    (SHOE_KIND, Mandatory),
    (SHOE_SIZE, Mandatory),
    (UPPER_MATERIAL, Mandatory),
    (LINING_MATERIAL, Mandatory),
    (SOLE_MATERIAL, Mandatory),
    (COLOR, Mandatory),
    (MODEL, Mandatory),
    (SEX, Recommended),
    (REGULATION, Recommended),
    (CLOTHING_SIZE, Blocked),
];
/// It has no attribute for the ten digits of the TN VED code.
pub(super) const SET: &[(u64, Need)] = &[
    (NAME, Mandatory),
    (BRAND, Mandatory),
    (TNVED_GROUP, Mandatory),
    (PRODUCT_GROUP, Mandatory),
    (SET_EXTRAS, Optional),
    (SET_COUNT, Mandatory),
];

const OUTERWEAR: [&str; 19] = [
    "Костюмы спортивные",
    "Костюмы лыжные",
    "Купальники",
    "Плавки",
    "Куртки спортивные",
    "Брюки спортивные",
    "Комбинезоны лыжные",
    "Полукомбинезоны лыжные",
    "Куртки лыжные",
    "Брюки лыжные",
    "Жилеты спортивные",
    "Толстовки спортивные",
    "Шорты купальные",
    "Костюмы гимнастические",
    "Костюмы для бега",
    "Костюмы тренировочные",
    "Костюмы спортивные детские",
    "Костюмы лыжные детские",
    "Купальники детские",
];

type Codes = &'static [&'static str];

fn garment(id: u64, name: &'static str, registered: Codes, codes: Codes) -> Category {
    Category {
        registered,
        codes,
        russian_group: Some(PRODUCT_GROUP_NUMBER),
        attributes: &[GARMENT],
        ..branch(id, name, CLOTHES)
    }
}

pub(super) fn categories() -> Vec<Category> {
    let mut categories = vec![
        branch(WEAR, "Одежда, Обувь, Персональные принадлежности", ROOT),
        branch(CLOTHES, "Одежда", WEAR),
        garment(
            214_943,
            "Майки, трусы, комбинации, пижамы, халаты и аналогичные товары",
            &["6107", "6108", "6109"],
            &[
                "6107110000",
                "6107210000",
                "6108210000",
                "6108310000",
                "6109100000",
                "6109902000",
                "6109909000",
            ],
        ),
        garment(
            215_001,
            "Костюмы, комплекты, брюки мужские",
            &["6103", "6203"],
            &["6103220000", "6103230000", "6103420001", "6103420009", "6203228000", "6203423100"],
        ),
        garment(
            215_002,
            "Костюмы, комплекты, платья, юбки женские",
            &["6104", "6204"],
            &["6104220000", "6104230000", "6104420000", "6104620000", "6204228000", "6204420000"],
        ),
        garment(
            215_003,
            "Бельё постельное",
            &["6302"],
            &["6302100001", "6302210000", "6302310009"],
        ),
        Category {
            registered: &["6402", "6403", "6404"],
            codes: &["6402999800", "6403919600", "6403999600", "6403999800", "6404110000"],
            russian_group: Some(2),
            attributes: &[SHOE],
            ..branch(215_004, "Обувь", WEAR)
        },
    ];
    for (id, name) in (215_101..).zip(OUTERWEAR) {
        let codes = &["6112110000", "6112120000", "6112200000", "6112419000"];
        categories.push(garment(id, name, &["6112"], codes));
    }
    categories
}

impl Category {
    pub(super) fn is_light_industry(&self) -> bool {
        matches!(self.parent, WEAR | CLOTHES)
    }
}
