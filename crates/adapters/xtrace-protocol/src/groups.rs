//! The names of product groups.

use crate::api::ProductGroup;

/// The service's word for a group that has any of its names. An unknown word is kept.
pub fn service_group(name: &str) -> ProductGroup {
    let other_names = match name.parse::<markirovka_core::ProductGroup>() {
        Ok(group) => group.names(),
        Err(_) => &[],
    };
    let mut groups = other_names.iter().map(|name| ProductGroup::from(*name));
    groups.find(|group| !matches!(group, ProductGroup::Unknown(_))).unwrap_or_else(|| name.into())
}
