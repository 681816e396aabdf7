use markirovka_core::Receipt;

use crate::api::RequestId;

const EDIT_PREFIX: &str = "edit:";

/// What a receipt holds. It is stored as `484025`, or as `edit:484025`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Ticket {
    pub(super) id: RequestId,
    /// The request changes a card. If it ends in "the card exists", the change was not made.
    pub(super) is_edit: bool,
}

impl Ticket {
    pub(super) fn receipt(self) -> Receipt {
        let prefix = if self.is_edit { EDIT_PREFIX } else { "" };
        Receipt::new(format!("{prefix}{}", self.id))
    }

    pub(super) fn read(receipt: &Receipt) -> Option<Self> {
        let text = receipt.as_str();
        match text.strip_prefix(EDIT_PREFIX) {
            Some(id) => Some(Self { id: id.parse().ok()?, is_edit: true }),
            None => Some(Self { id: text.parse().ok()?, is_edit: false }),
        }
    }
}
