//! What True API tells of codes and products.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::{Value, json};

use super::{
    GismtSandbox, OTHER_TAXPAYER_ID, TAXPAYER_ID,
    ledger::Key,
    wire::{Answer, ok, refusal},
};
use crate::kit::{Request, Response};

impl GismtSandbox {
    /// If every code has the same error, that is the status of the reply too.
    pub(super) fn look_up(&mut self, request: &Request) -> Answer {
        let names = names(request)?;
        let mut is_silent = self.settings.unanswered_look_ups > 0;
        self.settings.unanswered_look_ups -= u32::from(is_silent);
        let mut answers = Vec::new();
        let mut statuses = Vec::new();
        for name in &names {
            let is_of_group =
                |key: &Key| request.param("pg").is_none_or(|it| self.group_of(key) == Some(it));
            let (status, answer) = match self.find(name).filter(is_of_group) {
                _ if is_silent => (504, failure(name, "504", "Отсутствует ответ системы")),
                Some(key) => (200, json!({ "cisInfo": self.describe(name, &key) })),
                None => (404, failure(name, "404", "КИ не найден")),
            };
            is_silent = false;
            statuses.push(status);
            answers.push(answer);
        }
        // The manual promises no order.
        answers.reverse();
        statuses.dedup();
        let status = if let [only] = statuses.as_slice() { *only } else { 200 };
        Ok(Response::json(status, &answers))
    }

    pub(super) fn list_contents(&self, request: &Request) -> Answer {
        let mut packages = BTreeMap::new();
        for name in names(request)? {
            if let Some(key) = self.find(&name) {
                let children =
                    self.children(&key).iter().map(|child| (self.name(child), json!([])));
                packages.insert(name, children.collect::<BTreeMap<_, _>>());
            }
        }
        Ok(Response::json(200, &packages))
    }

    /// Knows the products that were ordered.
    pub(super) fn describe_products(&self, request: &Request) -> Answer {
        #[derive(Deserialize)]
        struct Query {
            gtins: Vec<String>,
        }
        let query: Query = request.json().map_err(|error| refusal(400, error.to_string()))?;
        let mut cards = Vec::new();
        for gtin in query.gtins.iter().filter(|gtin| !self.unready_cards.contains(*gtin)) {
            if let Some(order) =
                self.orders.iter().find(|it| it.lines.iter().any(|line| line.gtin == *gtin))
            {
                cards.push(json!({
                    "gtin": gtin, "productGroup": order.group, "inn": TAXPAYER_ID,
                    "goodMarkFlag": true, "goodTurnFlag": true, "tnVedCode10": self.tnved(gtin, &order.group),
                }));
            }
        }
        ok(json!({ "total": cards.len(), "results": cards }))
    }

    /// As in the manual's examples, only the heading of a TN VED code is told.
    fn describe(&self, name: &str, key: &Key) -> Value {
        let entry = self.entry(key);
        let source = if let Key::Code(number) = key { self.source(*number) } else { None };
        let kind = match (source, self.package(key)) {
            (Some((_, line)), _) => &line.cis_type,
            (None, Some(package)) if package.is_customs_code => "ATK",
            (None, _) => "BOX",
        };
        let emission = source.map(|(order, _)| match order.release.as_str() {
            "PRODUCTION" => "LOCAL",
            "IMPORT" => "FOREIGN",
            other => other,
        });
        let children: Vec<_> = self.children(key).iter().map(|child| self.name(child)).collect();
        json!({
            "requestedCis": name, "cis": name, "gtin": source.map_or("", |(_, line)| &line.gtin),
            "productGroup": self.group_of(key), "generalPackageType": kind, "emissionType": emission,
            "tnVedEaesGroup": source.and_then(|(order, line)| self.tnved(&line.gtin, &order.group).get(..4)),
            "ownerInn": if entry.is_foreign { OTHER_TAXPAYER_ID } else { TAXPAYER_ID },
            "status": entry.status.word(), "statusEx": entry.special.as_deref().unwrap_or("EMPTY"),
            "parent": entry.parent, "child": children, "ogvs": entry.blocked_by.as_slice(),
            "withdrawReason": entry.reason,
        })
    }
}

fn names(request: &Request) -> Result<Vec<String>, Response> {
    let names: Vec<String> =
        request.json().map_err(|error| refusal(400, format!("JSON parse error: {error}")))?;
    match names.len() {
        0 => Err(refusal(400, "В запросе не указан ни один КМ")),
        1..=1_000 => Ok(names),
        _ => Err(refusal(400, "Слишком много КИ в запросе")),
    }
}

fn failure(name: &str, code: &str, message: &str) -> Value {
    json!({ "cisInfo": { "requestedCis": name, "cis": name }, "errorMessage": message, "errorCode": code })
}
