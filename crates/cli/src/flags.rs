use std::path::PathBuf;

use clap::Args;

#[derive(Debug, Args)]
#[command(next_help_heading = "Global options")]
pub(crate) struct Global {
    /// Work against built-in stand-ins, apart from all real data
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
}
