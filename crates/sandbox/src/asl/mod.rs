//! A simulator for ASL BELGISI: orders, packs, reports, documents, look-ups and product cards.
//!
//! It serves one participant, with contracts for the groups `water`, `beer`, `alcohol` and `pharma`,
//! and starts with cards for the sample sheet's drinks and a few local goods. An order for a GTIN
//! with no card is accepted, and then rejected.
//!
//! Codes are computed from their place in an order, so only those that a document names take
//! memory. A document takes effect when it arrives. Its status, the searches and the look-ups each
//! follow after a lag of their own, on the server's clock.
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

mod access;
mod aggregation;
mod assortment;
mod controls;
mod customs;
mod documents;
mod exports;
mod key_order;
mod lag;
mod ledger;
mod lookup;
mod orders;
mod packs;
mod parties;
mod registry;
mod reports;
mod serials;
mod settings;
mod sub_orders;
mod terms;
mod transfers;
mod views;
mod wire;

use std::{
    collections::{BTreeMap, BTreeSet, VecDeque},
    fmt,
};

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use serde_json::json;
pub use settings::NEVER;
pub use views::{FiledDocument, PlacedOrder};
use wire::{Answer, Call, Refusal, ok};

use crate::kit::{Context, Request, Response, Service};

/// The business user's API key, until it is replaced.
pub const API_KEY: &str = "asl-sandbox-api-key";
/// The id of [`API_KEY`].
pub const API_KEY_ID: &str = "asl-sandbox-key-id";
/// The technical user's login.
pub const LOGIN: &str = "asl-sandbox-login";
/// The technical user's password.
pub const PASSWORD: &str = "asl-sandbox-password";
/// The participant's one place of business (МОД).
pub const BUSINESS_PLACE: u64 = 27;
/// The participant's taxpayer number.
pub const TIN: &str = "300000001";
/// The service's id of the participant.
pub const PARTY_ID: u64 = 3;
/// The taxpayer number of the only other participant.
pub const OTHER_TIN: &str = "300000002";
/// The other participant's API key. It sees no orders or documents, and may write nothing.
pub const OTHER_API_KEY: &str = "asl-sandbox-other-api-key";
/// The service's id of the other participant.
pub const OTHER_PARTY_ID: u64 = 8;

/// The state of the simulator. The default has no delays, and the manual's limits on requests.
#[derive(Serialize, Deserialize)]
pub struct AslSandbox {
    settings: settings::Settings,
    access: access::Access,
    ids_made: u64,
    /// By GTIN.
    cards: BTreeMap<String, registry::Card>,
    orders: Vec<orders::Order>,
    codes_ordered: u64,
    /// The reasons for which the next orders will be rejected.
    rejections: VecDeque<String>,
    /// The number of each identification code whose serial the participant chose.
    own_serials: BTreeMap<String, u64>,
    /// By identification code.
    ledger: BTreeMap<String, ledger::Entry>,
    applications: Vec<ledger::Application>,
    /// By a code's number, its place in `applications`. An entry in the ledger overrides it.
    applied: BTreeMap<u64, usize>,
    documents: Vec<documents::Document>,
    transfers: BTreeMap<String, transfers::Transfer>,
    customs_codes: BTreeSet<String>,
    exports: BTreeMap<String, exports::Export>,
    /// When the latest request came. Codes lapse by this clock.
    #[serde(default)]
    last_request: DateTime<Utc>,
    #[serde(default)]
    lag: lag::Lag,
    /// By GTIN, the word that its order lines show in place of their status.
    #[serde(default)]
    line_statuses: BTreeMap<String, String>,
    #[serde(default)]
    documents_to_stick: usize,
}

impl Default for AslSandbox {
    fn default() -> Self {
        Self {
            settings: Default::default(),
            access: Default::default(),
            ids_made: 0,
            cards: assortment::initial_cards(),
            orders: Vec::new(),
            codes_ordered: 0,
            rejections: VecDeque::new(),
            own_serials: BTreeMap::new(),
            ledger: BTreeMap::new(),
            applications: Vec::new(),
            applied: BTreeMap::new(),
            documents: Vec::new(),
            transfers: BTreeMap::new(),
            customs_codes: BTreeSet::new(),
            exports: BTreeMap::new(),
            last_request: DateTime::UNIX_EPOCH,
            lag: Default::default(),
            line_statuses: BTreeMap::new(),
            documents_to_stick: 0,
        }
    }
}

impl Service for AslSandbox {
    fn handle(&mut self, request: &Request, context: &Context) -> Response {
        let segments = request.segments();
        let path: Vec<&str> = segments.iter().map(String::as_str).collect();
        let call = &Call::new(request, context, self.settings.clock_behind);
        self.last_request = call.now;
        let answer = match (request.method.as_str(), path.as_slice()) {
            ("POST", ["api", "users", "authenticate"]) => self.log_in(call),
            ("POST", ["api", "users", "tokens", "refresh"]) => self.refresh_tokens(call),
            (method, path) if request.bearer() == Some(OTHER_API_KEY) => {
                self.route_other_party(method, path, call)
            }
            (method, path) => self.admit(call, path).and_then(|()| match path {
                ["api", rest @ ..] => self.route_ordering(method, rest, call),
                ["public", "api", "cod", rest @ ..] => self.route_codes(method, rest, call),
                ["public", "api", "v1", "doc", rest @ ..] => self.route_docs(method, rest, call),
                ["public", "api", "v1", rest @ ..] => self.route_registries(method, rest, call),
                _ => no_such_method(),
            }),
        };
        answer.unwrap_or_else(|refusal| refusal.0)
    }
}

fn no_such_method() -> Answer {
    Ok(Response::empty(404))
}

impl AslSandbox {
    fn route_ordering(&mut self, method: &str, path: &[&str], call: &Call) -> Answer {
        match (method, path) {
            ("POST", ["orders"]) => self.create_order(call),
            ("GET", ["orders"]) => self.list_orders(call),
            ("GET", ["orders", "sub-orders"]) => self.list_sub_orders(call),
            ("GET", ["codes"]) => self.issue_codes(call),
            ("GET", ["codes", "packs"]) => self.list_packs(call),
            ("POST", ["order", "close"]) => self.close_order(call),
            ("POST", ["utilisation"]) => self.report_utilisation(call),
            ("GET", ["utilisation", id]) => self.utilisation_status(call, id),
            _ => no_such_method(),
        }
    }

    fn route_codes(&mut self, method: &str, path: &[&str], call: &Call) -> Answer {
        self.lag.catch_up(call.now);
        self.lag.activity = lag::Activity::LookingUp;
        let answer = match (method, path) {
            ("POST", ["exports"]) => self.create_export(call),
            ("GET", ["exports", id, "status"]) => self.export_status(call, id),
            ("GET", ["exports", id, "result"]) => self.export_result(call, id),
            ("POST", ["public", "codes"]) => self.public_codes(call),
            ("POST", ["private", "codes"]) => self.private_codes(call),
            ("POST", ["nested-codes", "owner-check"]) => self.check_owner(call),
            _ => no_such_method(),
        };
        self.lag.activity = lag::Activity::Plain;
        answer
    }

    fn route_docs(&mut self, method: &str, path: &[&str], call: &Call) -> Answer {
        match (method, path) {
            ("POST", ["validation"]) => self.report_validation(call),
            ("POST", ["aggregation"]) => self.report_aggregation(call),
            ("POST", ["correction"]) => self.report_correction(call),
            ("POST", ["transport-code-disaggregation"]) => self.report_disaggregation(call),
            ("GET", ["transfer", "request", "search"]) => self.search_transfers(call),
            ("POST", ["transfer", "request"]) => self.request_transfer(call),
            ("POST", ["transfer", "confirmation"]) => self.confirm_transfer(call),
            ("POST", ["customs-code"]) => self.register_customs_code(call),
            ("POST", ["customs-code-withdrawal"]) => self.withdraw_customs_code(call),
            ("GET", ["storage", "docs", "search"]) => self.search_documents(call),
            ("GET", ["storage", "docs", id]) => self.describe_document(call, id),
            ("GET", ["storage", "docs", id, "codes"]) => self.document_codes(call, id),
            ("GET", ["storage", "json", id]) => self.document_content(call, id),
            ("GET", ["storage", "errors", id]) => self.document_errors(call, id),
            _ => no_such_method(),
        }
    }

    fn route_registries(&mut self, method: &str, path: &[&str], call: &Call) -> Answer {
        match (method, path) {
            ("GET", ["party", "parties", tin, "api-keys", "check"]) => self.check_key(call, tin),
            ("POST", ["party", "parties", tin, "api-keys", "refresh"]) => {
                self.refresh_key(call, tin)
            }
            ("GET", ["party", "parties", tin, "status"]) => Self::party_status(tin),
            ("POST", ["customs-registry", "code"]) => self.generate_customs_code(call),
            ("POST", ["code-verification", "verify"]) => self.verify_codes(call),
            ("GET", ["product-registry", "product"]) => self.search_cards(call),
            ("GET", ["product-registry", "product", "search-by-gtin"]) => self.cards_by_gtin(call),
            ("GET", ["product-registry", "product", id]) => self.describe_card(id),
            ("GET", ["product-registry", "file", id]) => Self::card_file(id),
            _ => no_such_method(),
        }
    }

    fn route_other_party(&mut self, method: &str, path: &[&str], call: &Call) -> Answer {
        match (method, path) {
            ("GET", ["api", "orders"]) => ok(json!({ "orderInfos": [] })),
            ("GET", ["api", "orders", "sub-orders"]) => ok(json!({ "subOrderInfos": [] })),
            ("GET", [.., "docs", "search"]) => ok(json!({ "documentInfos": [] })),
            ("GET", ["public", "api", "v1", rest @ ..]) => {
                self.route_registries(method, rest, call)
            }
            ("POST", [.., "cod", "private", "codes"]) => wire::redirect("../public/codes"),
            ("POST", [.., "cod", "public", "codes"]) => {
                self.route_codes(method, &["public", "codes"], call)
            }
            _ => Err(Refusal::no_permission()),
        }
    }

    fn new_id(&mut self) -> String {
        self.ids_made += 1;
        serials::identifier(self.ids_made)
    }
}

impl fmt::Debug for AslSandbox {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AslSandbox")
            .field("cards", &self.cards.len())
            .field("orders", &self.orders.len())
            .field("documents", &self.documents.len())
            .finish_non_exhaustive()
    }
}
