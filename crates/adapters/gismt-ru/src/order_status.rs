//! Finding an order, telling where it stands, and closing it.

use markirovka_core::{ErrorKind, LineStatus, OrderId, OrderState, OrderStatus, Result};

use crate::{
    Gismt,
    api::{self, Buffer, BufferStatus, OrderFilter, OrderInfo},
    client::lock,
    config::limits,
    error::{ORDER_CLOSED, is_refusal, is_refused_or_absent},
};

impl Gismt {
    pub(crate) async fn orders_named(&self, reference: &str) -> Result<Vec<OrderId>> {
        let filter = OrderFilter::builder().production_order_ids(vec![reference.to_owned()]);
        let mut orders = self.every_order(&filter.build()).await?;
        orders.retain(|order| {
            let of_lines = order.buffers.iter().map(|buffer| &buffer.production_order_id);
            of_lines.chain([&order.production_order_id]).flatten().any(|name| name == reference)
        });
        orders.sort_by(|one, other| {
            (one.created_timestamp, &one.order_id).cmp(&(other.created_timestamp, &other.order_id))
        });
        orders.dedup_by(|one, other| one.order_id == other.order_id);
        Ok(orders.into_iter().map(|order| OrderId::new(order.order_id)).collect())
    }

    /// The lines tell most. Only the search, which lags, tells that an order was declined.
    pub(crate) async fn status_of_order(&self, order: &OrderId) -> Result<OrderStatus> {
        let (mut buffers, refusal) = match self.buffers(order.as_str(), None).await {
            Err(error) if is_refusal(&error) => (Vec::new(), Some(error)),
            buffers => (buffers?, None),
        };
        let has_codes =
            |buffer| matches!(line_state(buffer), OrderState::Ready | OrderState::Closed);
        let mut found = None;
        if buffers.is_empty() || !buffers.iter().all(has_codes) {
            found = match self.searched_order(order).await {
                Err(error) if is_refused_or_absent(&error) && !buffers.is_empty() => None,
                found => found?,
            };
        }
        // An order that is not found may be too new. Any other refusal will not pass by waiting.
        if let Some(refusal) =
            refusal.filter(|it| it.kind() == ErrorKind::Invalid && found.is_none())
        {
            return Err(refusal);
        }
        if let Some(found) = found.as_mut().filter(|_| buffers.is_empty()) {
            buffers = std::mem::take(&mut found.buffers);
        }
        let ending = match found.as_ref().and_then(|found| found.order_status.as_ref()) {
            Some(api::OrderStatus::Declined) => Some(OrderState::Rejected),
            Some(api::OrderStatus::Closed) => Some(OrderState::Closed),
            _ => None,
        };
        let lines: Vec<_> = buffers.iter().filter_map(|it| self.line_status(it, ending)).collect();
        let mut status = OrderStatus::new(ending.unwrap_or_else(|| order_state(&lines)), lines);
        if let Some(found) = found {
            status.reason = found.decline_reason.map(|reason| self.pipeline.scrub(&reason));
            status.created_at = found.created_timestamp;
        }
        if status.state == OrderState::Rejected && status.reason.is_none() {
            status.reason = status.lines.iter().find_map(|line| line.reason.clone());
        }
        Ok(status)
    }

    /// An order that is already closed counts as closed now.
    pub(crate) async fn close_whole_order(&self, order: &OrderId) -> Result<()> {
        match self.close_order(order.as_str(), None).await {
            Ok(()) => {}
            Err(error) if error.code() == Some(ORDER_CLOSED) => {}
            Err(error) if is_refusal(&error) || error.kind() == ErrorKind::OutcomeUnknown => {
                if !self.is_closed(order).await.unwrap_or(false) {
                    return Err(error);
                }
            }
            Err(error) => return Err(error),
        }
        lock(&self.memory.lines).retain(|(known, _), _| known != order);
        Ok(())
    }

    async fn is_closed(&self, order: &OrderId) -> Result<bool> {
        let found = self.searched_order(order).await?;
        if found.is_some_and(|found| found.order_status == Some(api::OrderStatus::Closed)) {
            return Ok(true);
        }
        let buffers = self.buffers(order.as_str(), None).await?;
        let is_closed = |buffer: &Buffer| buffer.buffer_status == Some(BufferStatus::Closed);
        Ok(!buffers.is_empty() && buffers.iter().all(is_closed))
    }

    async fn searched_order(&self, order: &OrderId) -> Result<Option<OrderInfo>> {
        let filter = OrderFilter::builder().order_ids(vec![order.to_string()]).build();
        let mut found = self.every_order(&filter).await?.into_iter();
        Ok(found.find(|found| found.order_id.eq_ignore_ascii_case(order.as_str())))
    }

    async fn every_order(&self, filter: &OrderFilter) -> Result<Vec<OrderInfo>> {
        let mut orders = Vec::new();
        for number in 1..=limits::STATION_PAGES {
            let page = self.search_orders(filter, number).await?;
            let is_last = page.is_last(orders.len() + page.results.len(), limits::STATION_PAGE);
            orders.extend(page.results);
            if is_last {
                break;
            }
        }
        Ok(orders)
    }

    /// `ending` is how the whole order has ended, if it has.
    fn line_status(&self, buffer: &Buffer, ending: Option<OrderState>) -> Option<LineStatus> {
        let state = match (line_state(buffer), ending) {
            (OrderState::Pending | OrderState::Ready, Some(ending)) => ending,
            (state, _) => state,
        };
        let remaining = if state == OrderState::Ready { buffer.available_codes } else { None };
        let issued = buffer.total_passed.unwrap_or_default();
        let mut line = LineStatus::new(buffer.gtin?, state, issued, remaining.unwrap_or_default());
        line.reason = buffer.rejection_reason.as_ref().map(|reason| self.pipeline.scrub(reason));
        line.expires_at = buffer.expired_date;
        Some(line)
    }
}

/// A line whose counts are not known yet is pending, whatever its status says.
pub(crate) fn line_state(buffer: &Buffer) -> OrderState {
    match (&buffer.buffer_status, buffer.total_passed, buffer.available_codes) {
        (Some(BufferStatus::Rejected), ..) => OrderState::Rejected,
        (Some(BufferStatus::Exhausted | BufferStatus::Closed), ..) => OrderState::Closed,
        (Some(BufferStatus::Active) | None, Some(_), Some(1..)) => OrderState::Ready,
        (Some(BufferStatus::Active) | None, Some(1..), Some(0)) => OrderState::Closed,
        _ => OrderState::Pending,
    }
}

fn order_state(lines: &[LineStatus]) -> OrderState {
    let by_rank =
        [OrderState::Ready, OrderState::Pending, OrderState::Closed, OrderState::Rejected];
    let state = by_rank.into_iter().find(|state| lines.iter().any(|line| line.state == *state));
    state.unwrap_or(OrderState::Pending)
}
