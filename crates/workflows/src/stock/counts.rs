//! How many codes there are, by order and by job.

use chrono::{DateTime, Utc};
use markirovka_core::{Country, GroupCapabilities, Gtin, Result, Step};
use markirovka_store::internal::{LineCounts, ShelfLine, StoredState};
use serde::Serialize;

use super::{CodeKind, Stock, applied::subject_of, choice::has_lapsed};

/// How many codes of one GTIN in one order are in each state. The states add up to `ordered`.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct StockLine {
    /// The product.
    pub gtin: Gtin,
    /// The order's reference.
    pub order: String,
    /// Asked for.
    pub ordered: u64,
    /// Still to be downloaded.
    pub pending: u64,
    /// In stock.
    pub unused: u64,
    /// Given to a job, and not yet reported.
    pub taken: u64,
    /// On goods that lie in no package.
    pub applied: u64,
    /// On goods that lie in a package.
    pub aggregated: u64,
    /// Reported, and refused by the service.
    pub refused: u64,
    /// Listed as spoiled.
    pub spoiled: u64,
    /// Issued, but beyond recovery or unfit to print.
    pub lost: u64,
    /// Never to be issued, since the order was rejected, closed or has expired.
    pub unissued: u64,
    /// Not used in time.
    pub lapsed: u64,
    /// Taken out of stock by hand.
    pub discarded: u64,
    /// What the codes were ordered as.
    #[serde(flatten)]
    pub kind: CodeKind,
    /// When they were ordered.
    pub ordered_at: Option<DateTime<Utc>>,
    /// When the first of the unused ones lapse.
    pub expires_at: Option<DateTime<Utc>>,
}

impl StockLine {
    fn empty(line: &ShelfLine) -> Self {
        Self {
            gtin: line.gtin,
            order: line.reference.clone(),
            ordered: 0,
            pending: 0,
            unused: 0,
            taken: 0,
            applied: 0,
            aggregated: 0,
            refused: 0,
            spoiled: 0,
            lost: 0,
            unissued: 0,
            lapsed: 0,
            discarded: 0,
            kind: CodeKind::of(line),
            ordered_at: line.ordered_at,
            expires_at: None,
        }
    }

    fn add(&mut self, line: &ShelfLine, counts: &LineCounts) {
        let states = &counts.states;
        self.ordered += counts.ordered;
        self.pending +=
            counts.ordered.saturating_sub(counts.received + counts.lost + counts.unissued);
        if has_lapsed(line, Utc::now()) {
            self.lapsed += line.unused().unsigned_abs();
        } else if line.unused() > 0 {
            self.unused += line.unused().unsigned_abs();
            self.expires_at = self.expires_at.into_iter().chain(line.expires_at).min();
        }
        self.taken += line.taken.unsigned_abs().saturating_sub(states.by_state.values().sum());
        self.applied += states.on_goods() - states.packed;
        self.aggregated += states.packed;
        self.refused += states.of(StoredState::Refused);
        self.spoiled += states.of(StoredState::Spoiled);
        self.lost += counts.lost + counts.received.saturating_sub(line.stored.unsigned_abs());
        self.unissued += counts.unissued;
        self.lapsed += states.of(StoredState::Lapsed);
        self.discarded += states.of(StoredState::Discarded);
    }
}

/// How far one job's codes have come. A code is counted under every step that it has passed.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct JobSummary {
    /// The job's name.
    pub job: String,
    /// The product.
    pub gtin: Gtin,
    /// What its codes were ordered as.
    #[serde(flatten)]
    pub kind: CodeKind,
    /// How many codes it has.
    pub count: u64,
    /// Spoiled, discarded or lapsed, and so never reported.
    pub spoiled: u64,
    /// Refused in their last report.
    pub refused: u64,
    /// On goods.
    pub applied: u64,
    /// In a package.
    pub aggregated: u64,
    /// Under a customs code.
    pub customs: u64,
    /// Stated to be imported, and waiting for customs or another party.
    pub waiting: u64,
    /// In circulation now.
    pub in_circulation: u64,
    /// Exported, sold or otherwise out of circulation.
    pub withdrawn: u64,
    /// Where its goods were reported to be made.
    pub made_in: Option<Country>,
    /// When its unreported codes lapse.
    pub expires_at: Option<DateTime<Utc>>,
}

impl JobSummary {
    /// The first step on the group's road that some of the job's codes have not taken.
    pub fn next_step(&self, group: &GroupCapabilities) -> Option<Step> {
        let live = self.count.saturating_sub(self.spoiled);
        let arrived = self.in_circulation + self.withdrawn;
        let passed = |step: Step| match step {
            Step::Applied => self.applied,
            Step::Aggregated => self.aggregated.max(arrived),
            Step::Transferred | Step::Customs => self.customs.max(arrived + self.waiting),
            _ => arrived,
        };
        // A transfer is filed with the customs code, and is no command of its own.
        let mut road = group.road.iter().copied().filter(|step| *step != Step::Transferred);
        road.find(|step| passed(*step) < live)
    }
}

impl Stock {
    /// The counts, by GTIN and then from the oldest order.
    pub async fn counts(&self) -> Result<Vec<StockLine>> {
        let ledger = self.store.ledger();
        // States first: a code is taken before it has one, so the lines that are read later cover them.
        let mut counts = ledger.counts().await?;
        let mut shelf = ledger.shelf().await?;
        shelf.sort_by_key(|line| line.gtin);
        let mut all = Vec::new();
        for of_gtin in shelf.chunk_by(|one, other| one.gtin == other.gtin) {
            let mut totals: Vec<StockLine> = Vec::new();
            for line in of_gtin {
                let is_same = |total: &StockLine| {
                    total.order == line.reference && total.kind.system == line.system
                };
                if !totals.iter().any(is_same) {
                    totals.push(StockLine::empty(line));
                }
                if let Some(total) = totals.iter_mut().rfind(|total| is_same(total)) {
                    total.add(line, &counts.remove(&line.id).unwrap_or_default());
                }
            }
            all.extend(totals);
        }
        Ok(all)
    }

    /// Every job, from the one with the oldest codes.
    pub async fn jobs(&self) -> Result<Vec<JobSummary>> {
        let mut jobs = Vec::new();
        for name in self.store.ledger().job_names().await? {
            if let Some(job) = self.job(&name).await? {
                jobs.push(self.job_summary(&job).await?);
            }
        }
        Ok(jobs)
    }

    /// How far the codes of `job` have come.
    pub async fn job_summary(&self, job: &super::Job) -> Result<JobSummary> {
        let ledger = self.store.ledger();
        let states = ledger.state_counts(&job.ranges).await?;
        let unfit = states.by_state.iter().filter(|(state, _)| state.is_unfit());
        Ok(JobSummary {
            job: job.name().to_owned(),
            gtin: job.gtin(),
            kind: job.kind().clone(),
            count: job.count(),
            spoiled: unfit.map(|(_, count)| count).sum(),
            refused: states.of(StoredState::Refused),
            applied: states.on_goods(),
            aggregated: states.packed,
            customs: states.under_customs_code,
            waiting: states.of(StoredState::Waiting),
            in_circulation: states.of(StoredState::InCirculation),
            withdrawn: states.of(StoredState::Withdrawn),
            made_in: ledger.made_in(&subject_of(job)).await?,
            expires_at: job.expires_at(),
        })
    }
}
