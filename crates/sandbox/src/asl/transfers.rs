//! Passing imported medicines' codes to another participant (chapter 6).
//!
//! The simulator has one user, who may both ask for a transfer and confirm it.

use std::collections::BTreeMap;

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{AslSandbox, Uzbekistan};
use crate::xtrace::{
    Installation,
    documents::{Arrival, Row, check_count},
    ledger::{EventKind, Fault, Source, ensure},
    parties::Party,
    terms::{CodeStatus, Confirmation, DocumentKind},
    wire::{Answer, Call, Refusal, ok, stamp},
};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Transfer {
    request: Request,
    state: Confirmation,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct Request {
    buyer_id: u64,
    owner_id: u64,
    external_document_reference: Option<String>,
    business_datetime: DateTime<Utc>,
    products: Vec<Line>,
    codes: Vec<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Line {
    gtin: String,
    quantity: usize,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct Decision {
    transfer_request_doc_id: String,
    resolution: Confirmation,
}

fn party_with_id(id: u64) -> Option<Party> {
    AslSandbox::parties().into_iter().find(|party| party.id == id)
}

impl AslSandbox {
    pub(super) fn request_transfer(&mut self, call: &Call) -> Answer {
        let kind = DocumentKind::TransferRequest;
        let arrival = Arrival::<Request>::open(&Uzbekistan::PROFILE, call, kind)?;
        let request = &arrival.body;
        check_count("codes", request.codes.len())?;
        let owner = (party_with_id(request.owner_id))
            .ok_or_else(|| Refusal::parameter("ownerId", request.owner_id))?;
        if party_with_id(request.buyer_id).is_none_or(|buyer| buyer.id == owner.id) {
            return Err(Refusal::parameter("buyerId", request.buyer_id));
        }
        let id = self.file(call, (kind, None), arrival, |asl, request, source| {
            let tally = asl.check_tally(&request);
            let row = |code: &String| Row::new(code, asl.check_movable(code, owner).and(tally));
            let rows: Vec<Row> = request.codes.iter().map(row).collect();
            if rows.iter().all(|row| row.fault.is_none()) {
                let state = Confirmation::Awaiting;
                asl.own.transfers.insert(source.id.clone(), Transfer { request, state });
            }
            rows
        });
        Self::receipt(&id)
    }

    fn check_tally(&self, request: &Request) -> Result<(), Fault> {
        let mut found = BTreeMap::new();
        for unit in request.codes.iter().flat_map(|code| self.units_in(code)) {
            *found.entry(unit.gtin.clone()).or_insert(0) += 1;
        }
        let stated = request.products.iter().map(|line| (Some(line.gtin.clone()), line.quantity));
        ensure(found == stated.collect(), Fault::InvalidQuantity)
    }

    fn check_movable(&self, code: &str, owner: Party) -> Result<(), Fault> {
        let entry = self.entry(code).ok_or(Fault::CodeNotFound)?;
        ensure(entry.owner_tin == owner.tin, Fault::InvalidCodeOwner)?;
        self.units_in(code).iter().try_for_each(|unit| {
            ensure(unit.is_medical(), Fault::InvalidProductGroup)?;
            ensure(unit.status == CodeStatus::Applied, Fault::InvalidCodeStatus)
        })
    }

    pub(super) fn confirm_transfer(&mut self, call: &Call) -> Answer {
        let kind = DocumentKind::TransferConfirmation;
        let arrival = Arrival::<Decision>::open(&Uzbekistan::PROFILE, call, kind)?;
        let Decision { transfer_request_doc_id: request_id, resolution } = &arrival.body;
        if !matches!(resolution, Confirmation::Confirmed | Confirmation::Rejected) {
            return Err(Refusal::parameter("resolution", "neither CONFIRMED nor REJECTED"));
        }
        let transfer = (self.own.transfers.get_mut(request_id))
            .filter(|transfer| transfer.state == Confirmation::Awaiting)
            .ok_or_else(|| Refusal::reference("transferRequestDocId", request_id))?;
        transfer.state = *resolution;
        let codes = transfer.request.codes.clone();
        let buyer = party_with_id(transfer.request.buyer_id)
            .filter(|_| *resolution == Confirmation::Confirmed);
        let id = self.file(call, (kind, None), arrival, |asl, _, source| {
            if let Some(buyer) = buyer {
                for code in &codes {
                    asl.hand_over(code, buyer, source);
                }
            }
            codes.iter().map(|code| Row::new(code, Ok(()))).collect()
        });
        Self::receipt(&id)
    }

    fn hand_over(&mut self, code: &str, buyer: Party, source: &Source) {
        let mut children = Vec::new();
        self.update(code, |entry| {
            entry.owner_tin = buyer.tin.to_owned();
            entry.record(EventKind::OwnerChange, source);
            children.clone_from(&entry.children);
        });
        for child in &children {
            self.hand_over(child, buyer, source);
        }
    }

    pub(super) fn search_transfers(&self, call: &Call) -> Answer {
        let states: Vec<Confirmation> = call.terms("confirmationStatuses")?;
        let owner = call.parsed::<u64>("ownerId")?;
        let buyer = call.parsed::<u64>("buyerId")?;
        let period = call.period("businessDateFrom", "businessDateTo")?;
        let found = (self.matching_documents(call, "statuses")?.into_iter())
            .filter_map(|document| Some((document, self.own.transfers.get(&document.id)?)))
            .filter(|(_, Transfer { request, state })| {
                (states.is_empty() || states.contains(state))
                    && owner.is_none_or(|id| id == request.owner_id)
                    && buyer.is_none_or(|id| id == request.buyer_id)
                    && period.holds(request.business_datetime)
            })
            .take(call.limit(10)?)
            .map(|(document, transfer)| {
                json!({
                    "documentId": document.id,
                    "status": document.status(call.now),
                    "confirmationStatus": transfer.state,
                    "createDate": stamp(document.created),
                })
            });
        ok(json!({ "documentInfos": Value::from_iter(found) }))
    }
}
