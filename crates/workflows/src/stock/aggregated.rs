use std::collections::{HashMap, HashSet};

use chrono::{DateTime, Utc};
use markirovka_core::{Aggregate, CodeOrders, CodeOutcome, Error, Report, Result, Signer, Step};

use super::{DEEPEST, ReportSummary, Stock, document::Document, filing::Filer};

impl Stock {
    /// Reports what was packed into what (отчет об агрегации), inner packages first, in as many
    /// documents as the service's limit needs. It waits for the result, and stores it for each code.
    ///
    /// A package that the service already has with the same contents is not sent again.
    pub async fn report_aggregated(
        &self,
        service: &dyn CodeOrders,
        packages: &[Aggregate],
        packed_at: DateTime<Utc>,
        signer: Option<&dyn Signer>,
    ) -> Result<ReportSummary> {
        let mut filer = Filer::new(self, service, None, signer);
        let most = filer.limits.report_size;
        let mut packages = inner_first(packages, most)?;
        self.check_taxpayer(service).await?;
        self.name_groups(service, &mut packages).await?;
        let group = packages.first().and_then(|packed| packed.group.as_deref());
        let by_level = group.is_some_and(|it| service.group_capabilities(it, None).packs_by_level);

        let subject = Step::Aggregated.as_str();
        let total = packages.len() as u64;
        let mut waiting = packages.into_iter().peekable();
        while let Some(first) = waiting.next() {
            let mut size = first.contents.len() + 1;
            let mut inner = HashSet::from([first.package.clone()]);
            let mut packages = vec![first];
            while let Some(next) = waiting.next_if(|next| {
                let holds_one_of_these = next.contents.iter().any(|code| inner.contains(code));
                let is_alike = packages.first().is_some_and(|first| {
                    first.group == next.group
                        && first.with == next.with
                        && (!by_level || level(first) == level(next))
                });
                size + next.contents.len() < most && is_alike && !(by_level && holds_one_of_these)
            }) {
                size += next.contents.len() + 1;
                inner.insert(next.package.clone());
                packages.push(next);
            }
            leave_out_holders_of_refused(&mut packages, &mut filer.summary.refused);
            filer
                .file(subject, Document::Report(Report::Aggregated { packages, packed_at }))
                .await?;
            let done = total - waiting.len() as u64;
            self.waiter.observer.progress(filer.limits.system, "reporting", done, Some(total));
        }
        filer.settle_leftovers(Some(subject)).await?;
        Ok(filer.summary)
    }

    /// Gives each package its group in the service's word: as it was named, or else as the units
    /// inside were ordered.
    async fn name_groups(
        &self,
        service: &dyn CodeOrders,
        packages: &mut [Aggregate],
    ) -> Result<()> {
        let firsts: Vec<_> =
            packages.iter().filter_map(|it| it.contents.first().cloned()).collect();
        let rows = self.store.ledger().find_codes(&firsts).await?;
        let mut groups: HashMap<_, _> =
            rows.into_iter().map(|row| (row.unit, row.line.request.group)).collect();
        for packed in packages {
            let ordered_in = packed.contents.first().and_then(|code| groups.get(code)).cloned();
            if let Some(group) = packed.group.take().or(ordered_in) {
                let group = service.group_capabilities(&group, None).group;
                groups.insert(packed.package.clone(), group.clone());
                packed.group = Some(group);
            }
        }
        Ok(())
    }
}

/// Whether a package is a box, and whether it holds boxes.
fn level(packed: &Aggregate) -> (bool, bool) {
    (packed.package.marked().is_none(), packed.contents.iter().any(|code| code.marked().is_none()))
}

/// A pallet cannot be made of a box that was refused.
fn leave_out_holders_of_refused(packages: &mut Vec<Aggregate>, refused: &mut Vec<CodeOutcome>) {
    let mut faulty: HashSet<_> = refused.iter().map(|outcome| outcome.code.clone()).collect();
    packages.retain(|packed| {
        let Some(code) = packed.contents.iter().find(|code| faulty.contains(code)) else {
            return true;
        };
        let reason = format!("it holds {code}, which was refused");
        refused.push(CodeOutcome::new(packed.package.clone(), false, Some(reason)));
        faulty.insert(packed.package.clone());
        false
    });
}

/// Checks that the packages form trees, and sorts each before the one that holds it.
fn inner_first(packages: &[Aggregate], report_size: usize) -> Result<Vec<Aggregate>> {
    let mut holder = HashMap::new();
    let mut seen = HashSet::new();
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
