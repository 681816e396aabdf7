//! Reading requests.

use std::cmp::Reverse;

use chrono::{DateTime, Utc};
use serde_json::{Value, json};

use super::{
    NatcatSandbox,
    attributes::BASE,
    dictionaries, has_passed,
    refusal::{Answer, Refusal, local_time, page, reply},
    request::{ProductRequest, Remark, Status},
};
use crate::kit::Request;

impl NatcatSandbox {
    pub(super) fn list(&self, request: &Request, now: DateTime<Utc>) -> Answer {
        let status = request.param("status");
        let is_listed = |row: &&ProductRequest| {
            has_passed(row.list_lag, row.created_at, now)
                && status.is_none_or(|status| status == row.status.code())
        };
        let mut rows: Vec<_> = self.requests.values().filter(is_listed).collect();
        rows.sort_by_key(|row| Reverse((row.changed_at(), row.id)));
        page(request, &rows, |row| show_row(row))
    }

    pub(super) fn details(&self, id: u64) -> Answer {
        let request = self.request(id)?;
        let content = &request.content;
        reply(json!({
            "id": id,
            "categoryAncestors": dictionaries::ancestors(&content.oktru),
            "status": show_status(request),
            "requestType": show_type(request),
            "autoPublication": request.auto_publication,
            "createdDate": local_time(request.created_at),
            "attributes": content.show_attributes(BASE),
            "imageData": { "imageFiles": content.show_images() },
            "documents": { "documents": content.show_documents() },
            "isGov": content.is_extended,
        }))
    }

    pub(super) fn status(&self, id: u64) -> Answer {
        let request = self.request(id)?;
        let awaits_decision = request.status == Status::AwaitingDecision;
        let next_action = json!({
            "description": "Get the list of potential duplicates and make a duplicate decision",
            "method": "GET",
            "endpoint": format!("/gwp/portal/api/v1/products/requests/{id}/duplicates"),
        });
        let show_remark = |remark: &Remark| {
            let value = request.content.value(&remark.attribute);
            json!({ "attributeCode": remark.attribute, "value": value, "comment": remark.text })
        };
        reply(json!({
            "code": request.status.code(),
            "value": request.status.label(),
            "ntinCode": request.result,
            "comment": request.comment,
            "revisionDetails": request.remarks.iter().map(show_remark).collect::<Vec<_>>(),
            "reason": awaits_decision.then_some("Potential duplicate products found"),
            "nextAction": awaits_decision.then_some(next_action),
        }))
    }

    pub(super) fn duplicates(&self, id: u64) -> Answer {
        let ntins = self.request(id)?.look_alikes.as_ref().ok_or_else(Refusal::not_found)?;
        let mut rows = Vec::new();
        for card in ntins.iter().filter_map(|ntin| self.cards.get(ntin)) {
            rows.push(json!({
                "orderNumber": rows.len() + 1,
                "name": card.content.value("name_ru"),
                "brand": card.content.value("brand"),
                "gtin": card.content.value("gtin").and_then(|gtin| gtin.parse::<u64>().ok()),
                "ntin": card.ntin,
                "similarity": 97.2,
            }));
        }
        reply(rows.into())
    }
}

fn show_row(request: &ProductRequest) -> Value {
    let content = &request.content;
    let reason = request.comment.as_ref().filter(|_| request.status == Status::Rejected);
    json!({
        "id": request.id,
        "categoryAncestors": dictionaries::ancestors(&content.oktru),
        "productData": {
            "nameRu": content.value("name_ru"),
            "nameKk": content.value("name_kk"),
            "shortNameRu": content.value("short_name_ru"),
            "shortNameKk": content.value("short_name_kk"),
        },
        "status": show_status(request),
        "rejectionReason": reason.map(|reason| json!({ "reason": reason })),
        "requestType": show_type(request),
        "autoPublication": request.auto_publication,
        "createdDate": local_time(request.created_at),
        "updatedDate": request.updated_at.map(local_time),
    })
}

fn show_status(request: &ProductRequest) -> Value {
    json!({ "code": request.status.code(), "value": request.status.label() })
}

fn show_type(request: &ProductRequest) -> Value {
    if request.content.is_extended {
        json!({ "code": "gov", "value": "Расширенный" })
    } else {
        json!({ "code": "base", "value": "Базовый" })
    }
}
