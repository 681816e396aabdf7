//! What every command needs: settings, clients, the store and the terminal.

use std::{
    io::IsTerminal,
    path::{Path, PathBuf},
    time::Duration,
};

use markirovka::{
    Error, ErrorKind, HttpOptions, Result,
    workflows::{LocalCopy, Publisher, Stock, Store},
};
use tokio::sync::OnceCell;

use crate::{
    connect::Client,
    flags::Global,
    output::Output,
    progress::Progress,
    sandbox::Sandbox,
    settings::Settings,
    system::{Stand, System},
};

const DEFAULT_STORE: &str = "markirovka.db";
const DEFAULT_SANDBOX: &str = ".markirovka-sandbox";

/// A stand-in takes about a second for each stage.
const SANDBOX_POLL_INTERVAL: Duration = Duration::from_millis(300);
const SANDBOX_SETTLE_TIME: Duration = Duration::from_secs(3);

/// How a command that ran to its end went.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Verdict {
    Done,
    Failed,
}

impl Verdict {
    pub(crate) fn of(is_success: bool) -> Self {
        if is_success { Self::Done } else { Self::Failed }
    }
}

/// Marks a fault as one of how the command was called, which has its own exit status.
pub(crate) fn wrong_usage(error: Error) -> Error {
    error.with_kind(ErrorKind::Config)
}

pub(crate) struct App {
    global: Global,
    settings: Settings,
    sandbox: OnceCell<(Sandbox, Settings)>,
    store: OnceCell<Store>,
    pub(crate) output: Output,
    pub(crate) progress: Progress,
}

impl App {
    pub(crate) fn new(global: Global) -> Result<Self> {
        let (settings, progress) = (Settings::load(&global)?, Progress::default());
        let output = Output::new(global.json, global.sandbox, progress.clone());
        Ok(Self {
            global,
            settings,
            sandbox: OnceCell::new(),
            store: OnceCell::new(),
            output,
            progress,
        })
    }

    pub(crate) fn is_configured(&self, system: System) -> bool {
        self.global.sandbox || !self.settings.of(system).is_empty()
    }

    pub(crate) async fn client(&self, system: System) -> Result<Client> {
        let progress = self.progress.clone();
        let http = HttpOptions::default().on_wait(move |wait| progress.wait(wait));
        let http = self.global.record.iter().fold(http, HttpOptions::record);
        let settings =
            if self.global.sandbox { self.sandbox_settings().await? } else { &self.settings };
        Client::new(system, &settings.of(system), http, &self.progress)
    }

    /// The store, once it is sure to hold no other installation's data for `clients`.
    pub(crate) async fn store(&self, clients: &[&Client]) -> Result<Store> {
        let open = || async {
            let store = Store::open(&self.store_location()?).await?;
            store.bind("sandbox", if self.global.sandbox { "on" } else { "off" }).await?;
            Ok::<_, Error>(store)
        };
        let store = self.store.get_or_try_init(open).await?;
        for client in clients {
            store.bind(&format!("{}.env", client.system), client.stand.name()).await?;
        }
        Ok(store.clone())
    }

    pub(crate) async fn publisher(&self, clients: &[&Client]) -> Result<Publisher> {
        let publisher =
            Publisher::new(self.store(clients).await?).on_event(self.progress.observer());
        let publisher = self
            .pace("poll_interval", SANDBOX_POLL_INTERVAL)?
            .into_iter()
            .fold(publisher, Publisher::poll_interval);
        let publisher = self
            .pace("settle_time", SANDBOX_SETTLE_TIME)?
            .into_iter()
            .fold(publisher, Publisher::settle_time);
        clients
            .iter()
            .try_fold(publisher, |publisher, client| Ok(publisher.target(client.target()?)))
    }

    pub(crate) async fn stock(&self, clients: &[&Client]) -> Result<Stock> {
        let stock = Stock::new(self.store(clients).await?).on_event(self.progress.observer());
        let stock = self
            .pace("poll_interval", SANDBOX_POLL_INTERVAL)?
            .into_iter()
            .fold(stock, Stock::poll_interval);
        Ok(self
            .pace("settle_time", SANDBOX_SETTLE_TIME)?
            .into_iter()
            .fold(stock, Stock::settle_time))
    }

    pub(crate) async fn local_copy(&self, clients: &[&Client]) -> Result<LocalCopy> {
        Ok(LocalCopy::new(self.store(clients).await?).on_event(self.progress.observer()))
    }

    /// Asks before `deed` is done in production.
    pub(crate) async fn confirm(&self, clients: &[&Client], deed: &str) -> Result<()> {
        let live = clients.iter().filter(|client| client.stand == Stand::Production);
        let live = live.map(|client| client.system.name()).collect::<Vec<_>>().join(", ");
        if live.is_empty() || self.global.yes {
            return Ok(());
        }
        if !std::io::stdin().is_terminal() {
            return Err(Error::config(format!(
                "this would {deed} in production ({live}); confirm with --yes"
            )));
        }
        self.progress.clear();
        self.progress.say(format_args!("This will {deed} in PRODUCTION ({live}). Go on? [y/N]"));
        let answer = tokio::task::spawn_blocking(|| std::io::stdin().lines().next())
            .await
            .ok()
            .flatten()
            .transpose()?;
        match answer.unwrap_or_default().trim().to_lowercase().as_str() {
            "y" | "yes" | "д" | "да" => Ok(()),
            _ => Err(Error::config("not confirmed, so nothing was sent")),
        }
    }

    /// Where the stand-ins keep their state, if this is a sandbox run. A store that is named on the
    /// command line has them beside it, so that the two stay in step.
    pub(crate) fn sandbox_folder(&self) -> Option<PathBuf> {
        let beside_store = self
            .global
            .store
            .as_ref()
            .filter(|store| !store.contains("://"))
            .map(|store| format!("{store}-sandbox").into());
        let folder = self.settings.general().path("sandbox_dir").or(beside_store);
        self.global.sandbox.then(|| folder.unwrap_or_else(|| DEFAULT_SANDBOX.into()))
    }

    pub(crate) async fn finish(self) {
        self.progress.clear();
        if let Some(store) = self.store.into_inner() {
            store.close().await;
        }
    }

    /// Of the user's settings only `signer = none` is heeded, so that no real key meets a stand-in.
    async fn sandbox_settings(&self) -> Result<&Settings> {
        let start = || async {
            let sandbox = Sandbox::start(self.sandbox_folder().as_deref(), 0).await?;
            let values = sandbox.settings.iter().flat_map(|(system, settings)| {
                let is_unsigned = self.settings.of(*system).text("signer") == Some("none");
                let kept =
                    settings.iter().filter(move |(name, _)| !(is_unsigned && *name == "signer"));
                kept.map(move |(name, value)| (format!("{system}.{name}"), value.clone()))
            });
            let settings = Settings::only(values);
            Ok::<_, Error>((sandbox, settings))
        };
        Ok(&self.sandbox.get_or_try_init(start).await?.1)
    }

    /// A sandbox run ignores the store of the environment and the file, which holds real data.
    fn store_location(&self) -> Result<String> {
        let text = |path: &Path| path.to_string_lossy().into_owned();
        let general = self.settings.general();
        match (self.sandbox_folder(), &self.global.store, general.text("store")) {
            (_, Some(store), _) => Ok(store.clone()),
            (Some(folder), ..) => {
                Ok(std::fs::create_dir_all(&folder).map(|()| text(&folder.join(DEFAULT_STORE)))?)
            }
            (_, _, Some(url)) if url.contains("://") => Ok(url.to_owned()),
            _ => Ok(text(&general.path("store").unwrap_or_else(|| DEFAULT_STORE.into()))),
        }
    }

    fn pace(&self, name: &str, in_sandbox: Duration) -> Result<Option<Duration>> {
        Ok(self.settings.general().seconds(name)?.or(self.global.sandbox.then_some(in_sandbox)))
    }
}
