//! The two participants that the simulator knows: its user and one other (12.1).

use serde_json::{Value, json};

use super::{
    BUSINESS_PLACE, Installation, OTHER_PARTY_ID, PARTY_ID, Simulator,
    terms::Group,
    wire::{Answer, Refusal, empty, ok},
};

#[derive(Clone, Copy)]
pub(crate) struct Party {
    pub id: u64,
    pub tin: &'static str,
    name: &'static str,
}

impl<I: Installation> Simulator<I> {
    pub(crate) fn parties() -> [Party; 2] {
        let [name, other_name] = I::PROFILE.party_names;
        [
            Party { id: PARTY_ID, tin: I::PROFILE.tin, name },
            Party { id: OTHER_PARTY_ID, tin: I::PROFILE.other_tin, name: other_name },
        ]
    }

    pub(crate) fn party_with_tin(tin: &str) -> Option<Party> {
        Self::parties().into_iter().find(|party| party.tin == tin)
    }

    /// The names of the participant `tin`, by language.
    pub(crate) fn party_names(tin: &str) -> Option<Value> {
        let name = Self::party_with_tin(tin)?.name;
        let [russian, local] = I::PROFILE.legal_forms;
        Some(json!({
            "en": format!("\"{name}\" LLC"),
            "ru": format!("{russian} \"{name}\""),
            I::PROFILE.language: format!("\"{name}\" {local}"),
        }))
    }

    pub(crate) fn party_status(tin: &str) -> Answer {
        let Some(party) = Self::party_with_tin(tin) else { return empty() };
        ok(json!({
            "tin": party.tin,
            "name": Self::party_names(tin),
            "fullName": Self::party_names(tin),
            "productGroups": I::PROFILE.groups,
        }))
    }

    pub(crate) fn check_group(group: Group) -> Result<(), Refusal> {
        if I::PROFILE.groups.contains(&group) { Ok(()) } else { Err(Refusal::no_permission()) }
    }

    pub(crate) fn check_place(place: Option<u64>) -> Result<(), Refusal> {
        match place {
            Some(BUSINESS_PLACE) => Ok(()),
            Some(other) => Err(Refusal::value("businessPlaceId", other)),
            None => Err(Refusal::format("businessPlaceId")),
        }
    }
}
