//! The two participants that the simulator knows: its user and one other (12.1).

use serde_json::{Value, json};

use super::{
    AslSandbox, BUSINESS_PLACE, OTHER_PARTY_ID, OTHER_TIN, PARTY_ID, TIN,
    terms::Group,
    wire::{Answer, Refusal, empty, ok},
};

#[derive(Clone, Copy)]
pub(super) struct Party {
    pub id: u64,
    pub tin: &'static str,
    name: &'static str,
}

impl Party {
    pub(super) const USER: Self = Self { id: PARTY_ID, tin: TIN, name: "CHASHMA SAVDO" };
    const OTHER: Self = Self { id: OTHER_PARTY_ID, tin: OTHER_TIN, name: "BULOQ ULGURJI" };

    pub(super) fn with_id(id: u64) -> Option<Self> {
        [Self::USER, Self::OTHER].into_iter().find(|party| party.id == id)
    }

    pub(super) fn with_tin(tin: &str) -> Option<Self> {
        [Self::USER, Self::OTHER].into_iter().find(|party| party.tin == tin)
    }

    pub(super) fn names(self) -> Value {
        let name = self.name;
        json!({
            "en": format!("\"{name}\" LLC"),
            "ru": format!("ООО \"{name}\""),
            "uz": format!("\"{name}\" MCHJ"),
        })
    }
}

impl AslSandbox {
    pub(super) fn party_status(tin: &str) -> Answer {
        let Some(party) = Party::with_tin(tin) else { return empty() };
        ok(json!({
            "tin": party.tin,
            "name": party.names(),
            "fullName": party.names(),
            "productGroups": Group::CONTRACTED,
        }))
    }

    pub(super) fn check_group(group: Group) -> Result<(), Refusal> {
        if Group::CONTRACTED.contains(&group) { Ok(()) } else { Err(Refusal::no_permission()) }
    }

    pub(super) fn check_place(place: Option<u64>) -> Result<(), Refusal> {
        match place {
            Some(BUSINESS_PLACE) => Ok(()),
            Some(other) => Err(Refusal::value("businessPlaceId", other)),
            None => Err(Refusal::format("businessPlaceId")),
        }
    }
}
