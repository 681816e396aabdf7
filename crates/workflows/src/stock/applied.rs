use std::collections::HashSet;

use futures::TryStreamExt;
use markirovka_core::{
    CodeOrders, Error, IdentificationCode, PackageCode, Production, Report, Result, Signer, Step,
    text::count,
};
use markirovka_store::internal::StoredState;

use super::{Job, PAGE, ReportSummary, Stock, document::Document, filing::Filer, job::unit};

impl Stock {
    /// Reports a job's codes as applied (отчет о нанесении), less the `spoiled` ones, in as many
    /// documents as the service's limit needs. It waits for the result, and stores it for each code.
    ///
    /// Codes that are already accepted, or were ever listed as spoiled, are not sent again. For a
    /// group that takes no such report nothing is sent, and a warning says so.
    pub async fn report_applied(
        &self,
        service: &dyn CodeOrders,
        job: &Job,
        production: &Production,
        spoiled: &[IdentificationCode],
        signer: Option<&dyn Signer>,
    ) -> Result<ReportSummary> {
        let ledger = self.store.ledger();
        let spoiled: Vec<PackageCode> = spoiled.iter().cloned().map(Into::into).collect();
        self.check_belongs(job, &spoiled).await?;
        self.check_service(service, job).await?;
        ledger.set_state(&spoiled.iter().collect::<Vec<_>>(), StoredState::Spoiled).await?;

        let mut filer = Filer::new(self, service, None, signer);
        filer.job = Some(job.name());
        let group = service.group_capabilities(&production.group, job.kind().release);
        let mut production = production.clone();
        production.group.clone_from(&group.group);
        let subject = subject_of(job);
        let mut stored = job.stored_codes();
        let mut codes = Vec::new();
        let mut done = 0;
        while let Some(code) = stored.try_next().await? {
            done += 1;
            match code.state {
                None | Some(StoredState::Refused) => codes.push(code.code),
                Some(state) if state.is_on_goods() => filer.summary.already_reported += 1,
                Some(_) => filer.summary.spoiled += 1,
            }
            if codes.len() < filer.limits.report_size && done < job.count() {
                continue;
            }
            let codes = std::mem::take(&mut codes);
            if group.has(Step::Applied) {
                let report = Report::Applied { codes, production: production.clone() };
                filer.file(&subject, Document::Report(report)).await?;
            } else {
                let units: Vec<_> = codes.iter().map(unit).collect();
                ledger.set_state(&units.iter().collect::<Vec<_>>(), StoredState::Applied).await?;
                filer.summary.already_reported += units.len() as u64;
            }
            self.waiter.observer.progress(
                filer.limits.system,
                "reporting",
                done,
                Some(job.count()),
            );
        }
        filer.settle_leftovers(Some(&subject)).await?;

        let mut summary = filer.summary;
        if !group.has(Step::Applied) {
            summary.warnings.push(format!(
                "the group {} takes no report of applied codes, so none was sent",
                group.group
            ));
        }
        let mut too_late = ledger.states(&spoiled).await?;
        too_late.retain(|(_, state)| state.is_on_goods());
        if let Some((first, _)) = too_late.first() {
            summary.warnings.push(format!(
                "{} already reported as applied, such as {first}; the spoiled list cannot undo \
                 that, so withdraw or write off those codes",
                count(too_late.len(), "spoiled code was", "spoiled codes were"),
            ));
        }
        Ok(summary)
    }

    /// A spoiled code from another job shows a wrong file, and then the really spoiled ones would
    /// be reported as applied.
    async fn check_belongs(&self, job: &Job, spoiled: &[PackageCode]) -> Result<()> {
        let mut strangers: HashSet<_> = spoiled.iter().collect();
        for page in spoiled.chunks(PAGE) {
            for row in self.store.ledger().find_codes(page).await? {
                if row.job.as_deref() == Some(job.name()) {
                    strangers.remove(&row.unit);
                }
            }
        }
        match spoiled.iter().find(|code| strangers.contains(code)) {
            None => Ok(()),
            Some(first) => Err(Error::invalid(format!(
                "{} not in the job \"{}\", such as {first}",
                count(strangers.len(), "of the spoiled codes is", "of the spoiled codes are"),
                job.name()
            ))),
        }
    }

    /// A job's codes are reported as applied only where they were issued.
    async fn check_service(&self, service: &dyn CodeOrders, job: &Job) -> Result<()> {
        let system = service.code_capabilities().system;
        if job.kind().system != system {
            return Err(Error::config(format!(
                "the job \"{}\" has codes of {}, not of {system}",
                job.name(),
                job.kind().system
            )));
        }
        self.check_taxpayer(service).await
    }
}

/// What the stored reports on a job's applied codes are filed under.
pub(super) fn subject_of(job: &Job) -> String {
    format!("applied {}", job.name())
}
