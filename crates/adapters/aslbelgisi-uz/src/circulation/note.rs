//! What the adapter notes on a document that it has prepared. Stores keep notes, so a later
//! version must still read each of these shapes.

use markirovka_core::{Error, Gtin, Result, Statement, Tnved};
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use crate::operations::SYSTEM;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Note {
    Customs(Goods),
    Transfer(Transfer),
}

/// The one product of a customs code.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Goods {
    pub(super) gtin: Gtin,
    pub(super) product_id: String,
    pub(super) tnved: Tnved,
    pub(super) amount: Option<Amount>,
}

/// So many consumer `units` come to `quantity` in customs' own `unit`.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Amount {
    pub(super) unit: String,
    pub(super) quantity: Decimal,
    pub(super) units: u32,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Transfer {
    pub(super) part: TransferPart,
    pub(super) owner_id: u64,
    pub(super) buyer_id: u64,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum TransferPart {
    /// The account asks for a supplier's codes, and the supplier confirms.
    Incoming,
    /// The account registers the request for its own codes.
    Outgoing,
    /// The account confirms that request.
    Confirmation,
}

impl Note {
    pub(super) fn of(document: &Statement) -> Option<Self> {
        serde_json::from_str(document.note.as_deref()?).ok()
    }

    pub(super) fn attach(&self, mut document: Statement) -> Result<Statement> {
        let text = serde_json::to_string(self)
            .map_err(|error| Error::invalid("could not write a note").with_source(error))?;
        document.note = Some(text);
        Ok(document)
    }
}

pub(super) fn unprepared() -> Error {
    Error::invalid("this statement is not one of those that `Circulation::documents` gave")
        .context(SYSTEM)
}
