use std::collections::HashSet;

use futures::TryStreamExt;
use markirovka_core::{
    CodeOrders, Error, IdentificationCode, PackageCode, Production, Report, Result, Signer,
};
use markirovka_store::internal::{REFUSED, SPOILED};

use super::{Job, ReportSummary, Stock, report::Reporter};

impl Stock {
    /// Reports a job's codes as applied (отчет о нанесении), less the `spoiled` ones, in as many
    /// documents as the service's limit needs. It waits for the result, and stores it for each code.
    ///
    /// Codes that are already accepted, or were ever listed as spoiled, are not sent again.
    pub async fn report_applied(
        &self,
        service: &dyn CodeOrders,
        job: &Job,
        production: &Production,
        spoiled: &[IdentificationCode],
        signer: Option<&dyn Signer>,
    ) -> Result<ReportSummary> {
        check_belongs(job, spoiled).await?;
        let limits = service.code_capabilities();
        let mut reporter =
            Reporter::begin(self, service, signer, format!("applied {}", job.name())).await?;
        self.store.ledger().spoil(spoiled).await?;
        let just_refused: HashSet<_> =
            reporter.summary.refused.iter().map(|outcome| outcome.code.clone()).collect();
        let just_accepted = reporter.summary.accepted;

        let (mut stored, mut codes, mut done, mut reported) =
            (job.stored_codes(), Vec::new(), 0, 0_u64);
        while let Some(code) = stored.try_next().await? {
            done += 1;
            match code.state.as_deref() {
                Some(REFUSED)
                    if just_refused.contains(&PackageCode::from(code.code.identification())) => {}
                None | Some(REFUSED) => codes.push(code.code),
                Some(SPOILED) => reporter.summary.spoiled += 1,
                Some(_) => reported += 1,
            }
            if !codes.is_empty() && (codes.len() >= limits.report_size || done == job.count()) {
                let codes = std::mem::take(&mut codes);
                reporter.send(Report::Applied { codes, production: production.clone() }).await?;
                self.observer.progress(limits.system, "reporting", done, Some(job.count()));
            }
        }
        reporter.summary.already_reported = reported.saturating_sub(just_accepted);
        Ok(reporter.summary)
    }
}

/// A spoiled code from another job shows a wrong file, and then the really spoiled ones would be
/// reported as applied.
async fn check_belongs(job: &Job, spoiled: &[IdentificationCode]) -> Result<()> {
    let mut strangers: HashSet<_> = spoiled.iter().collect();
    let mut codes = job.codes();
    while !strangers.is_empty()
        && let Some(code) = codes.try_next().await?
    {
        strangers.remove(&code.identification());
    }
    match spoiled.iter().find(|code| strangers.contains(code)) {
        None => Ok(()),
        Some(first) => Err(Error::invalid(format!(
            "{} of the spoiled codes are not in the job \"{}\", such as {first}",
            strangers.len(),
            job.name()
        ))),
    }
}
