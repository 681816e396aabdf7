use std::{sync::Arc, time::Duration};

use markirovka_core::{Environment, Error, Result, Secret, TokenCache};
use markirovka_http::{HttpOptions, Pipeline};

use crate::{
    Asl,
    api::ProductGroup,
    auth::{Access, SharedCache},
    client::Settings,
    config::{HOSTS, Pacing, guesses, limits},
    operations::SYSTEM,
};

#[bon::bon]
impl Asl {
    /// Starts a client. Give an environment, and either an API key or a login and password.
    #[builder(
        builder_type(doc {
            /// The settings of an [`Asl`], from [`Asl::builder`].
        }),
        finish_fn(doc {
            /// Makes the client, or fails with `Config`. It sends nothing.
        }),
    )]
    pub fn new(
        /// Which installation to speak to. There is no default.
        environment: Environment,
        /// A business user's API key, which opens every operation.
        #[builder(into)]
        api_key: Option<Secret>,
        /// A technical user's login, which opens orders, most reports, and documents.
        #[builder(into)]
        login: Option<String>,
        /// The technical user's password.
        #[builder(into)]
        password: Option<Secret>,
        /// Where processes share the technical user's token, so that they do not cancel each
        /// other's.
        token_cache: Option<Arc<dyn TokenCache>>,
        /// The place of business (МОД) of the orders and reports that name none.
        business_place: Option<u64>,
        /// The account's taxpayer number (ИНН or ПИНФЛ). With it, listing keeps to the account's
        /// own cards and a health check learns when the API key expires.
        #[builder(into)]
        tin: Option<String>,
        /// The groups whose cards are listed. The default is every group of the manual.
        product_groups: Option<Vec<ProductGroup>>,
        /// How fast to call. The default is the manual's limits.
        pacing: Option<Pacing>,
        /// The most codes that a workflow asks for in one pack. The default is 30,000.
        pack_size: Option<u32>,
        /// How long a workflow looks for an order or report whose reply was lost. The default is a
        /// minute.
        settle_time: Option<Duration>,
        /// How long after its order an unreported code lapses. The manual does not say, so by
        /// default codes have no expiry.
        code_lifetime: Option<Duration>,
        /// The most bytes that an export may unpack to. The default is 128 MiB.
        max_export_size: Option<u64>,
        /// Timeouts, retries, proxy and recording.
        #[builder(into)]
        http: Option<HttpOptions>,
    ) -> Result<Self> {
        let wrong = |message: &str| Error::config(message).context(SYSTEM);
        let pacing = pacing.unwrap_or_default();
        let given = |secret: Option<Secret>| secret.filter(|it| !it.expose().trim().is_empty());
        let login = login.filter(|login| !login.trim().is_empty());
        let access = Arc::new(match (given(api_key), login, given(password)) {
            (Some(key), None, None) => Access::with_key(key, pacing.limits()),
            (None, Some(login), Some(password)) => {
                let shared = token_cache.map(|cache| SharedCache::new(cache, &environment, &login));
                Access::with_login(login, password, shared, pacing.limits())
            }
            (Some(_), ..) => {
                return Err(wrong("give an API key or a login and password, not both"));
            }
            (None, ..) => return Err(wrong("give an API key, or a login and a password")),
        });
        let every_group = || ProductGroup::KNOWN.into_iter().map(|(group, _)| group).collect();
        let mut product_groups = product_groups.unwrap_or_else(every_group);
        product_groups.sort();
        product_groups.dedup();
        let settings = Settings {
            business_place,
            tin: tin.filter(|tin| !tin.is_empty()),
            product_groups: product_groups.iter().map(ToString::to_string).collect(),
            poll_interval: pacing.poll_interval,
            pack_size: pack_size.unwrap_or(guesses::PACK_SIZE).clamp(1, limits::SUB_ORDER_CODES),
            settle_time: settle_time.unwrap_or(guesses::SETTLE_TIME),
            code_lifetime,
            max_export_size: max_export_size.unwrap_or(128 << 20),
        };
        let http = http.unwrap_or_default();
        let pipeline = Pipeline::new(SYSTEM, &environment, HOSTS, http, access.clone())?;
        Ok(Self { pipeline, access, settings: Arc::new(settings), found_tin: Arc::default() })
    }
}
