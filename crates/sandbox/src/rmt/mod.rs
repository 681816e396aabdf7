//! A simulator for RMT, Uzbekistan's register of marked goods.
//!
//! | TN VED | Category |
//! |---|---|
//! | 2201101100, 2201101900 | `category_017`, mineral water |
//! | 2201900000, 2201109000 | `category_018`, other water |
//! | 2202100000 | `category_019`, soft drinks |
//! | 2202991900 | both `category_019` and `category_020` |
//! | 2203000100, 2203000900 | `category_010`, beer |
//! | 2402209000 | `category_002`, cigarettes, and the technical `category_099` |
//!
//! Every card needs the languages `ru` and `uz`, and a file in `front_side`. As the manual allows,
//! a draft may lack what is mandatory, and a second draft of one GTIN is not refused.

mod attributes;
mod card;
mod catalog;
mod controls;
mod dictionaries;
mod drafts;
mod files;
mod moderation;
mod reads;
mod refusal;
mod values;

use std::{collections::BTreeMap, fmt, time::Duration};

use chrono::{DateTime, Utc};
use markirovka_core::{Gtin, text::count};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use self::{
    card::{Card, Remark},
    files::Blob,
    refusal::{Answer, Refusal},
};
use crate::kit::{CertificateLogins, Context, Request, Response, Service};

/// A token that never expires. The certificate login gives others.
pub const TOKEN: &str = "sandbox-rmt-token";
/// The taxpayer number of the participant whose cards these are.
pub const INN: &str = "300000001";

/// The state of the simulator. The default has no cards, and a moderator who answers at once.
///
/// Its methods take a GTIN as text or as a `Gtin`, in any of its lengths. Moderation ends when a
/// request comes, so after moving the clock they show the state of the last one.
#[derive(Default, Serialize, Deserialize)]
pub struct RmtSandbox {
    logins: CertificateLogins,
    /// In the order of their creation, and so of their serial numbers.
    cards: Vec<Card>,
    last_serial: u64,
    files: BTreeMap<Uuid, Blob>,
    /// When each card with the moderator, by serial number, was sent there.
    queue: BTreeMap<u64, DateTime<Utc>>,
    moderation_delay: Duration,
    rejections: BTreeMap<Gtin, Vec<Remark>>,
    creations: BTreeMap<Gtin, usize>,
}

impl Service for RmtSandbox {
    fn handle(&mut self, request: &Request, context: &Context) -> Response {
        if let Some(response) = self.logins.handle(request, context) {
            return response;
        }
        self.moderate_due(context.now);
        self.route(request, context).unwrap_or_else(Refusal::into_response)
    }
}

impl RmtSandbox {
    fn route(&mut self, request: &Request, context: &Context) -> Answer {
        let is_good = |token| token == TOKEN || self.logins.accepts(token, context.now);
        if !request.bearer().is_some_and(is_good) {
            return Err(Refusal::new(401, "Authentication failed"));
        }
        let segments = request.segments();
        let segments: Vec<_> = segments.iter().map(String::as_str).collect();
        let path = segments.strip_prefix(&["private", "api", "v1"]).unwrap_or_default();
        match (request.method.as_str(), path) {
            ("GET", ["categories"]) => catalog::list(request),
            ("GET", ["enum", name]) => dictionaries::read(name, request),
            ("GET", ["file", id]) => self.download(id),
            ("GET", ["product"]) => self.list(request),
            ("POST", ["product"]) => self.create(request, context.now),
            ("GET", ["product", "template"]) => self.template(request),
            ("PATCH", ["product", "moderate"]) => self.send_to_moderation(request, context),
            ("GET", ["product", "moderation", "status"]) => self.moderation_status(request),
            ("GET", ["product", id]) => self.read(id, request),
            ("POST", ["product", id, "file"]) => self.attach(id, request, context.now),
            ("DELETE", ["product", id, "file"]) => self.detach(id, request, context.now),
            ("GET", ["product", id, "signdata"]) => self.sign_data(id),
            _ => Err(Refusal::new(404, "Resource not found")),
        }
    }

    fn position(&self, serial: u64) -> Option<usize> {
        self.cards.binary_search_by_key(&serial, |card| card.serial).ok()
    }

    fn card(&self, id: &str) -> Result<&Card, Refusal> {
        self.position(card::serial_of(id)?)
            .and_then(|at| self.cards.get(at))
            .ok_or_else(|| absent(id))
    }

    fn card_mut(&mut self, id: &str) -> Result<&mut Card, Refusal> {
        let position = self.position(card::serial_of(id)?);
        position.and_then(|at| self.cards.get_mut(at)).ok_or_else(|| absent(id))
    }

    fn next_serial(&mut self) -> u64 {
        self.last_serial += 1;
        self.last_serial
    }
}

fn absent(id: &str) -> Refusal {
    Refusal::new(404, format!("Product '{id}' not found"))
}

impl fmt::Debug for RmtSandbox {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "RmtSandbox({})", count(self.cards.len(), "card", "cards"))
    }
}
