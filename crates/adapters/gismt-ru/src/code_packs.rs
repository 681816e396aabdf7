//! Packs with a cursor, built on a station that has none.
//!
//! Every draw uses codes up. So the pack after X is the block that follows X, if there is one, and
//! a new block is drawn only when the known blocks account for every code that has left the line.

use std::{collections::HashMap, sync::Arc};

use chrono::{DateTime, Utc};
use markirovka_core::{
    Error, ErrorKind, Gtin, OrderId, OrderState, Pack, PackId, PackInfo, PackRequest, Result,
};
use tokio::{
    sync::Mutex,
    time::{Instant, sleep},
};

use crate::{
    Gismt,
    api::{Buffer, ReceiptFilter, ReceiptState, Workflow},
    client::lock,
    config::{guesses, limits},
    error::{is_refusal, is_refused_or_absent},
    order_status::line_state,
};

/// The lines that this client has worked on. One task at a time works on a line.
pub(crate) type Lines = HashMap<(OrderId, Gtin), Arc<Mutex<Line>>>;

#[derive(Default)]
pub(crate) struct Line {
    /// Oldest first. A block that shows late goes to the end, so that no cursor has passed it.
    blocks: Vec<PackInfo>,
    /// When the newest of them was drawn or first seen.
    grew_at: Option<Instant>,
    /// When a draw's reply was lost, unless a new block has shown since.
    lost_at: Option<Instant>,
}

/// A block as a list or a receipt names it.
struct Listed {
    block: PackInfo,
    drawn_at: Option<DateTime<Utc>>,
}

impl Line {
    fn knows(&self, id: &PackId) -> bool {
        self.blocks.iter().any(|block| block.id == *id)
    }

    fn add(&mut self, block: PackInfo) {
        if !self.knows(&block.id) {
            self.blocks.push(block);
            self.grew_at = Some(Instant::now());
            self.lost_at = None;
        }
    }

    fn next_after(&self, cursor: Option<&PackId>) -> Option<&PackInfo> {
        match cursor {
            None => self.blocks.first(),
            Some(id) => self.blocks.iter().skip_while(|block| block.id != *id).nth(1),
        }
    }

    fn code_count(&self) -> u64 {
        self.blocks.iter().map(|block| u64::from(block.quantity)).sum()
    }
}

impl Gismt {
    pub(crate) async fn next_pack(&self, request: &PackRequest) -> Result<Pack> {
        let PackRequest { order, gtin, after, .. } = request;
        let line = self.line(order, *gtin);
        let mut line = line.lock().await;
        // The blocks come before the count, so that a block drawn in between shows as a gap.
        let refusal = self.learn_blocks(&mut line, order, *gtin).await?;
        if let Some(block) = line.next_after(after.as_ref()) {
            return self.repeat(&block.id).await;
        }
        let buffers = self.buffers(order.as_str(), Some(*gtin)).await?;
        let buffer = buffers.into_iter().find(|buffer| buffer.gtin == Some(*gtin));
        let buffer = buffer.ok_or_else(|| {
            Error::new(ErrorKind::NotFound, format!("the order {order} has no line of {gtin}"))
        })?;
        // A line from which nothing was drawn may have no list at all.
        if let Some(refusal) = refusal
            && (buffer.total_passed != Some(0) || line_state(&buffer) != OrderState::Ready)
        {
            return Err(refusal);
        }
        self.check_nothing_is_unseen(&line, request, &buffer)?;

        let quantity = request.quantity.min(codes_left(&line, &buffer)).min(limits::PACK_CODES);
        if quantity == 0 && request.quantity > 0 {
            let message = format!("the order {order} has no codes of {gtin} to download now");
            return Err(Error::new(ErrorKind::Conflict, message));
        }
        match self.draw(&mut line, request, quantity).await {
            Err(error) if error.kind() == ErrorKind::OutcomeUnknown => {
                if self.learn_blocks(&mut line, order, *gtin).await.is_ok()
                    && let Some(block) = line.next_after(after.as_ref())
                {
                    return self.repeat(&block.id).await;
                }
                Err(error)
            }
            outcome => outcome,
        }
    }

    pub(crate) async fn issued_packs(&self, order: &OrderId, gtin: Gtin) -> Result<Vec<PackInfo>> {
        let line = self.line(order, gtin);
        let mut line = line.lock().await;
        match self.learn_blocks(&mut line, order, gtin).await? {
            Some(refusal) if refusal.kind() == ErrorKind::NotFound => Err(refusal),
            _ => Ok(line.blocks.clone()),
        }
    }

    fn line(&self, order: &OrderId, gtin: Gtin) -> Arc<Mutex<Line>> {
        lock(&self.memory.lines).entry((order.clone(), gtin)).or_default().clone()
    }

    async fn repeat(&self, id: &PackId) -> Result<Pack> {
        Ok(Pack::new(id.clone(), self.repeat_block(id.as_str()).await?.codes))
    }

    async fn draw(&self, line: &mut Line, request: &PackRequest, quantity: u32) -> Result<Pack> {
        if let Some(grew_at) = line.grew_at {
            sleep(self.settings.pacing.pack_interval.saturating_sub(grew_at.elapsed())).await;
        }
        // Set beforehand, in case this task is dropped while the request is under way.
        line.lost_at = Some(Instant::now());
        match self.draw_codes(request.order.as_str(), request.gtin, quantity).await {
            Ok(block) => {
                let id = PackId::new(block.block_id);
                line.add(PackInfo::new(id.clone(), block.codes.len() as u32));
                Ok(Pack::new(id, block.codes))
            }
            Err(error) => {
                line.lost_at = (error.kind() == ErrorKind::OutcomeUnknown).then(Instant::now);
                Err(error)
            }
        }
    }

    /// Fails while a block may exist that is not known, since a new one would hide it.
    fn check_nothing_is_unseen(
        &self,
        line: &Line,
        request: &PackRequest,
        buffer: &Buffer,
    ) -> Result<()> {
        let PackRequest { order, gtin, after, .. } = request;
        let subject = format!("the packs of {gtin} in the order {order}");
        let not_yet =
            || Error::new(ErrorKind::OutcomeUnknown, format!("{subject} do not all show yet"));
        let (issued, listed) =
            (u64::from(buffer.total_passed.unwrap_or_default()), line.code_count());
        if issued > listed {
            if self.may_yet_show(&subject, self.settings.settle_time) {
                return Err(not_yet());
            }
            let message = format!(
                "{subject} hold {listed} of the {issued} codes that were issued. Try again later; \
                 if codes were downloaded in the cabinet, download the rest there too"
            );
            return Err(Error::new(ErrorKind::Conflict, message));
        }
        if let Some(cursor) = after.as_ref().filter(|cursor| !line.knows(cursor)) {
            if self.may_yet_show(&subject, guesses::PACK_SETTLE_TIME) {
                return Err(not_yet());
            }
            return Err(Error::new(
                ErrorKind::NotFound,
                format!("{cursor} is not among {subject}"),
            ));
        }
        self.has_shown(&subject);
        let patience = guesses::PACK_SETTLE_TIME.min(self.settings.settle_time);
        if line.lost_at.is_some_and(|lost_at| lost_at.elapsed() < patience) {
            return Err(not_yet());
        }
        Ok(())
    }

    /// Adds the blocks that are new to `line`. If the station refuses to list them, as it does for
    /// a closed line, they come from the receipts, and this gives the refusal.
    async fn learn_blocks(
        &self,
        line: &mut Line,
        order: &OrderId,
        gtin: Gtin,
    ) -> Result<Option<Error>> {
        let mut new = Vec::new();
        let mut refusal = None;
        match self.blocks(order.as_str(), gtin).await {
            Ok(blocks) => new.extend(blocks.into_iter().map(|it| Listed {
                block: PackInfo::new(PackId::new(it.block_id), it.quantity),
                drawn_at: it.block_date_time,
            })),
            Err(error) if is_refusal(&error) => {
                new = self.blocks_in_receipts(order, gtin).await?;
                refusal = Some(error);
            }
            Err(error) => return Err(error),
        }
        new.retain(|listed| !line.knows(&listed.block.id));
        new.sort_by_key(|listed| listed.drawn_at);
        // The list counts seconds, and the receipts milliseconds.
        if refusal.is_none() && !new.is_sorted_by(|one, next| one.drawn_at < next.drawn_at) {
            let receipts = self.blocks_in_receipts(order, gtin).await?;
            new.sort_by_cached_key(|listed| {
                let receipt = receipts.iter().find(|it| it.block.id == listed.block.id);
                let exact = receipt.and_then(|it| it.drawn_at);
                (listed.drawn_at, exact.is_none(), exact)
            });
        }
        for listed in new {
            line.add(listed.block);
        }
        Ok(refusal)
    }

    async fn blocks_in_receipts(&self, order: &OrderId, gtin: Gtin) -> Result<Vec<Listed>> {
        let filter = ReceiptFilter::builder()
            .order_ids(vec![order.to_string()])
            .workflow_types(vec![Workflow::GetCodes]);
        let receipts = match self.all_receipts(&filter.build()).await {
            Err(error) if is_refused_or_absent(&error) => Vec::new(),
            receipts => receipts?,
        };
        let mut blocks = Vec::new();
        for receipt in receipts {
            let details = receipt.operations.iter().filter_map(|step| step.details.as_ref());
            let mut products = details.flat_map(|details| &details.products);
            let quantity = products.find(|it| it.gtin == Some(gtin)).and_then(|it| it.quantity);
            if let Some(quantity) = quantity
                && receipt.workflow == Some(Workflow::GetCodes)
                && receipt.state != Some(ReceiptState::Failed)
            {
                let block = PackInfo::new(PackId::new(receipt.result_doc_id), quantity);
                blocks.push(Listed { block, drawn_at: receipt.source_doc_date });
            }
        }
        Ok(blocks)
    }
}

/// The station's count may lag behind this client's own draws.
fn codes_left(line: &Line, buffer: &Buffer) -> u32 {
    if line_state(buffer) != OrderState::Ready {
        return 0;
    }
    let uncounted =
        line.code_count().saturating_sub(buffer.total_passed.unwrap_or_default().into());
    u64::from(buffer.available_codes.unwrap_or_default()).saturating_sub(uncounted) as u32
}
