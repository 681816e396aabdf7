//! A simulator of GIS MT: Russia's order station (СУЗ) and True API, below one URL.
//!
//! It knows one participant, with money on the account of every group and a card for any valid
//! GTIN. Codes are computed from their place in an order, and neighbours in the same state are
//! kept as one run, so millions take next to no memory.
//!
//! It serves the operations that orders, packs, reports and documents need. Any other is an
//! unknown path.
//!
//! ```
//! # async fn example() -> std::io::Result<()> {
//! use markirovka_sandbox::{Server, gismt::GismtSandbox};
//!
//! let gismt = Server::start(GismtSandbox::default()).await?;
//! // Point a client at gismt.url() with gismt::OMS_ID, gismt::OMS_CONNECTION, gismt::TAXPAYER_ID
//! // and a SandboxSigner, and order. Then:
//! assert_eq!(gismt.state().issued_codes().count(), 1_000);
//! # Ok(())
//! # }
//! ```

mod access;
mod blocks;
mod controls;
mod documents;
mod entering;
mod form;
mod groups;
mod leaving;
mod ledger;
mod lookup;
mod orders;
mod packing;
mod receipts;
mod reports;
mod runs;
mod serials;
mod views;
mod wire;

use std::{
    collections::{BTreeMap, BTreeSet, VecDeque},
    fmt,
};

use chrono::{DateTime, Utc};
pub use controls::CustomsDecision;
use serde::{Deserialize, Serialize};
use serde_json::json;
pub use views::{FiledDocument, PlacedOrder};
use wire::{Answer, ok};

use crate::kit::{Context, Request, Response, Service};

/// The id of the participant's order station.
pub const OMS_ID: &str = "5a4d0b0e-0000-4000-8000-000000000001";
/// The station's one registered connection.
pub const OMS_CONNECTION: &str = "5a4d0b0e-0000-4000-8000-000000000002";
/// The participant's taxpayer number.
pub const TAXPAYER_ID: &str = "7700000009";
/// The taxpayer number of the only other participant.
pub const OTHER_TAXPAYER_ID: &str = "7800000003";

/// The state of the simulator. The default has no delays, and the manuals' limits on requests.
#[derive(Default, Serialize, Deserialize)]
pub struct GismtSandbox {
    settings: controls::Settings,
    access: access::Access,
    /// The time of the last request.
    now: DateTime<Utc>,
    /// Whether the last request was a look-up, during which nothing came due.
    #[serde(skip)]
    has_only_read: bool,
    ids_made: u64,
    orders: Vec<orders::Order>,
    codes_ordered: u64,
    /// The reasons for which the next orders will be declined.
    rejections: VecDeque<String>,
    /// Kopecks by group, where that is not the opening balance.
    balances: BTreeMap<String, i64>,
    /// By GTIN, where it is not the group's usual one.
    tnveds: BTreeMap<String, String>,
    unready_cards: BTreeSet<String>,
    /// The codes that something has happened to.
    entries: runs::Runs<ledger::Entry>,
    /// By name.
    packages: BTreeMap<String, ledger::Package>,
    reports: Vec<reports::Report>,
    documents: Vec<documents::Document>,
    at_customs: Vec<entering::Clearance>,
}

impl Service for GismtSandbox {
    fn handle(&mut self, request: &Request, context: &Context) -> Response {
        self.now = context.now;
        let unfinished = self.unfinished();
        self.catch_up();
        self.has_only_read = request.path.ends_with("/info")
            && self.settings.unanswered_look_ups == 0
            && self.unfinished() == unfinished;
        if let Some(response) = self.log_in(request, context) {
            return response;
        }
        let segments = request.segments();
        let path: Vec<&str> = segments.iter().map(String::as_str).collect();
        let answer = match path.as_slice() {
            ["api", version, "true-api", rest @ ..] => {
                self.route_true_api(version, rest, request, context)
            }
            ["api", "v3", "integration", "profile"] => self.profile(request),
            ["api", "v3", rest @ ..] => self.route_station(rest, request, context),
            _ => Err(wire::unknown_path()),
        };
        // What has no delay takes effect before the reply.
        self.catch_up();
        answer.unwrap_or_else(|refusal| refusal)
    }

    fn has_only_read(&self) -> bool {
        self.has_only_read
    }
}

impl GismtSandbox {
    fn route_station(&mut self, path: &[&str], request: &Request, context: &Context) -> Answer {
        self.admit_to_station(request)?;
        match (request.method.as_str(), path) {
            ("GET", ["ping"]) => {
                ok(json!({ "omsId": OMS_ID, "apiVersion": "3.0.38", "omsVersion": "4" }))
            }
            ("POST", ["order"]) => self.create_order(request, context),
            ("GET", ["order", "status"]) => self.order_status(request),
            ("GET", ["order", "list"]) => self.list_orders(),
            ("POST", ["orders", "search"]) => self.search_orders(request),
            ("POST", ["order", "close"]) => self.close_order(request, context),
            ("GET", ["codes"]) => self.draw(request),
            ("GET", ["order", "codes", "blocks"]) => self.list_blocks(request),
            ("GET", ["order", "codes", "retry"]) => self.repeat_block(request),
            ("POST", ["utilisation"]) => self.take_report(request, context),
            ("GET", ["report", "info"]) => self.report_info(request),
            ("GET", ["receipts", "receipt"]) => self.receipts_of(request),
            ("POST", ["receipts", "receipt", "search"]) => self.search_receipts(request),
            ("GET", ["receipts", "document"]) => self.receipt_document(request),
            ("GET", ["documents", "search"]) => self.waiting_reports(request),
            ("GET", ["documents", "content"]) => self.waiting_report(request),
            _ => Err(wire::unknown_path()),
        }
    }

    fn route_true_api(
        &mut self,
        version: &str,
        path: &[&str],
        request: &Request,
        context: &Context,
    ) -> Answer {
        self.admit_to_true_api(request)?;
        match (request.method.as_str(), version, path) {
            ("GET", "v3", ["elk", "product-groups", "balance", "all"]) => self.list_balances(),
            ("POST", "v3", ["lk", "documents", "create"]) => self.create_document(request, context),
            ("POST", "v3", ["cises", "info"]) => self.look_up(request),
            ("POST", "v3", ["cises", "aggregated", "list"]) => self.list_contents(request),
            ("POST", "v4", ["product", "info"]) => self.describe_products(request),
            ("GET", "v4", ["doc", "list"]) => self.list_documents(request),
            ("GET", "v4", ["doc", id, "info"]) => self.document_info(id, request),
            _ => Err(wire::refusal(404, "Метод с указанным URL не найден")),
        }
    }

    /// Carries out all that has come due.
    fn catch_up(&mut self) {
        self.process_reports();
        self.process_documents();
        self.hear_from_customs();
    }

    /// How many reports, documents and imports still await their result.
    fn unfinished(&self) -> [usize; 3] {
        [
            self.reports.iter().filter(|report| report.results.is_none()).count(),
            self.documents.iter().filter(|it| it.status == documents::IN_PROGRESS).count(),
            self.at_customs.len(),
        ]
    }

    fn new_id(&mut self) -> String {
        self.ids_made += 1;
        serials::identifier(self.ids_made)
    }
}

impl fmt::Debug for GismtSandbox {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("GismtSandbox")
            .field("orders", &self.orders.len())
            .field("documents", &self.documents.len())
            .finish_non_exhaustive()
    }
}
