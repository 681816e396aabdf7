//! The five stand-ins, and the settings that reach them.

use std::{any::Any, fs::File, io, path::Path};

use markirovka::{Error, Result};
use markirovka_sandbox::{Server, StandIn, asl, kmt, nkt, rmt, sfera};

use crate::{system::System, terminal::remark};

/// The stand-ins listen until this is dropped.
pub(crate) struct Sandbox {
    /// Each system's settings, the URL first.
    pub(crate) settings: Vec<(System, Vec<(&'static str, String)>)>,
    servers: Vec<Box<dyn Any>>,
    _alone: Option<File>,
}

impl Sandbox {
    /// Starts them with their state in `folder`, or in memory, on ports from `first_port`, or on
    /// free ones if that is 0.
    pub(crate) async fn start(folder: Option<&Path>, first_port: u16) -> Result<Self> {
        let _alone = match folder {
            Some(folder) => Some(
                lock(folder).await.map_err(|error| Error::from(error).context(folder.display()))?,
            ),
            None => None,
        };
        let mut all = Starter {
            sandbox: Self { settings: Vec::new(), servers: Vec::new(), _alone },
            folder,
            port: first_port,
        };
        let signer = ("signer", "sandbox");
        all.add(System::Kmt, kmt::KmtSandbox::demo(), &[("api_key", kmt::API_KEY), signer]).await?;
        all.add(System::Nkt, nkt::NktSandbox::demo(), &[("api_key", nkt::API_KEY), signer]).await?;
        all.add(System::Rmt, rmt::RmtSandbox::demo(), &[("token", rmt::TOKEN), signer]).await?;
        let place = asl::BUSINESS_PLACE.to_string();
        let of_asl = [
            ("api_key", asl::API_KEY),
            ("business_place", &place),
            ("taxpayer_id", asl::TIN),
            signer,
        ];
        all.add(System::Asl, asl::AslSandbox::demo(), &of_asl).await?;
        all.add(
            System::Sfera,
            sfera::SferaSandbox::demo(),
            &[("login", sfera::LOGIN), ("password", sfera::PASSWORD)],
        )
        .await?;
        Ok(all.sandbox)
    }
}

struct Starter<'a> {
    sandbox: Sandbox,
    folder: Option<&'a Path>,
    port: u16,
}

impl Starter<'_> {
    async fn add(
        &mut self,
        system: System,
        fresh: impl StandIn,
        settings: &[(&'static str, &str)],
    ) -> Result<()> {
        let server = match self.folder {
            Some(folder) => {
                Server::open(folder.join(format!("{system}.json")), self.port, fresh).await
            }
            None => Server::start_on(self.port, fresh).await,
        };
        let server = server
            .map_err(|error| Error::from(error).context(format_args!("the {system} sandbox")))?;
        self.port = if self.port == 0 { 0 } else { self.port.saturating_add(1) };
        let settings = [("url", server.url())].into_iter().chain(settings.iter().copied());
        self.sandbox
            .settings
            .push((system, settings.map(|(name, value)| (name, value.to_owned())).collect()));
        self.sandbox.servers.push(Box::new(server));
        Ok(())
    }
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
