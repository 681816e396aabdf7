//! Receipts for blocks and for reports of applied codes.

use chrono::{DateTime, Utc};
use serde::Deserialize;
use serde_json::{Value, json};

use super::{
    GismtSandbox,
    blocks::Block,
    orders::Line,
    reports::{Report, not_found},
    wire::{self, Answer, field_error, ok, param},
};
use crate::kit::Request;

const SEVEN_DAYS_IN_MILLISECONDS: i64 = 7 * 86_400_000;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Filter {
    #[serde(default)]
    workflow_types: Vec<String>,
    #[serde(default)]
    order_ids: Vec<String>,
    start_create_doc_date: Option<i64>,
    end_create_doc_date: Option<i64>,
}

impl Filter {
    fn allows(&self, workflow: &str, order: Option<&String>, created: DateTime<Utc>) -> bool {
        let span =
            self.start_create_doc_date.unwrap_or(0)..=self.end_create_doc_date.unwrap_or(i64::MAX);
        (self.workflow_types.is_empty() || self.workflow_types.iter().any(|it| it == workflow))
            && (self.order_ids.is_empty()
                || order.is_some_and(|order| self.order_ids.contains(order)))
            && span.contains(&created.timestamp_millis())
    }
}

impl GismtSandbox {
    pub(super) fn receipts_of(&self, request: &Request) -> Answer {
        let id = param(request, "resultDocId")?;
        let report = self.report(id).ok().filter(|report| report.results.is_some());
        let block = self.blocks().find(|(.., block)| block.id == id);
        let receipt = report.map(of_report).or(block.map(|(_, line, block)| of_block(line, block)));
        ok(json!({ "results": receipt.as_slice() }))
    }

    pub(super) fn search_receipts(&self, request: &Request) -> Answer {
        #[derive(Deserialize)]
        struct Search {
            filter: Filter,
            limit: Option<usize>,
            skip: Option<usize>,
        }
        let Search { filter, limit, skip } = wire::body(request)?;
        match (filter.start_create_doc_date, filter.end_create_doc_date) {
            (None, None) => {}
            (Some(start), Some(end))
                if (0..=SEVEN_DAYS_IN_MILLISECONDS).contains(&end.saturating_sub(start)) => {}
            _ => return Err(field_error("filter", "Диапазон дат должен быть не более 7 дней")),
        }
        let mut found = Vec::new();
        for (order, line, block) in self.blocks() {
            if block.receipt_at <= self.now
                && filter.allows("GET_CODES", Some(&order.id), block.drawn_at)
            {
                found.push(of_block(line, block));
            }
        }
        for report in
            self.reports.iter().filter(|it| it.results.is_some() && it.listed_at <= self.now)
        {
            if filter.allows("REPORT_UTILIZE", None, report.created) {
                found.push(of_report(report));
            }
        }
        found.reverse();
        wire::page(found, limit, skip)
    }

    /// The document of results names only the codes that failed.
    pub(super) fn receipt_document(&self, request: &Request) -> Answer {
        let report = self.report(param(request, "resultDocId")?)?;
        let id = param(request, "docId")?;
        if id == sent_id(report) {
            return ok(json!({ "content": report.content() }));
        }
        if id != results_id(report) {
            return Err(not_found(id));
        }
        let codes: Vec<_> =
            report.refusals().map(|(cis, code)| json!({ "cis": cis, "code": code })).collect();
        ok(json!({ "content": json!({ "cisList": codes }).to_string() }))
    }
}

fn sent_id(report: &Report) -> String {
    format!("{}-sent", report.id)
}

fn results_id(report: &Report) -> String {
    format!("{}-results", report.id)
}

fn of_report(report: &Report) -> Value {
    let (total, refused) = (report.codes.len(), report.refusals().count());
    let state = if refused == 0 { "SUCCESS" } else { "REJECTED" };
    json!({
        "resultDocId": report.id, "sourceDocId": sent_id(report), "workflow": "REPORT_UTILIZE",
        "sourceDocDate": report.created.timestamp_millis(), "state": report.status(),
        "operations": [
            {
                "operationType": "REPORT_UTILIZE_RECEIVED", "docId": sent_id(report),
                "details": { "state": "SUCCESS", "quantity": total },
            },
            { "operationType": "RNMS_GIS_ROUTED", "details": { "state": "SUCCESS" } },
            {
                "operationType": "RNMS_GIS_PROCESSED", "docId": (refused > 0).then(|| results_id(report)),
                "details": { "state": state, "processed": total - refused, "total": total },
            },
        ],
    })
}

fn of_block(line: &Line, block: &Block) -> Value {
    json!({
        "resultDocId": block.id, "workflow": "GET_CODES", "state": "SUCCESS",
        "sourceDocDate": block.drawn_at.timestamp_millis(),
        "operations": [{
            "operationType": "GET_CODES_RESULT",
            "details": { "state": "SUCCESS", "products": [{ "gtin": line.gtin, "quantity": block.quantity }] },
        }],
    })
}
