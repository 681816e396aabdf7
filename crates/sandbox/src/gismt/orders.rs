//! Orders and their lines.

use std::collections::BTreeSet;

use chrono::{DateTime, TimeDelta, Utc};
use markirovka_core::Gtin;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{
    GismtSandbox, OMS_ID,
    blocks::Block,
    groups::{self, Group},
    serials,
    wire::{self, Answer, WRONG_REQUEST, field_error, later, ok, param, station_error},
};
use crate::kit::{Context, Request, Response};

const RELEASES: [&str; 6] = ["PRODUCTION", "IMPORT", "REMAINS", "REMARK", "COMMISSION", "REAPPLY"];
const MOST_OPEN_ORDERS: usize = 100;

#[derive(Serialize, Deserialize)]
pub(super) struct Order {
    pub id: String,
    pub reference: Option<String>,
    pub group: String,
    pub release: String,
    pub is_paid_on_issue: bool,
    pub created: DateTime<Utc>,
    ready_at: DateTime<Utc>,
    listed_at: DateTime<Utc>,
    pub decline_reason: Option<String>,
    /// The number of its first code.
    pub first: u64,
    pub lines: Vec<Line>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Line {
    pub gtin: String,
    pub quantity: u32,
    /// The number of its first code.
    pub first: u64,
    /// Its id, the length of the serial, and the length of the check.
    template: (u32, usize, usize),
    pub cis_type: String,
    pub blocks: Vec<Block>,
    pub is_closed: bool,
    pub closed_by_hand: bool,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct NewOrder {
    product_group: String,
    products: Vec<NewLine>,
    attributes: Attributes,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct NewLine {
    gtin: String,
    quantity: u32,
    serial_number_type: String,
    template_id: u32,
    cis_type: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Attributes {
    release_method_type: String,
    production_order_id: Option<String>,
    payment_type: Option<u8>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Filter {
    production_order_ids: Vec<String>,
    order_ids: Vec<String>,
    order_statuses: Vec<String>,
}

impl Line {
    pub(super) fn passed(&self) -> u32 {
        self.blocks.last().map_or(0, |block| block.start + block.quantity)
    }

    pub(super) fn identification(&self, number: u64) -> String {
        serials::identification(&self.gtin, number, self.template.1)
    }

    pub(super) fn full_code(&self, number: u64) -> String {
        let mut code = self.identification(number);
        serials::push_check(&mut code, number, self.template.2);
        code
    }
}

impl Order {
    pub(super) fn expires_at(&self) -> DateTime<Utc> {
        self.created + TimeDelta::days(groups::lifetime_in_days(&self.group))
    }

    pub(super) fn status(&self, now: DateTime<Utc>) -> &'static str {
        if now < self.ready_at {
            "PENDING"
        } else if self.decline_reason.is_some() {
            "DECLINED"
        } else if now >= self.expires_at() || self.lines.iter().all(|line| line.is_closed) {
            "CLOSED"
        } else {
            "READY"
        }
    }

    pub(super) fn line_status(&self, line: &Line, now: DateTime<Utc>) -> &'static str {
        match self.status(now) {
            "DECLINED" => "REJECTED",
            "READY" if line.is_closed => "CLOSED",
            "READY" if line.passed() == line.quantity => "EXHAUSTED",
            "READY" => "ACTIVE",
            pending_or_closed => pending_or_closed,
        }
    }

    fn buffer(&self, line: &Line, now: DateTime<Utc>) -> Value {
        let status = self.line_status(line, now);
        if matches!(status, "PENDING" | "REJECTED") {
            let reason = self.decline_reason.as_ref().filter(|_| status == "REJECTED");
            return json!({
                "gtin": line.gtin, "bufferStatus": status, "templateId": line.template.0,
                "totalCodes": -1, "totalPassed": -1, "availableCodes": -1, "leftInBuffer": -1,
                "rejectionReason": reason.map(|reason| format!("Order declined: {reason}")),
            });
        }
        let left = if status == "ACTIVE" { line.quantity - line.passed() } else { 0 };
        json!({
            "gtin": line.gtin, "bufferStatus": status, "templateId": line.template.0,
            "totalCodes": line.quantity, "totalPassed": line.passed(), "availableCodes": left,
            "leftInBuffer": 0, "expiredDate": self.expires_at().timestamp_millis().to_string(),
        })
    }

    fn describe(&self, now: DateTime<Utc>) -> Value {
        let buffers: Vec<_> = self.lines.iter().map(|line| self.buffer(line, now)).collect();
        json!({
            "orderId": self.id, "orderStatus": self.status(now), "buffers": buffers,
            "createdTimestamp": self.created.timestamp_millis(), "productionOrderId": self.reference,
            "productGroup": self.group.to_uppercase(),
            "declineReason": self.decline_reason.as_ref().filter(|_| now >= self.ready_at),
        })
    }
}

impl NewOrder {
    fn check(&self) -> Result<(), Response> {
        let Attributes { release_method_type, production_order_id, payment_type } =
            &self.attributes;
        if !RELEASES.contains(&release_method_type.as_str()) {
            return Err(field_error("releaseMethodType", "Недопустимое значение"));
        }
        if production_order_id
            .as_ref()
            .is_some_and(|it| it.trim().is_empty() || it.chars().count() > 256)
        {
            return Err(field_error("productionOrderId", "Длина должна быть от 1 до 256"));
        }
        if payment_type.is_some_and(|it| {
            !(1..=2).contains(&it) || groups::is_self_applied(&self.product_group)
        }) {
            return Err(field_error("paymentType", "Недопустимое значение"));
        }
        let gtins: BTreeSet<_> = self.products.iter().map(|line| &line.gtin).collect();
        if !(1..=10).contains(&self.products.len()) || gtins.len() < self.products.len() {
            return Err(field_error("products", "В заказе должно быть от 1 до 10 разных GTIN"));
        }
        let most = if self.products.len() == 1 { 2_000_000 } else { 150_000 };
        for line in &self.products {
            if line.gtin.len() != 14 || line.gtin.parse::<Gtin>().is_err() {
                return Err(field_error("gtin", "Недопустимый код товара"));
            }
            if !(1..=most).contains(&line.quantity) {
                return Err(field_error("quantity", format!("Должно быть от 1 до {most}")));
            }
            if line.serial_number_type != "OPERATOR" {
                return Err(field_error("serialNumberType", "Недопустимое значение"));
            }
            if !["UNIT", "GROUP", "SET", "BUNDLE"].contains(&line.cis_type.as_str()) {
                return Err(field_error("cisType", "Недопустимое значение"));
            }
        }
        Ok(())
    }
}

fn template(group: &Group, id: u32) -> Result<(u32, usize, usize), Response> {
    group.templates.iter().copied().find(|template| template.0 == id).ok_or_else(|| {
        let name = group.name;
        let text = format!(
            "Для данной товарной группы \"{name}\" невозможно использовать выбранный шаблон КМ {id}"
        );
        station_error(WRONG_REQUEST, text)
    })
}

impl GismtSandbox {
    pub(super) fn create_order(&mut self, request: &Request, context: &Context) -> Answer {
        let is_signed = wire::is_rightly_signed(request, context)?;
        let new: NewOrder = wire::body(request)?;
        new.check()?;
        let group = groups::named(&new.product_group);
        let group =
            group.ok_or_else(|| field_error("productGroup", "Недопустимая товарная группа"))?;
        let open =
            self.orders.iter().filter(|it| matches!(it.status(self.now), "PENDING" | "READY"));
        if open.count() >= MOST_OPEN_ORDERS {
            return Err(station_error(WRONG_REQUEST, "Превышено количество активных заказов"));
        }
        let is_paid_on_issue =
            groups::is_self_applied(group.name) || new.attributes.payment_type == Some(1);
        if is_paid_on_issue
            && !self.can_pay(group.name, new.products.iter().map(|it| it.quantity).sum())
        {
            let text = "NotEnoughMoneyException: Недостаточно средств на лицевом счету";
            return Err(station_error(3590, text));
        }

        let first = self.codes_ordered;
        let mut next = first;
        let mut lines = Vec::new();
        for line in new.products {
            lines.push(Line {
                template: template(group, line.template_id)?,
                gtin: line.gtin,
                quantity: line.quantity,
                first: next,
                cis_type: line.cis_type,
                blocks: Vec::new(),
                is_closed: false,
                closed_by_hand: false,
            });
            next += u64::from(line.quantity);
        }
        self.codes_ordered = next;
        let decline_reason = match lines.iter().find(|line| self.unready_cards.contains(&line.gtin))
        {
            _ if !is_signed => Some("Signature validation failed".to_owned()),
            Some(line) => Some(format!("0106: Значение {} не найдено в реестре GTIN.", line.gtin)),
            None => self.rejections.pop_front(),
        };
        let id = self.new_id();
        self.orders.push(Order {
            id: id.clone(),
            reference: new.attributes.production_order_id,
            group: new.product_group,
            release: new.attributes.release_method_type,
            is_paid_on_issue,
            created: self.now,
            ready_at: later(self.now, self.settings.order_delay),
            listed_at: later(self.now, self.settings.search_lag),
            decline_reason,
            first,
            lines,
        });
        ok(json!({ "omsId": OMS_ID, "orderId": id, "expectedCompleteTimestamp": 120_000 }))
    }

    pub(super) fn order_status(&mut self, request: &Request) -> Answer {
        let now = self.now;
        let order = &*self.order_mut(param(request, "orderId")?)?;
        let lines = order
            .lines
            .iter()
            .filter(|it| request.param("gtin").is_none_or(|gtin| gtin == it.gtin));
        ok(lines.map(|line| order.buffer(line, now)).collect())
    }

    pub(super) fn list_orders(&self) -> Answer {
        let orders: Vec<_> = self.listed_orders().map(|order| order.describe(self.now)).collect();
        ok(json!({ "omsId": OMS_ID, "orderInfos": orders }))
    }

    /// The manual does not say that a reference must match whole, so here its start is enough.
    pub(super) fn search_orders(&self, request: &Request) -> Answer {
        #[derive(Deserialize)]
        struct Search {
            #[serde(default)]
            filter: Filter,
            limit: Option<usize>,
            page: Option<usize>,
        }
        let Search { filter, limit, page } = wire::body(request)?;
        let allows = |wanted: &[String], value: &str| {
            wanted.is_empty() || wanted.iter().any(|it| value.starts_with(it.as_str()))
        };
        let found = self.listed_orders().filter(|order| {
            allows(&filter.production_order_ids, order.reference.as_deref().unwrap_or_default())
                && allows(&filter.order_ids, &order.id)
                && allows(&filter.order_statuses, order.status(self.now))
        });
        wire::page(found.map(|order| order.describe(self.now)).collect(), limit, page)
    }

    pub(super) fn close_order(&mut self, request: &Request, context: &Context) -> Answer {
        #[derive(Deserialize)]
        #[serde(rename_all = "camelCase")]
        struct Closing {
            order_id: String,
            gtin: Option<String>,
        }
        if !wire::is_rightly_signed(request, context)? {
            return Err(station_error(WRONG_REQUEST, "Signature validation failed"));
        }
        let (closing, now) = (wire::body::<Closing>(request)?, self.now);
        let order = self.order_mut(&closing.order_id)?;
        match order.status(now) {
            "READY" => {}
            "CLOSED" => return Err(station_error(2090, "Неверный статус заказа: \"CLOSED\"")),
            other => {
                return Err(station_error(
                    WRONG_REQUEST,
                    format!("Неверный статус заказа: \"{other}\""),
                ));
            }
        }
        for line in &mut order.lines {
            if closing.gtin.as_ref().is_none_or(|gtin| *gtin == line.gtin) {
                line.is_closed = true;
                line.closed_by_hand = true;
            }
        }
        ok(json!({ "omsId": OMS_ID }))
    }

    pub(super) fn order_mut(&mut self, id: &str) -> Result<&mut Order, Response> {
        let order = self.orders.iter_mut().find(|order| order.id == id);
        order.ok_or_else(|| station_error(3360, format!("Идентификатор заказа {id} не найден")))
    }

    /// Newest first.
    fn listed_orders(&self) -> impl Iterator<Item = &Order> {
        self.orders.iter().rev().filter(|order| order.listed_at <= self.now)
    }
}
