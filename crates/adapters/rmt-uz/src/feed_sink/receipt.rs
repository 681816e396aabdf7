use markirovka_core::{Receipt, Tracked};

use crate::api::{Card, CardId};

/// The content of a receipt, which is given once a draft has its files. It is written `<id>` or
/// `<id>@<rejected_version>`.
pub(super) struct DraftReceipt {
    pub(super) id: CardId,
    /// The `updated_at` of a rejected card when it was submitted again, in Unix milliseconds. RMT
    /// shows a rejection until the next signature, so one with this time is the old rejection.
    pub(super) rejected_version: Option<i64>,
}

impl DraftReceipt {
    pub(super) fn of(item: &Tracked) -> Option<Self> {
        let text = item.receipt.as_ref()?.as_str();
        let (id, rejected_version) = text.split_once('@').unwrap_or((text, ""));
        Some(Self { id: id.parse().ok()?, rejected_version: rejected_version.parse().ok() })
    }

    pub(super) fn for_card(card: &Card) -> Self {
        let rejected_version = card.updated_at.filter(|_| card.is_rejected());
        Self {
            id: card.id.clone(),
            rejected_version: rejected_version.map(|time| time.timestamp_millis()),
        }
    }

    pub(super) fn to_receipt(&self) -> Receipt {
        match self.rejected_version {
            Some(rejected_version) => Receipt::new(format!("{}@{rejected_version}", self.id)),
            None => Receipt::new(self.id.as_str()),
        }
    }
}
