//! Languages and dictionaries.

use serde_json::{Value, json};

use super::refusal::{Answer, Refusal, ok};
use crate::kit::Request;

pub(super) const LANGUAGES: [&str; 3] = ["en", "ru", "uz"];
pub(super) const REQUIRED_LANGUAGES: [&str; 2] = ["ru", "uz"];

/// A text in each of [`LANGUAGES`].
pub(super) type Text = [&'static str; 3];

/// The language that a reply is limited to, if any.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Lang(pub(super) Option<&'static str>);

impl Lang {
    pub(super) fn of(request: &Request, parameter: &str) -> Result<Self, Refusal> {
        let Some(code) = request.param(parameter) else { return Ok(Self(None)) };
        let known = LANGUAGES.into_iter().find(|language| *language == code);
        known.map(|language| Self(Some(language))).ok_or_else(|| {
            Refusal::of_field(
                parameter,
                format!("Language '{code}' not present in system languages"),
            )
        })
    }

    pub(super) fn shows(self, language: &str) -> bool {
        self.0.is_none_or(|only| only == language)
    }

    pub(super) fn text(self, text: Text) -> Value {
        LANGUAGES.into_iter().zip(text).filter(|(language, _)| self.shows(language)).collect()
    }

    pub(super) fn named(self, code: &str, name: Text) -> Value {
        json!({ "code": code, "name": self.text(name) })
    }
}

pub(super) struct Dictionary {
    pub(super) name: &'static str,
    title: Text,
    entries: &'static [(&'static str, Text)],
}

impl Dictionary {
    pub(super) fn entry(&self, code: &str) -> Option<Text> {
        self.entries.iter().find(|(known, _)| *known == code).map(|(_, text)| *text)
    }

    pub(super) fn named(&self, code: &str, lang: Lang) -> Value {
        lang.named(code, self.entry(code).unwrap_or_default())
    }

    pub(super) fn codes(&self) -> impl Iterator<Item = &'static str> {
        self.entries.iter().map(|(code, _)| *code)
    }
}

const LANGUAGE: Dictionary = Dictionary {
    name: "language",
    title: ["Languages", "Языки", "Tillar"],
    entries: &[
        ("en", ["English", "Английский", "Ingliz"]),
        ("ru", ["Russian", "Русский", "Rus"]),
        ("uz", ["Uzbek", "Узбекский", "O'zbek"]),
    ],
};

pub(super) const PACKAGE_TYPES: Dictionary = Dictionary {
    name: "package_type",
    title: ["Package types", "Типы упаковок", "O'ram turlari"],
    entries: &[
        ("TRADE_UNIT", ["Consumer", "Потребительская", "Iste'molchi"]),
        ("INNER_PACK", ["Group", "Групповая", "Guruh"]),
    ],
};

pub(super) const STATUSES: Dictionary = Dictionary {
    name: "product_status",
    title: ["Product statuses", "Статусы товаров", "Mahsulot holatlari"],
    entries: &[
        ("DRAFT", ["Draft", "Черновик", "Qoralama"]),
        ("ON_MODERATION", ["On moderation", "На модерации", "Moderatsiyada"]),
        ("PUBLISHED", ["Published", "Опубликован", "E'lon qilingan"]),
        ("BLOCKED", ["Blocked", "Заблокирован", "Bloklangan"]),
    ],
};

pub(super) const UNITS: Dictionary = Dictionary {
    name: "enum_0001",
    title: ["Units of measurement", "Единицы измерения", "O'lchov birliklari"],
    entries: &[
        ("MLT", ["millilitre", "миллилитр", "millilitr"]),
        ("LTR", ["litre", "литр", "litr"]),
        ("MON", ["month", "месяц", "oy"]),
        ("DAY", ["day", "сутки", "kun"]),
        ("P1", ["percent", "процент", "foiz"]),
    ],
};

pub(super) const COUNTRIES: Dictionary = Dictionary {
    name: "enum_0002",
    title: ["Countries", "Страны", "Mamlakatlar"],
    entries: &[
        ("enum_0002_0001", ["Uzbekistan", "Узбекистан", "O'zbekiston"]),
        ("enum_0002_0002", ["Russia", "Россия", "Rossiya"]),
        ("enum_0002_0003", ["Kazakhstan", "Казахстан", "Qozog'iston"]),
        ("enum_0002_0004", ["Belarus", "Беларусь", "Belarus"]),
        ("enum_0002_0005", ["Kyrgyzstan", "Киргизия", "Qirg'iziston"]),
        ("enum_0002_0006", ["Georgia", "Грузия", "Gruziya"]),
        ("enum_0002_0007", ["Armenia", "Армения", "Armaniston"]),
        ("enum_0002_0008", ["China", "Китай", "Xitoy"]),
        ("enum_0002_0009", ["Turkey", "Турция", "Turkiya"]),
        ("enum_0002_0010", ["Germany", "Германия", "Germaniya"]),
        ("enum_0002_0011", ["France", "Франция", "Fransiya"]),
        ("enum_0002_0012", ["Italy", "Италия", "Italiya"]),
        ("enum_0002_0013", ["Czechia", "Чехия", "Chexiya"]),
    ],
};

pub(super) const CONTAINERS: Dictionary = Dictionary {
    name: "enum_0011",
    title: ["Container", "Тип упаковки", "Qadoq turi"],
    entries: &[
        ("enum_0011_0001", ["BOTTLE", "БУТЫЛКА", "BUTILKA"]),
        ("enum_0011_0002", ["CAN", "БАНКА", "BANKA"]),
        ("enum_0011_0003", ["KEG", "КЕГ", "KEG"]),
        ("enum_0011_0004", ["BAG", "ПАКЕТ", "PAKET"]),
        ("enum_0011_0005", ["BOX", "КОРОБКА/БОКС", "QUTI"]),
    ],
};

pub(super) const MATERIALS: Dictionary = Dictionary {
    name: "enum_0012",
    title: ["Container material", "Материал упаковки", "Qadoq materiali"],
    entries: &[
        ("enum_0012_0001", ["PET", "ПЭТ", "PET"]),
        ("enum_0012_0002", ["GLASS", "СТЕКЛО", "SHISHA"]),
        ("enum_0012_0003", ["ALUMINIUM", "АЛЮМИНИЙ", "ALYUMINIY"]),
        ("enum_0012_0004", ["CARDBOARD", "КАРТОН", "KARTON"]),
        ("enum_0012_0005", ["STEEL", "СТАЛЬ", "PO'LAT"]),
    ],
};

pub(super) const COLORS: Dictionary = Dictionary {
    name: "enum_0013",
    title: ["Colour", "Цвет", "Rang"],
    entries: &[
        ("enum_0013_0001", ["WHITE", "БЕЛЫЙ", "OQ"]),
        ("enum_0013_0002", ["BLACK", "ЧЁРНЫЙ", "QORA"]),
        ("enum_0013_0003", ["GREEN", "ЗЕЛЕНЫЙ", "YASHIL"]),
        ("enum_0013_0004", ["YELLOW", "ЖЁЛТЫЙ", "SARIQ"]),
        ("enum_0013_0005", ["RED", "КРАСНЫЙ", "QIZIL"]),
        ("enum_0013_0006", ["BLUE", "СИНИЙ", "KO'K"]),
    ],
};

const ALL: [Dictionary; 8] =
    [LANGUAGE, PACKAGE_TYPES, STATUSES, UNITS, COUNTRIES, CONTAINERS, MATERIALS, COLORS];

pub(super) fn read(name: &str, request: &Request) -> Answer {
    let lang = Lang::of(request, "lang")?;
    let sort_lang = Lang::of(request, "sortLang")?;
    if lang.0.is_some() && sort_lang.0.is_some() && lang != sort_lang {
        return Err(Refusal::of_field("getEnum.sortLang", "must be equal to lang"));
    }
    let (title, mut entries) = match ALL.iter().find(|dictionary| dictionary.name == name) {
        Some(dictionary) => (dictionary.title, dictionary.entries.to_vec()),
        None if name == "enum_names" => (
            ["Dictionaries", "Справочники", "Ma'lumotnomalar"],
            ALL.map(|d| (d.name, d.title)).to_vec(),
        ),
        None => {
            return Err(Refusal::of_field(
                "getEnum.name",
                format!("Enum '{name}' not present in system"),
            ));
        }
    };
    if let Some(column) = LANGUAGES.iter().position(|l| Some(*l) == sort_lang.0.or(lang.0)) {
        entries.sort_by_key(|(_, text)| text.get(column).copied());
    }
    let entry = |(code, text)| json!({ "code": code, "translations": lang.text(text) });
    let values: Vec<_> = entries.into_iter().map(entry).collect();
    ok(&json!({ "name": name, "translations": lang.text(title), "values": values }))
}
