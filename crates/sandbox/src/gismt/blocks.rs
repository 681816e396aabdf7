//! Drawing codes. Every call uses up new ones.

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::{
    GismtSandbox, OMS_ID,
    orders::{Line, Order},
    wire::{Answer, WRONG_REQUEST, field_error, later, ok, param, station_error},
};
use crate::kit::{Request, Response};

const MOST_CODES: u32 = 150_000;

#[derive(Serialize, Deserialize)]
pub(super) struct Block {
    pub id: String,
    /// The place of its first code in the line.
    pub start: u32,
    pub quantity: u32,
    pub drawn_at: DateTime<Utc>,
    listed_at: DateTime<Utc>,
    pub receipt_at: DateTime<Utc>,
    /// When its codes become applied, in the groups where they do so by themselves.
    pub applied_at: DateTime<Utc>,
}

impl GismtSandbox {
    pub(super) fn draw(&mut self, request: &Request) -> Answer {
        let quantity =
            param(request, "quantity")?.parse().ok().filter(|it| (1..=MOST_CODES).contains(it));
        let quantity =
            quantity.ok_or_else(|| field_error("quantity", "Должно быть от 1 до 150000"))?;
        let (now, closes) = (self.now, self.settings.closes_when_drained);
        let mut block = Block {
            id: self.new_id(),
            start: 0,
            quantity,
            drawn_at: now,
            listed_at: later(now, self.settings.block_lag),
            receipt_at: later(now, self.settings.search_lag),
            applied_at: later(now, self.settings.applied_delay),
        };
        let gtin = param(request, "gtin")?;
        let order = self.order_mut(param(request, "orderId")?)?;
        let status = order.line_status(open_line(order, gtin, now)?, now);
        if status != "ACTIVE" {
            return Err(not_active(status));
        }
        let line = order.lines.iter_mut().find(|line| line.gtin == gtin).ok_or_else(no_line)?;
        block.start = line.passed();
        if quantity > line.quantity - block.start {
            return Err(station_error(
                WRONG_REQUEST,
                "Запрошено больше кодов, чем доступно в буфере",
            ));
        }
        let reply = codes_of(line, &block);
        line.blocks.push(block);
        line.is_closed = closes && line.passed() == line.quantity;
        if order.is_paid_on_issue {
            let group = order.group.clone();
            self.charge(&group, quantity);
        }
        Ok(reply)
    }

    /// The manual promises no order, so the newest block comes first.
    pub(super) fn list_blocks(&mut self, request: &Request) -> Answer {
        let now = self.now;
        let order = &*self.order_mut(param(request, "orderId")?)?;
        let line = open_line(order, param(request, "gtin")?, now)?;
        let listed = line.blocks.iter().rev().filter(|block| block.listed_at <= now);
        let blocks = listed.map(|it| {
            json!({ "blockId": it.id, "blockDateTime": it.drawn_at.timestamp(), "quantity": it.quantity })
        });
        let blocks: Vec<_> = blocks.collect();
        ok(json!({ "omsId": OMS_ID, "orderId": order.id, "gtin": line.gtin, "blocks": blocks }))
    }

    pub(super) fn repeat_block(&self, request: &Request) -> Answer {
        let id = param(request, "blockId")?;
        let found = self.blocks().find(|(.., block)| block.id == id);
        let unknown = || station_error(WRONG_REQUEST, format!("Блок {id} не найден"));
        let (order, line, block) = found.ok_or_else(unknown)?;
        Ok(codes_of(open_line(order, &line.gtin, self.now)?, block))
    }

    pub(super) fn blocks(&self) -> impl Iterator<Item = (&Order, &Line, &Block)> {
        let lines =
            self.orders.iter().flat_map(|order| order.lines.iter().map(move |line| (order, line)));
        lines.flat_map(|(order, line)| line.blocks.iter().map(move |block| (order, line, block)))
    }
}

fn open_line<'a>(order: &'a Order, gtin: &str, now: DateTime<Utc>) -> Result<&'a Line, Response> {
    let line = order.lines.iter().find(|line| line.gtin == gtin).ok_or_else(no_line)?;
    match order.line_status(line, now) {
        "ACTIVE" | "EXHAUSTED" => Ok(line),
        "CLOSED" if order.status(now) == "CLOSED" => {
            let id = &order.id;
            let text = format!(
                "Невозможно получить коды для заказа: \"{id}\". Неверный статус заказа: \"CLOSED\""
            );
            Err(station_error(2090, text))
        }
        status => Err(not_active(status)),
    }
}

fn not_active(status: &str) -> Response {
    station_error(3390, format!("Буфер не активный. Текущий статус буфера: \"{status}\""))
}

fn no_line() -> Response {
    field_error("gtin", "Такого кода товара в заказе нет")
}

/// Written code by code, so that a large block is in memory only once.
fn codes_of(line: &Line, block: &Block) -> Response {
    let first = line.first + u64::from(block.start);
    let mut body =
        format!(r#"{{"omsId":"{OMS_ID}","blockId":"{}","codes":["#, block.id).into_bytes();
    for number in first..first + u64::from(block.quantity) {
        if number > first {
            body.push(b',');
        }
        if let Err(error) = serde_json::to_writer(&mut body, &line.full_code(number)) {
            return Response::bytes(500, "text/plain", error.to_string());
        }
    }
    body.extend(b"]}");
    Response::bytes(200, "application/json; charset=utf-8", body)
}
