use std::collections::BTreeMap;

use markirovka_core::{
    CodeCapabilities, CodeOrders, Error, ErrorKind, OrderLine, OrderRequest, Result,
};

use super::{LONGEST_PAUSE, OrderSummary, Stock, check_name, download::Download, placing::Orderer};
use crate::waiting::Awaited;

/// How many parts of one order are open at the service at a time.
const OPEN_PARTS: usize = 10;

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
        let request = for_service(service, request)?;
        let limits = service.code_capabilities();
        let (system, reference) = (limits.system, request.reference.as_str());
        let name = format!("order {system} {reference}");
        let lock = self.waiter.lock(&self.store, system, &name).await?;
        let ledger = lock.store().ledger();
        let mut parts = ledger.parts(system, reference).await?;
        if parts.is_empty() {
            service.check_order(&request)?;
        }
        if parts.is_empty() || parts.iter().any(|part| part.order.is_none()) {
            self.check_taxpayer(service).await?;
        }
        let known = ledger.open_order(system, &request, &split(&request, &limits)).await?;
        if for_service(service, &known).ok().as_ref() != Some(&request) {
            return Err(reference_in_use(&known));
        }
        parts = ledger.parts(system, reference).await?;

        let orderer = Orderer { service, ledger, limits, waiter: &self.waiter };
        let ordered = request.lines.iter().map(|line| u64::from(line.quantity)).sum();
        let mut summary =
            OrderSummary { reference: reference.to_owned(), ordered, ..OrderSummary::default() };
        let mut unplaced = parts.into_iter();
        let mut open = Vec::new();
        let mut failure = None;
        let mut pauses = self.waiter.pauses(LONGEST_PAUSE);
        loop {
            while failure.is_none()
                && open.len() < OPEN_PARTS
                && let Some(mut part) = unplaced.next()
            {
                match orderer.place(&mut part).await {
                    Ok(order) => {
                        summary.orders.push(order.clone());
                        open.push(Download::begin(&orderer, part, order, &mut summary).await?);
                    }
                    // The parts that are placed are paid for, so they are still downloaded.
                    Err(error) => {
                        ledger.forget_unplaced(system, reference).await?;
                        failure = Some(error);
                    }
                }
            }
            if open.is_empty() {
                break;
            }
            let mut pending = Vec::new();
            let were_open = open.len();
            for mut download in open {
                if !download.advance(&mut summary).await? {
                    pending.push(download);
                }
            }
            open = pending;
            if open.len() == were_open {
                let detail =
                    format!("order {reference}: {} of {ordered} are in the store", summary.stored);
                let awaited = Awaited { system, subject: "the codes", detail: &detail };
                self.waiter.wait(awaited, pauses.next()).await?;
            }
        }
        if let Some(error) = failure {
            return Err(error);
        }
        summary.twins = orderer.recent_twins().await?;
        Ok(summary)
    }

    /// The orders that [`order`](Self::order) would place for a new `request`, each within the
    /// service's limits. It makes no request and stores nothing.
    pub fn preview_order(
        service: &dyn CodeOrders,
        request: &OrderRequest,
    ) -> Result<Vec<OrderRequest>> {
        let request = for_service(service, request)?;
        service.check_order(&request)?;
        Ok(split(&request, &service.code_capabilities()))
    }
}

fn reference_in_use(known: &OrderRequest) -> Error {
    let lines: Vec<_> =
        known.lines.iter().map(|line| format!("{} x {}", line.quantity, line.gtin)).collect();
    let codes = if lines.is_empty() { "added from a file".to_owned() } else { lines.join(", ") };
    let release = known.release.map(|release| format!(", {release}")).unwrap_or_default();
    let message = format!(
        "the reference \"{}\" is already that of another order ({}, {}{release}: {codes}); use a new one",
        known.reference, known.group, known.purpose,
    );
    Error::new(ErrorKind::Conflict, message)
}

/// The [`normalized`] request, with its group in the service's own word.
fn for_service(service: &dyn CodeOrders, request: &OrderRequest) -> Result<OrderRequest> {
    let mut request = normalized(request)?;
    request.group = service.group_capabilities(&request.group, request.release).group;
    Ok(request)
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
            None => {
                lines.insert(line.gtin, line.clone());
            }
        }
    }
    let mut normal = request.clone();
    normal.group = request.group.trim().to_lowercase();
    normal.lines = lines.into_values().collect();
    Ok(normal)
}

fn split(request: &OrderRequest, limits: &CodeCapabilities) -> Vec<OrderRequest> {
    let mut left = request.lines.clone();
    let mut parts = Vec::new();
    while !left.is_empty() {
        let alone = limits.single_line_quantity.filter(|_| left.len() == 1);
        let most = alone.unwrap_or(limits.line_quantity).max(1);
        let mut part = request.clone();
        if !parts.is_empty() {
            part.reference = format!("{}{PART_MARK}{}", request.reference, parts.len() + 1);
        }
        let share = |line: &mut OrderLine| {
            let mut share = line.clone();
            share.quantity = line.quantity.min(most);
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
            limits.order_lines = 3;
            limits.line_quantity = 20;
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
