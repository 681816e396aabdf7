use markirovka_core::{Receipt, Tracked};

use crate::api::{Card, CardId};

/// What a receipt says: the draft is complete. It is written `<id>` or `<id>@<amended>`.
pub(super) struct Ticket {
    pub(super) id: CardId,
    /// A rejected card says "rejected" until it is signed again. This is its time of change, in
    /// Unix milliseconds, when it was submitted anew: while that stands, the rejection is old.
    pub(super) amended: Option<i64>,
}

impl Ticket {
    pub(super) fn of(item: &Tracked) -> Option<Self> {
        let text = item.receipt.as_ref()?.as_str();
        let (id, amended) = text.split_once('@').unwrap_or((text, ""));
        Some(Self { id: id.parse().ok()?, amended: amended.parse().ok() })
    }

    pub(super) fn for_card(card: &Card) -> Self {
        let amended = card.updated_at.filter(|_| card.is_rejected());
        Self { id: card.id.clone(), amended: amended.map(|time| time.timestamp_millis()) }
    }

    pub(super) fn receipt(&self) -> Receipt {
        match self.amended {
            Some(amended) => Receipt::new(format!("{}@{amended}", self.id)),
            None => Receipt::new(self.id.as_str()),
        }
    }
}
