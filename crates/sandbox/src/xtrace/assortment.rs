//! The cards that a new simulator holds.

use std::collections::BTreeMap;

use chrono::{DateTime, TimeDelta, Utc};

use super::{
    registry::{Card, card_id},
    terms::{
        CardStatus,
        Group::{self, Beer, Water},
        Package,
    },
};

/// GTIN, name, millilitres.
type Line = (&'static str, &'static str, u32);

/// Brand, group, TN VED and country, with their lines.
pub(crate) type Range = (&'static str, Group, &'static str, &'static str, &'static [Line]);

/// The sample sheet's drinks.
pub(crate) const SAMPLE_SHEET: &[Range] = &[
    (
        "Кедровый ключ",
        Water,
        "2201101100",
        "RU",
        &[
            ("04609999000013", "Вода минеральная «Кедровый ключ» негазированная 0,5 л", 500),
            ("04609999000020", "Вода минеральная «Кедровый ключ» негазированная 1,5 л", 1500),
        ],
    ),
    (
        "Кедровый ключ",
        Water,
        "2201101900",
        "RU",
        &[
            ("04609999000037", "Вода минеральная «Кедровый ключ» газированная 0,5 л", 500),
            ("04609999000044", "Вода минеральная «Кедровый ключ» газированная 1 л", 1000),
        ],
    ),
    (
        "Летний сад",
        Water,
        "2202100000",
        "RU",
        &[
            ("04609999000051", "Лимонад «Летний сад» Дюшес 0,5 л", 500),
            ("04609999000068", "Лимонад «Летний сад» Тархун 0,5 л", 500),
            ("04609999000075", "Тоник «Летний сад» 0,33 л", 330),
        ],
    ),
    (
        "Жайлау",
        Water,
        "2202100000",
        "KZ",
        &[
            ("04609999000082", "Чай холодный «Жайлау» зелёный с лимоном 1 л", 1000),
            ("04609999000099", "Чай холодный «Жайлау» чёрный с персиком 1 л", 1000),
        ],
    ),
    (
        "Старая пристань",
        Beer,
        "2203000100",
        "RU",
        &[
            ("04609999000105", "Пиво светлое «Старая пристань» 0,45 л", 450),
            ("04609999000112", "Пиво тёмное «Старая пристань» 0,45 л", 450),
        ],
    ),
    (
        "Старая пристань",
        Beer,
        "2203000900",
        "RU",
        &[("04609999000129", "Пиво пшеничное «Старая пристань» 0,45 л", 450)],
    ),
];

pub(crate) fn cards_of(ranges: &[Range]) -> BTreeMap<String, Card> {
    let registered = DateTime::UNIX_EPOCH + TimeDelta::days(20_100);
    let cards = ranges.iter().flat_map(|&(brand, group, tnved, country, lines)| {
        lines.iter().map(move |&(gtin, name, millilitres)| {
            let card = Card {
                brand: brand.to_owned(),
                group,
                package: if gtin.starts_with('0') { Package::Unit } else { Package::Group },
                tnved: tnved.to_owned(),
                millilitres,
                ..water(gtin, name, country, registered)
            };
            (gtin.to_owned(), card)
        })
    });
    cards.collect()
}

/// A published card of water that is bottled in `country`.
pub(crate) fn water(gtin: &str, name: &str, country: &str, at: DateTime<Utc>) -> Card {
    Card {
        id: card_id(gtin),
        name: name.to_owned(),
        brand: "Чашма".to_owned(),
        group: Water,
        package: Package::Unit,
        tnved: "2201101100".to_owned(),
        country: country.to_owned(),
        millilitres: 500,
        status: CardStatus::Published,
        created: at,
        updated: at,
    }
}
