//! The attributes of a card, and what each accepts.

use serde_json::{Value, json};

use super::{
    dictionaries,
    refusal::{Answer, reply},
};

#[derive(Debug, Clone, Copy)]
pub(super) enum Kind {
    /// With its greatest length, which the definition does not show.
    Text(usize),
    Number,
    Boolean,
    Dictionary(&'static str),
    MultiDictionary(&'static str),
    Compound(&'static [Definition]),
}

#[derive(Debug)]
pub(super) struct Definition {
    pub(super) code: &'static str,
    pub(super) name: &'static str,
    pub(super) kind: Kind,
    pub(super) is_required: bool,
}

const fn required(code: &'static str, name: &'static str, kind: Kind) -> Definition {
    Definition { code, name, kind, is_required: true }
}

const fn optional(code: &'static str, name: &'static str, kind: Kind) -> Definition {
    Definition { code, name, kind, is_required: false }
}

const MEASURE: &[Definition] = &[
    required("measure_unit", "Единица измерения", Kind::Dictionary("MEASURE_UNIT")),
    required("quantity", "Количественное значение", Kind::Number),
];

pub(super) const BASE: &[Definition] = &[
    optional("gtin", "Код GTIN", Kind::Text(14)),
    optional("xtin", "Код XTIN", Kind::Text(13)),
    required("name_kk", "Полное наименование товара (қаз)", Kind::Text(2000)),
    required("name_ru", "Полное наименование товара (рус)", Kind::Text(2000)),
    optional("short_name_kk", "Краткое наименование товара (қаз)", Kind::Text(255)),
    required("short_name_ru", "Краткое наименование товара (рус)", Kind::Text(255)),
    optional("brand", "Товарный знак", Kind::Text(255)),
    required("country", "Страна происхождения", Kind::Dictionary("COUNTRY")),
    required("tnved", "Код ТН ВЭД", Kind::MultiDictionary("TNVED")),
    optional("article", "Артикул", Kind::Text(255)),
    optional("mpn_code", "Код MPN", Kind::Text(255)),
    required("measure", "Количество или объём", Kind::Compound(MEASURE)),
    optional("producer_identifier", "Идентификатор производителя", Kind::Text(255)),
    optional("producer_country", "Страна производителя", Kind::Dictionary("COUNTRY")),
    required("a4282e5d", "Наименование производителя", Kind::Text(200)),
    optional("eaes", "Произведено в ЕАЭС", Kind::Boolean),
    optional("marking_required_status", "Подлежит маркировке", Kind::Boolean),
];

/// What every extended card needs.
pub(super) const MAIN_EXTENDED: [(&str, &str); 3] =
    [("enstrus", "Код ЕНС ТРУ"), ("gross_weight", "Вес брутто"), ("net_weight", "Вес нетто")];

impl Definition {
    pub(super) fn parts(&self) -> &'static [Definition] {
        match self.kind {
            Kind::Compound(parts) => parts,
            _ => &[],
        }
    }

    pub(super) fn accepts(&self, value: &str) -> bool {
        let has = |dictionary, code| dictionaries::name_of(dictionary, code).is_some();
        match self.kind {
            Kind::Text(longest) => value.chars().count() <= longest,
            Kind::Number => {
                value.parse::<f64>().is_ok_and(|number| number.is_finite() && number > 0.0)
            }
            Kind::Boolean => matches!(value, "true" | "false"),
            Kind::Dictionary(dictionary) => has(dictionary, value),
            Kind::MultiDictionary(dictionary) => value.split('@').all(|code| has(dictionary, code)),
            Kind::Compound(_) => false,
        }
    }

    /// The definition, with `value` or with the shown `parts` of a compound attribute.
    pub(super) fn show(&self, value: Option<&str>, parts: Vec<Value>) -> Value {
        let (data_type, dictionary) = match self.kind {
            Kind::Text(_) => (Some("string"), None),
            Kind::Number => (Some("number"), None),
            Kind::Boolean => (Some("boolean"), None),
            Kind::Dictionary(dictionary) => (Some("dictionary"), Some(dictionary)),
            Kind::MultiDictionary(dictionary) => (Some("multiDictionary"), Some(dictionary)),
            Kind::Compound(_) => (None, None),
        };
        let entry = |dictionary: &str, code: &str| json!({ "code": code, "nameRu": dictionaries::name_of(dictionary, code) });
        let (one, many) = match (self.kind, value) {
            (Kind::Dictionary(dictionary), Some(code)) => {
                (Some(entry(dictionary, code)), Vec::new())
            }
            (Kind::MultiDictionary(dictionary), Some(codes)) => {
                (None, codes.split('@').map(|code| entry(dictionary, code)).collect())
            }
            _ => (None, Vec::new()),
        };
        json!({
            "code": self.code,
            "attributeType": if data_type.is_some() { "standard" } else { "compoundStandard" },
            "nameRu": self.name,
            "dataType": data_type,
            "dictionaryCode": dictionary,
            "isRequired": self.is_required,
            "value": value,
            "values": one,
            "multiValues": many,
            "attributes": parts,
        })
    }
}

fn show_all(definitions: &[Definition]) -> Vec<Value> {
    definitions.iter().map(|known| known.show(None, show_all(known.parts()))).collect()
}

pub(super) fn list() -> Answer {
    reply(show_all(BASE).into())
}

pub(super) fn extended(oktru: &str) -> Answer {
    dictionaries::check_category(oktru)?;
    let show = |code: &str, name: &str, is_required: bool| {
        json!({
            "code": code,
            "nameRu": name,
            "attributeType": "gov",
            "dataType": "string",
            "isMain": true,
            "isRequired": is_required,
            "isRequiredEgz": is_required,
        })
    };
    let main = MAIN_EXTENDED.map(|(code, name)| show(code, name, true));
    reply(
        json!({ "mainAttributes": main, "additionalAttributes": [show("material", "Материал", false)] }),
    )
}
