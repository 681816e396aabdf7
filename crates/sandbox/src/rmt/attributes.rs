//! The attributes, and which of them each kind of card has.

use serde_json::{Value, json};

use super::dictionaries::{COLORS, CONTAINERS, COUNTRIES, Dictionary, MATERIALS, Text};

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Array,
    String,
    Localized,
    LocalizedList,
    Integer,
    Enum(&'static Dictionary),
    EnumList(&'static Dictionary),
    Double,
    Boolean,
    Date,
    Files,
    InnerGtin,
}

#[derive(Clone, Copy)]
pub(super) struct Spec {
    pub(super) code: &'static str,
    pub(super) name: Text,
    pub(super) kind: Kind,
    pub(super) mandatory: bool,
    /// A number, a day, a text's length or a list's count. Empty means none, as on the wire.
    pub(super) min: &'static str,
    pub(super) max: &'static str,
    pub(super) regexp: &'static str,
    pub(super) units: &'static [&'static str],
}

const fn optional(code: &'static str, name: Text, kind: Kind) -> Spec {
    Spec { code, name, kind, mandatory: false, min: "", max: "", regexp: "", units: &[] }
}

impl Spec {
    const fn mandatory(self) -> Self {
        Self { mandatory: true, ..self }
    }

    const fn within(self, min: &'static str, max: &'static str) -> Self {
        Self { min, max, ..self }
    }

    const fn matching(self, regexp: &'static str) -> Self {
        Self { regexp, ..self }
    }

    const fn in_units(self, units: &'static [&'static str]) -> Self {
        Self { units, ..self }
    }

    /// A template's constraints, or with `editable` a card's.
    pub(super) fn constraints(&self, editable: Option<bool>) -> Value {
        let (kind, reference) = match self.kind {
            Kind::Array => ("ARRAY", ""),
            Kind::String => ("STRING", ""),
            Kind::Localized => ("STRING_LOCALIZED", "language"),
            Kind::LocalizedList => ("LOCALIZED_LIST", "language"),
            Kind::Integer => ("INTEGER", ""),
            Kind::Enum(dictionary) => ("ENUM", dictionary.name),
            Kind::EnumList(dictionary) => ("ENUM_LIST", dictionary.name),
            Kind::Double => ("DOUBLE", ""),
            Kind::Boolean => ("BOOLEAN", ""),
            Kind::Date => ("DATE", ""),
            Kind::Files => ("FILE_LIST", ""),
            Kind::InnerGtin => ("INNER_GTIN", ""),
        };
        let units = Some(self.units).filter(|units| !units.is_empty());
        let usage_mode = if self.mandatory { "MANDATORY" } else { "OPTIONAL" };
        let (legal, key, value) = match editable {
            Some(flag) => (json!(true), "editable", json!({ "en": flag, "ru": flag, "uz": flag })),
            None => (json!("SIGNIFICANT"), "usage_mode", json!(usage_mode)),
        };
        json!({
            "type": kind, "min": self.min, "max": self.max, "reference": reference,
            "regexp": self.regexp, "legal": legal, "units": units, key: value,
        })
    }
}

pub(super) const NAME: Spec = optional(
    "product_name",
    ["Trade name of the product", "Торговое наименование товара", "Mahsulotning savdo nomi"],
    Kind::Localized,
)
.mandatory()
.within("2", "500");
pub(super) const BRAND: Spec =
    optional("2504", ["Trademark", "Товарный знак", "Tovar belgisi"], Kind::String).mandatory();
pub(super) const COUNTRY: Spec = optional(
    "2630",
    ["Country of production", "Страна производства", "Ishlab chiqarilgan mamlakat"],
    Kind::EnumList(&COUNTRIES),
)
.mandatory();
const INNER_GTIN: Spec = optional(
    "15800",
    [
        "Product code (GTIN) of nested consumer packaging",
        "Код товара (GTIN) вложенной потребительской упаковки",
        "Ichki iste'mol o'ramining mahsulot kodi (GTIN)",
    ],
    Kind::InnerGtin,
)
.mandatory()
.matching(r"^\d{14}$");
const INNER_COUNT: Spec = optional(
    "15803",
    [
        "Number of nested consumer packaging",
        "Количество вложенных потребительских упаковок",
        "Ilova qilingan iste'mol o'ramlari soni",
    ],
    Kind::Integer,
)
.mandatory()
.within("1", "");
const UNMARKED_GOODS: Spec = optional(
    "15817",
    [
        "Nested unmarked goods",
        "Вложенные не маркируемые товары",
        "Ilova qilingan markirovka qilinmagan mahsulotlar",
    ],
    Kind::LocalizedList,
)
.within("1", "");

pub(super) const VOLUME: Spec =
    optional("2716", ["Declared volume", "Заявленный объем", "E'lon qilingan hajm"], Kind::Double)
        .mandatory()
        .within("0.001", "100000")
        .in_units(&["MLT", "LTR"]);
pub(super) const COMPOSITION: Spec =
    optional("2483", ["Ingredients", "Состав", "Tarkibi"], Kind::Localized).mandatory();
pub(super) const CONTAINER: Spec =
    optional("2710", ["Container", "Тип упаковки", "Qadoq turi"], Kind::Enum(&CONTAINERS))
        .mandatory();
const MATERIAL: Spec = optional(
    "2713",
    ["Container material", "Материал упаковки", "Qadoq materiali"],
    Kind::Enum(&MATERIALS),
);
const SHELF_LIFE: Spec =
    optional("23515", ["Shelf life", "Срок годности", "Yaroqlilik muddati"], Kind::Integer)
        .within("1", "3650")
        .in_units(&["MON", "DAY"]);
const STRENGTH: Spec = optional("22001", ["Alcohol content", "Крепость", "Quvvati"], Kind::Double)
    .within("0", "100")
    .in_units(&["P1"]);
const COLOR: Spec =
    optional("36", ["Colour", "Цвет", "Rang"], Kind::EnumList(&COLORS)).within("", "3");
const LAUNCH_DATE: Spec = optional(
    "22002",
    ["Start of production", "Дата начала выпуска", "Ishlab chiqarish boshlangan sana"],
    Kind::Date,
)
.within("1900-01-01", "");
const ORGANIC: Spec =
    optional("4540", ["Organic", "Органический продукт", "Organik mahsulot"], Kind::Boolean);
const IKPU: Spec =
    optional("ikpu", ["IKPU code", "Код ИКПУ", "MXIK kodi"], Kind::String).matching(r"^\d{17}$");
const STANDARDS: Spec =
    optional("standards", ["Standards", "Стандарты", "Standartlar"], Kind::Array).within("1", "5");

const PHOTO: Text = ["Product photo", "Фотография товара", "Mahsulot fotosurati"];
pub(super) const FRONT_SIDE: Spec = optional("front_side", PHOTO, Kind::Files).mandatory();
const FILES: &[Spec] = &[
    FRONT_SIDE,
    optional("back_side", PHOTO, Kind::Files),
    optional("other", PHOTO, Kind::Files).within("0", "3"),
    optional("technical_photo", ["Technical file", "Технический файл", "Texnik fayl"], Kind::Files)
        .within("0", "3"),
];

const DRINK: &[Spec] = &[
    VOLUME,
    COMPOSITION,
    CONTAINER,
    MATERIAL,
    SHELF_LIFE,
    STRENGTH,
    COLOR,
    LAUNCH_DATE,
    ORGANIC,
    IKPU,
    STANDARDS,
];
const BEER: &[Spec] = &[
    VOLUME,
    COMPOSITION,
    CONTAINER,
    MATERIAL,
    SHELF_LIFE,
    STRENGTH.mandatory(),
    COLOR,
    LAUNCH_DATE,
    ORGANIC,
    IKPU,
    STANDARDS,
];

pub(super) struct Group {
    pub(super) code: &'static str,
    pub(super) name: Text,
    pub(super) specs: &'static [Spec],
}

/// The attributes of a card in `product_group`.
pub(super) fn groups(product_group: &str, is_inner_pack: bool) -> [Group; 3] {
    let (identity, properties): (&[Spec], &[Spec]) = match product_group {
        _ if is_inner_pack => (&[NAME, INNER_GTIN, INNER_COUNT, UNMARKED_GOODS], &[]),
        "water" => (&[NAME, BRAND, COUNTRY], DRINK),
        "beer" => (&[NAME, BRAND, COUNTRY], BEER),
        _ => (&[NAME, BRAND, COUNTRY], &[IKPU]),
    };
    [
        Group {
            code: "identification",
            name: ["Product identification", "Идентификация товара", "Mahsulot identifikatsiyasi"],
            specs: identity,
        },
        Group {
            code: "properties",
            name: ["Consumer properties", "Потребительские свойства", "Iste'mol xususiyatlari"],
            specs: properties,
        },
        Group { code: "photo", name: ["Photo", "Фото", "Surat"], specs: FILES },
    ]
}
