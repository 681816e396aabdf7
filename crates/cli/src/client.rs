//! From a system's settings to its client.

use std::sync::Arc;

use markirovka::{
    CertificateLogin, Circulation, Connection, Environment, Error, FeedSink, HttpOptions,
    ProductSource, Result, Signer, TokenCache, text::is_loopback_host, workflows::Target,
};

use crate::{settings::Section, systems::System};

/// What kind of installation a client speaks to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Installation {
    Production,
    Test,
    /// A URL on this machine.
    Local,
}

impl Installation {
    /// This is stored, to keep the kinds apart.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Production => "production",
            Self::Test => "test",
            Self::Local => "local",
        }
    }
}

/// What every system's client is built from.
pub(crate) struct Setup<'a> {
    pub(crate) system: System,
    pub(crate) settings: Section<'a>,
    pub(crate) environment: Environment,
    pub(crate) installation: Installation,
    pub(crate) http: HttpOptions,
    pub(crate) signer: Option<Arc<dyn Signer>>,
    /// The store, for a system that issues codes, so that processes share one login.
    pub(crate) token_cache: Option<Arc<dyn TokenCache>>,
}

impl<'a> Setup<'a> {
    /// Reads the settings of the connection. The caller adds the signer and the token cache.
    pub(crate) fn new(system: System, settings: Section<'a>, http: HttpOptions) -> Result<Self> {
        let (environment, installation) = environment(&settings)?;
        let http = with_settings(http, &settings)?;
        Ok(Self {
            system,
            settings,
            environment,
            installation,
            http,
            signer: None,
            token_cache: None,
        })
    }

    /// A login with the signer's certificate, if a signer is set.
    pub(crate) fn certificate_login(&self) -> Option<CertificateLogin> {
        let mut login = CertificateLogin::new(self.signer.clone()?);
        if let Some(url) = self.settings.text("login_url") {
            login = login.url(url);
        }
        if let Some(taxpayer_id) = self.settings.text("taxpayer_id") {
            login = login.taxpayer_id(taxpayer_id);
        }
        Some(login)
    }

    pub(crate) fn no_credentials(&self, usual: &str, others: &str) -> Error {
        let usual = self.settings.describe(usual);
        Error::config(format!("{} has no credentials: set {usual}{others}", self.system))
    }

    /// Begins a [`Client`] of `native`, whose traits are named next.
    pub(crate) fn client<C: Connection + 'static>(&self, native: C) -> Traits<C> {
        let native = Arc::new(native);
        let client = Client {
            system: self.system,
            installation: self.installation,
            signer: self.signer.clone(),
            connection: native.clone(),
            source: None,
            sink: None,
            codes: None,
        };
        Traits { native, client }
    }
}

pub(crate) struct Traits<C> {
    native: Arc<C>,
    client: Client,
}

impl<C: 'static> Traits<C> {
    pub(crate) fn reads_cards(mut self) -> Self
    where
        C: ProductSource,
    {
        self.client.source = Some(self.native.clone());
        self
    }

    pub(crate) fn takes_cards(mut self) -> Self
    where
        C: FeedSink,
    {
        self.client.sink = Some(self.native.clone());
        self
    }

    pub(crate) fn issues_codes(mut self) -> Self
    where
        C: Circulation,
    {
        self.client.codes = Some(self.native.clone());
        self
    }

    pub(crate) fn finish(self) -> Client {
        self.client
    }
}

/// One system's client, seen through each trait that it has.
pub(crate) struct Client {
    pub(crate) system: System,
    pub(crate) installation: Installation,
    pub(crate) signer: Option<Arc<dyn Signer>>,
    pub(crate) connection: Arc<dyn Connection>,
    source: Option<Arc<dyn ProductSource>>,
    sink: Option<Arc<dyn FeedSink>>,
    codes: Option<Arc<dyn Circulation>>,
}

impl Client {
    pub(crate) fn source(&self) -> Result<&dyn ProductSource> {
        self.source.as_deref().ok_or_else(|| self.no_catalog("has no cards to read"))
    }

    pub(crate) fn sink(&self) -> Option<&dyn FeedSink> {
        self.sink.as_deref()
    }

    pub(crate) fn target(&self) -> Result<Target> {
        let sink = self.sink.clone().ok_or_else(|| self.no_catalog("takes no cards"))?;
        Ok(match &self.signer {
            Some(signer) => Target::shared(sink).signed_by(signer.clone()),
            None => Target::shared(sink),
        })
    }

    pub(crate) fn codes(&self) -> Result<&dyn Circulation> {
        self.codes
            .as_deref()
            .ok_or_else(|| Error::config(format!("{} issues no codes", self.system)))
    }

    fn no_catalog(&self, what: &str) -> Error {
        let is_catalog =
            |other: &System| other.country == self.system.country && other.groups.is_none();
        let catalogs: Vec<_> = System::all().filter(is_catalog).map(|other| other.name).collect();
        Error::config(format!(
            "{} {what}; its country's catalog is {}",
            self.system,
            catalogs.join(" or ")
        ))
    }
}

/// A URL says where the service is, and `env` beside it what it is. A URL on another machine counts
/// as production unless `env` says otherwise.
fn environment(settings: &Section<'_>) -> Result<(Environment, Installation)> {
    let chosen = settings.first_with(&["url", "env"]);
    let named = match chosen.text("env").map(str::to_lowercase).as_deref() {
        Some("production") => Some((Environment::Production, Installation::Production)),
        Some("test") => Some((Environment::Test, Installation::Test)),
        Some(_) => return Err(settings.wrong("env", "production or test")),
        None => None,
    };
    match (chosen.text("url"), named) {
        (Some(url), Some((_, installation))) => Ok((Environment::url(url), installation)),
        (Some(url), None) if is_local(url) => Ok((Environment::url(url), Installation::Local)),
        (Some(url), None) => Ok((Environment::url(url), Installation::Production)),
        (None, Some(named)) => Ok(named),
        (None, None) => Err(Error::config(format!(
            "no environment is chosen: set {} to production or test, or {}. To try things out, use --sandbox",
            settings.describe("env"),
            settings.describe("url"),
        ))),
    }
}

fn is_local(url: &str) -> bool {
    url::Url::parse(url).is_ok_and(|url| url.host_str().is_some_and(is_loopback_host))
}

fn with_settings(mut http: HttpOptions, settings: &Section<'_>) -> Result<HttpOptions> {
    if let Some(path) = settings.path("ca_file") {
        http = http.ca_file(path);
    }
    if let Some(proxy) = settings.secret("proxy") {
        http = http.proxy(proxy);
    }
    if let Some(timeout) = settings.seconds("timeout")? {
        http = http.timeout(timeout);
    }
    if let Some(retries) = settings.number("retries")? {
        http = http.retries(retries);
    }
    if let Some(concurrency) = settings.number("concurrency")? {
        http = http.concurrency(concurrency);
    }
    Ok(http)
}
