//! The simulators, and the settings that reach them.

use std::{
    any::Any,
    fs::File,
    io,
    path::{Path, PathBuf},
};

use futures::{FutureExt, future::LocalBoxFuture};
use markirovka::{Error, Result};
use markirovka_sandbox::{Server, StandIn};

use crate::{systems::System, terminal::remark};

/// The setting that chooses the signer whose signatures the simulators take.
pub(crate) const SIGNER_SETTING: (&str, &str) = ("signer", "sandbox");

/// Where the simulators keep their state: in a folder that this process has to itself, or in memory.
pub(crate) struct Sandbox {
    folder: Option<PathBuf>,
    _lock: Option<File>,
}

impl Sandbox {
    pub(crate) async fn open(folder: Option<PathBuf>) -> Result<Self> {
        let _lock = match &folder {
            Some(folder) => Some(
                lock(folder).await.map_err(|error| Error::from(error).context(folder.display()))?,
            ),
            None => None,
        };
        Ok(Self { folder, _lock })
    }

    /// Starts the simulator of `system` on `port`, or on a free one if that is 0.
    pub(crate) async fn start(&self, system: System, port: u16) -> Result<Simulator> {
        let state_file = self.folder.as_ref().map(|folder| folder.join(format!("{system}.json")));
        let simulator = (system.simulate)(Site { state_file, port }).await;
        simulator.map_err(|error| error.context(format_args!("the {system} sandbox")))
    }
}

/// Where one simulator is to run.
pub(crate) struct Site {
    state_file: Option<PathBuf>,
    port: u16,
}

impl Site {
    /// Serves the saved state, or else `fresh`. `settings` are those that reach it, beside its URL.
    pub(crate) fn serve(
        self,
        fresh: impl StandIn,
        settings: &[(&'static str, &str)],
    ) -> LocalBoxFuture<'static, Result<Simulator>> {
        let mut settings: Vec<_> =
            settings.iter().map(|(name, value)| (*name, (*value).to_owned())).collect();
        async move {
            let server = match self.state_file {
                Some(path) => Server::open(path, self.port, fresh).await?,
                None => Server::start_on(self.port, fresh).await?,
            };
            settings.insert(0, ("url", server.url().to_owned()));
            Ok(Simulator { settings, _server: Box::new(server) })
        }
        .boxed_local()
    }
}

/// It listens until it is dropped.
pub(crate) struct Simulator {
    /// The URL comes first.
    pub(crate) settings: Vec<(&'static str, String)>,
    _server: Box<dyn Any>,
}

/// Each process holds the state in memory, so they take turns.
async fn lock(folder: &Path) -> io::Result<File> {
    std::fs::create_dir_all(folder)?;
    let file = File::create(folder.join("lock"))?;
    if file.try_lock().is_ok() {
        return Ok(file);
    }
    remark("waiting for another command that is using this sandbox");
    tokio::task::spawn_blocking(move || file.lock().map(|()| file)).await?
}
