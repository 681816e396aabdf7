//! A small classifier with every way in which a TN VED code leads to a category.

use std::sync::LazyLock;

use super::{
    Fork,
    attributes::{
        Need::{self, Mandatory, Optional, Recommended},
        id::*,
    },
    light_industry,
};

pub(super) const ROOT: u64 = 30062;
pub(super) const WATER: u64 = 31001;
pub(super) const PERFUME: u64 = 30570;

#[derive(Clone, Debug)]
pub(super) struct Category {
    pub(super) id: u64,
    pub(super) name: &'static str,
    pub(super) parent: u64,
    /// The codes that a feed may carry in `tnved`: ten digits, or a group of four.
    pub(super) registered: &'static [&'static str],
    /// The ten-digit codes of its goods.
    pub(super) codes: &'static [&'static str],
    pub(super) russian_group: Option<u32>,
    pub(super) kazakh_group: Option<u32>,
    pub(super) attributes: &'static [&'static [(u64, Need)]],
}

const DRINK: &[(u64, Need)] = &[
    (VOLUME, Mandatory),
    (COMPOSITION, Mandatory),
    (PACKAGE_TYPE, Mandatory),
    (PACKAGE_MATERIAL, Recommended),
    (SHELF_LIFE, Recommended),
    (COLOR, Optional),
    (LAUNCH_DATE, Optional),
    (ORGANIC, Optional),
];

pub(super) const fn branch(id: u64, name: &'static str, parent: u64) -> Category {
    Category {
        id,
        name,
        parent,
        registered: &[],
        codes: &[],
        russian_group: None,
        kazakh_group: None,
        attributes: &[],
    }
}

pub(super) static CATEGORIES: LazyLock<Vec<Category>> =
    LazyLock::new(|| [FOOD_AND_PERFUME, &light_industry::categories()].concat());

static FOOD_AND_PERFUME: &[Category] = &[
    branch(30064, "Продовольственные товары", ROOT),
    branch(30066, "Косметика и парфюмерия", ROOT),
    branch(31000, "Напитки", 30064),
    Category {
        registered: &["2201101100", "2201101900", "2201900000"],
        codes: &["2201101100", "2201101900", "2201900000"],
        russian_group: Some(13),
        attributes: &[DRINK, &[(STRENGTH, Optional)]],
        ..branch(WATER, "Вода упакованная", 31000)
    },
    Category {
        registered: &["2202"],
        codes: &["2202100000", "2202991900"],
        russian_group: Some(23),
        attributes: &[DRINK, &[(STRENGTH, Optional)]],
        ..branch(31002, "Безалкогольные напитки", 31000)
    },
    Category {
        registered: &["2203000100", "2203000900"],
        codes: &["2203000100", "2203000900"],
        russian_group: Some(15),
        kazakh_group: Some(7),
        attributes: &[DRINK, &[(STRENGTH, Mandatory)]],
        ..branch(31003, "Пиво", 31000)
    },
    Category {
        registered: &["0403"],
        codes: &["0403201100", "0403905101"],
        russian_group: Some(8),
        kazakh_group: Some(2),
        attributes: &[DRINK, &[(VETERINARY_CONTROL, Recommended), (VETERINARY_PRODUCT, Optional)]],
        ..branch(31004, "Кисломолочные продукты", 30064)
    },
    Category {
        registered: &["2106909200"],
        codes: &["2106909200"],
        russian_group: Some(17),
        attributes: &[&[(COMPOSITION, Mandatory), (SHELF_LIFE, Mandatory)]],
        ..branch(31005, "Биологически активные добавки", 30064)
    },
    Category {
        registered: &["2106909200"],
        codes: &["2106909200"],
        russian_group: Some(23),
        attributes: &[DRINK],
        ..branch(31006, "Сиропы и концентраты", 31000)
    },
    Category {
        registered: &["2008"],
        codes: &["2008119100"],
        attributes: &[&[(COMPOSITION, Mandatory)]],
        ..branch(31007, "Орехи и фрукты приготовленные", 30064)
    },
    Category {
        registered: &["3303"],
        codes: &["3303001000", "3303009000"],
        russian_group: Some(4),
        attributes: &[&[
            (PERFUME_TYPE, Mandatory),
            (VOLUME, Mandatory),
            (PACKAGE_TYPE, Recommended),
            (PACKAGE_MATERIAL, Recommended),
            (COLOR, Optional),
        ]],
        ..branch(PERFUME, "Духи и туалетная вода", 30066)
    },
];

impl Category {
    pub(super) fn find(id: u64) -> Option<&'static Self> {
        CATEGORIES.iter().find(|category| category.id == id)
    }

    pub(super) fn registered_for(tnved: &str) -> impl Iterator<Item = &'static Self> {
        CATEGORIES.iter().filter(move |category| category.registered.contains(&tnved))
    }

    /// Itself and its ancestors, without the root.
    pub(super) fn lineage(&'static self) -> impl Iterator<Item = &'static Self> {
        std::iter::successors(Some(self), |category| Self::find(category.parent))
    }

    pub(super) fn is_under(&'static self, ancestor: u64) -> bool {
        ancestor == ROOT || self.lineage().any(|category| category.id == ancestor)
    }

    pub(super) fn group(&self, fork: Fork) -> Option<u32> {
        fork.pick(self.russian_group, self.kazakh_group)
    }

    pub(super) fn is_marked(&self) -> bool {
        self.russian_group.is_some()
    }
}
