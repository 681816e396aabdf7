use std::{sync::Arc, time::Duration};

use markirovka_core::{Environment, Error, Result, SignatureKind, Signer, TokenCache};
use markirovka_http::{Bearer, CertificateLogin, HttpOptions, Pipeline};

use crate::{
    Gismt,
    auth::Access,
    client::Settings,
    config::{
        CONNECTION_HOSTS, LOGIN_HOSTS, Pacing, STATION_HOSTS, TRUE_API_HOSTS, guesses, limits,
    },
    operations::SYSTEM,
    wire::is_number,
};

#[bon::bon]
impl Gismt {
    /// Starts a client. Give an environment and a signer. Orders need `oms_id` and
    /// `oms_connection`, and look-ups and documents need `taxpayer_id`.
    #[builder(
        builder_type(doc {
            /// The settings of a [`Gismt`], from [`Gismt::builder`].
        }),
        finish_fn(doc {
            /// Makes the client, or fails with `Config`. It sends nothing.
        }),
    )]
    pub fn new(
        /// Which installation to speak to. There is no default. Below a URL, the station is at
        /// `/api/v3`, and True API at `/api/v3/true-api` and `/api/v4/true-api`.
        environment: Environment,
        /// The key (УКЭП) that logs in, and signs orders, reports and documents. It must make
        /// attached and detached signatures.
        signer: Arc<dyn Signer>,
        /// The id of the account's order station (OMS ID), from the cabinet.
        #[builder(into)]
        oms_id: Option<String>,
        /// The id of a device that is registered with the station (идентификатор соединения).
        #[builder(into)]
        oms_connection: Option<String>,
        /// The account's taxpayer number (ИНН).
        #[builder(into)]
        taxpayer_id: Option<String>,
        /// Where processes share their tokens. Without it, each needs its own `oms_connection`.
        token_cache: Option<Arc<dyn TokenCache>>,
        /// How fast to call. The default is the manuals' limits.
        pacing: Option<Pacing>,
        /// The most codes that a workflow asks for in one pack. The default is 150,000.
        pack_size: Option<u32>,
        /// How long a workflow looks for a write whose reply was lost. The default is five minutes.
        settle_time: Option<Duration>,
        /// Whether new boxes are named by 18 digits, without `00` in front. The default is 20.
        short_sscc: Option<bool>,
        /// Timeouts, retries, proxy and recording.
        #[builder(into)]
        http: Option<HttpOptions>,
    ) -> Result<Self> {
        let (oms_id, oms_connection) = (given(oms_id), given(oms_connection));
        let taxpayer_id = given(taxpayer_id);
        if taxpayer_id.as_ref().is_some_and(|id| !is_number(id, &[10, 12])) {
            return Err(Error::config("taxpayer_id must have 10 or 12 digits").context(SYSTEM));
        }
        for kind in [SignatureKind::Attached, SignatureKind::Detached] {
            let chosen = signer.capabilities().choose(&[kind]);
            chosen.map_err(|error| Error::config(error.message()).context(SYSTEM))?;
        }

        let mut login = CertificateLogin::new(signer.clone());
        if let Some(id) = &taxpayer_id {
            login = login.taxpayer_id(id);
        }
        let tokens = |united_token, name: String| {
            let bearer =
                Bearer::certificate(login.clone(), &environment, LOGIN_HOSTS, united_token)
                    .map_err(|error| error.context(SYSTEM))?;
            Ok::<_, Error>(match &token_cache {
                Some(cache) => bearer.shared(cache.clone(), &format!("{SYSTEM} {name}")),
                None => bearer,
            })
        };
        let connection = oms_connection.as_deref().unwrap_or_default().to_ascii_lowercase();
        let taxpayer = taxpayer_id.as_deref().unwrap_or_default();
        let true_api = tokens(true, format!("True API {taxpayer} {connection}"))?;
        let station = match &oms_connection {
            Some(id) => Some(tokens(false, format!("station {connection}"))?.for_connection(id)),
            None => None,
        };

        let pacing = pacing.unwrap_or_default();
        let access = Arc::new(Access { true_api, station, limits: pacing.limits() });
        let http = http.unwrap_or_default();
        let pipeline = Pipeline::new(SYSTEM, &environment, STATION_HOSTS, http, access)?;
        let settings = Settings {
            true_api_url: TRUE_API_HOSTS.resolve(&environment)?,
            connections_url: CONNECTION_HOSTS.resolve(&environment)?,
            oms_id,
            taxpayer_id,
            pacing,
            pack_size: pack_size.unwrap_or(limits::PACK_CODES).clamp(1, limits::PACK_CODES),
            settle_time: settle_time.unwrap_or(guesses::SETTLE_TIME),
            short_sscc: short_sscc.unwrap_or_default(),
        };
        Ok(Self { pipeline, signer, settings: Arc::new(settings), memory: Arc::default() })
    }
}

fn given(setting: Option<String>) -> Option<String> {
    setting.map(|text| text.trim().to_owned()).filter(|text| !text.is_empty())
}
