//! The `markirovka` command line. It reads settings, calls the library, and prints.

mod app;

mod commands;
mod connect;
mod flags;
mod output;
mod progress;
mod sandbox;
mod settings;
mod signers;
mod system;
mod terminal;

use std::process::ExitCode;

use app::{App, Verdict};
use clap::Parser;
use commands::Cli;
use markirovka::{ErrorKind, Result};
use tracing_subscriber::{filter::Targets, prelude::*};

const FAILED: u8 = 1;
const WRONG_USAGE: u8 = 2;
const INTERRUPTED: u8 = 130;

fn main() -> ExitCode {
    let cli = Cli::parse();
    start_logging();
    ExitCode::from(match run(cli) {
        Ok(Some(Verdict::Done)) => 0,
        Ok(Some(Verdict::Failed)) => FAILED,
        Ok(None) => INTERRUPTED,
        Err(error) if output::is_closed(&error) => FAILED,
        Err(error) => {
            terminal::remark(format_args!("error: {error}"));
            let is_ours = error.kind() == ErrorKind::Unsupported && error.status().is_none();
            if error.kind() == ErrorKind::Config || is_ours { WRONG_USAGE } else { FAILED }
        }
    })
}

/// Gives `None` after Ctrl-C.
fn run(Cli { global, command }: Cli) -> Result<Option<Verdict>> {
    let runtime = tokio::runtime::Runtime::new()?;
    let outcome = runtime.block_on(async {
        let app = App::new(global)?;
        // Dropping the work removes its unfinished files and stops its signing tool. A command that
        // blocks on standard input would not notice, so it keeps the signal's usual effect.
        let is_catchable = !command.reads_standard_input();
        let outcome = tokio::select! {
            outcome = commands::run(&app, command) => outcome.map(Some),
            Ok(()) = tokio::signal::ctrl_c(), if is_catchable => Ok(None),
        };
        app.finish().await;
        outcome
    });
    runtime.shutdown_background();
    outcome
}

/// Only this project's events are shown, since those of its dependencies may hold a URL with a key.
fn start_logging() {
    let level = std::env::var("MARKIROVKA_LOG").ok().and_then(|level| level.parse().ok());
    let ours = Targets::new().with_target("markirovka", level.unwrap_or(tracing::Level::WARN));
    tracing_subscriber::registry()
        .with(tracing_subscriber::fmt::layer().with_writer(std::io::stderr))
        .with(ours)
        .init();
}
