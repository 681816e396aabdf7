//! Making requests, changing them and moving them on.

use std::collections::BTreeSet;

use chrono::{DateTime, Utc};
use markirovka_core::Ntin;
use serde::Deserialize;
use serde_json::json;

use super::{
    NatcatSandbox,
    attributes::BASE,
    content::{Body, Content},
    refusal::{Answer, Refusal, done, reply},
    request::{ProductRequest, Status},
};
use crate::kit::{Request, Response};

#[derive(Deserialize)]
#[serde(tag = "decision", rename_all = "SCREAMING_SNAKE_CASE")]
enum Decision {
    Continue,
    UseExisting { ntin: String },
}

impl NatcatSandbox {
    pub(super) fn create(&mut self, request: &Request, now: DateTime<Utc>) -> Answer {
        let body = Body::read(request)?;
        let auto_publication = body.auto_publication;
        let (content, edits) = match &body.ntin {
            Some(ntin) => {
                let card = self.editable_card(ntin)?;
                (
                    body.into_content(Some(&card.content), &card.content.file_names())?,
                    Some(card.ntin),
                )
            }
            None => (body.into_content(None, &BTreeSet::new())?, None),
        };
        let id = self.add_request(content, edits, now);
        self.request_mut(id)?.auto_publication = auto_publication;
        if self.checks_drafts {
            self.stop_if_alike(id, now);
        }
        reply(json!({ "id": id }))
    }

    pub(super) fn start_edit(&mut self, ntin: &str, now: DateTime<Utc>) -> Answer {
        let card = self.editable_card(ntin)?.clone();
        let content = card.content;
        let id = self.add_request(content.clone(), Some(card.ntin), now);
        let mut attributes = vec![json!({ "code": "ntin", "value": card.ntin })];
        attributes.extend(content.show_inputs(BASE));
        // Unlike the other replies, this one keeps its empty fields.
        let draft = json!({
            "productRequestId": id,
            "oktru": Some(&content.oktru).filter(|oktru| !oktru.is_empty()),
            "isGov": false,
            "autoPublication": false,
            "attributes": attributes,
            "mainExtendedAttributes": [],
            "additionalExtendedAttributes": [],
            "customExtendedAttributes": [],
            "imageFiles": content.show_images(),
            "documents": content.show_documents(),
        });
        Ok(Response::json(200, &draft))
    }

    fn add_request(&mut self, content: Content, edits: Option<Ntin>, now: DateTime<Utc>) -> u64 {
        if let Some(gtin) = content.gtin() {
            *self.creations.entry(gtin).or_default() += 1;
        }
        let id = self.next_number();
        let draft = ProductRequest::draft(id, content, now);
        self.requests.insert(id, ProductRequest { edits, list_lag: self.list_lag, ..draft });
        id
    }

    pub(super) fn update(&mut self, id: u64, request: &Request, now: DateTime<Utc>) -> Answer {
        let body = Body::read(request)?;
        let auto_publication = body.auto_publication;
        let known = self.request(id)?;
        known.must_be_in(&Status::EDITABLE)?;
        let card = known.edits.and_then(|ntin| self.cards.get(&ntin));
        let content = body.into_content(card.map(|card| &card.content), &known.uploaded)?;

        let known = self.request_mut(id)?;
        known.content = content;
        known.auto_publication = auto_publication;
        known.updated_at = Some(now);
        done()
    }

    pub(super) fn delete(&mut self, id: u64) -> Answer {
        self.request(id)?.must_be_in(&[Status::New])?;
        self.requests.remove(&id);
        done()
    }

    /// A request that waits for a decision can be sent on too, and then only comes back.
    pub(super) fn send_to_moderation(&mut self, id: u64, now: DateTime<Utc>) -> Answer {
        let request = self.request_mut(id)?;
        request.must_be_in(&[Status::New, Status::UnderRevision, Status::AwaitingDecision])?;
        request.content.check()?;
        request.remarks.clear();
        request.move_to(Status::OnModeration, now);
        done()
    }

    pub(super) fn cancel(&mut self, id: u64, now: DateTime<Utc>) -> Answer {
        let request = self.request_mut(id)?;
        request.must_be_in(&[Status::OnModeration])?;
        request.move_to(Status::Cancelled, now);
        done()
    }

    pub(super) fn publish(&mut self, id: u64, now: DateTime<Utc>) -> Answer {
        self.request(id)?.must_be_in(&[Status::ReadyToPublish])?;
        self.complete(id, now);
        done()
    }

    pub(super) fn decide(&mut self, id: u64, request: &Request, now: DateTime<Utc>) -> Answer {
        let decision = request.json().map_err(|_| Refusal::validation("Некорректное решение"))?;
        let request = self.request_mut(id)?;
        request.must_be_in(&[Status::AwaitingDecision])?;
        match decision {
            Decision::Continue => {
                request.content.check()?;
                request.is_declared_new = true;
                request.move_to(Status::OnModeration, now);
            }
            Decision::UseExisting { ntin } => {
                let mut offered = request.look_alikes.iter().flatten();
                let Some(chosen) = offered.find(|offered| offered.as_str() == ntin) else {
                    return Err(Refusal::validation("Товара с таким ntin нет среди дублей"));
                };
                request.result = Some(*chosen);
                request.move_to(Status::ExistingProductSelected, now);
            }
        }
        done()
    }
}
