//! Filing documents with True API, and reading them back.

use base64::{Engine, engine::general_purpose::STANDARD};
use chrono::{DateTime, Utc};
use markirovka_core::SignatureKind;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{
    FiledDocument, GismtSandbox, TAXPAYER_ID,
    form::{Form, list, text_of},
    groups,
    wire::{Answer, iso, later, moscow_day, ok, refusal},
};
use crate::kit::{Context, Request, Response};

pub(super) const IN_PROGRESS: &str = "IN_PROGRESS";
pub(super) const WAIT_ACCEPTANCE: &str = "WAIT_ACCEPTANCE";
pub(super) const SHIPMENT: &str = "EAS_CROSSBORDER_EXPORT";
/// The number of the operator that ships goods to Russia.
pub(super) const EAEU_OPERATOR: &str = "100000001";

const MOST_CODES: usize = 30_000;
const MOST_BYTES: usize = 30 << 20;

/// Checks a document, and carries it out if there is no error.
type Handler = fn(&mut GismtSandbox, &mut Form<'_>);

fn handler(kind: &str) -> Option<Handler> {
    Some(match kind {
        "AGGREGATION_DOCUMENT" => GismtSandbox::pack,
        "DISAGGREGATION_DOCUMENT" => GismtSandbox::unpack,
        "ATK_AGGREGATION" => GismtSandbox::make_customs_code,
        "ATK_DISAGGREGATION" => GismtSandbox::end_customs_code,
        "LP_INTRODUCE_GOODS" => GismtSandbox::produce,
        "LP_FTS_INTRODUCE" => GismtSandbox::import_through_customs,
        "LP_GOODS_IMPORT" => GismtSandbox::import_voluntarily,
        "CROSSBORDER" => GismtSandbox::import_from_eaeu,
        "LP_ACCEPT_GOODS" => GismtSandbox::accept,
        "LP_RETURN" => GismtSandbox::take_back,
        SHIPMENT => GismtSandbox::ship,
        "LK_RECEIPT" => GismtSandbox::withdraw,
        "WRITE_OFF" => GismtSandbox::write_off_codes,
        _ => return None,
    })
}

#[derive(Serialize, Deserialize)]
pub(super) struct Document {
    pub id: String,
    pub kind: String,
    group: String,
    pub content: String,
    pub is_incoming: bool,
    pub created: DateTime<Utc>,
    ready_at: DateTime<Utc>,
    known_at: DateTime<Utc>,
    listed_at: DateTime<Utc>,
    pub status: String,
    errors: Vec<String>,
}

/// The codes that a document names, outside any `children`.
pub(super) fn codes_in(content: &str) -> Vec<String> {
    let json: Value = serde_json::from_str(content).unwrap_or_default();
    let fields = ["cis", "ki", "kitu", "atk", "uit_code", "uitu_code", "uitu", "unitSerialNumber"];
    let mut codes: Vec<_> = list(&json, "sntins").iter().filter_map(Value::as_str).collect();
    for item in
        ["products", "products_list", "aggregationUnits"].iter().flat_map(|it| list(&json, it))
    {
        codes.extend(text_of(item, &fields));
        codes.extend(list(item, "sntins").iter().filter_map(Value::as_str));
    }
    codes.into_iter().map(str::to_owned).collect()
}

impl Document {
    pub(super) fn view(&self) -> FiledDocument {
        FiledDocument {
            id: self.id.clone(),
            kind: self.kind.clone(),
            outcome: self.status.clone(),
            codes: codes_in(&self.content),
            content: self.content.clone(),
            errors: self.errors.clone(),
        }
    }

    fn describe(&self, with_content: bool) -> Value {
        let common = self.errors.iter().map(|error| {
            json!({ "errorCode": "INTRO_ERROR", "errorMessage": error, "errorObject": self.id })
        });
        json!({
            "number": self.id, "docDate": iso(self.created), "receivedAt": iso(self.created),
            "type": self.kind, "status": self.status, "input": self.is_incoming,
            "senderInn": if self.is_incoming { EAEU_OPERATOR } else { TAXPAYER_ID },
            "errors": (!self.errors.is_empty()).then_some(&self.errors),
            "commonErrors": common.collect::<Vec<_>>(), "content": with_content.then_some(&self.content),
        })
    }
}

impl GismtSandbox {
    pub(super) fn create_document(&mut self, request: &Request, context: &Context) -> Answer {
        #[derive(Deserialize)]
        struct Envelope {
            document_format: String,
            #[serde(rename = "type")]
            kind: String,
            product_document: String,
            signature: String,
        }
        let group = group(request)?;
        if request.body.len() > MOST_BYTES {
            return Err(Response::empty(413));
        }
        let sent: Envelope = request.json().map_err(|error| refusal(400, error.to_string()))?;
        let content =
            STANDARD.decode(sent.product_document).ok().and_then(|it| String::from_utf8(it).ok());
        let content = content.filter(|_| sent.document_format == "MANUAL");
        let content = content.ok_or_else(|| refusal(400, "Некорректная структура запроса"))?;
        let signature = STANDARD.decode(sent.signature).unwrap_or_default();
        if !context.verify(SignatureKind::Detached, content.as_bytes(), &signature) {
            return Err(refusal(422, "Ошибка проверки подписи"));
        }
        if handler(&sent.kind).is_none() || groups::lacks(group, &sent.kind) {
            return Err(refusal(422, "Тип документа недоступен для товарной группы"));
        }
        let document = self.new_document(&sent.kind, group, content);
        let reply = Response::bytes(201, "text/plain", document.id.clone());
        self.documents.push(document);
        Ok(reply)
    }

    pub(super) fn new_document(&mut self, kind: &str, group: &str, content: String) -> Document {
        Document {
            id: self.new_id(),
            kind: kind.to_owned(),
            group: group.to_owned(),
            content,
            is_incoming: false,
            created: self.now,
            ready_at: later(self.now, self.settings.document_delay),
            known_at: later(self.now, self.settings.document_lag),
            listed_at: later(self.now, self.settings.search_lag),
            status: IN_PROGRESS.to_owned(),
            errors: Vec::new(),
        }
    }

    pub(super) fn process_documents(&mut self) {
        let now = self.now;
        while let Some(place) =
            self.documents.iter().position(|it| it.status == IN_PROGRESS && it.ready_at <= now)
        {
            let mut document = self.documents.remove(place);
            self.process(&mut document);
            self.documents.insert(place, document);
        }
    }

    fn process(&mut self, document: &mut Document) {
        let is_too_long = codes_in(&document.content).len() > MOST_CODES;
        let (Ok(json), Some(handle)) =
            (serde_json::from_str(&document.content), handler(&document.kind))
        else {
            document.status = "PARSE_ERROR".to_owned();
            document.errors.push("29: Недопустимый формат передаваемого файла JSON.".to_owned());
            return;
        };
        let today = moscow_day(document.created);
        let mut form = Form { json: &json, group: &document.group, today, errors: Vec::new() };
        if is_too_long {
            form.fail(3, "Превышено количество кодов в документе.");
        }
        handle(self, &mut form);
        let status = match document.kind.as_str() {
            _ if !form.errors.is_empty() => "CHECKED_NOT_OK",
            SHIPMENT => WAIT_ACCEPTANCE,
            _ => "CHECKED_OK",
        };
        document.errors = form.errors;
        document.status = status.to_owned();
    }

    pub(super) fn document_info(&self, id: &str, request: &Request) -> Answer {
        let document = self.documents.iter().find(|it| it.id == id && it.known_at <= self.now);
        let document = document.ok_or_else(|| refusal(404, "Документ не найден в ГИС МТ"))?;
        ok(json!([document.describe(request.param("content") == Some("true"))]))
    }

    /// A further page begins with the document that `did` names.
    pub(super) fn list_documents(&self, request: &Request) -> Answer {
        let group = group(request)?;
        let is_incoming = match (request.param("senderInn"), request.param("receiverInn")) {
            (Some(TAXPAYER_ID), None) => false,
            (None, Some(TAXPAYER_ID)) => true,
            _ => return Err(refusal(400, "Укажите свой ИНН в senderInn или в receiverInn")),
        };
        let time = |name| request.param(name).and_then(|text| text.parse::<DateTime<Utc>>().ok());
        let mut found: Vec<_> =
            self.documents.iter().filter(|it| it.listed_at <= self.now).collect();
        found.retain(|it| {
            it.group == group
                && it.is_incoming == is_incoming
                && request.param("documentType").is_none_or(|kind| kind == it.kind)
                && request.param("documentStatus").is_none_or(|status| status == it.status)
                && time("dateFrom").is_none_or(|from| from <= it.created)
                && time("dateTo").is_none_or(|to| it.created <= to)
        });
        if request.param("order") != Some("ASC") {
            found.reverse();
        }
        let start = request
            .param("did")
            .and_then(|id| found.iter().position(|it| it.id == id))
            .unwrap_or(0);
        let limit = request
            .param("limit")
            .and_then(|text| text.parse().ok())
            .unwrap_or(50_usize)
            .min(1_000);
        let page: Vec<_> =
            found.iter().skip(start).take(limit).map(|it| it.describe(false)).collect();
        ok(json!({ "results": page, "nextPage": start + limit < found.len() }))
    }
}

fn group(request: &Request) -> Result<&str, Response> {
    let group =
        request.param("pg").ok_or_else(|| refusal(400, "Отсутствует обязательный параметр: pg"))?;
    match groups::named(group) {
        Some(_) => Ok(group),
        None => Err(refusal(403, "Отсутствует действующий договор по ТГ")),
    }
}
