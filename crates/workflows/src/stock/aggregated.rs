use std::collections::{HashMap, HashSet};

use chrono::{DateTime, Utc};
use markirovka_core::{Aggregate, CodeOrders, Error, Report, Result, Signer};

use super::{ReportSummary, Stock, report::Reporter};

/// No real packaging is deeper, so a longer chain is a loop.
const DEEPEST: usize = 8;

impl Stock {
    /// Reports what was packed into what (отчет об агрегации), inner packages first, in as many
    /// documents as the service's limit needs. It waits for the result, and stores it for each code.
    ///
    /// A package that is already accepted with the same contents is not sent again.
    pub async fn report_aggregated(
        &self,
        service: &dyn CodeOrders,
        packages: &[Aggregate],
        packed_at: DateTime<Utc>,
        signer: Option<&dyn Signer>,
    ) -> Result<ReportSummary> {
        let limits = service.code_capabilities();
        let packages = inner_first(packages, limits.report_size)?;
        let mut reporter = Reporter::begin(self, service, signer, "aggregated".to_owned()).await?;
        // What an earlier call left open may be about other packages.
        let ours: HashSet<_> = packages
            .iter()
            .flat_map(|packed| packed.contents.iter().chain([&packed.package]))
            .collect();
        reporter.summary.refused.retain(|outcome| ours.contains(&outcome.code));
        let just_refused: HashSet<_> =
            reporter.summary.refused.iter().map(|outcome| outcome.code.clone()).collect();

        let are_packed = self.store.ledger().are_packed(&packages).await?;
        let (mut documents, mut room, mut reported) = (Vec::<Vec<_>>::new(), 0, 0_u64);
        for (packed, is_packed) in packages.iter().zip(are_packed) {
            let size = packed.contents.len() + 1;
            if is_packed {
                reported += size as u64;
            } else if !just_refused.contains(&packed.package) {
                if size > room {
                    documents.push(Vec::new());
                    room = limits.report_size;
                }
                room -= size;
                documents.last_mut().into_iter().for_each(|document| document.push(packed.clone()));
            }
        }
        reporter.summary.already_reported = reported.saturating_sub(reporter.summary.accepted);
        let total = documents.len() as u64;
        for (done, packages) in (1..).zip(documents) {
            reporter.send(Report::Aggregated { packages, packed_at }).await?;
            self.observer.progress(limits.system, "reporting", done, Some(total));
        }
        Ok(reporter.summary)
    }
}

/// Checks that the packages form trees, and sorts each before the one that holds it.
fn inner_first(packages: &[Aggregate], report_size: usize) -> Result<Vec<Aggregate>> {
    let (mut holder, mut seen) = (HashMap::new(), HashSet::new());
    for Aggregate { package, contents, .. } in packages {
        if !seen.insert(package) {
            return Err(Error::invalid(format!("the package {package} is given twice")));
        }
        if contents.is_empty() || contents.len() >= report_size {
            let (count, most) = (contents.len(), report_size.saturating_sub(1));
            return Err(Error::invalid(format!(
                "{package} holds {count} codes, and must hold 1 to {most}"
            )));
        }
        for code in contents {
            if let Some(other) = holder.insert(code, package) {
                return Err(Error::invalid(format!(
                    "{code} is packed both in {other} and in {package}"
                )));
            }
        }
    }
    let depth = |packed: &Aggregate| {
        std::iter::successors(Some(&packed.package), |code| holder.get(code).copied())
            .take(DEEPEST + 1)
            .count()
    };
    if let Some(looped) = packages.iter().find(|packed| depth(packed) > DEEPEST) {
        return Err(Error::invalid(format!(
            "{} is packed in itself, or over {DEEPEST} levels deep",
            looped.package
        )));
    }
    let mut sorted = packages.to_vec();
    sorted.sort_by_cached_key(|packed| std::cmp::Reverse(depth(packed)));
    Ok(sorted)
}
