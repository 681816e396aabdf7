//! From a placed order to its codes in the store.

use markirovka_core::{
    Error, ErrorKind, Gtin, LineStatus, OrderId, OrderState, OrderStatus, PackRequest, Result,
};
use markirovka_store::internal::{LineRow, PartRow};

use super::{Loss, OrderSummary, placing::Orderer};

/// One order at the service, on its way into the store.
pub(super) struct Download<'a> {
    orderer: &'a Orderer<'a>,
    part: PartRow,
    order: OrderId,
    lines: Vec<Line>,
}

struct Line {
    row: LineRow,
    stage: LineStage,
}

enum LineStage {
    /// The service has not yet said how many codes it has for the line.
    Pending,
    /// It has issued, or still can, so many.
    Available(u32),
    /// It refused a pack.
    Refused(Error),
}

impl Line {
    /// How many codes are still to be fetched, as far as is known.
    fn unfetched(&self) -> u32 {
        match self.stage {
            LineStage::Available(count) => count.saturating_sub(self.row.received),
            LineStage::Pending | LineStage::Refused(_) => 0,
        }
    }

    fn is_pending(&self) -> bool {
        matches!(self.stage, LineStage::Pending)
    }
}

impl<'a> Download<'a> {
    pub(super) async fn begin(
        orderer: &'a Orderer<'a>,
        part: PartRow,
        order: OrderId,
        summary: &mut OrderSummary,
    ) -> Result<Self> {
        let mut lines = Vec::new();
        for row in orderer.ledger.lines(part.id).await? {
            summary.stored += u64::from(row.stored);
            let is_whole = row.received >= row.ordered;
            let stage =
                if is_whole { LineStage::Available(row.received) } else { LineStage::Pending };
            lines.push(Line { row, stage });
        }
        Ok(Self { orderer, part, order, lines })
    }

    /// Stores all that is ready, and says whether the order is finished. A line that is not ready
    /// does not hold back the others.
    pub(super) async fn advance(&mut self, summary: &mut OrderSummary) -> Result<bool> {
        if self.lines.iter().any(Line::is_pending) {
            self.read_status(summary).await?;
        }
        // An order closes when it is drained, and may then refuse to repeat a pack. So each line's
        // last code comes alone, after all the rest is stored.
        for held_back in [1, 0] {
            for line in &mut self.lines {
                if !drain(self.orderer, &self.order, line, held_back, summary).await? {
                    return Ok(false);
                }
            }
        }
        if self.lines.iter().any(Line::is_pending) {
            return Ok(false);
        }
        for line in &self.lines {
            self.account_for(line, summary).await?;
        }
        self.close().await?;
        Ok(true)
    }

    async fn read_status(&mut self, summary: &mut OrderSummary) -> Result<()> {
        let status = self.orderer.service.order_status(&self.order).await?;
        let is_over = matches!(status.state, OrderState::Rejected | OrderState::Closed);
        for line in self.lines.iter_mut().filter(|line| line.is_pending()) {
            let told = line_of(&status, line.row.gtin);
            if !is_over && told.is_none_or(|told| told.state == OrderState::Pending) {
                continue;
            }
            let available = self.orderer.note_status(&self.part, &mut line.row, &status).await?;
            line.stage = LineStage::Available(available);
            if line.row.unissued > 0 {
                let reason = told.and_then(|told| told.reason.as_deref());
                let reason = reason.or(status.reason.as_deref());
                summary.rejections.push(format!(
                    "{}: {} not issued: {}",
                    line.row.gtin,
                    markirovka_core::text::count(line.row.unissued, "code was", "codes were"),
                    reason.unwrap_or("the order was rejected, closed or has expired")
                ));
            }
        }
        Ok(())
    }

    /// Names every code of a line that was issued and is not in stock.
    async fn account_for(&self, line: &Line, summary: &mut OrderSummary) -> Result<()> {
        let Orderer { service, ledger, .. } = self.orderer;
        let row = &line.row;
        let loss = |pack, count, cause: &str| Loss {
            order: self.order.clone(),
            gtin: row.gtin,
            pack,
            count,
            cause: cause.to_owned(),
        };
        if row.stored < row.received {
            let cause = "malformed, or repeats of stored codes; they are set aside in the store";
            summary.losses.push(loss(None, row.received - row.stored, cause));
        }
        let LineStage::Refused(refusal) = &line.stage else { return Ok(()) };
        let status = service.order_status(&self.order).await?;
        let states = [Some(status.state), line_of(&status, row.gtin).map(|told| told.state)];
        if !states.contains(&Some(OrderState::Closed)) {
            return Err(refusal.clone());
        }
        let mut packs = service.packs(&self.order, &row.gtin).await?;
        let stored = packs.iter().position(|pack| Some(&pack.id) == row.last_pack.as_ref());
        let missed = packs.split_off(stored.map_or(0, |last| last + 1));
        if missed.is_empty() {
            let rejection = format!("{}: the order has closed: {}", row.gtin, refusal.message());
            summary.rejections.push(rejection);
        }
        let cause = format!("the order has closed and does not repeat it: {}", refusal.message());
        let mut lost = 0_u32;
        for pack in missed {
            lost = lost.saturating_add(pack.quantity);
            summary.losses.push(loss(Some(pack.id), pack.quantity, &cause));
        }
        let unissued = row.ordered.saturating_sub(row.received).saturating_sub(lost);
        ledger.set_prospects(&LineRow { unissued, ..row.clone() }).await?;
        ledger.set_lost(row.id, lost).await
    }

    /// Closing voids what is not downloaded, so it needs every code that was issued in the store.
    async fn close(&self) -> Result<()> {
        let Orderer { service, ledger, limits, .. } = self.orderer;
        let is_stored = |line: &Line| matches!(line.stage, LineStage::Available(_));
        let has_codes = self.lines.iter().any(|line| line.row.received > 0);
        if !limits.needs_closing || self.part.is_closed || !has_codes {
            return Ok(());
        }
        if !self.lines.iter().all(is_stored) {
            return Ok(());
        }
        match service.close(&self.order).await {
            Ok(()) => ledger.set_closed(self.part.id).await,
            Err(error) => {
                tracing::warn!(%error, "the order is stored but not closed; run it again to close it");
                Ok(())
            }
        }
    }
}

impl Orderer<'_> {
    /// Stores what `status` says of a line that is no longer pending. Gives how many codes the
    /// service has issued for it, or still can.
    pub(super) async fn note_status(
        &self,
        part: &PartRow,
        row: &mut LineRow,
        status: &OrderStatus,
    ) -> Result<u32> {
        let told = line_of(status, row.gtin);
        let available =
            told.map_or(row.received, |told| told.issued.saturating_add(told.remaining));
        row.unissued = row.ordered.saturating_sub(available.max(row.received));
        let request = &part.request;
        // Further values, such as the way of payment, can lift the group's usual limit.
        let lifetime =
            self.service.group_capabilities(&request.group, request.release).code_lifetime;
        let by_rule = lifetime.filter(|_| request.with.is_empty()).and_then(|lifetime| {
            let ordered_at = status.created_at.or(part.ordered_at)?;
            ordered_at.checked_add_signed(chrono::TimeDelta::from_std(lifetime).ok()?)
        });
        row.expires_at = told.and_then(|told| told.expires_at).or(row.expires_at).or(by_rule);
        self.ledger.set_prospects(row).await?;
        Ok(available)
    }
}

/// Stores packs until only `held_back` codes are left, or the service refuses one. Gives false if
/// a pack may have been issued that does not show yet.
async fn drain(
    orderer: &Orderer<'_>,
    order: &OrderId,
    line: &mut Line,
    held_back: u32,
    summary: &mut OrderSummary,
) -> Result<bool> {
    let Orderer { service, ledger, limits, waiter } = orderer;
    while line.unfetched() > held_back {
        let quantity = (line.unfetched() - held_back).min(limits.pack_size.max(1));
        let request =
            PackRequest::new(order.clone(), line.row.gtin, quantity, line.row.last_pack.clone());
        let pack = match service.pack(&request).await {
            Ok(pack) => pack,
            Err(error) => match error.kind() {
                ErrorKind::OutcomeUnknown => return Ok(false),
                ErrorKind::Invalid | ErrorKind::NotFound | ErrorKind::Conflict => {
                    line.stage = LineStage::Refused(error);
                    break;
                }
                _ => return Err(error),
            },
        };
        let is_empty = pack.codes.is_empty() && pack.unreadable.is_empty();
        if is_empty || Some(&pack.id) == request.after.as_ref() {
            let message = format!(
                "{} gave no new codes for order {order}, in pack {}",
                limits.system, pack.id
            );
            return Err(Error::new(ErrorKind::Decode, message));
        }
        let before = line.row.stored;
        ledger.store_pack(&mut line.row, &pack).await?;
        summary.stored += u64::from(line.row.stored - before);
        summary.downloaded += u64::from(line.row.stored - before);
        waiter.observer.progress(
            limits.system,
            "downloading",
            summary.stored,
            Some(summary.ordered),
        );
    }
    Ok(true)
}

pub(super) fn line_of(status: &OrderStatus, gtin: Gtin) -> Option<&LineStatus> {
    status.lines.iter().find(|line| line.gtin == gtin)
}
