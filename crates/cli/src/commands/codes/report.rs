use std::{ops::RangeInclusive, path::PathBuf};

use chrono::Utc;
use clap::{Args, Subcommand};
use markirovka::{
    Country, Error, Production, Release, Result, Signer, Step, text::count,
    workflows::ReportSummary,
};

use super::{
    flags::{self, Further, Service, parse_range},
    statement::{self, Exported, Imported, Plain, Reasoned, Withdrawn},
};
use crate::{
    app::{App, Ending},
    client::Client,
    commands::{input::Input, moment::Moment},
    output::or_blank,
};

/// How many refused codes are named to a person. `--json` and the store have them all.
const SHOWN: usize = 50;

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// A job's codes are on goods (отчет о нанесении)
    Applied(Applied),
    /// Goods were packed into boxes and pallets (агрегация)
    Aggregated(Aggregated),
    /// Get a customs code for the goods (АИК, АТК)
    Customs(Plain),
    /// Goods made at home enter circulation (ввод в оборот)
    Produced(Plain),
    /// Imported goods enter circulation (ввоз)
    Imported(Imported),
    /// Goods leave the country (вывоз)
    Exported(Exported),
    /// Goods leave circulation (вывод из оборота)
    Withdrawn(Withdrawn),
    /// Withdrawn goods come back (возврат в оборот)
    Returned(Reasoned),
    /// Packages were taken apart (расформирование)
    Unpacked(Plain),
}

#[derive(Debug, Args)]
pub(crate) struct Applied {
    /// The print job
    #[arg(long, value_name = "NAME")]
    job: String,
    /// Only this part of the job, counted from 1
    #[arg(long, value_name = "FROM-TO", value_parser = parse_range)]
    range: Option<RangeInclusive<u64>>,
    /// Where the goods were made
    #[arg(long)]
    country: Country,
    /// When they were made [default: now]
    #[arg(long, value_name = "DATE")]
    produced: Option<Moment>,
    /// When they expire; most product groups need it
    #[arg(long, value_name = "DATE")]
    expires: Option<Moment>,
    /// Their batch (серия, партия)
    #[arg(long)]
    series: Option<String>,
    /// Scans of spoiled labels, which are left out
    #[arg(long, value_name = "FILE")]
    spoiled: Option<PathBuf>,
    #[command(flatten)]
    sending: Sending,
}

#[derive(Debug, Args)]
pub(crate) struct Aggregated {
    /// A sheet of scans with the columns box and unit, and perhaps pallet
    file: PathBuf,
    /// The product group [default: that of the codes in the store]
    #[arg(long)]
    group: Option<String>,
    /// When they were packed [default: now]
    #[arg(long, value_name = "DATE")]
    packed: Option<Moment>,
    #[command(flatten)]
    sending: Sending,
}

#[derive(Debug, Args)]
pub(super) struct Sending {
    /// Sign the report with the system's signer, where the service leaves that open
    #[arg(long)]
    sign: bool,
    #[command(flatten)]
    pub(super) further: Further,
    #[command(flatten)]
    pub(super) service: Service,
    #[command(flatten)]
    pub(super) input: Input,
}

impl Sending {
    pub(super) fn signer<'a>(&self, client: &'a Client) -> Result<Option<&'a dyn Signer>> {
        let unset = || Error::config(format!("--sign needs a signer for {}", client.system));
        self.sign.then(|| client.signer.as_deref().ok_or_else(unset)).transpose()
    }
}

pub(super) async fn run(app: &App, command: Command) -> Result<Ending> {
    let summary = match command {
        Command::Applied(report) => applied(app, report).await?,
        Command::Aggregated(report) => aggregated(app, report).await?,
        Command::Customs(plain) => statement::plain(app, Step::Customs, plain).await?,
        Command::Produced(plain) => statement::plain(app, Step::Produced, plain).await?,
        Command::Unpacked(plain) => statement::plain(app, Step::Unpacked, plain).await?,
        Command::Imported(import) => statement::imported(app, import).await?,
        Command::Exported(export) => statement::exported(app, export).await?,
        Command::Withdrawn(withdrawal) => statement::withdrawn(app, withdrawal).await?,
        Command::Returned(back) => statement::returned(app, back).await?,
    };
    show(app, &summary)?;
    Ok(Ending::of(summary.is_success()))
}

fn show(app: &App, summary: &ReportSummary) -> Result<()> {
    let output = &app.output;
    let ReportSummary { documents, accepted, already_reported, spoiled, refused, .. } = summary;
    let text = format!(
        "Codes: {accepted} accepted, {} refused, {already_reported} reported before, {spoiled} spoiled. Documents: {}.",
        refused.len(),
        documents.len()
    );
    output.result(summary, text)?;
    if !output.is_json {
        for outcome in refused.iter().take(SHOWN) {
            output.line(format_args!(
                "refused: {}  {}",
                outcome.code,
                or_blank(outcome.reason.as_ref())
            ))?;
        }
        if refused.len() > SHOWN {
            output.line(format_args!("--json lists the other {}.", refused.len() - SHOWN))?;
        }
        for code in &summary.customs_codes {
            output.line(format_args!("Customs code: {code}"))?;
        }
    }
    if summary.waiting > 0 {
        output.summary(format_args!(
            "{} waiting for {}. Run the same command again later to see the result.",
            count(summary.waiting, "code is", "codes are"),
            summary.waiting_for.as_deref().unwrap_or("the service")
        ))?;
    }
    summary.warnings.iter().try_for_each(|warning| output.warn(warning))
}

async fn applied(app: &App, report: Applied) -> Result<ReportSummary> {
    let job = flags::job(app, &report.job, report.range).await?;
    let client = app.client(report.sending.service.or_that_of(app, Some(job.kind()))?).await?;
    let service = client.codes()?;
    let stock = app.stock(&[&client]).await?;
    let layout = job.group().parse().ok();
    let spoiled = match &report.spoiled {
        Some(path) => report
            .sending
            .input
            .read_scans(app, path, |text, is_list| flags::unit(text, layout, is_list))?,
        None => Vec::new(),
    };
    let zone = service.code_capabilities().zone;
    let mut production = Production::new(job.group(), report.country);
    production.produced_at = Some(report.produced.map_or_else(Utc::now, |it| it.of_event(zone)));
    production.expires_at = report.expires.map(|expires| expires.end(zone));
    production.series = report.series;
    production.with = report.sending.further.values();

    let is_home = client
        .system
        .country
        .is_some_and(|home| home.eq_ignore_ascii_case(report.country.as_str()));
    let is_reported =
        service.group_capabilities(job.group(), job.kind().release).has(Step::Applied);
    if report.produced.is_none()
        && is_reported
        && (!is_home || job.kind().release == Some(Release::Import))
    {
        app.output.warn(
            "the goods are imported, and with no --produced they are reported as made today",
        )?;
    }
    let signer = report.sending.signer(&client)?;
    let codes = count(job.count(), "code", "codes");
    app.confirm(&[&client], &format!("report the {codes} of {} as applied", job.name())).await?;
    let mut summary = stock.report_applied(service, &job, &production, &spoiled, signer).await?;
    if !is_reported && let Some(step) = super::stock::next_step(&stock.job_summary(&job).await?) {
        summary.warnings.push(format!("the next step is: codes report {step}"));
    }
    Ok(summary)
}

async fn aggregated(app: &App, report: Aggregated) -> Result<ReportSummary> {
    let layout = report.group.as_deref().and_then(|group| group.parse().ok());
    let mut packages =
        report.sending.input.read_sheet(app, &report.file, |sheet| sheet.read_packages(layout))?;
    if packages.is_empty() {
        app.output.warn(format_args!("{} has no packages", report.file.display()))?;
    }
    for packed in &mut packages {
        packed.group.clone_from(&report.group);
        packed.with = report.sending.further.values();
    }
    let inside = || packages.iter().flat_map(|packed| &packed.contents);
    let sample = inside().find(|code| code.marked().is_some()).or_else(|| inside().next());
    let kind = flags::kind_of(app, sample).await?;
    let client = app.client(report.sending.service.or_that_of(app, kind.as_ref())?).await?;
    let service = client.codes()?;
    let zone = service.code_capabilities().zone;
    let signer = report.sending.signer(&client)?;
    app.confirm(&[&client], &format!("report {}", count(packages.len(), "package", "packages")))
        .await?;
    let packed_at = report.packed.map_or_else(Utc::now, |it| it.of_event(zone));
    app.stock(&[&client]).await?.report_aggregated(service, &packages, packed_at, signer).await
}
