//! The steps and documents that each product group has.

use std::time::Duration;

use markirovka_core::{Country, GroupCapabilities, Release, Step};

use crate::api::ProductGroup::{self, *};

/// The steps that goods of `group` take in Russia. The group may have any of its
/// [names](markirovka_core::ProductGroup::names). Without `release`, the road stops short of
/// circulation, and both ways into it are optional.
///
/// ```
/// use markirovka_core::{Release, Step};
///
/// let clothes = markirovka_gismt_ru::group_capabilities("clothes", Some(Release::Import));
/// assert_eq!((clothes.group.as_str(), clothes.road), ("lp", vec![Step::Imported]));
/// ```
pub fn group_capabilities(group: &str, release: Option<Release>) -> GroupCapabilities {
    let group = ProductGroup::named(group);
    let mut ways_in = Vec::new();
    // Beer that is made in Russia enters circulation with its report of applied codes.
    if release != Some(Release::Import) && group != Beer {
        ways_in.push(Step::Produced);
    }
    if release != Some(Release::Production) {
        ways_in.push(Step::Imported);
    }

    let mut steps = GroupCapabilities::new(group.as_str());
    if is_applied_by_download(&group) {
        steps.road.clear();
    }
    if release != Some(Release::Production) && has_customs_code(&group) {
        steps.optional.push(Step::Customs);
    }
    match release {
        Some(_) => steps.road.extend(ways_in),
        None => steps.optional.extend(ways_in),
    }
    steps.optional.extend([Step::Exported, Step::Withdrawn, Step::Returned, Step::Unpacked]);
    steps.code_lifetime = lifetime_in_days(&group).map(|days| Duration::from_secs(days * 86_400));
    steps.packs_by_level = true;
    steps
}

/// The operator reports these groups' codes as applied by itself, some time after the download.
pub(crate) fn is_applied_by_download(group: &ProductGroup) -> bool {
    matches!(group, Lp | Shoes | Perfumery | Tires | Electronics)
}

/// Whether goods made at home need their date, which no report of applied codes has given.
pub(crate) fn needs_production_date(group: &ProductGroup) -> bool {
    matches!(group, Shoes | Perfumery | Electronics)
}

/// These groups' orders cannot be found again by a reference, or need a factory or another login.
pub(crate) fn is_native_only(group: &ProductGroup) -> bool {
    matches!(group, Tobacco | Ncp | Otp | Pharma)
}

/// Whether the group's imports go through customs' own check, and so may have a customs code.
/// The other groups have only the import of goods that need no marking yet.
pub(crate) fn has_customs_code(group: &ProductGroup) -> bool {
    !matches!(
        group,
        Alcohol
            | Books
            | Cableraw
            | Carparts
            | Fertilizers
            | Fire
            | Frozen
            | Furs
            | Heater
            | Homeware
            | Industrial
            | Nicotindev
            | Opticfiber
            | Pharma
            | Polymer
            | Pyrotechnics
            | Titan
            | Vetbio
    )
}

pub(crate) fn has_write_off(group: &ProductGroup) -> bool {
    !matches!(
        group,
        Chemistry
            | Conserve
            | Furs
            | Grocery
            | Opticfiber
            | Petfood
            | Radio
            | Titan
            | Toys
            | Vegetableoil
            | Vetpharma
    )
}

/// Whether the group's documents may name permits. For two groups they must not.
pub(crate) fn takes_permits(group: &ProductGroup) -> bool {
    !matches!(group, Vetpharma | Bio)
}

/// Whether goods go to `country` by a shipment that its operator accepts, and not by a withdrawal.
pub(crate) fn is_shipped_to(group: &ProductGroup, country: Country) -> bool {
    matches!((group, country.as_str()), (Shoes, "KZ" | "BY") | (Tires, "BY"))
}

/// The number (ОКСМ) of another member of the EAEU.
pub(crate) fn eaeu_number(country: Country) -> Option<&'static str> {
    match country.as_str() {
        "AM" => Some("051"),
        "BY" => Some("112"),
        "KZ" => Some("398"),
        "KG" => Some("417"),
        _ => None,
    }
}

fn lifetime_in_days(group: &ProductGroup) -> Option<u64> {
    match group {
        Lp | Shoes | Perfumery | Tires | Electronics => Some(90),
        Beer | Nabeer | Chemistry => Some(60),
        Antiseptic | Autofluids | Bicycle | Bio | Conserve | Construction | Furslp | Gadgets
        | Grocery | Meat | Milk | Ncp | Nicotindev | Otp | Petfood | Radio | Seafood
        | Softdrinks | Sweets | Tobacco | Toys | Vegetableoil | Vetpharma | Water | Wheelchairs => {
            Some(30)
        }
        _ => None,
    }
}
