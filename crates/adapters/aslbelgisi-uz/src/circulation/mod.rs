//! [`Circulation`]: unpacking, and the customs code with the transfer that some groups need first.

mod amount;
mod contents;
mod customs;
mod note;
mod standing;
mod transfer;
mod unpacking;

use std::collections::BTreeSet;

use chrono::{DateTime, NaiveTime, SubsecRound, Utc};
use markirovka_core::{
    Circulation, CodeFacts, CodeOrders, DocumentId, Error, PackageCode, ReportStatus, Result,
    Signer, Standing, Statement, Step, async_trait,
};

use crate::{
    Asl,
    config::{ZONE, guesses},
    operations::SYSTEM,
};

#[async_trait]
impl Circulation for Asl {
    async fn documents(&self, statement: &Statement) -> Result<Vec<Statement>> {
        match statement.step {
            Step::Unpacked => unpacking::documents(statement),
            Step::Transferred => transfer::documents(self, statement).await,
            Step::Customs => customs::documents(self, statement).await,
            other => Err(unsupported(other)),
        }
    }

    async fn file(&self, document: &Statement, signer: Option<&dyn Signer>) -> Result<DocumentId> {
        match document.step {
            Step::Unpacked => unpacking::file(self, document, signer).await,
            Step::Transferred => transfer::file(self, document, signer).await,
            Step::Customs => customs::file(self, document, signer).await,
            other => Err(unsupported(other)),
        }
    }

    async fn find_statements(
        &self,
        document: &Statement,
        since: DateTime<Utc>,
    ) -> Result<Vec<DocumentId>> {
        match document.step {
            Step::Unpacked => unpacking::find(self, document, since).await,
            Step::Transferred => transfer::find(self, document, since).await,
            Step::Customs => customs::find(self, document, since).await,
            other => Err(unsupported(other)),
        }
    }

    async fn statement_status(
        &self,
        id: &DocumentId,
        document: &Statement,
    ) -> Result<ReportStatus> {
        match document.step {
            Step::Transferred => transfer::status(self, id, document).await,
            Step::Customs => customs::status(self, id).await,
            _ => self.report_status(id).await,
        }
    }

    fn standing(&self, statement: &Statement, code: &CodeFacts) -> Standing {
        standing::of(statement, code)
    }
}

fn unsupported(step: Step) -> Error {
    let instead = match step {
        Step::Applied | Step::Aggregated => "send it as a report",
        Step::Produced => "goods made in Uzbekistan enter circulation when reported as applied",
        Step::Imported => {
            "report `customs` and name that code in the declaration, and customs puts the goods \
             into circulation"
        }
        _ => "its API has no such document, so file it in the cabinet",
    };
    Error::unsupported(format!("{SYSTEM} takes no `{step}` statement: {instead}"))
}

/// When the statement's event took place: at the end of its day, and never in the service's future.
fn event_time(statement: &Statement) -> Result<DateTime<Utc>> {
    let now = Utc::now();
    let latest = (now - guesses::CLOCK_MARGIN).trunc_subsecs(0);
    let Some(day) = statement.date else { return Ok(latest) };
    if day > now.with_timezone(&ZONE).date_naive() {
        return Err(Error::invalid(format!("the date {day} is in the future")).context(SYSTEM));
    }
    let last_minute = NaiveTime::from_hms_opt(23, 59, 0).unwrap_or_default();
    match day.and_time(last_minute).and_local_timezone(ZONE).single() {
        Some(end) => Ok(end.to_utc().min(latest)),
        None => Err(Error::invalid(format!("the date {day} is out of range")).context(SYSTEM)),
    }
}

/// Whether a stored document names just these `codes`, in any order.
fn same_codes(stored: &[String], codes: &[PackageCode]) -> bool {
    let stored: BTreeSet<String> = stored.iter().cloned().collect();
    stored == codes.iter().map(ToString::to_string).collect()
}
