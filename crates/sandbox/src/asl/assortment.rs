//! The goods that only this simulator has cards for.

use markirovka_core::Gtin;

use super::AslSandbox;
use crate::xtrace::{
    assortment::{Range, cards_of},
    terms::Group::{Alcohol, Beer, Pharma, Water},
};

pub(super) const LOCAL_GOODS: &[Range] = &[
    (
        "Чашма",
        Water,
        "2201101100",
        "UZ",
        &[
            ("04780000000014", "Вода питьевая «Чашма» 0,5 л", 500),
            ("04780000000021", "Вода питьевая «Чашма» 1,5 л", 1500),
            ("14780000000011", "Вода питьевая «Чашма» 0,5 л, упаковка из 6", 3000),
        ],
    ),
    ("Карвон", Beer, "2203000100", "UZ", &[("04780000000038", "Пиво светлое «Карвон» 0,5 л", 500)]),
    ("Шифо", Pharma, "3004900002", "KZ", &[("04780000000045", "Сироп «Шифо» 100 мл", 100)]),
];

const BRANDY: Range = (
    "Старая пристань",
    Alcohol,
    "2208201200",
    "RU",
    &[
        ("04609999000136", "Бренди «Старая пристань» 0,5 л", 500),
        ("14609999000133", "Бренди «Старая пристань» 0,5 л, упаковка из 6", 3000),
    ],
);

impl AslSandbox {
    /// Adds the cards of a brandy and of its group pack, in the group `alcohol`, and gives their
    /// GTINs in that order. The pack's codes have a serial of 13 and a check of 8.
    pub fn add_alcohol(&mut self) -> Vec<Gtin> {
        let cards = cards_of(&[BRANDY]);
        let gtins = cards.keys().filter_map(|gtin| gtin.parse().ok()).collect();
        self.cards.extend(cards);
        gtins
    }
}
