//! The reports that state facts about goods: customs, import, export and the like.

use std::{collections::BTreeSet, ops::RangeInclusive, path::PathBuf};

use clap::Args;
use markirovka::{
    Country, Error, PackageCode, Result, Statement, Step, text::count, workflows::ReportSummary,
};

use super::{
    flags::{self, parse_range},
    products,
    report::Sending,
};
use crate::{app::App, commands::moment::Moment};

#[derive(Debug, Args)]
pub(crate) struct Plain {
    /// Scans of units and packages, one a line, or a sheet with a column code
    #[arg(required_unless_present = "job", conflicts_with = "job")]
    file: Option<PathBuf>,
    /// The goods of this print job
    #[arg(long, value_name = "NAME")]
    job: Option<String>,
    /// Only this part of the job, counted from 1
    #[arg(long, value_name = "FROM-TO", requires = "job", value_parser = parse_range)]
    range: Option<RangeInclusive<u64>>,
    /// The product group of the FILE's codes [default: that of the codes in the store]
    #[arg(long)]
    group: Option<String>,
    /// The date of the declaration or invoice, or else of the event
    #[arg(long, value_name = "DAY")]
    date: Option<Moment>,
    /// The number of the customs declaration (ДТ)
    #[arg(long, value_name = "NUMBER")]
    declaration: Option<String>,
    /// The number of the invoice or other primary document
    #[arg(long, value_name = "NUMBER")]
    invoice: Option<String>,
    /// The taxpayer number of the other party: the exporter, the buyer or the importer
    #[arg(long, value_name = "NUMBER")]
    counterparty_id: Option<String>,
    /// The other party's name
    #[arg(long, value_name = "NAME")]
    counterparty_name: Option<String>,
    /// A sheet of the products, for their TN VED code, colour, size and permits [default: the store]
    #[arg(long, value_name = "SHEET")]
    data: Option<PathBuf>,
    #[command(flatten)]
    sending: Sending,
}

#[derive(Debug, Args)]
pub(crate) struct Imported {
    /// The country that the goods were shipped from
    #[arg(long, value_name = "COUNTRY")]
    shipped_from: Country,
    #[command(flatten)]
    plain: Plain,
}

#[derive(Debug, Args)]
pub(crate) struct Exported {
    /// The country that the goods are shipped to
    #[arg(long, value_name = "COUNTRY")]
    shipped_to: Country,
    #[command(flatten)]
    plain: Plain,
}

#[derive(Debug, Args)]
pub(crate) struct Reasoned {
    /// Why, in the operator's word. If it is needed and left out, the error lists them
    #[arg(long)]
    reason: Option<String>,
    #[command(flatten)]
    plain: Plain,
}

#[derive(Debug, Args)]
pub(crate) struct Withdrawn {
    /// Write the codes off (списание). This can never be undone
    #[arg(long)]
    write_off: bool,
    #[command(flatten)]
    reasoned: Reasoned,
}

pub(super) async fn plain(app: &App, step: Step, plain: Plain) -> Result<ReportSummary> {
    file(app, Statement::new(step, "", []), plain).await
}

pub(super) async fn imported(app: &App, import: Imported) -> Result<ReportSummary> {
    file(app, Statement::new(Step::Imported, "", []).country(import.shipped_from), import.plain)
        .await
}

pub(super) async fn exported(app: &App, export: Exported) -> Result<ReportSummary> {
    file(app, Statement::new(Step::Exported, "", []).country(export.shipped_to), export.plain).await
}

pub(super) async fn withdrawn(app: &App, withdrawal: Withdrawn) -> Result<ReportSummary> {
    let mut statement = Statement::new(Step::Withdrawn, "", []);
    statement.write_off = withdrawal.write_off;
    statement.reason = withdrawal.reasoned.reason;
    file(app, statement, withdrawal.reasoned.plain).await
}

pub(super) async fn returned(app: &App, back: Reasoned) -> Result<ReportSummary> {
    let mut statement = Statement::new(Step::Returned, "", []);
    statement.reason = back.reason;
    file(app, statement, back.plain).await
}

async fn file(app: &App, mut statement: Statement, plain: Plain) -> Result<ReportSummary> {
    let job = match &plain.job {
        Some(name) => Some(flags::job(app, name, plain.range).await?),
        None => None,
    };
    if let Some(path) = &plain.file {
        let layout = plain.group.as_deref().and_then(|group| group.parse().ok());
        statement.codes = plain.sending.input.read_scans(app, path, |text, is_list| {
            PackageCode::scanned(text, layout).or_else(|error| {
                flags::unit(text, layout, is_list).map(Into::into).map_err(|_| error)
            })
        })?;
        if statement.codes.is_empty() {
            return Err(Error::config(format!("{} has no codes", path.display())));
        }
    }
    let kind = match &job {
        Some(job) => Some(job.kind().clone()),
        None => flags::kind_of(app, statement.codes.first()).await?,
    };
    let mut known = kind.map(|kind| (kind.system, kind.group));
    if let (None, Step::Unpacked, Some(package)) = (&known, statement.step, statement.codes.first())
        && let Some(stock) = app.existing_stock().await?
    {
        known = stock.last_filed_under(package).await?;
    }
    let (issuer, group) = known.unzip();
    let system = plain.sending.service.or_else(app, issuer.as_deref())?;
    let no_group = || Error::config("the store does not have these codes, so name their --group");
    statement.group = plain.group.or(group).ok_or_else(no_group)?;

    let client = app.client(system).await?;
    let amount = job.as_ref().map_or(statement.codes.len() as u64, |job| job.count());
    let step = if statement.write_off { "written off for good" } else { statement.step.as_str() };
    app.confirm(&[&client], &format!("report {} as {step}", count(amount, "code", "codes")))
        .await?;
    let stock = app.stock(&[&client]).await?;
    // The store is there by now, so this client shares its login through it.
    let client = app.client(system).await?;
    let service = client.codes()?;

    let mut gtins: BTreeSet<_> = job.iter().map(|job| job.gtin()).collect();
    gtins.extend(statement.codes.iter().filter_map(|code| Some(code.marked()?.gtin())));
    // A box may hold any product.
    let has_boxes = statement.codes.iter().any(|code| code.marked().is_none());
    if has_boxes && plain.data.is_some() {
        gtins.clear();
    } else if has_boxes {
        gtins.extend(stock.counts().await?.iter().map(|line| line.gtin));
    }
    let gtins = Vec::from_iter(gtins);
    // With a FILE, --sheet and the like are about that file.
    let options = if job.is_some() { plain.sending.input.options() } else { Default::default() };
    statement.products =
        products::find(app, plain.data.as_deref(), &options, &gtins, Some(system)).await?;
    statement.date = plain.date.map(|date| date.day(service.code_capabilities().zone));
    statement.declaration = plain.declaration;
    statement.invoice = plain.invoice;
    statement.counterparty_id = plain.counterparty_id;
    statement.counterparty_name = plain.counterparty_name;
    statement.with = plain.sending.further.values();

    let signer = plain.sending.signer(&client)?.or(client.signer.as_deref());
    match &job {
        Some(job) => stock.report_job(service, job, &statement, signer).await,
        None => stock.report_statement(service, &statement, signer).await,
    }
}
