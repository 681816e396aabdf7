use std::collections::BTreeMap;

use clap::Subcommand;
use markirovka::Result;

use crate::{
    app::{App, Verdict},
    sandbox::Sandbox,
    settings::variable,
};

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// Serve the five stand-ins on loopback until Ctrl-C, and print the settings that reach them
    ///
    /// Their state is in memory. With --sandbox it is the state that sandbox commands keep.
    Serve {
        /// Listen on this port and the four after it [default: free ports]
        #[arg(long, default_value_t = 0, hide_default_value = true, value_parser = clap::value_parser!(u16).range(..=65531))]
        port: u16,
    },
}

pub(super) async fn run(app: &App, Command::Serve { port }: Command) -> Result<Verdict> {
    let sandbox = Sandbox::start(app.sandbox_folder().as_deref(), port).await?;
    for (system, settings) in &sandbox.settings {
        let named = settings.iter().map(|(name, value)| (*name, value.as_str()));
        let exports = named.clone().map(|(name, value)| {
            format!("export {}={value}", variable(&format!("{system}.{name}")))
        });
        let object: BTreeMap<_, _> = named.chain([("system", system.name())]).collect();
        app.output.result(&object, exports.collect::<Vec<_>>().join("\n"))?;
    }
    app.output.remark("The sandbox is listening. Stop it with Ctrl-C.")?;
    std::future::pending().await
}
