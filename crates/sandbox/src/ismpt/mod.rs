//! A simulator for ИС МПТ: orders, packs, reports, imports, withdrawals, returns and product cards.
//!
//! It serves one participant, with contracts for the groups `autofluids`, `clothes`, `bio`, `water`
//! and `beer`. It starts with cards for a few goods of the first three, and for the sample sheet's
//! drinks, which the real service is not known to mark. What it shares with ASL BELGISI is
//! described in [`xtrace`].
//!
//! ```
//! # async fn example() -> std::io::Result<()> {
//! use markirovka_sandbox::{Server, ismpt::IsmptSandbox};
//!
//! let ismpt = Server::start(IsmptSandbox::default()).await?;
//! // Point a client at ismpt.url() with ismpt::API_KEY and ismpt::BUSINESS_PLACE, and import. Then:
//! assert_eq!(ismpt.state().documents_of_type("IMPORT").len(), 1);
//! # Ok(())
//! # }
//! ```

mod controls;
mod turnover;

use serde::{Deserialize, Serialize};

#[doc(inline)]
pub use crate::xtrace::{FiledDocument, NEVER, PlacedOrder};
use crate::{
    kit::{Context, Request, Response, Service},
    xtrace::{
        self, Habits, Installation, Profile, Simulator,
        assortment::Range,
        terms::{DocumentKind, Group, spelling},
        wire::{Answer, Call, Refusal},
    },
};

/// The business user's API key, until it is replaced.
pub const API_KEY: &str = "ismpt-sandbox-api-key";
/// The id of [`API_KEY`].
pub const API_KEY_ID: &str = "ismpt-sandbox-key-id";
/// The technical user's login.
pub const LOGIN: &str = "ismpt-sandbox-login";
/// The technical user's password.
pub const PASSWORD: &str = "ismpt-sandbox-password";
/// The participant's one place of business (МОД).
pub const BUSINESS_PLACE: u64 = xtrace::BUSINESS_PLACE;
/// The participant's taxpayer number (БИН).
pub const TIN: &str = "210140000011";
/// The service's id of the participant.
pub const PARTY_ID: u64 = xtrace::PARTY_ID;
/// The taxpayer number of the only other participant.
pub const OTHER_TIN: &str = "210140000022";
/// The other participant's API key. It sees no orders or documents, and may write nothing.
pub const OTHER_API_KEY: &str = "ismpt-sandbox-other-api-key";
/// The service's id of the other participant.
pub const OTHER_PARTY_ID: u64 = xtrace::OTHER_PARTY_ID;

const LOCAL_GOODS: &[Range] = &[
    (
        "Тулпар",
        Group::Autofluids,
        "2710198200",
        "KZ",
        &[("04870000000012", "Масло моторное «Тулпар» 5W-30 4 л", 4000)],
    ),
    (
        "Северный ход",
        Group::Autofluids,
        "2710198200",
        "RU",
        &[("04609999000143", "Масло моторное «Северный ход» 10W-40 1 л", 1000)],
    ),
    (
        "Дала",
        Group::Clothes,
        "6109100000",
        "CN",
        &[("04870000000029", "Футболка «Дала» белая, размер M", 0)],
    ),
    ("Арша", Group::Bio, "2106909808", "KZ", &[("04870000000036", "Сироп шиповника «Арша»", 250)]),
];

/// The state of the simulator. The default has no delays, and ASL BELGISI's limits on requests.
pub type IsmptSandbox = Simulator<Kazakhstan>;

/// The installation in Kazakhstan, with the roles that its user has.
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Kazakhstan {
    may_manage_keys: bool,
    order_list_is_closed: bool,
}

impl Installation for Kazakhstan {
    const PROFILE: Profile = Profile {
        name: "IsmptSandbox",
        api_key: API_KEY,
        api_key_id: API_KEY_ID,
        other_api_key: OTHER_API_KEY,
        login: LOGIN,
        password: PASSWORD,
        tin: TIN,
        other_tin: OTHER_TIN,
        party_names: ["TULPAR SAUDA", "BULAQ KOTERME"],
        legal_forms: ["ТОО", "ЖШС"],
        country: "KZ",
        language: "kz",
        gs1_prefix: "487",
        code_numbers_from: 1_000_000_000_000,
        groups: &[Group::Autofluids, Group::Clothes, Group::Bio, Group::Water, Group::Beer],
        local_goods: LOCAL_GOODS,
        document_type,
        habits: Habits::Ismpt,
    };
}

fn document_type(kind: DocumentKind) -> String {
    match kind {
        DocumentKind::Correction => "CODE_CORRECTION".to_owned(),
        DocumentKind::Disaggregation => "TRANSPORT_CODE_DISAGGREGATION".to_owned(),
        // The manual's dictionaries have no word for a return.
        DocumentKind::ReturnToTurnover => "UNDEFINED".to_owned(),
        other => spelling(other),
    }
}

impl Service for IsmptSandbox {
    fn handle(&mut self, request: &Request, context: &Context) -> Response {
        self.serve(request, context, own_routes)
    }
}

fn own_routes(
    ismpt: &mut IsmptSandbox,
    method: &str,
    path: &[&str],
    call: &Call,
) -> Option<Answer> {
    Some(match (method, path) {
        ("POST", ["public", "api", "v1", "doc", "import"]) => ismpt.notify_import(call),
        ("POST", ["public", "api", "v1", "doc", "withdrawal"]) => ismpt.notify_withdrawal(call),
        ("POST", ["public", "api", "v1", "doc", "return-to-turnover"]) => ismpt.notify_return(call),
        (_, [.., "api-keys", _]) if !ismpt.own.may_manage_keys => Err(Refusal::no_permission()),
        ("GET", ["api", "orders", ..]) if ismpt.own.order_list_is_closed => {
            Err(Refusal::no_permission())
        }
        _ => return None,
    })
}
