use std::str::FromStr;

use crate::InvalidValue;

/// One field of a code's tail: an application identifier and the length of its value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct TailField {
    pub(super) ai: &'static str,
    pub(super) length: usize,
}

impl TailField {
    pub(super) fn accepts(self, value: &str) -> bool {
        let numeric = self.ai.len() == 4;
        value.len() == self.length && (!numeric || value.bytes().all(|b| b.is_ascii_digit()))
    }
}

/// The shape of a code that has application identifiers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Layout {
    pub(super) serial: usize,
    pub(super) tail: &'static [TailField],
}

const KEY: TailField = TailField { ai: "91", length: 4 };
const SIGNATURE: TailField = TailField { ai: "92", length: 44 };
const LONG_SIGNATURE: TailField = TailField { ai: "92", length: 88 };
const CHECK: TailField = TailField { ai: "93", length: 4 };
const WEIGHT: TailField = TailField { ai: "3103", length: 6 };
const PRICE: TailField = TailField { ai: "8005", length: 6 };

const SHOES: Layout = Layout { serial: 13, tail: &[KEY, LONG_SIGNATURE] };
const CLOTHES: Layout = Layout { serial: 13, tail: &[KEY, SIGNATURE] };
const CAMERAS: Layout = Layout { serial: 20, tail: &[KEY, SIGNATURE] };
const DAIRY: Layout = Layout { serial: 6, tail: &[CHECK] };
const WEIGHED_DAIRY: Layout = Layout { serial: 6, tail: &[CHECK, WEIGHT] };
const WATER: Layout = Layout { serial: 13, tail: &[CHECK] };
const ALCOHOL: Layout = Layout { serial: 7, tail: &[CHECK] };
const TOBACCO_BLOCK: Layout = Layout { serial: 7, tail: &[PRICE, CHECK] };

pub(super) const LAYOUTS: &[Layout] =
    &[WATER, CLOTHES, ALCOHOL, SHOES, CAMERAS, DAIRY, WEIGHED_DAIRY, TOBACCO_BLOCK];

/// A kind of goods (товарная группа), as far as it decides the layout of a code.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ProductGroup {
    /// Shoes.
    Shoes,
    /// Clothes and linen.
    Clothes,
    /// Tyres.
    Tyres,
    /// Perfume.
    Perfume,
    /// Medicines.
    Medicines,
    /// Cameras.
    Cameras,
    /// Household appliances.
    Appliances,
    /// Dairy.
    Dairy,
    /// Water and soft drinks.
    Water,
    /// Fertilizers.
    Fertilizers,
    /// Food supplements.
    Supplements,
    /// Alcohol.
    Alcohol,
    /// Beer.
    Beer,
    /// Tobacco, in packs and blocks.
    Tobacco,
}

/// Our name of each group, then the operators' names.
const NAMES: &[(ProductGroup, &[&str])] = &[
    (ProductGroup::Shoes, &["shoes"]),
    (ProductGroup::Clothes, &["clothes", "lp"]),
    (ProductGroup::Tyres, &["tyres", "tires"]),
    (ProductGroup::Perfume, &["perfume", "perfumery"]),
    (ProductGroup::Medicines, &["medicines", "pharma"]),
    (ProductGroup::Cameras, &["cameras", "electronics", "photo"]),
    (ProductGroup::Appliances, &["appliances"]),
    (ProductGroup::Dairy, &["dairy", "milk"]),
    (ProductGroup::Water, &["water"]),
    (ProductGroup::Fertilizers, &["fertilizers"]),
    (ProductGroup::Supplements, &["supplements", "bio"]),
    (ProductGroup::Alcohol, &["alcohol"]),
    (ProductGroup::Beer, &["beer"]),
    (ProductGroup::Tobacco, &["tobacco"]),
];

impl ProductGroup {
    /// Our name of the group, then the operators' names. An adapter sends the one that it knows.
    pub fn names(self) -> &'static [&'static str] {
        NAMES.iter().find(|(group, _)| *group == self).map_or(&[], |(_, names)| names)
    }

    /// The group's layouts, the usual one first.
    pub(super) fn layouts(self) -> &'static [Layout] {
        match self {
            Self::Shoes => &[SHOES],
            Self::Clothes | Self::Tyres | Self::Perfume | Self::Medicines => &[CLOTHES],
            Self::Cameras | Self::Appliances => &[CAMERAS],
            Self::Dairy => &[DAIRY, WEIGHED_DAIRY],
            Self::Water | Self::Fertilizers | Self::Supplements => &[WATER],
            Self::Alcohol => &[ALCOHOL],
            // Sources disagree on the length of a Russian beer serial.
            Self::Beer => &[ALCOHOL, WATER],
            Self::Tobacco => &[TOBACCO_BLOCK, ALCOHOL],
        }
    }
}

impl FromStr for ProductGroup {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        let is_named = |names: &[&str]| names.iter().any(|name| name.eq_ignore_ascii_case(text));
        NAMES.iter().find(|(_, names)| is_named(names)).map(|(group, _)| *group).ok_or_else(|| {
            let known: Vec<_> =
                NAMES.iter().filter_map(|(_, names)| names.first().copied()).collect();
            InvalidValue::new("a product group", text, format!("use one of {}", known.join(", ")))
        })
    }
}
