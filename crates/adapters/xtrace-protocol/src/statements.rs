//! What the statements of both installations have in common.

use std::collections::BTreeSet;

use chrono::{DateTime, NaiveTime, SubsecRound, Utc};
use markirovka_core::{Error, PackageCode, Result, Statement};

use crate::{
    Installation,
    config::{guesses, limits},
};

/// When the statement's event took place: at the end of its day, and never in the service's future.
pub fn event_time(installation: &Installation, statement: &Statement) -> Result<DateTime<Utc>> {
    let Installation { system, zone, .. } = *installation;
    let now = Utc::now();
    let latest = (now - guesses::CLOCK_MARGIN).trunc_subsecs(0);
    let Some(day) = statement.date else { return Ok(latest) };
    if day > now.with_timezone(&zone).date_naive() {
        return Err(Error::invalid(format!("the date {day} is in the future")).context(system));
    }
    let last_minute = NaiveTime::from_hms_opt(23, 59, 0).unwrap_or_default();
    match day.and_time(last_minute).and_local_timezone(zone).single() {
        Some(end) => Ok(end.to_utc().min(latest)),
        None => Err(Error::invalid(format!("the date {day} is out of range")).context(system)),
    }
}

/// Whether a stored document names just these `codes`, in any order.
pub fn same_codes(stored: &[String], codes: &[PackageCode]) -> bool {
    let stored: BTreeSet<String> = stored.iter().cloned().collect();
    stored == codes.iter().map(ToString::to_string).collect()
}

/// Documents about `codes`. The limit is on the codes that are named, not on what they hold.
pub fn in_parts(statement: &Statement, codes: &[PackageCode]) -> Vec<Statement> {
    codes.chunks(limits::DOCUMENT_CODES).map(|part| statement.about(part.to_vec())).collect()
}
