//! The steps that the goods of each product group take.

use markirovka_core::{GroupCapabilities, Release, Step};
use markirovka_xtrace_protocol::service_group;

use crate::api::ProductGroup;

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
