use std::path::PathBuf;

use clap::Args;
use markirovka::{
    Error, ProductList, Result,
    sheets::Sheet,
    text::count,
    workflows::{Mode, Outcome, State, describe_catalog},
};

use super::{annotate, clients, clients_of, input::Input, outcome};
use crate::{
    app::{App, Ending, wrong_usage},
    output_file,
    systems::{System, SystemName},
};

#[derive(Debug, Args)]
struct Products {
    /// A sheet of products. With --from, it supplies what that catalog lacks
    #[arg(required_unless_present = "from")]
    file: Option<PathBuf>,
    /// Take the products from this catalog
    #[arg(long, value_name = "SYSTEM", value_parser = SystemName::any(), ignore_case = true)]
    from: Option<SystemName>,
    /// The catalogs to publish in, as in ru,kz,uz
    #[arg(long, value_name = "LIST", required = true, value_delimiter = ',', value_parser = SystemName::any(), ignore_case = true)]
    to: Vec<SystemName>,
    /// Send rejected cards again even if their rows are the same
    #[arg(long)]
    resend_rejected: bool,
    /// Get a GTIN from the catalog for each row that has none. The store keeps which row got which
    #[arg(long, conflicts_with = "from")]
    issue_gtins: bool,
    /// Show only the problems
    #[arg(long)]
    problems: bool,
    /// Write the sheet to this XLSX file, with each problem noted on its cell, and with the GTINs
    /// that were issued. With --from, it gets a row for each product that lacks a value
    #[arg(long, short = 'o', value_name = "FILE")]
    annotate: Option<PathBuf>,
    #[command(flatten)]
    input: Input,
}

#[derive(Debug, Args)]
pub(crate) struct Plan {
    #[command(flatten)]
    products: Products,
}

#[derive(Debug, Args)]
pub(crate) struct Publish {
    #[command(flatten)]
    products: Products,
    /// Go on until every card is published or rejected
    #[arg(long)]
    wait: bool,
}

#[derive(Debug, Args)]
pub(crate) struct Status {
    /// Leave out the cards that are published
    #[arg(long)]
    open: bool,
}

pub(super) async fn plan(app: &App, Plan { products }: Plan) -> Result<Ending> {
    run(app, products, Mode::Plan).await
}

pub(super) async fn publish(app: &App, Publish { products, wait }: Publish) -> Result<Ending> {
    run(app, products, if wait { Mode::PublishAndWait } else { Mode::Publish }).await
}

async fn run(app: &App, products: Products, mode: Mode) -> Result<Ending> {
    if let Some(path) = &products.annotate {
        output_file::check(path, &["xlsx"])?;
    }
    let mut options = products.input.options();
    options.without_gtins = products.issue_gtins;
    let sheet = products.file.as_ref().map(|path| Sheet::open_with(path, &options));
    let sheet = sheet.transpose().map_err(wrong_usage)?;
    let targets = clients(app, &products.to).await?;
    let targets = Vec::from_iter(&targets);
    for client in &targets {
        client.target()?;
    }
    let rows = sheet.as_ref().map(Sheet::product_rows);
    let list: Box<dyn ProductList> = match (&products.from, rows) {
        (Some(source), _) => {
            let additions = sheet.as_ref().map(Sheet::products).unwrap_or_default();
            let source = app.client(app.system(source)?).await?;
            Box::new(describe_catalog(source.source()?, additions).await?)
        }
        (None, Some(rows)) => {
            for (system, title) in
                rows.systems().filter(|(system, _)| System::named(system).is_none())
            {
                app.output.warn(format_args!(
                    "column \"{title}\": there is no system {system}, so it is left out"
                ))?;
            }
            Box::new(rows)
        }
        (None, None) => return Err(Error::config("name a sheet, or a catalog with --from")),
    };
    if mode != Mode::Plan {
        app.confirm(
            &targets,
            &format!("publish {}", count(list.gtins().len(), "product", "products")),
        )
        .await?;
    }
    let publisher = app.publisher(&targets).await?;
    let publisher =
        publisher.resend_rejected(products.resend_rejected).issue_gtins(products.issue_gtins);
    let outcome = publisher.run(&*list, mode).await?;

    // The file comes first, since a reader of the output may go away.
    let annotated = match &products.annotate {
        Some(path) => annotate::write(app, path, sheet.as_ref(), &outcome).await,
        None => Ok(()),
    };
    outcome::show(app, &outcome, products.problems)?;
    if mode == Mode::Plan {
        outcome::summarize_plan(app, &outcome, products.problems)?;
    } else {
        outcome::summarize(app, &outcome, &targets)?;
    }
    annotated?;
    ending(app, outcome)
}

pub(super) async fn status(app: &App, Status { open }: Status) -> Result<Ending> {
    if !app.has_store()? {
        return outcome::summarize(app, &Outcome::default(), &[]).map(|()| Ending::Done);
    }
    let journal = app.publisher(&[]).await?.status().await?;
    let is_awaited = |system: &System| {
        journal.lines.iter().any(|line| {
            line.target == system.name && !matches!(line.state, State::Published | State::Rejected)
        })
    };
    let (reachable, others): (Vec<_>, Vec<_>) =
        System::all().filter(is_awaited).partition(|system| app.is_configured(*system));
    drop(journal);
    for system in others {
        app.output
            .warn(format_args!("{system} has no settings, so its cards are shown as last seen"))?;
    }
    let targets = clients_of(app, &reachable).await?;
    let targets = Vec::from_iter(&targets);
    let mut outcome = app.publisher(&targets).await?.status().await?;
    if open {
        outcome.lines.retain(|line| line.state != State::Published);
    }
    outcome::show(app, &outcome, false)?;
    outcome::summarize(app, &outcome, &targets)?;
    ending(app, outcome)
}

/// One target's failure is the command's error, and so decides the exit status. A deadline yields to
/// any other.
fn ending(app: &App, outcome: Outcome) -> Result<Ending> {
    let is_success = outcome.is_success();
    let mut failures: Vec<Error> = outcome.failures;
    failures.sort_by_key(|failure| failure.kind() == markirovka::ErrorKind::Deadline);
    for failure in failures.iter().skip(1) {
        app.output.remark(format_args!("error: {failure}"))?;
    }
    match failures.into_iter().next() {
        Some(failure) => Err(failure),
        None => Ok(Ending::of(is_success)),
    }
}
