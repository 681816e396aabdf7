//! Placing one order once, whatever becomes of the reply.

use chrono::{DateTime, TimeDelta, Utc};
use markirovka_core::{CodeCapabilities, CodeOrders, Error, ErrorKind, OrderId, Result};
use markirovka_store::internal::{Ledger, PartRow};

use super::{LONGEST_PAUSE, SENDS, Twin, latest_send_time};
use crate::waiting::{Awaited, Waiter};

/// For so long after an order was sent again, every order looks for its twin.
const TWIN_WATCH: TimeDelta = TimeDelta::days(7);

/// One service and the store, under the lock of the order that is worked on.
pub(super) struct Orderer<'a> {
    pub(super) service: &'a dyn CodeOrders,
    pub(super) ledger: Ledger<'a>,
    pub(super) limits: CodeCapabilities,
    pub(super) waiter: &'a Waiter,
}

impl Orderer<'_> {
    pub(super) async fn place(&self, part: &mut PartRow) -> Result<OrderId> {
        if let Some(order) = &part.order {
            return Ok(order.clone());
        }
        let reference = part.request.reference.clone();
        if part.sent_at.is_none()
            && let Some(other) = self.service.find_orders(&reference).await?.first()
        {
            // Downloading it again would hand out codes that another store may have printed.
            let message = format!(
                "the service already has an order \"{reference}\" ({other}) that this store did not place; \
                 use the store that placed it, or a new reference"
            );
            return Err(Error::new(ErrorKind::Conflict, message));
        }
        let mut sends = 0;
        let mut lost_at = part.sent_at.map(latest_send_time);
        let mut last_error = Error::new(ErrorKind::OutcomeUnknown, "the order's reply was lost");
        let order = loop {
            if let Some(lost_at) = lost_at
                && let Some(order) = self.search(&reference, lost_at).await?
            {
                break order;
            }
            if sends == SENDS {
                return Err(last_error);
            }
            sends += 1;
            part.was_resent |= lost_at.is_some();
            part.sent_at = Some(Utc::now());
            self.ledger.set_sent(part).await?;
            match self.service.order(&part.request).await {
                Ok(order) => break order,
                Err(error) if error.kind() == ErrorKind::OutcomeUnknown => {
                    last_error = error;
                    lost_at = Some(Utc::now());
                }
                Err(error) => {
                    part.sent_at = lost_at;
                    self.ledger.set_sent(part).await?;
                    return Err(error);
                }
            }
        };
        part.order = Some(order.clone());
        part.ordered_at = part.sent_at;
        self.ledger.set_placed(part, self.limits.place.as_deref()).await?;
        Ok(order)
    }

    /// Searches until the order is found, or one sent at `sent_at` should long have shown.
    async fn search(&self, reference: &str, sent_at: DateTime<Utc>) -> Result<Option<OrderId>> {
        let mut pauses = self.waiter.pauses(LONGEST_PAUSE);
        let mut left = self.waiter.unsettled_for(self.limits.settle_time, sent_at);
        loop {
            // Only a search that began after the time ran out proves anything.
            let found = self.service.find_orders(reference).await?.into_iter().next();
            if found.is_some() || left.is_zero() {
                return Ok(found);
            }
            let subject = "an order whose reply was lost";
            let awaited = Awaited { system: self.limits.system, subject, detail: reference };
            left -= self.waiter.wait(awaited, pauses.next().min(left)).await?;
        }
    }

    /// The twins of the orders that were lately sent again. A search that fails is only logged,
    /// since the next call searches again.
    pub(super) async fn recent_twins(&self) -> Result<Vec<Twin>> {
        let mut twins = Vec::new();
        for part in self.ledger.sent_parts(self.limits.system, Utc::now() - TWIN_WATCH).await? {
            if part.was_resent {
                match self.twins_of(&part).await {
                    Ok(found) => twins.extend(found),
                    Err(error) => tracing::warn!(%error, "could not search for a doubled order"),
                }
            }
        }
        Ok(twins)
    }

    /// The other orders that the service has under this part's reference.
    pub(super) async fn twins_of(&self, part: &PartRow) -> Result<Vec<Twin>> {
        let Some(ours) = &part.order else { return Ok(Vec::new()) };
        let reference = &part.request.reference;
        let others = self.service.find_orders(reference).await?.into_iter().filter(|id| id != ours);
        let twin = |twin| Twin { reference: reference.clone(), order: ours.clone(), twin };
        Ok(others.map(twin).collect())
    }
}
