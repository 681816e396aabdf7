mod api;
mod codes;
mod copy;
mod doctor;
mod grammar;
mod product;
mod publish;
mod sample;
mod sandbox;
mod template;

use std::path::Path;

use clap::CommandFactory;
pub(crate) use grammar::Cli;
use grammar::Command;
use markirovka::{Result, sheets::Sheet};

use crate::{
    app::{App, Verdict, wrong_usage},
    connect::Client,
    system::System,
};

pub(crate) async fn run(app: &App, command: Command) -> Result<Verdict> {
    let is_data =
        matches!(command, Command::Api(_) | Command::Export(_) | Command::Completions { .. });
    let verdict = match command {
        Command::Product(command) => product::run(app, command).await,
        Command::Template(template) => template::run(app, template).await,
        Command::Plan(plan) => publish::plan(app, plan).await,
        Command::Publish(publish) => publish::publish(app, publish).await,
        Command::Status => publish::status(app).await,
        Command::Sync(sync) => copy::sync(app, sync).await,
        Command::Export(export) => copy::export(app, export).await,
        Command::Codes(command) => codes::run(app, command).await,
        Command::Api(api) => api::run(app, api).await,
        Command::Doctor => doctor::run(app).await,
        Command::Sandbox(command) => sandbox::run(app, command).await,
        Command::Sample { folder } => sample::run(app, &folder),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "markirovka", &mut script);
            app.output.bytes(&script).map(|()| Verdict::Done)
        }
    };
    let finished = app.output.finish(is_data || verdict.is_err());
    verdict.and_then(|verdict| finished.map(|()| verdict))
}

fn open_sheet(path: &Path) -> Result<Sheet> {
    Sheet::open(path).map_err(wrong_usage)
}

/// A client for each system, once, in the order given.
async fn clients(app: &App, systems: &[System]) -> Result<Vec<Client>> {
    let mut clients = Vec::<Client>::new();
    for system in systems {
        if clients.iter().all(|client| client.system != *system) {
            clients.push(app.client(*system).await?);
        }
    }
    Ok(clients)
}
