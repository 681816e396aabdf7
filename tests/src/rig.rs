//! Simulators with clients that never wait, and a store to go with them.

use std::{sync::Arc, time::Duration};

use chrono::{DateTime, TimeDelta, Utc};
use markirovka::{
    Asl, Descriptions, Environment, FeedSink, Gismt, Gtin, HttpOptions, Ismpt, Kmt, Natcat, Nkt,
    Rmt, Sfera,
    asl::Pacing,
    sheets::Sheet,
    workflows::{Publisher, Stock, Store, Target},
};
use markirovka_sandbox::{
    Control, SandboxSigner, Server, StandIn, asl, gismt, ismpt, kmt, natcat, nkt, rmt, sfera,
};
use tempfile::TempDir;

const WINDOW: Duration = Duration::from_secs(300);

/// A simulator, and a client for it.
#[derive(Debug)]
pub struct Rig<S, C> {
    /// The simulator.
    pub server: Server<S>,
    /// The client.
    pub client: C,
}

/// A client that can be made for a URL, with the simulator's credential or another.
pub trait Connect: Sized {
    /// Its simulator.
    type Sandbox: StandIn;
    /// The simulator's key, token or password.
    const SECRET: &'static str;

    /// A simulator with quota to spare.
    fn sandbox() -> Self::Sandbox;
    /// A client that never waits to retry.
    fn connect(url: &str, secret: &str, http: HttpOptions) -> Self;
}

impl<S: StandIn, C: Connect<Sandbox = S>> Rig<S, C> {
    /// Starts both.
    pub async fn start() -> Self {
        let server = Server::start(C::sandbox()).await.unwrap();
        Self { client: C::connect(server.url(), C::SECRET, quick()), server }
    }

    /// Another client, with these options.
    pub fn client_with(&self, http: HttpOptions) -> C {
        C::connect(self.server.url(), C::SECRET, http)
    }

    /// A client whose credential is wrong.
    pub fn stranger(&self) -> C {
        C::connect(self.server.url(), "not-the-credential", quick())
    }
}

impl<S, C: FeedSink + Clone + 'static> Rig<S, C> {
    /// The client as a target that signs.
    pub fn target(&self) -> Target {
        Target::new(self.client.clone()).signed_by(Arc::new(SandboxSigner::default()))
    }
}

/// Options that retry at once.
pub fn quick() -> HttpOptions {
    HttpOptions::default().retry_delay(Duration::ZERO)
}

impl Connect for Kmt {
    type Sandbox = kmt::KmtSandbox;
    const SECRET: &'static str = kmt::API_KEY;

    fn sandbox() -> Self::Sandbox {
        let mut sandbox = Self::Sandbox::default();
        sandbox.set_quota(1_000_000, WINDOW);
        sandbox.set_product_quota(1_000_000, WINDOW);
        sandbox.set_feed_quota(1_000_000, WINDOW);
        sandbox
    }

    fn connect(url: &str, secret: &str, http: HttpOptions) -> Self {
        Self::builder()
            .environment(Environment::url(url))
            .api_key(secret)
            .http(http)
            .build()
            .unwrap()
    }
}

impl Connect for Nkt {
    type Sandbox = nkt::NktSandbox;
    const SECRET: &'static str = nkt::API_KEY;

    fn sandbox() -> Self::Sandbox {
        let mut sandbox = Self::Sandbox::default();
        sandbox.set_quota(1_000_000, WINDOW);
        sandbox
    }

    fn connect(url: &str, secret: &str, http: HttpOptions) -> Self {
        Self::builder()
            .environment(Environment::url(url))
            .api_key(secret)
            .http(http)
            .build()
            .unwrap()
    }
}

impl Connect for Natcat {
    type Sandbox = natcat::NatcatSandbox;
    const SECRET: &'static str = natcat::API_KEY;

    fn sandbox() -> Self::Sandbox {
        Self::Sandbox::default()
    }

    fn connect(url: &str, secret: &str, http: HttpOptions) -> Self {
        let natcat = Self::builder().environment(Environment::url(url)).api_key(secret);
        natcat.http(http).build().unwrap()
    }
}

impl Connect for Rmt {
    type Sandbox = rmt::RmtSandbox;
    const SECRET: &'static str = rmt::TOKEN;

    fn sandbox() -> Self::Sandbox {
        Self::Sandbox::default()
    }

    fn connect(url: &str, secret: &str, http: HttpOptions) -> Self {
        Self::builder().environment(Environment::url(url)).token(secret).http(http).build().unwrap()
    }
}

impl Connect for Sfera {
    type Sandbox = sfera::SferaSandbox;
    const SECRET: &'static str = sfera::PASSWORD;

    fn sandbox() -> Self::Sandbox {
        Self::Sandbox::default()
    }

    fn connect(url: &str, secret: &str, http: HttpOptions) -> Self {
        let sfera = Self::builder().environment(Environment::url(url)).login(sfera::LOGIN);
        sfera.password(secret).http(http).build().unwrap()
    }
}

impl Connect for Asl {
    type Sandbox = asl::AslSandbox;
    const SECRET: &'static str = asl::API_KEY;

    fn sandbox() -> Self::Sandbox {
        let mut sandbox = Self::Sandbox::default();
        sandbox.set_rate_limit(None);
        sandbox
    }

    fn connect(url: &str, secret: &str, http: HttpOptions) -> Self {
        let asl = Self::builder().environment(Environment::url(url)).api_key(secret);
        asl.business_place(asl::BUSINESS_PLACE)
            .pacing(Pacing::unlimited())
            .http(http)
            .build()
            .unwrap()
    }
}

impl Connect for Ismpt {
    type Sandbox = ismpt::IsmptSandbox;
    const SECRET: &'static str = ismpt::API_KEY;

    fn sandbox() -> Self::Sandbox {
        let mut sandbox = Self::Sandbox::default();
        sandbox.set_rate_limit(None);
        sandbox
    }

    fn connect(url: &str, secret: &str, http: HttpOptions) -> Self {
        let ismpt = Self::builder().environment(Environment::url(url)).api_key(secret);
        ismpt
            .business_place(ismpt::BUSINESS_PLACE)
            .pacing(Pacing::unlimited())
            .http(http)
            .build()
            .unwrap()
    }
}

impl Connect for Gismt {
    type Sandbox = gismt::GismtSandbox;
    const SECRET: &'static str = gismt::OMS_CONNECTION;

    fn sandbox() -> Self::Sandbox {
        let mut sandbox = Self::Sandbox::default();
        sandbox.set_rate_limits(false);
        sandbox
    }

    fn connect(url: &str, secret: &str, http: HttpOptions) -> Self {
        Self::builder()
            .environment(Environment::url(url))
            .signer(Arc::new(SandboxSigner::default()))
            .oms_id(gismt::OMS_ID)
            .oms_connection(secret)
            .taxpayer_id(gismt::TAXPAYER_ID)
            .pacing(markirovka::gismt::Pacing::unlimited())
            .settle_time(Duration::ZERO)
            .http(http)
            .build()
            .unwrap()
    }
}

/// GIS MT's rig.
pub type GismtRig = Rig<gismt::GismtSandbox, Gismt>;
/// The rig of ИС МПТ.
pub type IsmptRig = Rig<ismpt::IsmptSandbox, Ismpt>;
/// KMT's rig.
pub type KmtRig = Rig<kmt::KmtSandbox, Kmt>;
/// NKT's rig.
pub type NktRig = Rig<nkt::NktSandbox, Nkt>;
/// The National Catalog's rig.
pub type NatcatRig = Rig<natcat::NatcatSandbox, Natcat>;
/// RMT's rig.
pub type RmtRig = Rig<rmt::RmtSandbox, Rmt>;
/// Sfera's rig.
pub type SferaRig = Rig<sfera::SferaSandbox, Sfera>;
/// ASL BELGISI's rig.
pub type AslRig = Rig<asl::AslSandbox, Asl>;

/// Where a store is, which is removed when this is dropped if it is a file.
#[derive(Debug)]
pub struct Place {
    /// The path or URL.
    pub location: String,
    _folder: Option<TempDir>,
}

impl Place {
    /// A SQLite file that does not exist yet.
    pub fn file() -> Self {
        let folder = tempfile::tempdir().unwrap();
        Self {
            location: folder.path().join("store.db").to_str().unwrap().to_owned(),
            _folder: Some(folder),
        }
    }

    /// A database at `url`.
    pub fn url(url: String) -> Self {
        Self { location: url, _folder: None }
    }

    /// Opens it, as a new process would.
    pub async fn open(&self) -> Store {
        Store::open(&self.location).await.unwrap()
    }

    /// A publisher that never waits. A simulator shows a write at once, so none needs time to settle.
    pub async fn publisher(&self, targets: impl IntoIterator<Item = Target>) -> Publisher {
        let mut publisher = Publisher::new(self.open().await)
            .poll_interval(Duration::ZERO)
            .settle_time(Duration::ZERO);
        for target in targets {
            publisher = publisher.target(target);
        }
        publisher
    }

    /// A stock that never waits.
    pub async fn stock(&self) -> Stock {
        Stock::new(self.open().await).poll_interval(Duration::ZERO).settle_time(Duration::ZERO)
    }
}

/// The first `rows` products of the sample sheet.
pub fn sample(rows: usize) -> Descriptions {
    let mut products =
        Sheet::open(concat!(env!("CARGO_MANIFEST_DIR"), "/../fixtures/products.csv"))
            .unwrap()
            .products();
    products.items.truncate(rows);
    products
}

/// The GTIN of the sample sheet's product `number`, counted from 1.
pub fn gtin(number: u32) -> Gtin {
    Gtin::with_check_digit(&format!("4609999{number:05}")).unwrap()
}

/// A time long enough ago to be outside every adapter's overlap.
pub fn days_ago(days: i64) -> DateTime<Utc> {
    Utc::now() - TimeDelta::days(days)
}

/// How many requests a simulator has had since the last call.
pub fn requests_since(control: &Control) -> usize {
    let count = control.requests().len();
    control.clear_requests();
    count
}
