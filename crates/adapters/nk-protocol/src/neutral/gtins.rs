//! GTINs that the catalog issues.

use markirovka_core::{Error, ErrorKind, Gtin, Result};

use super::Fork;
use crate::{
    model::{Barcode, GtinDrafts},
    operations::GENERATE_GTINS,
    or_none,
};

/// The manual sets no limit. This is one feed's worth, so that a lost reply loses little.
pub(super) const GTINS_AT_ONCE: usize = 500;

/// For `FeedSink::issue_gtins`.
pub async fn issue_gtins(fork: &dyn Fork, count: usize) -> Result<Vec<Gtin>> {
    let protocol = fork.protocol();
    let Ok(quantity @ 1..) = u32::try_from(count.min(GTINS_AT_ONCE)) else { return Ok(Vec::new()) };
    let drafts = protocol.generate_gtins(quantity).await.map_err(|error| {
        // The month's limit and the organisation's settings come as errors inside HTTP 200.
        if error.kind() == ErrorKind::Invalid && error.status() == Some(200) {
            error.with_kind(ErrorKind::Forbidden)
        } else {
            error
        }
    })?;
    let gtins = valid_gtins(&drafts);
    if gtins.is_empty() {
        let error = Error::new(ErrorKind::OutcomeUnknown, "no code in the reply is a valid GTIN");
        return Err(protocol.refuse(&GENERATE_GTINS, error));
    }
    Ok(gtins)
}

/// For `FeedSink::issued_gtins`.
pub async fn issued_gtins(fork: &dyn Fork) -> Result<Vec<Gtin>> {
    or_none(fork.protocol().generated_gtins().await.map(|drafts| valid_gtins(&drafts)))
}

fn valid_gtins(drafts: &GtinDrafts) -> Vec<Gtin> {
    drafts.gtins.iter().filter_map(Barcode::gtin).collect()
}
