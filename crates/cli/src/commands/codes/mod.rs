mod check;
mod flags;
mod label;
mod order;
mod parse;
mod products;
mod records;
mod report;
mod shelf;
mod statement;
mod stock;
mod take;
mod take_output;

use clap::Subcommand;
use markirovka::Result;

use crate::app::{App, Ending};

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// Order codes, wait for them, and download them all into the store
    Order(order::Order),
    /// Take full codes that were bought elsewhere into the store
    Add(shelf::Add),
    /// Give unused codes to a job, and write them or their labels to a file
    Take(take::Take),
    /// Count the codes in the store, by GTIN, order and state
    Stock,
    /// List the print jobs, each with its next step
    Jobs,
    /// Show what the store knows of one code
    Find(records::Find),
    /// Take codes out of stock for good
    Discard(shelf::Discard),
    /// Read and repair scans, and flag duplicates
    Parse(parse::Parse),
    /// Ask the service which scans are unknown, someone else's, or in the wrong status
    Check(check::Check),
    /// Report a step of the goods, and wait for the result
    #[command(subcommand)]
    Report(report::Command),
    /// List the reports and statements that were sent
    Documents(records::Documents),
    /// Ask the service about every code in the store, and bring the store up to date
    Reconcile(records::Reconcile),
}

pub(super) async fn run(app: &App, command: Command) -> Result<Ending> {
    match command {
        Command::Order(order) => order::run(app, order).await,
        Command::Add(add) => shelf::add(app, add).await,
        Command::Take(take) => take::run(app, take).await,
        Command::Stock => stock::counts(app).await,
        Command::Jobs => stock::jobs(app).await,
        Command::Find(find) => records::find(app, find).await,
        Command::Discard(discard) => shelf::discard(app, discard).await,
        Command::Parse(parse) => parse::run(app, parse),
        Command::Check(check) => check::run(app, check).await,
        Command::Report(report) => report::run(app, report).await,
        Command::Documents(documents) => records::documents(app, documents).await,
        Command::Reconcile(reconcile) => records::reconcile(app, reconcile).await,
    }
}
