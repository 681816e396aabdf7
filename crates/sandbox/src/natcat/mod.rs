//! A simulator of Kazakhstan's National Catalog.
//!
//! | ОКТРУ | Goods |
//! |---|---|
//! | `1020-0020-0001-100010001` | Mineral water |
//! | `1020-0020-0002-100010002` | Soft drinks |
//! | `1020-0020-0002-100010003` | Iced tea |
//! | `1020-0021-0001-100010005` | Beer |
//! | `1113-0012-0024-100100228` | Paving slabs |
//!
//! Only the last code is the operator's; the others are made up. Where the specification leaves a
//! doubt, the simulator takes the harsher reading:
//!
//! - A second request for one GTIN is not refused, and a draft is checked only at moderation.
//! - GTINs are compared as texts, so 13 digits do not find a card that has 14.
//! - A card comes with no attributes, and the list has the request that changed last first.
//! - An update leaves a cancelled request cancelled.
//! - A path outside the API gets a web page with status 200.

mod attributes;
mod cards;
mod content;
mod controls;
mod dictionaries;
mod files;
mod moderator;
mod reads;
mod refusal;
mod request;
mod writes;

use std::{collections::BTreeMap, fmt, time::Duration};

use chrono::{DateTime, Utc};
use markirovka_core::{Gtin, Ntin};
use serde::{Deserialize, Serialize};

use self::{
    cards::Card,
    moderator::Ruling,
    refusal::{Answer, Refusal},
    request::ProductRequest,
};
use crate::kit::{Context, Request, Response, Service};

/// The key of the account whose requests these are.
pub const API_KEY: &str = "sandbox-natcat-key";
/// The ОКТРУ code of mineral water.
pub const WATER: &str = "1020-0020-0001-100010001";

/// The state of the simulator. The default has no cards, and a moderator who answers at once.
///
/// Its methods take a GTIN as text or as a `Gtin`, in any of its lengths. Moderation ends when a
/// request comes, so after moving the clock they show the state of the last one.
#[derive(Default, Serialize, Deserialize)]
pub struct NatcatSandbox {
    requests: BTreeMap<u64, ProductRequest>,
    cards: BTreeMap<Ntin, Card>,
    /// Requests, cards and files share one sequence.
    last_number: u64,
    moderation_delay: Duration,
    list_lag: Duration,
    search_lag: Duration,
    checks_drafts: bool,
    /// How many of the next calls get "too many requests".
    throttled_calls: usize,
    /// What the moderator will say of the next request for a GTIN.
    verdicts: BTreeMap<Gtin, Ruling>,
    creations: BTreeMap<Gtin, usize>,
}

impl Service for NatcatSandbox {
    fn handle(&mut self, request: &Request, context: &Context) -> Response {
        let segments = request.segments();
        let segments: Vec<_> = segments.iter().map(String::as_str).collect();
        let Some(path) = segments.strip_prefix(&["portal", "api"]) else {
            let page = "<!doctype html><html><body>Национальный каталог товаров</body></html>";
            return Response::bytes(200, "text/html", page);
        };
        if request.header("x-api-key") != Some(API_KEY) {
            return Response::empty(401);
        }
        if self.throttled_calls > 0 {
            self.throttled_calls -= 1;
            return Refusal::too_many_requests().into_response();
        }
        self.moderate_due(context.now);
        self.route(path, request, context.now).unwrap_or_else(Refusal::into_response)
    }
}

impl NatcatSandbox {
    fn route(&mut self, path: &[&str], request: &Request, now: DateTime<Utc>) -> Answer {
        match (request.method.as_str(), path) {
            (_, ["v1", "products", "requests", rest @ ..]) => {
                self.route_requests(rest, request, now)
            }
            ("GET", ["v1", "products", code]) => self.first_card(code, now),
            ("GET", ["v2", "products", code]) => self.all_cards(code, now),
            ("GET", ["v1", "dictionaries"]) => dictionaries::index(),
            ("GET", ["v1", "dictionaries", name, "items"]) => dictionaries::items(name, request),
            ("GET", ["v1", "dictionaries", name, "roots"]) => dictionaries::level(name, None),
            ("GET", ["v1", "dictionaries", name, "children", parent]) => {
                dictionaries::level(name, Some(number(parent)?))
            }
            ("POST", ["v1", "storage", id, "upload"]) => {
                self.upload_image(number(id)?, request, now)
            }
            ("POST", ["v1", "storage", id, "upload", "document"]) => {
                self.upload_document(number(id)?, request, now)
            }
            ("DELETE", ["v1", "storage", id, name]) => self.delete_file(number(id)?, name),
            _ => Err(Refusal::not_found()),
        }
    }

    fn route_requests(&mut self, path: &[&str], request: &Request, now: DateTime<Utc>) -> Answer {
        match (request.method.as_str(), path) {
            ("GET", []) => self.list(request, now),
            ("POST", []) => self.create(request, now),
            ("GET", ["attributes"]) => attributes::list(),
            ("GET", ["categories", oktru, "gov-attributes"]) => attributes::extended(oktru),
            ("PUT", [id]) => self.update(number(id)?, request, now),
            ("DELETE", [id]) => self.delete(number(id)?),
            ("PUT", [id, "moderation"]) => self.send_to_moderation(number(id)?, now),
            ("PUT", [id, "publish"]) => self.publish(number(id)?, now),
            ("PUT", [id, "cancel"]) => self.cancel(number(id)?, now),
            ("GET", [id, "details"]) => self.details(number(id)?),
            ("GET", [id, "status"]) => self.status(number(id)?),
            ("GET", [id, "duplicates"]) => self.duplicates(number(id)?),
            ("POST", [id, "duplicate-decision"]) => self.decide(number(id)?, request, now),
            ("POST", [ntin, "edit-product"]) => self.start_edit(ntin, now),
            _ => Err(Refusal::not_found()),
        }
    }

    fn request(&self, id: u64) -> Result<&ProductRequest, Refusal> {
        self.requests.get(&id).ok_or_else(Refusal::not_found)
    }

    fn request_mut(&mut self, id: u64) -> Result<&mut ProductRequest, Refusal> {
        self.requests.get_mut(&id).ok_or_else(Refusal::not_found)
    }

    fn next_number(&mut self) -> u64 {
        self.last_number += 1;
        self.last_number
    }
}

fn number(text: &str) -> Result<u64, Refusal> {
    text.parse().map_err(|_| Refusal::validation(format!("Некорректное число: {text}")))
}

/// Whether `delay` has passed since `start`.
fn has_passed(delay: Duration, start: DateTime<Utc>, now: DateTime<Utc>) -> bool {
    (now - start).to_std().unwrap_or_default() >= delay
}

impl fmt::Debug for NatcatSandbox {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "NatcatSandbox({} cards, {} requests)", self.cards.len(), self.requests.len())
    }
}
