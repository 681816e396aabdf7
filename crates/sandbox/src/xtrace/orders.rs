//! Placing, listing and closing orders (4.1 to 4.3, 4.6).

use std::collections::BTreeSet;

use chrono::{DateTime, TimeDelta, Utc};
use markirovka_core::Gtin;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{
    Installation, Simulator, serials,
    sub_orders::SubOrder,
    terms::{BufferStatus, CardStatus, Group, OrderStatus, Package, Purpose, spelling},
    wire::{Answer, Call, Refusal, ok, stamp},
};

const MAX_PRODUCTS: usize = 10;
const MAX_CODES: u32 = 150_000;
const MAX_ACTIVE: usize = 100;
const LIFETIME: TimeDelta = TimeDelta::days(7);

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Order {
    pub id: String,
    pub group: Group,
    pub purpose: Purpose,
    pub po_number: Option<String>,
    pub contractor_tin: Option<String>,
    pub created: DateTime<Utc>,
    pub ready: DateTime<Utc>,
    /// Shown only once the order would have been ready.
    pub rejection: Option<String>,
    pub subs: Vec<SubOrder>,
    /// When the lists begin to show it.
    #[serde(default)]
    pub visible: DateTime<Utc>,
    /// When a list that does not name its id begins to show it, if it is visible by then.
    #[serde(default)]
    pub searchable: DateTime<Utc>,
    /// Whether a test has ended its seven days.
    #[serde(default)]
    pub expired: bool,
    /// Whether the operator has cancelled it. Its lines keep their status.
    #[serde(default)]
    pub cancelled: bool,
}

impl Order {
    pub(crate) fn status(&self, now: DateTime<Utc>) -> OrderStatus {
        if self.cancelled {
            OrderStatus::Cancelled
        } else if now < self.ready {
            OrderStatus::Pending
        } else if self.rejection.is_some() {
            OrderStatus::Rejected
        } else if self.subs.iter().all(|sub| self.buffer(sub, now) != BufferStatus::Active) {
            OrderStatus::Closed
        } else if self.contractor_tin.is_some() {
            OrderStatus::Outsourced
        } else {
            OrderStatus::Ready
        }
    }

    pub(crate) fn buffer(&self, sub: &SubOrder, now: DateTime<Utc>) -> BufferStatus {
        if now < self.ready {
            BufferStatus::Pending
        } else if self.rejection.is_some() {
            BufferStatus::Rejected
        } else if sub.passed() == sub.quantity {
            BufferStatus::Exhausted
        } else if sub.closed_by_hand || self.expired || now - self.created >= LIFETIME {
            BufferStatus::Closed
        } else {
            BufferStatus::Active
        }
    }

    fn render(&self, now: DateTime<Utc>) -> Value {
        json!({
            "orderId": self.id,
            "productGroup": self.group,
            "orderStatus": self.status(now),
            "releaseMethodType": self.purpose,
            "poNumber": self.po_number,
            "createDate": stamp(self.created),
            "rejectionReason": self.rejection.as_ref().filter(|_| now >= self.ready),
        })
    }

    fn render_sub(
        &self,
        sub: &SubOrder,
        shown_status: Option<&String>,
        now: DateTime<Utc>,
    ) -> Value {
        let status = self.buffer(sub, now);
        let emitted = !matches!(status, BufferStatus::Pending | BufferStatus::Rejected);
        json!({
            "parentOrderId": self.id,
            "gtin": sub.gtin,
            "bufferStatus": shown_status.cloned().unwrap_or_else(|| spelling(status)),
            "cisType": sub.package,
            "availableCodes": if emitted { sub.quantity } else { 0 },
            "leftInBuffer": if status == BufferStatus::Active { sub.left() } else { 0 },
            "totalPassed": sub.passed(),
            "lastPackId": sub.packs.last().map(|pack| &pack.id),
            "createDate": stamp(self.created),
            "rejectionReason": self.rejection.as_ref().filter(|_| now >= self.ready),
        })
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct NewOrder {
    product_group: Group,
    business_place_id: Option<u64>,
    release_method_type: Purpose,
    products: Vec<NewSubOrder>,
    is_paid: Option<bool>,
    po_number: Option<String>,
    contractor_info: Option<Contractor>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct NewSubOrder {
    gtin: String,
    quantity: u32,
    cis_type: Package,
    serial_number_type: SerialSource,
    #[serde(default)]
    serial_numbers: Vec<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
enum SerialSource {
    SelfMade,
    Operator,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct Contractor {
    contractor_tin: String,
    contractor_country_code: String,
}

impl<I: Installation> Simulator<I> {
    pub(crate) fn create_order(&mut self, call: &Call) -> Answer {
        let new: NewOrder = call.json()?;
        self.check_order(&new, call.now)?;
        let rejection = self.rejections.pop_front().or_else(|| self.reason_to_reject(&new));
        let mut subs = Vec::new();
        for product in new.products {
            let first_number = self.codes_ordered + 1;
            self.codes_ordered += u64::from(product.quantity);
            if rejection.is_none() {
                for (serial, number) in product.serial_numbers.iter().zip(first_number..) {
                    self.own_serials.insert(format!("01{}21{serial}", product.gtin), number);
                }
            }
            subs.push(SubOrder {
                gtin: product.gtin,
                package: product.cis_type,
                quantity: product.quantity,
                first_number,
                own_serials: product.serial_numbers,
                packs: Vec::new(),
                closed_by_hand: false,
            });
        }
        let id = self.new_id();
        self.orders.push(Order {
            id: id.clone(),
            group: new.product_group,
            purpose: new.release_method_type,
            po_number: new.po_number,
            contractor_tin: new.contractor_info.map(|contractor| contractor.contractor_tin),
            created: call.now,
            ready: call.after(self.settings.order_delay),
            rejection,
            subs,
            visible: call.after(self.settings.order_lag),
            searchable: call.after(self.settings.order_search_lag),
            expired: false,
            cancelled: false,
        });
        ok(json!({ "orderId": id }))
    }

    fn check_order(&self, new: &NewOrder, now: DateTime<Utc>) -> Result<(), Refusal> {
        Self::check_group(new.product_group)?;
        match &new.contractor_info {
            Some(contractor) if contractor.contractor_country_code.len() != 2 => {
                let country = &contractor.contractor_country_code;
                return Err(Refusal::value("contractorCountryCode", country));
            }
            Some(_) => {}
            None => Self::check_place(new.business_place_id)?,
        }
        if matches!(
            new.release_method_type,
            Purpose::External | Purpose::Shipping | Purpose::Customs
        ) {
            return Err(Refusal::format("releaseMethodType"));
        }
        if !(1..=MAX_PRODUCTS).contains(&new.products.len()) {
            return Err(Refusal::value("products", new.products.len()));
        }
        let mut gtins = BTreeSet::new();
        for product in &new.products {
            let well_formed = product.gtin.len() == 14 && product.gtin.parse::<Gtin>().is_ok();
            if !well_formed || !gtins.insert(&product.gtin) {
                return Err(Refusal::value("gtin", &product.gtin));
            }
            if !(1..=MAX_CODES).contains(&product.quantity) {
                return Err(Refusal::value("quantity", product.quantity));
            }
            self.check_serials(product, new.product_group)?;
        }
        let finished = [OrderStatus::Closed, OrderStatus::Rejected, OrderStatus::Cancelled];
        let active = self.orders.iter().filter(|order| !finished.contains(&order.status(now)));
        if active.count() >= MAX_ACTIVE {
            return Err(Refusal::numbered(305, "Too many active orders"));
        }
        Ok(())
    }

    fn check_serials(&self, product: &NewSubOrder, group: Group) -> Result<(), Refusal> {
        let expected = match product.serial_number_type {
            SerialSource::SelfMade => product.quantity as usize,
            SerialSource::Operator => 0,
        };
        if product.serial_numbers.len() != expected {
            return Err(Refusal::value("serialNumbers", product.serial_numbers.len()));
        }
        let mut seen = BTreeSet::new();
        let wrong = product.serial_numbers.iter().find(|serial| {
            serial.len() != serials::serial_length(group, product.cis_type)
                || !serials::is_gs1_text(serial)
                || !seen.insert(*serial)
                || self.own_serials.contains_key(&format!("01{}21{serial}", product.gtin))
        });
        match wrong {
            Some(serial) => Err(Refusal::value("serialNumbers", serial)),
            None => Ok(()),
        }
    }

    /// What the service finds only after it has accepted an order.
    fn reason_to_reject(&self, new: &NewOrder) -> Option<String> {
        if new.is_paid == Some(false) {
            return Some("330: These codes are not issued free of charge".to_owned());
        }
        let without_card = new.products.iter().find(|product| {
            !self.cards.get(&product.gtin).is_some_and(|card| {
                card.status == CardStatus::Published
                    && card.group == new.product_group
                    && card.package == product.cis_type
            })
        })?;
        Some(format!("321: GTIN {} has no published card in this group", without_card.gtin))
    }

    /// The orders that the filters shared by 4.2 and 4.3 leave, newest first.
    fn matching_orders(&self, call: &Call) -> Result<Vec<&Order>, Refusal> {
        let period = call.period("dateFrom", "dateTo")?;
        let id = call.query("orderId");
        let cursor = call.query("cursor");
        if let Some(id) = id.or(cursor) {
            self.order(id)?;
        }
        let mut orders = self.orders.iter().rev();
        if let Some(cursor) = cursor {
            orders.find(|order| order.id == cursor);
        }
        Ok(orders
            .filter(|order| order.visible <= call.now)
            .filter(|order| id.is_some() || order.searchable <= call.now)
            .filter(|order| id.is_none_or(|id| id == order.id) && period.holds(order.created))
            .collect())
    }

    pub(crate) fn list_orders(&self, call: &Call) -> Answer {
        let status: Option<OrderStatus> = call.term("status")?;
        let group: Option<Group> = call.term("productGroup")?;
        let equals = |name, value: &Option<String>| {
            call.query(name).is_none_or(|wanted| value.as_deref() == Some(wanted))
        };
        let orders: Vec<Value> = (self.matching_orders(call)?.into_iter())
            .filter(|order| status.is_none_or(|status| status == order.status(call.now)))
            .filter(|order| group.is_none_or(|group| group == order.group))
            .filter(|order| equals("poNumber", &order.po_number))
            .filter(|order| equals("contractorTin", &order.contractor_tin))
            .take(call.limit(100)?)
            .map(|order| order.render(call.now))
            .collect();
        ok(json!({ "orderInfos": orders }))
    }

    pub(crate) fn list_sub_orders(&self, call: &Call) -> Answer {
        let status: Option<BufferStatus> = call.term("status")?;
        let package: Option<Package> = call.term("cisType")?;
        let subs: Vec<Value> = (self.matching_orders(call)?.into_iter())
            .flat_map(|order| order.subs.iter().map(move |sub| (order, sub)))
            .filter(|(order, sub)| status.is_none_or(|s| s == order.buffer(sub, call.now)))
            .filter(|(_, sub)| package.is_none_or(|package| package == sub.package))
            .filter(|(_, sub)| call.query("gtin").is_none_or(|gtin| gtin == sub.gtin))
            .take(call.limit(100)?)
            .map(|(order, sub)| order.render_sub(sub, self.line_statuses.get(&sub.gtin), call.now))
            .collect();
        ok(json!({ "subOrderInfos": subs }))
    }

    pub(crate) fn close_order(&mut self, call: &Call) -> Answer {
        let id = call.required("orderId")?;
        let gtin = call.query("gtin");
        let order = self.order(id)?;
        if let Some(gtin) = gtin {
            order.sub(gtin)?;
        }
        if !matches!(order.status(call.now), OrderStatus::Ready | OrderStatus::Outsourced) {
            return Err(Refusal::numbered(307, "Only a READY or OUTSOURCED order can be closed"));
        }
        for sub in self.subs_mut(id).filter(|sub| gtin.is_none_or(|gtin| gtin == sub.gtin)) {
            sub.closed_by_hand = true;
        }
        ok(json!({ "orderId": id, "gtin": gtin }))
    }

    pub(crate) fn order(&self, id: &str) -> Result<&Order, Refusal> {
        let found = self.orders.iter().find(|order| order.id == id);
        found.ok_or_else(|| Refusal::numbered(306, format!("Order {id} not found")))
    }

    pub(crate) fn subs_mut(&mut self, id: &str) -> impl Iterator<Item = &mut SubOrder> {
        self.orders.iter_mut().filter(move |order| order.id == id).flat_map(|order| &mut order.subs)
    }
}
