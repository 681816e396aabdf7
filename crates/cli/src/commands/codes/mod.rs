mod check;
mod order;
mod parse;
mod report;
mod take;

use std::path::Path;

use chrono::{DateTime, NaiveDate, NaiveTime, Utc};
use clap::{Args, Subcommand};
use markirovka::{Result, sheets::Scans};

use crate::{
    app::{App, Verdict, wrong_usage},
    connect::Client,
    system::CodeSystem,
};

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// Order codes, wait for them, and download them all into the store
    Order(order::Order),
    /// Give unused codes to a job, and write them or their labels to a file
    Take(take::Take),
    /// Count the codes in the store, by GTIN, order and state
    Stock,
    /// Read and repair scans, and flag duplicates
    Parse(parse::Parse),
    /// Ask the service which scans are unknown, someone else's, or in the wrong status
    Check(check::Check),
    /// Report codes as applied or aggregated, and wait for the result
    #[command(subcommand)]
    Report(report::Command),
}

#[derive(Debug, Args)]
struct Service {
    /// The system that issues the codes
    #[arg(long, visible_alias = "from", default_value = "asl", ignore_case = true)]
    system: CodeSystem,
}

impl Service {
    async fn client(&self, app: &App) -> Result<Client> {
        app.client(self.system.into()).await
    }
}

pub(super) async fn run(app: &App, command: Command) -> Result<Verdict> {
    match command {
        Command::Order(order) => order::run(app, order).await,
        Command::Take(take) => take::run(app, take).await,
        Command::Stock => stock(app).await,
        Command::Parse(parse) => parse::run(app, parse),
        Command::Check(check) => check::run(app, check).await,
        Command::Report(report) => report::run(app, report).await,
    }
}

async fn stock(app: &App) -> Result<Verdict> {
    let lines = app.stock(&[]).await?.counts().await?;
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
    ];
    app.output.rows(&lines, header, |line| {
        let cells: [&dyn ToString; 11] = [
            &line.gtin,
            &line.order,
            &line.ordered,
            &line.pending,
            &line.unused,
            &line.taken,
            &line.applied,
            &line.aggregated,
            &line.refused,
            &line.spoiled,
            &line.lost,
        ];
        cells.map(ToString::to_string)
    })?;
    app.output.summary(format_args!(
        "Unused codes: {}.",
        lines.iter().map(|line| line.unused).sum::<u64>()
    ))?;
    Ok(Verdict::Done)
}

/// The scans in a file, or on standard input for `-`.
fn open_scans(path: &Path) -> Result<Scans<'static>> {
    if path.as_os_str() == "-" { Scans::from_reader(std::io::stdin()) } else { Scans::open(path) }
        .map_err(wrong_usage)
}

/// A day alone is its start in UTC, which is the same day in all three countries.
pub(super) fn parse_time(text: &str) -> Result<DateTime<Utc>, String> {
    let day = ["%Y-%m-%d", "%d.%m.%Y"].iter().find_map(|format| {
        NaiveDate::parse_from_str(text, format).ok().filter(|_| text.len() == 10)
    });
    let time = DateTime::parse_from_rfc3339(text).ok().map(|time| time.to_utc());
    time.or(day.map(|day| day.and_time(NaiveTime::MIN).and_utc()))
        .ok_or_else(|| "write it as 2026-12-31, 31.12.2026 or 2026-12-31T08:00:00+05:00".to_owned())
}
