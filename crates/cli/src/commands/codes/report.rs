use std::path::{Path, PathBuf};

use chrono::{DateTime, NaiveTime, Utc};
use clap::{Args, Subcommand};
use markirovka::{
    Country, Error, IdentificationCode, ProductGroup, Production, Result, Signer,
    workflows::ReportSummary,
};

use super::{Service, open_scans, parse_time};
use crate::{
    app::{App, Verdict, wrong_usage},
    commands::open_sheet,
    connect::Client,
    output::or_blank,
};

/// How many refused codes are named to a person. `--json` and the store have them all.
const SHOWN: usize = 50;

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// Report a job's codes as applied to goods (отчет о нанесении)
    Applied(Applied),
    /// Report what was packed into which box (отчет об агрегации)
    Aggregated(Aggregated),
}

#[derive(Debug, Args)]
pub(crate) struct Applied {
    /// The print job
    #[arg(long, value_name = "NAME")]
    job: String,
    /// Where the goods were made
    #[arg(long)]
    country: Country,
    /// When they were made [default: now]
    #[arg(long, value_name = "DATE", value_parser = parse_time)]
    produced: Option<DateTime<Utc>>,
    /// When they expire; most product groups need it
    #[arg(long, value_name = "DATE", value_parser = parse_time)]
    expires: Option<DateTime<Utc>>,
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
    /// A sheet of scans with the columns box and unit, and a row for each unit
    file: PathBuf,
    /// The product group, which settles a code that has lost its separators
    #[arg(long)]
    group: Option<ProductGroup>,
    /// When they were packed [default: now]
    #[arg(long, value_name = "DATE", value_parser = parse_time)]
    packed: Option<DateTime<Utc>>,
    #[command(flatten)]
    sending: Sending,
}

#[derive(Debug, Args)]
struct Sending {
    /// Sign the report with the system's signer, where the service takes a signature
    #[arg(long)]
    sign: bool,
    #[command(flatten)]
    service: Service,
}

impl Sending {
    fn signer<'a>(&self, client: &'a Client) -> Result<Option<&'a dyn Signer>> {
        let unset = || Error::config(format!("--sign needs a signer for {}", client.system));
        self.sign.then(|| client.signer.as_deref().ok_or_else(unset)).transpose()
    }
}

pub(super) async fn run(app: &App, command: Command) -> Result<Verdict> {
    let summary = match command {
        Command::Applied(report) => applied(app, report).await?,
        Command::Aggregated(report) => aggregated(app, report).await?,
    };
    let ReportSummary { documents, accepted, already_reported, spoiled, refused, .. } = &summary;
    let text = format!(
        "Codes: {accepted} accepted, {} refused, {already_reported} reported before, {spoiled} spoiled. Documents: {}.",
        refused.len(),
        documents.len()
    );
    app.output.result(&summary, text)?;
    for outcome in refused.iter().take(SHOWN).filter(|_| !app.output.is_json) {
        app.output.line(format_args!(
            "refused: {}  {}",
            outcome.code,
            or_blank(outcome.reason.as_ref())
        ))?;
    }
    Ok(Verdict::of(summary.is_success()))
}

async fn applied(app: &App, report: Applied) -> Result<ReportSummary> {
    let client = report.sending.service.client(app).await?;
    let stock = app.stock(&[&client]).await?;
    let unknown = || Error::config(format!("the store has no job \"{}\"", report.job));
    let job = stock.job(&report.job).await?.ok_or_else(unknown)?;
    let spoiled = report
        .spoiled
        .as_deref()
        .map(|path| spoiled(path, job.group().parse().ok()))
        .transpose()?;
    let mut production =
        Production::new(job.group(), report.country).produced_at(or_now(report.produced));
    (production.expires_at, production.series) = (report.expires, report.series);
    let signer = report.sending.signer(&client)?;
    app.confirm(
        &[&client],
        &format!("report the {} codes of {} as applied", job.count(), job.name()),
    )
    .await?;
    stock
        .report_applied(client.orders()?, &job, &production, &spoiled.unwrap_or_default(), signer)
        .await
}

async fn aggregated(app: &App, report: Aggregated) -> Result<ReportSummary> {
    let packages = open_sheet(&report.file)?.packages(report.group);
    let packages = packages.map_err(|error| wrong_usage(error.context(report.file.display())))?;
    let client = report.sending.service.client(app).await?;
    let signer = report.sending.signer(&client)?;
    app.confirm(&[&client], &format!("report {} packages", packages.len())).await?;
    app.stock(&[&client])
        .await?
        .report_aggregated(client.orders()?, &packages, or_now(report.packed), signer)
        .await
}

/// Today's date stands for now: the start of the day would come before codes ordered this morning.
fn or_now(time: Option<DateTime<Utc>>) -> DateTime<Utc> {
    let now = Utc::now();
    time.filter(|time| *time != now.date_naive().and_time(NaiveTime::MIN).and_utc()).unwrap_or(now)
}

fn spoiled(path: &Path, group: Option<ProductGroup>) -> Result<Vec<IdentificationCode>> {
    let read = |scan: Result<(usize, String)>| {
        let (line, text) = scan?;
        IdentificationCode::scanned(&text, group)
            .map_err(|error| Error::config(format!("{}: line {line}: {error}", path.display())))
    };
    open_scans(path)?.map(read).collect()
}
