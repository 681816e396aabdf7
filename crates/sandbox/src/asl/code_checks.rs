//! Checking whose codes are, and whether they are genuine (9.3, 9.4).

use serde::Deserialize;
use serde_json::{Value, json};

use super::AslSandbox;
use crate::xtrace::{
    lookup::MAX_CODES,
    terms::Group,
    wire::{Answer, Call, ok},
};

const MAX_OWNER_CHECK: usize = 100;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct OwnerCheck {
    codes: Vec<String>,
    owner_tin: String,
}

impl AslSandbox {
    pub(super) fn check_owner(&self, call: &Call) -> Answer {
        let OwnerCheck { codes, owner_tin } = call.json()?;
        Self::check_codes(&codes, MAX_OWNER_CHECK)?;
        let mut results = Vec::new();
        let mut forbidden = Vec::new();
        let mut missing = Vec::new();
        for code in &codes {
            match self.entry(code) {
                None => missing.push(code),
                Some(entry) if entry.owner_tin != owner_tin => forbidden.push(code),
                Some(entry) => results.push(json!({
                    "code": code,
                    "productGroupId": entry.group.map(Group::id),
                    "packageType": entry.package,
                    "status": entry.status,
                    "extendedStatus": self.extended_status(&entry),
                    "issuerShortInfo": Self::issuer(&entry),
                    "children": entry.children,
                })),
            }
        }
        ok(json!({ "results": results, "forbiddenCodes": forbidden, "missingCodes": missing }))
    }

    pub(super) fn verify_codes(&self, call: &Call) -> Answer {
        let codes: Vec<String> = call.json()?;
        Self::check_codes(&codes, MAX_CODES)?;
        ok(Value::from_iter(codes.iter().map(|code| {
            let group = self.genuine(code).map(|issued| issued.order.group.id());
            json!({ "code": code, "verified": group.is_some(), "productGroup": group })
        })))
    }
}
