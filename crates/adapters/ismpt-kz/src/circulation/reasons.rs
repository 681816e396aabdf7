//! The reasons that a notice may give. Replies know more of them.

use markirovka_core::{Result, Statement};
use markirovka_xtrace_protocol::named_values::Extras;

use crate::api::{ReturnReason, WithdrawalReason};

const OF_WITHDRAWAL: [&str; 23] = [
    "RETAIL",
    "RECEIPT_SALE",
    "DISTANCE",
    "STATE_ENTERPRISE",
    "RETURN",
    "EXPORT",
    "EAEU_EXPORT",
    "PRODUCTION_USE",
    "ENTERPRISE_USE",
    "PROCESSING",
    "SAMPLES",
    "DEFECT",
    "DAMAGE",
    "EXPIRATION",
    "LOSS",
    "DESTRUCTION",
    "CONFISCATION",
    "PRODUCT_RECALL",
    "COMPLAINTS",
    "AUTO_DISAGGREGATED",
    "MANUAL_DISAGGREGATED",
    "IDLE_CODE_CLEANUP",
    "OTHER",
];

const OF_RETURN: [&str; 7] = [
    "GOODS_RETURN",
    "RETAIL_RETURN",
    "RECEIPT_RETURN",
    "PRODUCTION_USE_RETURN",
    "OWN_USE_RETURN",
    "NOT_FOR_SALE_RETURN",
    "SURPLUS_RETURN",
];

pub(super) fn of_withdrawal(statement: &Statement, extras: &Extras) -> Result<WithdrawalReason> {
    match &statement.reason {
        Some(word) => Ok(listed(word, &OF_WITHDRAWAL, "withdrawalReason", extras)?.into()),
        None => Err(extras.invalid(format!(
            "say why the goods are withdrawn (--reason): {}",
            OF_WITHDRAWAL.join(", ")
        ))),
    }
}

/// The default says no more than that the goods were returned.
pub(super) fn of_return(statement: &Statement, extras: &Extras) -> Result<ReturnReason> {
    match &statement.reason {
        Some(word) => Ok(listed(word, &OF_RETURN, "returnReason", extras)?.into()),
        None => Ok(ReturnReason::Goods),
    }
}

fn listed(
    word: &str,
    known: &[&'static str],
    field: &str,
    extras: &Extras,
) -> Result<&'static str> {
    let spelt = word.trim().replace('-', "_");
    let found = known.iter().copied().find(|reason| reason.eq_ignore_ascii_case(&spelt));
    found.ok_or_else(|| {
        extras.invalid(format!(
            "\"{word}\" is not one of the reasons {}. Give a newer one with --with {field}=WORD",
            known.join(", ")
        ))
    })
}
