//! What every command needs: settings, clients, the store and the terminal.

use std::{
    cell::RefCell,
    collections::BTreeMap,
    io::IsTerminal,
    path::{Path, PathBuf},
    sync::Arc,
    time::{Duration, Instant},
};

use markirovka::{
    Error, ErrorKind, HttpOptions, Result,
    workflows::{LocalCopy, Publisher, Stock, Store},
};
use tokio::sync::OnceCell;

use crate::{
    client::{Client, Installation, Setup},
    flags::Global,
    output::Output,
    pin_guard::PinGuard,
    progress::Progress,
    sandbox::{SIGNER_SETTING, Sandbox, Simulator},
    settings::Settings,
    signers,
    store::LazyStore,
    systems::{Purpose, System, SystemName},
};

const DEFAULT_STORE: &str = "markirovka.db";
const DEFAULT_SANDBOX: &str = ".markirovka-sandbox";

/// A simulator takes about a second for each stage.
const SANDBOX_POLL_INTERVAL: Duration = Duration::from_millis(300);
const SANDBOX_SETTLE_TIME: Duration = Duration::from_secs(3);

/// How a command that ran to its end went.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ending {
    Done,
    Failed,
}

impl Ending {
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
    // The simulators save their state when they are dropped, which is before the sandbox's lock goes.
    simulators: RefCell<BTreeMap<&'static str, Simulator>>,
    sandbox: OnceCell<Sandbox>,
    pub(crate) store: LazyStore,
    pub(crate) deadline: Option<Instant>,
    pub(crate) output: Output,
    pub(crate) progress: Progress,
}

impl App {
    pub(crate) fn new(global: Global) -> Result<Self> {
        let settings = Settings::load(&global)?;
        let progress = Progress::default();
        Ok(Self {
            simulators: RefCell::default(),
            sandbox: OnceCell::new(),
            store: LazyStore::new(store_location(&global, &settings), global.sandbox),
            deadline: global.deadline.map(|time| Instant::now() + time),
            output: Output::new(global.json, global.sandbox, progress.clone()),
            global,
            settings,
            progress,
        })
    }

    pub(crate) fn is_configured(&self, system: System) -> bool {
        self.global.sandbox || !self.settings.of(system).is_empty()
    }

    /// The system that `name` means.
    pub(crate) fn system(&self, name: &SystemName) -> Result<System> {
        let unknown = || Error::config(format!("there is no system {name}"));
        self.usual_of(name.candidates()).ok_or_else(unknown)
    }

    /// The system that issues codes when none is named.
    pub(crate) fn usual_code_system(&self) -> Result<System> {
        let all = System::all().filter(|system| system.purpose() == Purpose::Codes);
        self.usual_of(all.collect()).ok_or_else(|| Error::config("no system issues codes"))
    }

    /// The first, unless it has no settings and exactly one other has.
    fn usual_of(&self, candidates: Vec<System>) -> Option<System> {
        let configured: Vec<_> = candidates.iter().filter(|it| self.is_configured(**it)).collect();
        match configured.as_slice() {
            [only] => Some(**only),
            _ => candidates.first().copied(),
        }
    }

    pub(crate) async fn client(&self, system: System) -> Result<Client> {
        let progress = self.progress.clone();
        let mut http = HttpOptions::default().on_wait(move |wait| progress.wait(wait));
        if let Some(folder) = &self.global.record {
            http = http.record(folder);
        }
        let simulated = if self.global.sandbox { Some(self.simulate(system).await?) } else { None };
        let settings = simulated.as_ref().unwrap_or(&self.settings);
        let mut setup = Setup::new(system, settings.of(system), http)?;
        let guard = PinGuard::new(&setup.settings, self.store.clone(), self.global.retry_pin);
        setup.signer = signers::chosen(&setup, guard, &self.progress)?;
        if system.purpose() == Purpose::Codes
            && let Some(store) = self.store.if_usable().await
        {
            setup.token_cache = Some(Arc::new(store.clone()));
        }
        (system.connect)(setup)
    }

    /// The store, once it is sure to hold no other installation's data for `clients`.
    async fn bound_store(&self, clients: &[&Client]) -> Result<Store> {
        let store = self.store.open().await?;
        for client in clients {
            store.bind(&format!("{}.env", client.system), client.installation.name()).await?;
        }
        Ok(store.clone())
    }

    /// Whether there is a store to read. If not, a warning says where it was looked for.
    pub(crate) fn has_store(&self) -> Result<bool> {
        let Some(path) = self.store.missing_file() else { return Ok(true) };
        let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        self.output.remark(format_args!(
            "warning: there is no store at {}; is this the right folder? --store names another",
            path.display()
        ))?;
        Ok(false)
    }

    pub(crate) async fn publisher(&self, clients: &[&Client]) -> Result<Publisher> {
        let store = self.bound_store(clients).await?;
        let mut publisher = Publisher::new(store).on_event(self.progress.observer());
        if let Some(interval) = self.pace("poll_interval", SANDBOX_POLL_INTERVAL)? {
            publisher = publisher.poll_interval(interval);
        }
        if let Some(time) = self.pace("settle_time", SANDBOX_SETTLE_TIME)? {
            publisher = publisher.settle_time(time);
        }
        if let Some(deadline) = self.deadline {
            publisher = publisher.deadline(deadline);
        }
        for client in clients {
            publisher = publisher.target(client.target()?);
        }
        Ok(publisher)
    }

    pub(crate) async fn stock(&self, clients: &[&Client]) -> Result<Stock> {
        let store = self.bound_store(clients).await?;
        let mut stock = Stock::new(store).on_event(self.progress.observer());
        if let Some(interval) = self.pace("poll_interval", SANDBOX_POLL_INTERVAL)? {
            stock = stock.poll_interval(interval);
        }
        if let Some(time) = self.pace("settle_time", SANDBOX_SETTLE_TIME)? {
            stock = stock.settle_time(time);
        }
        if let Some(deadline) = self.deadline {
            stock = stock.deadline(deadline);
        }
        Ok(stock)
    }

    /// The stock, for a command that has nothing to do in a new store.
    pub(crate) async fn existing_stock(&self) -> Result<Option<Stock>> {
        if self.has_store()? { self.stock(&[]).await.map(Some) } else { Ok(None) }
    }

    pub(crate) async fn local_copy(&self, clients: &[&Client]) -> Result<LocalCopy> {
        Ok(LocalCopy::new(self.bound_store(clients).await?).on_event(self.progress.observer()))
    }

    /// Asks before `deed` is done in production.
    pub(crate) async fn confirm(&self, clients: &[&Client], deed: &str) -> Result<()> {
        let live = clients.iter().filter(|client| client.installation == Installation::Production);
        let live = live.map(|client| client.system.name).collect::<Vec<_>>().join(", ");
        if live.is_empty() || self.global.yes {
            return Ok(());
        }
        if !std::io::stdin().is_terminal() {
            return Err(Error::config(format!(
                "this would {deed} in production ({live}); confirm with --yes"
            )));
        }
        if self.ask(&format!("This will {deed} in PRODUCTION ({live}). Go on?")).await? {
            Ok(())
        } else {
            Err(Error::config("not confirmed, so nothing was sent"))
        }
    }

    /// Asks a person at the terminal. With `--yes`, or with no terminal, the answer is yes.
    pub(crate) async fn ask(&self, question: &str) -> Result<bool> {
        if self.global.yes || !std::io::stdin().is_terminal() {
            return Ok(true);
        }
        self.progress.clear();
        self.progress.say(format_args!("{question} [y/N]"));
        let line = tokio::task::spawn_blocking(|| std::io::stdin().lines().next()).await;
        let answer = line.ok().flatten().transpose()?.unwrap_or_default();
        Ok(matches!(answer.trim().to_lowercase().as_str(), "y" | "yes" | "д" | "да"))
    }

    /// A setting that belongs to no system.
    pub(crate) fn setting(&self, name: &str) -> Option<&str> {
        self.settings.general().text(name)
    }

    pub(crate) fn sandbox_folder(&self) -> Option<PathBuf> {
        sandbox_folder(&self.global, &self.settings)
    }

    pub(crate) async fn finish(self) {
        self.progress.clear();
        self.store.close().await;
    }

    /// Starts the simulator of `system`, and gives its settings. Of the user's own only
    /// `signer = none` is heeded, so that no real key meets a simulator.
    async fn simulate(&self, system: System) -> Result<Settings> {
        if !self.simulators.borrow().contains_key(system.name) {
            let sandbox =
                self.sandbox.get_or_try_init(|| Sandbox::open(self.sandbox_folder())).await?;
            let simulator = sandbox.start(system, 0).await?;
            self.simulators.borrow_mut().insert(system.name, simulator);
        }
        let is_unsigned = self.settings.of(system).text("signer") == Some("none");
        let simulators = self.simulators.borrow();
        let all = simulators.get(system.name).into_iter().flat_map(|simulator| &simulator.settings);
        let kept = all.filter(|(name, _)| !(is_unsigned && *name == SIGNER_SETTING.0));
        Ok(Settings::only(kept.map(|(name, value)| (format!("{system}.{name}"), value.clone()))))
    }

    fn pace(&self, name: &str, in_sandbox: Duration) -> Result<Option<Duration>> {
        Ok(self.settings.general().seconds(name)?.or(self.global.sandbox.then_some(in_sandbox)))
    }
}

/// Where the simulators keep their state, if this is a sandbox run. A store that is named on the
/// command line has them beside it, so that the two stay in step.
fn sandbox_folder(global: &Global, settings: &Settings) -> Option<PathBuf> {
    let file = global.store.as_ref().filter(|store| !store.contains("://"));
    let beside_store = file.map(|store| format!("{store}-sandbox").into());
    let folder = settings.general().path("sandbox_dir").or(beside_store);
    global.sandbox.then(|| folder.unwrap_or_else(|| DEFAULT_SANDBOX.into()))
}

/// A sandbox run ignores the store of the environment and the file, which holds real data.
fn store_location(global: &Global, settings: &Settings) -> String {
    let text = |path: &Path| path.to_string_lossy().into_owned();
    let general = settings.general();
    match (sandbox_folder(global, settings), &global.store, general.text("store")) {
        (_, Some(store), _) => store.clone(),
        (Some(folder), ..) => text(&folder.join(DEFAULT_STORE)),
        (_, _, Some(url)) if url.contains("://") => url.to_owned(),
        _ => text(&general.path("store").unwrap_or_else(|| DEFAULT_STORE.into())),
    }
}
