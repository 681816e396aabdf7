use markirovka_core::{
    CodeOrders, Error, ErrorKind, Gtin, LineStatus, OrderId, OrderState, OrderStatus, PackRequest,
    Result,
};
use markirovka_store::internal::LineRow;

use super::{LONGEST_PAUSE, Loss, OrderSummary, Stock};

/// One line of one order, on its way into the store.
struct Download {
    row: LineRow,
    /// How many codes the service has issued or still can.
    available: u32,
    refusal: Option<Error>,
}

impl Stock {
    pub(super) async fn download(
        &self,
        service: &dyn CodeOrders,
        part: i64,
        order: &OrderId,
        summary: &mut OrderSummary,
    ) -> Result<()> {
        let rows = self.store.ledger().lines(part).await?;
        let mut lines: Vec<_> = rows
            .into_iter()
            .map(|row| Download { available: row.received, row, refusal: None })
            .collect();
        summary.stored += lines.iter().map(|line| u64::from(line.row.stored)).sum::<u64>();

        if lines.iter().any(|line| line.row.received < line.row.ordered) {
            let status = self.ready(service, order, &lines).await?;
            for line in &mut lines {
                let told = line_of(&status, line.row.gtin);
                line.available =
                    told.map_or(line.available, |told| told.issued.saturating_add(told.remaining));
                summary.rejections.extend(shortfall(&status, told, line));
            }
            // An order closes when it is drained, and may then refuse to repeat a pack. So each
            // line's last code comes alone, after all the rest is stored.
            for held_back in [1, 0] {
                for line in &mut lines {
                    self.drain(service, order, line, held_back, summary).await?;
                }
            }
        }
        for line in lines {
            self.account_for(service, order, line, summary).await?;
        }
        Ok(())
    }

    /// Waits until no line of the order is pending.
    async fn ready(
        &self,
        service: &dyn CodeOrders,
        order: &OrderId,
        lines: &[Download],
    ) -> Result<OrderStatus> {
        let system = service.code_capabilities().system;
        let mut pauses = self.timing.pauses(LONGEST_PAUSE);
        loop {
            let status = service.order_status(order).await?;
            let is_pending = |line: &Download| {
                line_of(&status, line.row.gtin).is_none_or(|told| told.state == OrderState::Pending)
            };
            match status.state {
                OrderState::Rejected | OrderState::Closed => return Ok(status),
                OrderState::Ready if !lines.iter().any(is_pending) => return Ok(status),
                _ => self.observer.wait(system, "the codes", pauses.next()).await,
            }
        }
    }

    /// Stores packs until only `held_back` codes are left, or the service refuses one.
    async fn drain(
        &self,
        service: &dyn CodeOrders,
        order: &OrderId,
        line: &mut Download,
        held_back: u32,
        summary: &mut OrderSummary,
    ) -> Result<()> {
        let limits = service.code_capabilities();
        while line.refusal.is_none() && line.available.saturating_sub(line.row.received) > held_back
        {
            let quantity =
                (line.available - line.row.received - held_back).min(limits.pack_size.max(1));
            let request = PackRequest::new(
                order.clone(),
                line.row.gtin,
                quantity,
                line.row.last_pack.clone(),
            );
            let pack = match service.pack(&request).await {
                Ok(pack) => pack,
                Err(error)
                    if matches!(
                        error.kind(),
                        ErrorKind::Invalid | ErrorKind::NotFound | ErrorKind::Conflict
                    ) =>
                {
                    line.refusal = Some(error);
                    break;
                }
                Err(error) => return Err(error),
            };
            if Some(&pack.id) == request.after.as_ref()
                || (pack.codes.is_empty() && pack.unreadable.is_empty())
            {
                let message = format!(
                    "{} gave no new codes for order {order}, in pack {}",
                    limits.system, pack.id
                );
                return Err(Error::new(ErrorKind::Decode, message));
            }
            let before = line.row.stored;
            self.store.ledger().store_pack(&mut line.row, &pack).await?;
            summary.stored += u64::from(line.row.stored - before);
            summary.downloaded += u64::from(line.row.stored - before);
            self.observer.progress(
                limits.system,
                "downloading",
                summary.stored,
                Some(summary.ordered),
            );
        }
        Ok(())
    }

    /// Names every code of a line that was issued and is not in stock.
    async fn account_for(
        &self,
        service: &dyn CodeOrders,
        order: &OrderId,
        line: Download,
        summary: &mut OrderSummary,
    ) -> Result<()> {
        let Download { row, refusal, .. } = line;
        let loss = |pack, count, cause: String| Loss {
            order: order.clone(),
            gtin: row.gtin,
            pack,
            count,
            cause,
        };
        if row.stored < row.received {
            let cause = "malformed, or repeats of stored codes; they are set aside in the store";
            summary.losses.push(loss(None, row.received - row.stored, cause.to_owned()));
        }
        let Some(refusal) = refusal else { return Ok(()) };
        let status = service.order_status(order).await?;
        let states = [Some(status.state), line_of(&status, row.gtin).map(|told| told.state)];
        if !states.contains(&Some(OrderState::Closed)) {
            return Err(refusal);
        }
        let mut packs = service.packs(order, &row.gtin).await?;
        let stored = packs.iter().position(|pack| Some(&pack.id) == row.last_pack.as_ref());
        let missed = packs.split_off(stored.map_or(0, |last| last + 1));
        if missed.is_empty() {
            summary.rejections.push(format!(
                "{}: the order has closed: {}",
                row.gtin,
                refusal.message()
            ));
        }
        let lost = missed.iter().fold(0_u32, |sum, pack| sum.saturating_add(pack.quantity));
        let cause = format!("the order has closed and does not repeat it: {}", refusal.message());
        summary.losses.extend(
            missed.into_iter().map(|pack| loss(Some(pack.id), pack.quantity, cause.clone())),
        );
        self.store.ledger().set_lost(row.id, lost).await
    }
}

fn line_of(status: &OrderStatus, gtin: Gtin) -> Option<&LineStatus> {
    status.lines.iter().find(|line| line.gtin == gtin)
}

/// Why a line will get fewer codes than were ordered, if it will.
fn shortfall(status: &OrderStatus, told: Option<&LineStatus>, line: &Download) -> Option<String> {
    let missing = line.row.ordered.checked_sub(line.available).filter(|missing| *missing > 0)?;
    let reason = told.and_then(|told| told.reason.as_deref()).or(status.reason.as_deref());
    let reason = reason.unwrap_or("the order was rejected, closed or has expired");
    Some(format!("{}: {missing} codes were not issued: {reason}", line.row.gtin))
}
