use std::collections::BTreeMap;

use clap::{Subcommand, ValueEnum};
use markirovka::Result;

use crate::{
    app::{App, Ending},
    sandbox::Sandbox,
    settings::variable,
    systems::System,
};

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// Serve the simulators on loopback until Ctrl-C, and print the settings that reach them
    ///
    /// Their state is in memory. With --sandbox it is the state that sandbox commands keep.
    Serve {
        /// Listen on this port and those after it, one for each system [default: free ports]
        #[arg(long, default_value_t = 0, hide_default_value = true, value_parser = clap::value_parser!(u16).range(..=65531))]
        port: u16,
        /// The form of the settings [default: toml on Windows, and sh elsewhere]
        #[arg(long, value_name = "FORM")]
        shell: Option<Form>,
    },
}

#[derive(Debug, Clone, Copy, ValueEnum)]
pub(crate) enum Form {
    Sh,
    Cmd,
    Powershell,
    /// Lines for markirovka.toml, which work in every shell
    Toml,
}

impl Form {
    fn line(self, name: &str, value: &str) -> String {
        match self {
            Self::Sh => format!("export {}={value}", variable(name)),
            Self::Cmd => format!("set \"{}={value}\"", variable(name)),
            Self::Powershell => format!("$env:{} = '{value}'", variable(name)),
            Self::Toml => format!("{name} = '{value}'"),
        }
    }
}

pub(super) async fn run(app: &App, Command::Serve { port, shell }: Command) -> Result<Ending> {
    let form = shell.unwrap_or(if cfg!(windows) { Form::Toml } else { Form::Sh });
    let sandbox = Sandbox::open(app.sandbox_folder()).await?;
    let mut simulators = Vec::new();
    for (offset, system) in (0..).zip(System::all()) {
        let port = if port == 0 { 0 } else { port.checked_add(offset).unwrap_or(0) };
        simulators.push((system, sandbox.start(system, port).await?));
    }
    for (system, simulator) in &simulators {
        let named = simulator.settings.iter().map(|(name, value)| (*name, value.as_str()));
        let lines =
            named.clone().map(|(name, value)| form.line(&format!("{system}.{name}"), value));
        let object: BTreeMap<_, _> = named.chain([("system", system.name)]).collect();
        app.output.result(&object, lines.collect::<Vec<_>>().join("\n"))?;
    }
    app.output.remark("The sandbox is listening. Stop it with Ctrl-C.")?;
    std::future::pending().await
}
