use std::collections::BTreeMap;

use chrono::Utc;
use markirovka_core::{
    CodeCapabilities, CodeOrders, Error, ErrorKind, OrderId, OrderLine, OrderRequest, Result,
};
use markirovka_store::internal::PartRow;

use super::{OrderSummary, SENDS, Stock, check_name, left_by};

/// Joins a reference and the number of a further part.
const PART_MARK: char = '~';

/// Far above any real order, so that a slip of a few zeros is refused and not paid for.
const MOST_CODES: u64 = 100_000_000;

impl Stock {
    /// Places an order, waits for it, and downloads every code into the store.
    ///
    /// What exceeds the service's limits becomes further orders, with `~2`, `~3` after the
    /// reference. The same request again continues the same order; the same reference with other
    /// parameters is a `Conflict`.
    pub async fn order(
        &self,
        service: &dyn CodeOrders,
        request: &OrderRequest,
    ) -> Result<OrderSummary> {
        let request = normalized(request)?;
        let limits = service.code_capabilities();
        let (ledger, reference) = (self.store.ledger(), request.reference.as_str());
        let _alone = self.store.lock(&format!("order {} {reference}", limits.system)).await?;
        let known = ledger.open_order(limits.system, &request, &split(&request, &limits)).await?;
        if known != request {
            let lines: Vec<_> = known
                .lines
                .iter()
                .map(|line| format!("{} x {}", line.quantity, line.gtin))
                .collect();
            let message = format!(
                "the reference \"{reference}\" is already that of another order ({}, {}: {}); use a new one",
                known.group,
                known.purpose,
                lines.join(", ")
            );
            return Err(Error::new(ErrorKind::Conflict, message));
        }

        let ordered = request.lines.iter().map(|line| u64::from(line.quantity)).sum();
        let mut summary =
            OrderSummary { reference: reference.to_owned(), ordered, ..OrderSummary::default() };
        for mut part in ledger.parts(limits.system, reference).await? {
            let placed = self.place(service, &mut part).await;
            if placed.is_err() {
                ledger.forget_unplaced(limits.system, reference).await?;
            }
            let order = placed?;
            self.download(service, part.id, &order, &mut summary).await?;
            summary.orders.push(order);
        }
        Ok(summary)
    }

    async fn place(&self, service: &dyn CodeOrders, part: &mut PartRow) -> Result<OrderId> {
        if let Some(order) = &part.order {
            return Ok(order.clone());
        }
        let (ledger, limits) = (self.store.ledger(), service.code_capabilities());
        let reference = part.request.reference.clone();
        let find = || async { Ok(service.find_orders(&reference).await?.into_iter().next()) };
        if part.sent_at.is_none()
            && let Some(other) = find().await?
        {
            // Downloading it again would hand out codes that another store may have printed.
            let message = format!(
                "the service already has an order \"{reference}\" ({other}) that this store did not place; \
                 use the store that placed it, or a new reference"
            );
            return Err(Error::new(ErrorKind::Conflict, message));
        }
        let (mut sends, mut since) = (0, part.sent_at.map(left_by));
        let mut last_error = Error::new(ErrorKind::OutcomeUnknown, "the order's reply was lost");
        let order = loop {
            if let Some(sent_at) = since
                && let Some(order) = self.search(&limits, sent_at, find).await?
            {
                break order;
            }
            if sends == SENDS {
                return Err(last_error);
            }
            sends += 1;
            self.note_sent(part, Some(Utc::now())).await?;
            match service.order(&part.request).await {
                Ok(order) => break order,
                Err(error) if error.kind() == ErrorKind::OutcomeUnknown => {
                    (last_error, since) = (error, Some(Utc::now()));
                }
                Err(error) => {
                    self.note_sent(part, since).await?;
                    return Err(error);
                }
            }
        };
        ledger.set_placed(part.id, &order).await.map(|()| order)
    }

    async fn note_sent(
        &self,
        part: &mut PartRow,
        sent_at: Option<chrono::DateTime<Utc>>,
    ) -> Result<()> {
        if !self.store.ledger().set_sent(part, sent_at).await? {
            return Err(Error::new(ErrorKind::Conflict, "another process is placing this order"));
        }
        part.sent_at = sent_at;
        Ok(())
    }
}

/// The request with one line a GTIN, in a fixed order, so that equal orders compare equal.
fn normalized(request: &OrderRequest) -> Result<OrderRequest> {
    check_name("an order's reference", &request.reference)?;
    if request.reference.contains(PART_MARK) {
        return Err(Error::invalid(format!(
            "a reference cannot hold {PART_MARK}, which numbers an order's parts"
        )));
    }
    let total: u64 = request.lines.iter().map(|line| u64::from(line.quantity)).sum();
    if !(1..=MOST_CODES).contains(&total) {
        return Err(Error::invalid(format!(
            "an order must be for 1 to {MOST_CODES} codes, not {total}"
        )));
    }
    let mut lines = BTreeMap::<_, OrderLine>::new();
    for line in request.lines.iter().filter(|line| line.quantity > 0) {
        match lines.get_mut(&line.gtin) {
            Some(known) if known.level == line.level => known.quantity += line.quantity,
            Some(_) => {
                return Err(Error::invalid(format!(
                    "{} is ordered for two packaging levels",
                    line.gtin
                )));
            }
            None => drop(lines.insert(line.gtin, line.clone())),
        }
    }
    let mut normal = request.clone();
    (normal.group, normal.lines) =
        (request.group.trim().to_lowercase(), lines.into_values().collect());
    Ok(normal)
}

fn split(request: &OrderRequest, limits: &CodeCapabilities) -> Vec<OrderRequest> {
    let (mut left, mut parts) = (request.lines.clone(), Vec::new());
    while !left.is_empty() {
        let mut part = request.clone();
        if !parts.is_empty() {
            part.reference = format!("{}{PART_MARK}{}", request.reference, parts.len() + 1);
        }
        let share = |line: &mut OrderLine| {
            let mut share = line.clone();
            share.quantity = line.quantity.min(limits.line_quantity.max(1));
            line.quantity -= share.quantity;
            share
        };
        part.lines = left.iter_mut().take(limits.order_lines.max(1)).map(share).collect();
        left.retain(|line| line.quantity > 0);
        parts.push(part);
    }
    parts
}

#[cfg(test)]
mod tests {
    use markirovka_core::Gtin;
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn parts_keep_the_limits_and_add_up(wanted in prop::collection::vec((1..8_u8, 1..50_u32), 1..12)) {
            let gtin = |n| Gtin::with_check_digit(&format!("460999900000{n}")).unwrap();
            let lines = wanted.iter().map(|(n, quantity)| OrderLine::new(gtin(n), *quantity));
            let request = normalized(&OrderRequest::new("r", "water", lines)).unwrap();
            let mut limits = CodeCapabilities::new("test");
            (limits.order_lines, limits.line_quantity) = (3, 20);
            let parts = split(&request, &limits);
            for part in &parts {
                prop_assert!(part.lines.len() <= 3 && part.lines.iter().all(|line| line.quantity <= 20));
                prop_assert!(part.lines.is_sorted_by(|a, b| a.gtin < b.gtin));
                prop_assert_eq!(parts.iter().filter(|other| other.reference == part.reference).count(), 1);
            }
            let joined = OrderRequest::new("r", "water", parts.into_iter().flat_map(|part| part.lines));
            prop_assert_eq!(normalized(&joined).unwrap(), request);
        }
    }
}
