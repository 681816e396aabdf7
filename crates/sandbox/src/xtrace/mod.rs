//! What the simulators of ASL BELGISI and ИС МПТ share, those being two installations of one
//! server. Make one with `asl::AslSandbox` or `ismpt::IsmptSandbox`.
//!
//! A simulator serves one participant. An order for a GTIN with no card is accepted, and then
//! rejected. Codes are computed from their place in an order, so only those that a document names
//! take memory. A document takes effect when it arrives. Its status, the searches and the look-ups
//! each follow after a lag of their own, on the server's clock.

mod access;
pub(crate) mod aggregation;
pub(crate) mod assortment;
pub(crate) mod controls;
pub(crate) mod documents;
mod exports;
mod key_order;
mod lag;
pub(crate) mod ledger;
pub(crate) mod lookup;
mod orders;
pub(crate) mod packs;
pub(crate) mod parties;
mod profile;
mod registry;
mod reports;
mod serials;
mod settings;
mod sub_orders;
pub(crate) mod terms;
mod views;
pub(crate) mod wire;

use std::{
    collections::{BTreeMap, VecDeque},
    fmt,
};

use chrono::{DateTime, Utc};
pub use profile::Installation;
pub(crate) use profile::{Habits, Profile};
use serde::{Deserialize, Serialize};
use serde_json::json;
pub use settings::NEVER;
pub use views::{FiledDocument, PlacedOrder};
use wire::{Answer, Call, Refusal, ok};

use crate::kit::{Context, Request, Response};

pub(crate) const BUSINESS_PLACE: u64 = 27;
pub(crate) const PARTY_ID: u64 = 3;
pub(crate) const OTHER_PARTY_ID: u64 = 8;

/// Answers the methods that only one installation has, and no others.
type OwnRoutes<I> = fn(&mut Simulator<I>, &str, &[&str], &Call) -> Option<Answer>;

/// The state of a simulator. The default has no delays, and the manual's limits on requests.
#[derive(Serialize, Deserialize)]
pub struct Simulator<I> {
    #[serde(flatten)]
    pub(crate) own: I,
    settings: settings::Settings,
    access: access::Access,
    ids_made: u64,
    /// By GTIN.
    pub(crate) cards: BTreeMap<String, registry::Card>,
    pub(crate) orders: Vec<orders::Order>,
    codes_ordered: u64,
    /// The reasons for which the next orders will be rejected.
    rejections: VecDeque<String>,
    /// The number of each identification code whose serial the participant chose.
    own_serials: BTreeMap<String, u64>,
    /// By identification code.
    pub(crate) ledger: BTreeMap<String, ledger::Entry>,
    applications: Vec<ledger::Application>,
    /// By a code's number, its place in `applications`. An entry in the ledger overrides it.
    applied: BTreeMap<u64, usize>,
    documents: Vec<documents::Document>,
    exports: BTreeMap<String, exports::Export>,
    /// When the latest request came. Codes lapse by this clock.
    #[serde(default)]
    pub(crate) last_request: DateTime<Utc>,
    #[serde(default)]
    lag: lag::Lag,
    /// By GTIN, the word that its order lines show in place of their status.
    #[serde(default)]
    line_statuses: BTreeMap<String, String>,
    #[serde(default)]
    documents_to_stick: usize,
}

impl<I: Installation> Default for Simulator<I> {
    fn default() -> Self {
        Self {
            own: I::default(),
            settings: Default::default(),
            access: Default::default(),
            ids_made: 0,
            cards: assortment::cards_of(
                &[assortment::SAMPLE_SHEET, I::PROFILE.local_goods].concat(),
            ),
            orders: Vec::new(),
            codes_ordered: I::PROFILE.code_numbers_from,
            rejections: VecDeque::new(),
            own_serials: BTreeMap::new(),
            ledger: BTreeMap::new(),
            applications: Vec::new(),
            applied: BTreeMap::new(),
            documents: Vec::new(),
            exports: BTreeMap::new(),
            last_request: DateTime::UNIX_EPOCH,
            lag: Default::default(),
            line_statuses: BTreeMap::new(),
            documents_to_stick: 0,
        }
    }
}

fn no_such_method() -> Answer {
    Ok(Response::empty(404))
}

impl<I: Installation> Simulator<I> {
    pub(crate) fn serve(
        &mut self,
        request: &Request,
        context: &Context,
        own: OwnRoutes<I>,
    ) -> Response {
        let segments = request.segments();
        let path: Vec<&str> = segments.iter().map(String::as_str).collect();
        let call = &Call::new(request, context, self.settings.clock_behind);
        self.last_request = call.now;
        let answer = match (request.method.as_str(), path.as_slice()) {
            ("POST", ["api", "users", "authenticate"]) => self.log_in(call),
            ("POST", ["api", "users", "tokens", "refresh"]) => self.refresh_tokens(call),
            (method, path) if request.bearer() == Some(I::PROFILE.other_api_key) => {
                self.route_other_party(method, path, call)
            }
            (method, path) => self.route(method, path, call, own),
        };
        answer.unwrap_or_else(|refusal| refusal.0)
    }

    fn route(&mut self, method: &str, path: &[&str], call: &Call, own: OwnRoutes<I>) -> Answer {
        self.admit(call, path)?;
        if let Some(answer) = own(self, method, path, call) {
            return answer;
        }
        match path {
            ["api", rest @ ..] => self.route_ordering(method, rest, call),
            ["public", "api", "cod", rest @ ..] => self.route_codes(method, rest, call),
            ["public", "api", "v1", "doc", rest @ ..] => self.route_docs(method, rest, call),
            ["public", "api", "v1", rest @ ..] => self.route_registries(method, rest, call),
            _ => no_such_method(),
        }
    }

    /// Answers with `look_up`, which sees only the changes that show by now.
    pub(crate) fn lagging(
        &mut self,
        call: &Call,
        look_up: impl FnOnce(&mut Self) -> Answer,
    ) -> Answer {
        self.lag.catch_up(call.now);
        self.lag.activity = lag::Activity::LookingUp;
        let answer = look_up(self);
        self.lag.activity = lag::Activity::Plain;
        answer
    }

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
        self.lagging(call, |service| match (method, path) {
            ("POST", ["exports"]) => service.create_export(call),
            ("GET", ["exports", id, "status"]) => service.export_status(call, id),
            ("GET", ["exports", id, "result"]) => service.export_result(call, id),
            ("POST", ["public", "codes"]) => service.public_codes(call),
            ("POST", ["private", "codes"]) => service.private_codes(call),
            _ => no_such_method(),
        })
    }

    fn route_docs(&mut self, method: &str, path: &[&str], call: &Call) -> Answer {
        match (method, path) {
            ("POST", ["validation"]) => self.report_validation(call),
            ("POST", ["aggregation"]) => self.report_aggregation(call),
            ("POST", ["correction"]) => self.report_correction(call),
            ("POST", ["transport-code-disaggregation"]) => self.report_disaggregation(call),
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

    pub(crate) fn new_id(&mut self) -> String {
        self.ids_made += 1;
        serials::identifier(self.ids_made)
    }
}

impl<I: Installation> fmt::Debug for Simulator<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct(I::PROFILE.name)
            .field("cards", &self.cards.len())
            .field("orders", &self.orders.len())
            .field("documents", &self.documents.len())
            .finish_non_exhaustive()
    }
}
