//! From a system's settings to its client.

use std::sync::Arc;

use markirovka::{
    Asl, CertificateLogin, CodeOrders, Connection, Environment, Error, FeedSink, HttpOptions, Kmt,
    Nkt, ProductSource, Result, Rmt, Sfera, Signer, workflows::Target,
};

use crate::{
    progress::Progress,
    settings::Section,
    signers,
    system::{Stand, System},
};

/// One system's client, seen through each trait that it has.
pub(crate) struct Client {
    pub(crate) system: System,
    pub(crate) stand: Stand,
    pub(crate) connection: Arc<dyn Connection>,
    pub(crate) source: Arc<dyn ProductSource>,
    sink: Option<Arc<dyn FeedSink>>,
    orders: Option<Arc<dyn CodeOrders>>,
    pub(crate) signer: Option<Arc<dyn Signer>>,
}

impl Client {
    pub(crate) fn new(
        system: System,
        settings: &Section<'_>,
        http: HttpOptions,
        progress: &Progress,
    ) -> Result<Self> {
        let (environment, stand) = environment(settings)?;
        let http = with_settings(http, settings)?;
        let signer = signers::chosen(system, settings, stand, progress)?;
        let credentials = settings.first_with(&["api_key", "token", "login"]);
        let (key, token, login) =
            (credentials.secret("api_key"), credentials.secret("token"), credentials.text("login"));
        let password = settings.secret("password").filter(|_| login.is_some());
        let has_none = key.is_none() && token.is_none() && login.is_none();
        let logs_in = has_none && matches!(system, System::Kmt | System::Nkt | System::Rmt);
        let certificate =
            signer.clone().filter(|_| logs_in).map(|signer| certificate_login(signer, settings));
        if has_none && certificate.is_none() {
            return Err(no_credentials(system, settings));
        }

        macro_rules! national_catalog {
            ($client:ty) => {
                <$client>::builder()
                    .environment(environment)
                    .maybe_api_key(key)
                    .maybe_token(token)
                    .maybe_certificate(certificate)
                    .maybe_publication_agreement(settings.flag("publication_agreement")?)
                    .http(http)
                    .build()?
            };
        }
        let client = match system {
            System::Kmt => Self::catalog(system, national_catalog!(Kmt)),
            System::Nkt => Self::catalog(system, national_catalog!(Nkt)),
            System::Rmt => {
                let rmt = Rmt::builder()
                    .environment(environment)
                    .maybe_token(token)
                    .maybe_certificate(certificate);
                Self::catalog(system, rmt.http(http).build()?)
            }
            System::Sfera => {
                let sfera = Sfera::builder()
                    .environment(environment)
                    .maybe_login(login)
                    .maybe_password(password);
                Self::catalog(
                    system,
                    sfera.maybe_supplier_gln(settings.text("supplier_gln")).http(http).build()?,
                )
            }
            System::Asl => {
                let asl = Asl::builder()
                    .environment(environment)
                    .maybe_api_key(key)
                    .maybe_login(login)
                    .maybe_password(password);
                let asl = asl
                    .maybe_business_place(settings.number("business_place")?)
                    .maybe_tin(settings.text("taxpayer_id"));
                let asl = Arc::new(asl.http(http).build()?);
                Self { orders: Some(asl.clone()), ..Self::reading(system, asl) }
            }
        };
        Ok(Self { stand, signer, ..client })
    }

    pub(crate) fn sink(&self) -> Option<&dyn FeedSink> {
        self.sink.as_deref()
    }

    pub(crate) fn target(&self) -> Result<Target> {
        let no_sink =
            || Error::config(format!("{} takes no cards; Uzbekistan's go to rmt", self.system));
        let target = Target::shared(self.sink.clone().ok_or_else(no_sink)?);
        Ok(self.signer.iter().cloned().fold(target, Target::signed_by))
    }

    pub(crate) fn orders(&self) -> Result<&dyn CodeOrders> {
        self.orders
            .as_deref()
            .ok_or_else(|| Error::config(format!("{} issues no codes", self.system)))
    }

    fn catalog(system: System, client: impl Connection + FeedSink + 'static) -> Self {
        let client = Arc::new(client);
        Self { sink: Some(client.clone()), ..Self::reading(system, client) }
    }

    fn reading(system: System, client: Arc<impl Connection + ProductSource + 'static>) -> Self {
        let (connection, source) = (client.clone(), client);
        Self {
            system,
            stand: Stand::Production,
            connection,
            source,
            sink: None,
            orders: None,
            signer: None,
        }
    }
}

/// A URL says where the service is, and `env` beside it what it is. A URL on another machine counts
/// as production unless `env` says otherwise.
fn environment(settings: &Section<'_>) -> Result<(Environment, Stand)> {
    let chosen = settings.first_with(&["url", "env"]);
    let named = match chosen.text("env").map(str::to_lowercase).as_deref() {
        Some("production") => Some((Environment::Production, Stand::Production)),
        Some("test") => Some((Environment::Test, Stand::Test)),
        Some(_) => return Err(settings.wrong("env", "production or test")),
        None => None,
    };
    match (chosen.text("url"), named) {
        (Some(url), Some((_, stand))) => Ok((Environment::url(url), stand)),
        (Some(url), None) => Ok((
            Environment::url(url),
            if is_local(url) { Stand::Local } else { Stand::Production },
        )),
        (None, Some(named)) => Ok(named),
        (None, None) => Err(Error::config(format!(
            "no environment is chosen: set {} to production or test, or {}. To try things out, use --sandbox",
            settings.describe("env"),
            settings.describe("url"),
        ))),
    }
}

fn is_local(url: &str) -> bool {
    url::Url::parse(url).is_ok_and(|url| match url.host() {
        Some(url::Host::Ipv4(address)) => address.is_loopback(),
        Some(url::Host::Ipv6(address)) => address.is_loopback(),
        other => other == Some(url::Host::Domain("localhost")),
    })
}

fn with_settings(http: HttpOptions, settings: &Section<'_>) -> Result<HttpOptions> {
    let http = settings.path("ca_file").into_iter().fold(http, HttpOptions::ca_file);
    let http = settings.secret("proxy").into_iter().fold(http, HttpOptions::proxy);
    let http = settings.seconds("timeout")?.into_iter().fold(http, HttpOptions::timeout);
    let http = settings.number("retries")?.into_iter().fold(http, HttpOptions::retries);
    Ok(settings.number("concurrency")?.into_iter().fold(http, HttpOptions::concurrency))
}

fn certificate_login(signer: Arc<dyn Signer>, settings: &Section<'_>) -> CertificateLogin {
    let login = settings
        .text("login_url")
        .into_iter()
        .fold(CertificateLogin::new(signer), CertificateLogin::url);
    settings.text("taxpayer_id").into_iter().fold(login, CertificateLogin::taxpayer_id)
}

fn no_credentials(system: System, settings: &Section<'_>) -> Error {
    let (usual, others) = match system {
        System::Kmt | System::Nkt => ("api_key", ", a token, or a signer to log in with"),
        System::Rmt => ("token", ", or a signer to log in with"),
        System::Asl => ("api_key", ", or a login and a password"),
        System::Sfera => ("login", " and a password"),
    };
    Error::config(format!("{system} has no credentials: set {}{others}", settings.describe(usual)))
}
