use std::{path::PathBuf, time::Duration};

use clap::Args;

#[derive(Debug, Args)]
#[command(next_help_heading = "Global options")]
pub(crate) struct Global {
    /// Work against built-in simulators, apart from all real data
    #[arg(long, global = true)]
    pub(crate) sandbox: bool,
    /// A SQLite file or a postgres:// URL [default: markirovka.db]
    #[arg(long, global = true, value_name = "PATH|URL")]
    pub(crate) store: Option<String>,
    /// The settings file [default: markirovka.toml]
    #[arg(long, global = true, value_name = "FILE", env = "MARKIROVKA_CONFIG")]
    pub(crate) config: Option<PathBuf>,
    /// Override a setting that is no secret, as in kmt.env=test
    #[arg(long, global = true, value_name = "NAME=VALUE")]
    pub(crate) set: Vec<String>,
    /// Save every exchange in this folder, scrubbed of secrets
    #[arg(long, global = true, value_name = "DIR")]
    pub(crate) record: Option<PathBuf>,
    /// Print one JSON object a line
    #[arg(long, global = true)]
    pub(crate) json: bool,
    /// Write to production without asking
    #[arg(long, short, global = true)]
    pub(crate) yes: bool,
    /// End any wait after this long, with status 3. The same command again goes on from there
    #[arg(long, global = true, value_name = "SECONDS", value_parser = parse_seconds)]
    pub(crate) deadline: Option<Duration>,
    /// Offer the signer a PIN that it has refused before
    #[arg(long, global = true)]
    pub(crate) retry_pin: bool,
}

fn parse_seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().filter(|seconds| (0.0..=1e8).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or_else(|| "write a number of seconds".to_owned())
}
