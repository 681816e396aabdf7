mod annotate;
mod api;
mod codes;
mod copy;
mod doctor;
mod grammar;
mod input;
mod moment;
mod outcome;
mod product;
mod publish;
mod sample;
mod sandbox;
mod template;

use clap::CommandFactory;
pub(crate) use grammar::Cli;
use grammar::Command;
use markirovka::Result;

use crate::{
    app::{App, Ending},
    client::Client,
    systems::{System, SystemName},
};

pub(crate) async fn run(app: &App, command: Command) -> Result<Ending> {
    let is_data =
        matches!(command, Command::Api(_) | Command::Export(_) | Command::Completions { .. });
    let ending = match command {
        Command::Product(command) => product::run(app, command).await,
        Command::Template(template) => template::run(app, template).await,
        Command::Plan(plan) => publish::plan(app, plan).await,
        Command::Publish(publish) => publish::publish(app, publish).await,
        Command::Status(status) => publish::status(app, status).await,
        Command::Sync(sync) => copy::sync(app, sync).await,
        Command::Export(export) => copy::export(app, export).await,
        Command::Codes(command) => codes::run(app, *command).await,
        Command::Api(api) => api::run(app, api).await,
        Command::Doctor => doctor::run(app).await,
        Command::Sandbox(command) => sandbox::run(app, command).await,
        Command::Sample { folder } => sample::run(app, &folder),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "markirovka", &mut script);
            app.output.bytes(&script).map(|()| Ending::Done)
        }
    };
    let finished = app.output.finish(is_data || ending.is_err());
    ending.and_then(|ending| finished.map(|()| ending))
}

/// A client for each system, once, in the order given.
async fn clients(app: &App, names: &[SystemName]) -> Result<Vec<Client>> {
    let systems = names.iter().map(|name| app.system(name)).collect::<Result<Vec<_>>>()?;
    clients_of(app, &systems).await
}

async fn clients_of(app: &App, systems: &[System]) -> Result<Vec<Client>> {
    let mut clients = Vec::<Client>::new();
    for system in systems {
        if clients.iter().all(|client| client.system != *system) {
            clients.push(app.client(*system).await?);
        }
    }
    Ok(clients)
}
