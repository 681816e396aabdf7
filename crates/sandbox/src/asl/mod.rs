//! A simulator for ASL BELGISI: orders, packs, reports, documents, look-ups and product cards.
//!
//! It serves one participant, with contracts for the groups `water`, `beer`, `alcohol` and `pharma`,
//! and starts with cards for the sample sheet's drinks and a few local goods. What it shares with ИС МПТ
//! is described in [`xtrace`].
//!
//! ```
//! # async fn example() -> std::io::Result<()> {
//! use markirovka_sandbox::{Server, asl::AslSandbox};
//!
//! let asl = Server::start(AslSandbox::default()).await?;
//! asl.state().set_rate_limit(None);
//! // Point a client at asl.url() with asl::API_KEY and asl::BUSINESS_PLACE, and order. Then:
//! assert_eq!(asl.state().issued_codes().count(), 1_000);
//! # Ok(())
//! # }
//! ```

mod assortment;
mod code_checks;
mod customs;
mod transfers;

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

#[doc(inline)]
pub use crate::xtrace::{FiledDocument, NEVER, PlacedOrder};
use crate::{
    kit::{Context, Request, Response, Service},
    xtrace::{
        self, Habits, Installation, Profile, Simulator,
        terms::{Group, spelling},
        wire::{Answer, Call},
    },
};

/// The business user's API key, until it is replaced.
pub const API_KEY: &str = "asl-sandbox-api-key";
/// The id of [`API_KEY`].
pub const API_KEY_ID: &str = "asl-sandbox-key-id";
/// The technical user's login.
pub const LOGIN: &str = "asl-sandbox-login";
/// The technical user's password.
pub const PASSWORD: &str = "asl-sandbox-password";
/// The participant's one place of business (МОД).
pub const BUSINESS_PLACE: u64 = xtrace::BUSINESS_PLACE;
/// The participant's taxpayer number.
pub const TIN: &str = "300000001";
/// The service's id of the participant.
pub const PARTY_ID: u64 = xtrace::PARTY_ID;
/// The taxpayer number of the only other participant.
pub const OTHER_TIN: &str = "300000002";
/// The other participant's API key. It sees no orders or documents, and may write nothing.
pub const OTHER_API_KEY: &str = "asl-sandbox-other-api-key";
/// The service's id of the other participant.
pub const OTHER_PARTY_ID: u64 = xtrace::OTHER_PARTY_ID;

/// The state of the simulator. The default has no delays, and the manual's limits on requests.
pub type AslSandbox = Simulator<Uzbekistan>;

/// The installation in Uzbekistan, with its transfers and customs codes.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Uzbekistan {
    transfers: BTreeMap<String, transfers::Transfer>,
    customs_codes: BTreeSet<String>,
}

impl Installation for Uzbekistan {
    const PROFILE: Profile = Profile {
        name: "AslSandbox",
        api_key: API_KEY,
        api_key_id: API_KEY_ID,
        other_api_key: OTHER_API_KEY,
        login: LOGIN,
        password: PASSWORD,
        tin: TIN,
        other_tin: OTHER_TIN,
        party_names: ["CHASHMA SAVDO", "BULOQ ULGURJI"],
        legal_forms: ["ООО", "MCHJ"],
        country: "UZ",
        language: "uz",
        gs1_prefix: "478",
        code_numbers_from: 0,
        groups: &[Group::Water, Group::Beer, Group::Alcohol, Group::Pharma],
        local_goods: assortment::LOCAL_GOODS,
        document_type: spelling,
        habits: Habits::Asl,
    };
}

impl Service for AslSandbox {
    fn handle(&mut self, request: &Request, context: &Context) -> Response {
        self.serve(request, context, own_routes)
    }
}

fn own_routes(asl: &mut AslSandbox, method: &str, path: &[&str], call: &Call) -> Option<Answer> {
    Some(match (method, path.strip_prefix(&["public", "api"])?) {
        ("GET", ["v1", "doc", "transfer", "request", "search"]) => asl.search_transfers(call),
        ("POST", ["v1", "doc", "transfer", "request"]) => asl.request_transfer(call),
        ("POST", ["v1", "doc", "transfer", "confirmation"]) => asl.confirm_transfer(call),
        ("POST", ["v1", "customs-registry", "code"]) => asl.generate_customs_code(call),
        ("POST", ["v1", "doc", "customs-code"]) => asl.register_customs_code(call),
        ("POST", ["v1", "doc", "customs-code-withdrawal"]) => asl.withdraw_customs_code(call),
        ("POST", ["v1", "code-verification", "verify"]) => asl.verify_codes(call),
        ("POST", ["cod", "nested-codes", "owner-check"]) => {
            asl.lagging(call, |asl| asl.check_owner(call))
        }
        _ => return None,
    })
}
