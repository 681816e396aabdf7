//! The steps that the goods of each product group take.

use markirovka_core::{GroupCapabilities, Release, Step};
use markirovka_xtrace_protocol::service_group;

use crate::{api::ProductGroup, config::limits};

/// The steps that goods of `group` take in ИС МПТ. It needs no client.
///
/// Goods made in Kazakhstan enter circulation when they are reported as applied, and imported ones
/// by the notice of their import. The operator publishes no list of its groups, so any word is one.
///
/// ```
/// use markirovka_core::{Release, Step};
///
/// let oils = markirovka_ismpt_kz::group_capabilities("autofluids", Some(Release::Import));
/// assert_eq!(oils.road, [Step::Applied, Step::Imported]);
/// ```
pub fn group_capabilities(group: &str, release: Option<Release>) -> GroupCapabilities {
    let group = service_group(group);
    let mut capabilities = GroupCapabilities::new(group.as_str());
    capabilities.optional =
        vec![Step::Aggregated, Step::Exported, Step::Withdrawn, Step::Returned, Step::Unpacked];
    match release {
        Some(Release::Production) => {}
        Some(Release::Import) => capabilities.road.push(Step::Imported),
        _ => capabilities.optional.push(Step::Imported),
    }
    if group == ProductGroup::MotorOils {
        capabilities.code_lifetime = Some(limits::MOTOR_OIL_CODE_LIFETIME);
    }
    capabilities
}
