use std::{sync::Arc, time::Duration};

use markirovka_core::{Environment, Error, Result, Secret};
use markirovka_http::{HttpOptions, Pipeline};

use crate::{
    Natcat,
    auth::Auth,
    config::{HOSTS, SYSTEM, guesses},
};

#[bon::bon]
impl Natcat {
    /// Starts a client. It needs an environment and an API key.
    #[builder(
        builder_type(name = NatcatBuilder, doc { /// The settings of a [`Natcat`] client.
        }),
        finish_fn(name = build, doc { /// Checks the settings and makes the client. It sends nothing.
        })
    )]
    pub fn new(
        /// The installation. A URL is the part before `/portal`. The operator publishes no test
        /// environment, so `Test` is refused.
        environment: Environment,
        /// The key from the catalog's cabinet.
        #[builder(into)]
        api_key: Secret,
        /// The most requests to send in a minute. No limit is documented, so by default there is
        /// none.
        requests_per_minute: Option<u32>,
        /// How long to wait after "too many requests", unless the reply says. The default is 30
        /// seconds.
        rate_limit_pause: Option<Duration>,
        /// Timeouts, retries, proxy and recording.
        #[builder(into)]
        http: Option<HttpOptions>,
    ) -> Result<Self> {
        if api_key.expose().trim().is_empty() {
            return Err(Error::config("the API key is empty").context(SYSTEM));
        }
        if requests_per_minute == Some(0) {
            return Err(Error::config("requests_per_minute must be at least 1").context(SYSTEM));
        }
        let rate_limit_pause = rate_limit_pause.unwrap_or(guesses::RATE_LIMIT_PAUSE);
        let auth = Arc::new(Auth { api_key, requests_per_minute, rate_limit_pause });
        let pipeline = Pipeline::new(SYSTEM, &environment, HOSTS, http.unwrap_or_default(), auth)?;
        Ok(Self { pipeline, cache: Arc::default(), submit_lock: Arc::default() })
    }
}
