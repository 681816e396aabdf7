//! The `markirovka` command line. It reads settings, calls the library, and prints.

mod app;
mod client;
mod commands;
mod flags;
mod output;
mod output_file;
mod pin_guard;
mod progress;
mod sandbox;
mod settings;
mod signers;
mod store;
mod systems;
mod terminal;

use std::{process::ExitCode, time::Duration};

use app::{App, Ending};
use clap::Parser;
use commands::Cli;
use markirovka::{Error, ErrorKind, Result};
use tokio::sync::oneshot;
use tracing_subscriber::{filter::Targets, prelude::*};

const FAILED: u8 = 1;
const WRONG_USAGE: u8 = 2;
const DEADLINE: u8 = 3;
const INTERRUPTED: u8 = 130;

/// How long the work has to tidy up after Ctrl-C.
const GRACE: Duration = Duration::from_millis(1500);

fn main() -> ExitCode {
    let cli = Cli::parse();
    start_logging();
    ExitCode::from(match run(cli) {
        Ok(Some(Ending::Done)) => 0,
        Ok(Some(Ending::Failed)) => FAILED,
        Ok(None) => INTERRUPTED,
        Err(error) if output::is_closed(&error) => FAILED,
        Err(error) => {
            terminal::remark(format_args!("error: {error}"));
            match error.kind() {
                ErrorKind::Deadline => DEADLINE,
                ErrorKind::Config => WRONG_USAGE,
                // With an HTTP status it is the service's answer, and no fault of the call.
                ErrorKind::Unsupported if error.status().is_none() => WRONG_USAGE,
                _ => FAILED,
            }
        }
    })
}

/// Gives `None` after Ctrl-C.
fn run(Cli { global, command }: Cli) -> Result<Option<Ending>> {
    let runtime = tokio::runtime::Runtime::new()?;
    let outcome = runtime.block_on(async {
        let app = App::new(global)?;
        let (interrupt, interrupted) = oneshot::channel();
        // A command that blocks on standard input keeps the signal's usual effect.
        if !command.reads_standard_input() {
            tokio::spawn(watch_ctrl_c(interrupt));
        }
        // Dropping the work removes its unfinished files and stops its signing tool.
        let outcome = tokio::select! {
            outcome = Box::pin(commands::run(&app, command)) => outcome.map(Some),
            error = stalled_past_deadline(&app) => Err(error),
            Ok(()) = interrupted => Ok(None),
        };
        app.finish().await;
        outcome
    });
    runtime.shutdown_background();
    outcome
}

/// Tells the work of Ctrl-C, and ends the process if the work is stuck and does not end by itself.
async fn watch_ctrl_c(interrupt: oneshot::Sender<()>) {
    if tokio::signal::ctrl_c().await.is_ok() {
        _ = interrupt.send(());
        tokio::time::sleep(GRACE).await;
        std::process::exit(INTERRUPTED.into());
    }
}

/// The workflows end their own waits at the deadline. This ends the others: for quota, for a reply,
/// for a signer.
async fn stalled_past_deadline(app: &App) -> Error {
    let Some(deadline) = app.deadline else { return std::future::pending().await };
    tokio::time::sleep_until(deadline.into()).await;
    loop {
        if let Some(awaited) = app.progress.stalled_on() {
            let message =
                format!("the deadline came while {awaited}; run the same command again to go on");
            return Error::new(ErrorKind::Deadline, message);
        }
        tokio::time::sleep(Duration::from_millis(100)).await;
    }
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
