use std::path::PathBuf;

use clap::{Parser, Subcommand};

use super::{api, codes, copy, product, publish, sandbox, template};
use crate::flags::Global;

/// Product cards and marking codes in Russia, Kazakhstan and Uzbekistan.
///
/// Try it with no account:
///   markirovka sample
///   markirovka --sandbox publish products.csv --to ru,kz,uz --wait
#[derive(Debug, Parser)]
#[command(name = "markirovka", bin_name = "markirovka", version, verbatim_doc_comment)]
#[command(
    after_help = "Exit status: 0 done or rightly waiting, 1 an item or a service failed, 2 wrong usage or settings, 3 the deadline came."
)]
pub(crate) struct Cli {
    #[command(flatten)]
    pub(crate) global: Global,
    #[command(subcommand)]
    pub(crate) command: Command,
}

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// Read product cards
    #[command(subcommand)]
    Product(product::Command),
    /// Write an empty sheet from the targets' requirements
    Template(template::Template),
    /// Say what publish would do, and write nothing
    Plan(publish::Plan),
    /// Register products in the targets, as far as they can go now
    Publish(publish::Publish),
    /// Show what is in flight, and why anything was rejected
    Status(publish::Status),
    /// Copy a system's cards into the store
    Sync(copy::SyncCards),
    /// Write the local copy out, with no request
    Export(copy::Export),
    /// Order, print, check and report marking codes
    #[command(subcommand)]
    Codes(Box<codes::Command>),
    /// Send any request, with the system's credentials, pacing and retries
    Api(api::Api),
    /// Check each configured system, and write nothing
    Doctor,
    /// Run the simulators for other programs
    #[command(subcommand)]
    Sandbox(sandbox::Command),
    /// Write a sample sheet of a dozen drinks, and its picture
    Sample {
        /// The folder to write to
        #[arg(default_value = ".")]
        folder: PathBuf,
    },
    /// Print a shell's completion script
    Completions { shell: clap_complete::Shell },
}

impl Command {
    pub(crate) fn reads_standard_input(&self) -> bool {
        match self {
            Self::Codes(command) => {
                matches!(**command, codes::Command::Parse(_) | codes::Command::Check(_))
            }
            other => matches!(other, Self::Api(_)),
        }
    }
}
