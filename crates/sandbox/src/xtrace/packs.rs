//! Handing out a sub-order's codes in packs (4.4, 4.5).

use serde_json::{Value, json};

use super::{
    Installation, Simulator,
    orders::Order,
    serials::{self, GS},
    sub_orders::{Pack, SubOrder},
    terms::{BufferStatus, OrderStatus},
    wire::{Answer, Call, Refusal, ok, stamp},
};

impl Order {
    pub(crate) fn sub(&self, gtin: &str) -> Result<&SubOrder, Refusal> {
        let found = self.subs.iter().find(|sub| sub.gtin == gtin);
        found.ok_or_else(|| Refusal::numbered(301, format!("GTIN {gtin} is not in the order")))
    }
}

/// A code that has left its sub-order.
pub(crate) struct Issued<'a> {
    pub order: &'a Order,
    pub sub: &'a SubOrder,
    pub pack: &'a Pack,
    pub number: u64,
    pub full_code: String,
}

pub(crate) fn identification(full_code: &str) -> &str {
    full_code.split(GS).next().unwrap_or(full_code)
}

impl<I: Installation> Simulator<I> {
    pub(crate) fn issue_codes(&mut self, call: &Call) -> Answer {
        let order_id = call.required("orderId")?;
        let gtin = call.required("gtin")?;
        let quantity: u32 = call.parsed("quantity")?.ok_or_else(|| Refusal::format("quantity"))?;
        let order = self.order(order_id)?;
        let sub = order.sub(gtin)?;
        let group = order.group;
        if !(1..=sub.quantity).contains(&quantity) {
            return Err(Refusal::format("quantity"));
        }
        let position = match call.query("lastPackId").filter(|id| *id != "0") {
            None => 0,
            Some(id) => (sub.packs.iter().position(|pack| pack.id == id))
                .ok_or_else(|| Refusal::value("lastPackId", id))?
                .saturating_add(1),
        };
        let status = order.status(call.now);
        let wrong_status = || Refusal::numbered(308, "The order gives no codes in its status");
        if order.cancelled || self.line_statuses.contains_key(gtin) {
            return Err(wrong_status());
        }
        let is_active = order.buffer(sub, call.now) == BufferStatus::Active;
        if self.settings.check_repeat_quantity && is_active && quantity > sub.left() {
            return Err(Refusal::format("quantity"));
        }
        if let Some(earlier) = sub.packs.get(position) {
            let refused = self.settings.refuse_repeats_when_closed && status == OrderStatus::Closed;
            if sub.closed_by_hand || refused {
                return Err(wrong_status());
            }
            let mut repeat = earlier.clone();
            if self.settings.cut_repeats {
                repeat.codes.end = repeat.codes.end.min(repeat.codes.start + quantity);
            }
            return sub.render(&repeat, group);
        }
        if !is_active {
            return Err(wrong_status());
        }
        if quantity > sub.left() {
            return Err(Refusal::format("quantity"));
        }
        let codes = sub.passed()..sub.passed() + quantity;
        let pack = Pack { id: self.new_id(), codes, issued: call.now };
        let sub = self.subs_mut(order_id).find(|sub| sub.gtin == gtin).ok_or_else(wrong_status)?;
        let answer = sub.render(&pack, group);
        sub.packs.push(pack);
        answer
    }

    pub(crate) fn list_packs(&self, call: &Call) -> Answer {
        let order = self.order(call.required("orderId")?)?;
        let sub = order.sub(call.required("gtin")?)?;
        let packs = sub.packs.iter().map(|pack| {
            json!({
                "packId": pack.id,
                "quantity": pack.codes.len(),
                "packDateTime": stamp(pack.issued),
            })
        });
        ok(json!({ "orderId": order.id, "gtin": sub.gtin, "packs": Value::from_iter(packs) }))
    }

    /// Where the identification code `code` came from, if it was handed out.
    pub(crate) fn issued(&self, code: &str) -> Option<Issued<'_>> {
        let own = self.own_serials.get(code).copied();
        let number = own.or_else(|| serials::number_of(code.get(18..)?))?;
        let starts_by = |sub: &SubOrder| sub.first_number <= number;
        let after = self.orders.partition_point(|order| order.subs.first().is_some_and(starts_by));
        let order = self.orders.get(after.checked_sub(1)?)?;
        let sub = order.subs.iter().rfind(|sub| starts_by(sub))?;
        let index = u32::try_from(number - sub.first_number).ok()?;
        let pack = sub.packs.get(sub.packs.partition_point(|pack| pack.codes.end <= index))?;
        let full_code = sub.code(index, order.group);
        (identification(&full_code) == code).then_some(Issued {
            order,
            sub,
            pack,
            number,
            full_code,
        })
    }

    /// Where `full_code` came from, if it was handed out exactly so, tail and all.
    pub(crate) fn genuine(&self, full_code: &str) -> Option<Issued<'_>> {
        self.issued(identification(full_code)).filter(|issued| issued.full_code == full_code)
    }
}
