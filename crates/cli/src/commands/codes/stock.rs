//! `codes stock` and `codes jobs`.

use chrono::{DateTime, TimeDelta, Utc};
use markirovka::{Release, Result, Step, text::count, workflows::JobSummary};
use serde::Serialize;

use crate::{
    app::{App, Ending},
    output::or_blank,
    systems::System,
};

/// How long before codes lapse a warning says so.
const NOTICE: TimeDelta = TimeDelta::days(7);

#[derive(Serialize)]
struct JobLine {
    #[serde(flatten)]
    summary: JobSummary,
    next: Option<Step>,
}

pub(super) async fn counts(app: &App) -> Result<Ending> {
    let lines = match app.existing_stock().await? {
        Some(stock) => stock.counts().await?,
        None => Vec::new(),
    };
    let header = [
        "gtin",
        "order",
        "ordered",
        "pending",
        "unused",
        "taken",
        "applied",
        "aggregated",
        "refused",
        "spoiled",
        "lost",
        "unissued",
        "lapsed",
        "discarded",
        "kind",
    ];
    let if_any = |count: u64| or_blank((count > 0).then_some(count));
    app.output.rows(&lines, header, |line| {
        [
            line.gtin.to_string(),
            line.order.clone(),
            line.ordered.to_string(),
            line.pending.to_string(),
            line.unused.to_string(),
            line.taken.to_string(),
            line.applied.to_string(),
            line.aggregated.to_string(),
            line.refused.to_string(),
            line.spoiled.to_string(),
            line.lost.to_string(),
            if_any(line.unissued),
            if_any(line.lapsed),
            if_any(line.discarded),
            line.kind.to_string(),
        ]
    })?;
    for line in &lines {
        let codes = count(line.unused, "unused code", "unused codes");
        warn_of_lapse(app, &format!("{codes} of the order {}", line.order), line.expires_at)?;
    }
    let unused: u64 = lines.iter().map(|line| line.unused).sum();
    app.output.summary(format_args!("Unused codes: {unused}."))?;
    Ok(Ending::Done)
}

pub(super) async fn jobs(app: &App) -> Result<Ending> {
    let jobs = match app.existing_stock().await? {
        Some(stock) => stock.jobs().await?,
        None => Vec::new(),
    };
    let lines: Vec<_> =
        jobs.into_iter().map(|summary| JobLine { next: next_step(&summary), summary }).collect();
    let header = ["job", "gtin", "kind", "codes", "applied", "packed", "in circulation", "next"];
    app.output.rows(&lines, header, |JobLine { summary, next }| {
        [
            summary.job.clone(),
            summary.gtin.to_string(),
            summary.kind.to_string(),
            summary.count.to_string(),
            summary.applied.to_string(),
            summary.aggregated.to_string(),
            summary.in_circulation.to_string(),
            match next {
                Some(step) if summary.waiting > 0 => {
                    format!("codes report {step} ({} waiting)", summary.waiting)
                }
                Some(step) => format!("codes report {step}"),
                None => "nothing".to_owned(),
            },
        ]
    })?;
    for JobLine { summary, .. } in lines.iter().filter(|line| line.next == Some(Step::Applied)) {
        warn_of_lapse(
            app,
            &format!("the unreported codes of the job {}", summary.job),
            summary.expires_at,
        )?;
    }
    app.output.summary(format_args!("Jobs: {}.", lines.len()))?;
    Ok(Ending::Done)
}

pub(super) fn next_step(job: &JobSummary) -> Option<Step> {
    let system = System::named(&job.kind.system)?;
    let by_origin = job.made_in.map(|country| {
        let is_home =
            system.country.is_some_and(|home| home.eq_ignore_ascii_case(country.as_str()));
        if is_home { Release::Production } else { Release::Import }
    });
    job.next_step(&system.group(&job.kind.group, job.kind.release.or(by_origin))?)
}

pub(super) fn warn_of_lapse(app: &App, codes: &str, end: Option<DateTime<Utc>>) -> Result<()> {
    let Some(end) = end.filter(|end| *end - Utc::now() <= NOTICE) else { return Ok(()) };
    let verb = if end <= Utc::now() { "lapsed" } else { "will lapse" };
    app.output.warn(format_args!("{codes} {verb} on {}", end.format("%Y-%m-%d at %H:%M UTC")))
}
