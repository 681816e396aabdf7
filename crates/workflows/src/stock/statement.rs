use std::{
    borrow::Cow,
    collections::{BTreeSet, HashSet},
};

use futures::TryStreamExt;
use markirovka_core::{Circulation, PackageCode, Result, Signer, Statement, Step};

use super::{Job, PAGE, ReportSummary, Stock, document::Document, filing::Filer, job::unit};

impl Stock {
    /// Files `statement`, in as many documents as it needs, and follows it until its codes show the
    /// result. The codes need not be from this store.
    ///
    /// Goods in a package are stated as the outermost package, if the statement covers all of it.
    /// Before anything is signed, codes for which it is already true are left out, and those for
    /// which it would fail are refused. It does not wait for customs: see [`ReportSummary::waiting`].
    pub async fn report_statement(
        &self,
        service: &dyn Circulation,
        statement: &Statement,
        signer: Option<&dyn Signer>,
    ) -> Result<ReportSummary> {
        self.file_statement(service, Cow::Borrowed(statement), None, signer).await
    }

    /// An owned statement is dropped early, since a large one is held in several forms.
    async fn file_statement(
        &self,
        service: &dyn Circulation,
        given: Cow<'_, Statement>,
        job: Option<&Job>,
        signer: Option<&dyn Signer>,
    ) -> Result<ReportSummary> {
        // Wrong facts are refused before a single code is looked up.
        service.documents(&given.about([])).await?;
        self.check_taxpayer(service).await?;
        let mut filer = Filer::new(self, service, Some(service), signer);
        filer.asked = Some(given.step);
        filer.job = job.map(Job::name);
        let mut statement = filer.by_outermost_package(&given).await?;
        drop(given);
        statement.group = service.group_capabilities(&statement.group, None).group;
        if statement.codes.is_empty() {
            return Ok(filer.summary);
        }

        let documents = service.documents(&statement).await?;
        drop(statement);
        let total = documents.len() as u64;
        for (done, document) in (1..).zip(documents) {
            let mut document = Document::Statement(Box::new(document));
            // What an earlier step refused cannot take this one.
            let refused: HashSet<_> = filer.summary.refused.iter().map(|it| &it.code).collect();
            document.retain(|item| !refused.contains(item));
            filer.file(document.step().as_str(), document).await?;
            self.waiter.observer.progress(filer.limits.system, "reporting", done, Some(total));
        }
        Ok(filer.summary)
    }

    /// As [`report_statement`](Self::report_statement), for the goods of `job`, less the spoiled
    /// ones. The codes of `facts` are not read. To unpack a job is to unpack the packages that its
    /// units lie directly in.
    pub async fn report_job(
        &self,
        service: &dyn Circulation,
        job: &Job,
        facts: &Statement,
        signer: Option<&dyn Signer>,
    ) -> Result<ReportSummary> {
        let mut statement = facts.clone();
        statement.codes.clear();
        let mut spoiled = 0;
        let mut stored = job.stored_codes();
        while let Some(code) = stored.try_next().await? {
            match code.state {
                Some(state) if state.is_unfit() => spoiled += 1,
                _ => statement.codes.push(unit(&code.code)),
            }
        }
        if facts.step == Step::Unpacked {
            statement.codes = self.packages_of(&statement.codes).await?;
        }
        let is_empty = statement.codes.is_empty();
        let mut summary =
            self.file_statement(service, Cow::Owned(statement), Some(job), signer).await?;
        summary.spoiled = spoiled;
        if is_empty && facts.step == Step::Unpacked {
            summary.warnings.push(format!("no code of the job {} is in a package", job.name()));
        }
        Ok(summary)
    }

    async fn packages_of(&self, units: &[PackageCode]) -> Result<Vec<PackageCode>> {
        let mut packages = BTreeSet::new();
        for page in units.chunks(PAGE) {
            let page: Vec<_> = page.iter().collect();
            packages.extend(self.store.ledger().parents(&page).await?.into_values());
        }
        Ok(packages.into_iter().collect())
    }
}
