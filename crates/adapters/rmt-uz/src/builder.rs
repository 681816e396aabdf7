use std::sync::Arc;

use markirovka_core::{Environment, Error, Result, Secret};
use markirovka_http::{Bearer, CertificateLogin, HttpOptions, Pipeline};

use crate::{
    Rmt,
    auth::Auth,
    config::{HOSTS, LOGIN_HOSTS, SYSTEM},
};

#[bon::bon]
impl Rmt {
    /// Starts a client. It needs an environment, and either a token or a certificate.
    #[builder(
        builder_type(name = RmtBuilder, doc { /// The settings of an [`Rmt`] client.
        }),
        finish_fn(name = build, doc { /// Checks the settings and makes the client. It sends nothing.
        })
    )]
    pub fn new(
        /// The installation. The operator publishes no test environment, so `Test` is refused.
        environment: Environment,
        /// A ready JWT of ASL BELGISI's True API.
        #[builder(into)]
        token: Option<Secret>,
        /// Logs in with a certificate, and renews the token when it runs out.
        #[builder(into)]
        certificate: Option<CertificateLogin>,
        /// Timeouts, retries, proxy and recording.
        #[builder(into)]
        http: Option<HttpOptions>,
    ) -> Result<Self> {
        let bearer = match (token, certificate) {
            (Some(token), None) if token.expose().trim().is_empty() => {
                Err(Error::config("the token is empty"))
            }
            (Some(token), None) => Ok(Bearer::ready(token)),
            (None, Some(login)) => Bearer::certificate(login, &environment, LOGIN_HOSTS, false),
            (None, None) => Err(Error::config("give a token or a certificate")),
            (Some(_), Some(_)) => Err(Error::config("give a token or a certificate, not both")),
        };
        let auth = Arc::new(Auth(bearer.map_err(|error| error.context(SYSTEM))?));
        let pipeline = Pipeline::new(SYSTEM, &environment, HOSTS, http.unwrap_or_default(), auth)?;
        Ok(Self { pipeline, cache: Arc::default() })
    }
}
