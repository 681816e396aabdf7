//! Product groups: their names here, and the steps that their goods take.

use markirovka_core::{GroupCapabilities, Release, Step};

use crate::api::ProductGroup;

/// The service's word for a group that has any of its names. An unknown word is kept.
pub(crate) fn service_group(name: &str) -> ProductGroup {
    let other_names = match name.parse::<markirovka_core::ProductGroup>() {
        Ok(group) => group.names(),
        Err(_) => &[],
    };
    let mut groups = other_names.iter().map(|name| ProductGroup::from(*name));
    groups.find(|group| !matches!(group, ProductGroup::Unknown(_))).unwrap_or_else(|| name.into())
}

/// Whether the group's codes must be transferred to the importer before their customs code.
pub(crate) fn needs_transfer(group: &ProductGroup) -> bool {
    matches!(group, ProductGroup::Pharma | ProductGroup::Medicals)
}

/// The steps that goods of `group` take in ASL BELGISI. It needs no client.
///
/// An import's road ends with its customs code: it is customs that then puts the goods into
/// circulation. Goods made in Uzbekistan enter it when they are reported as applied.
///
/// ```
/// use markirovka_core::{Release, Step};
///
/// let medicines = markirovka_aslbelgisi_uz::group_capabilities("medicines", Some(Release::Import));
/// assert_eq!(medicines.group, "pharma");
/// assert_eq!(medicines.road, [Step::Applied, Step::Customs]);
/// ```
pub fn group_capabilities(group: &str, release: Option<Release>) -> GroupCapabilities {
    let group = service_group(group);
    let mut capabilities = GroupCapabilities::new(group.as_str());
    capabilities.optional = vec![Step::Aggregated, Step::Unpacked];
    match release {
        Some(Release::Production) => {}
        Some(Release::Import) => capabilities.road.push(Step::Customs),
        _ => capabilities.optional.push(Step::Customs),
    }
    if needs_transfer(&group) && capabilities.has(Step::Customs) {
        capabilities.optional.push(Step::Transferred);
    }
    capabilities
}
