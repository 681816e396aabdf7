use std::{sync::Arc, time::Duration};

use markirovka_core::{Environment, Result, Secret, TokenCache};
use markirovka_http::HttpOptions;
use markirovka_xtrace_protocol::{Credentials, Protocol, Settings};

use crate::{Asl, Pacing, api::ProductGroup, config::INSTALLATION};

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
        let every_group = || ProductGroup::KNOWN.into_iter().map(|(group, _)| group).collect();
        let credentials = Credentials { api_key, login, password, token_cache };
        let settings = Settings {
            business_place,
            tin,
            product_groups: product_groups.unwrap_or_else(every_group),
            groups_are_guessed: false,
            pacing: pacing.unwrap_or_default(),
            pack_size,
            settle_time,
            code_lifetime,
            max_export_size,
        };
        let http = http.unwrap_or_default();
        let protocol = Protocol::new(&INSTALLATION, &environment, credentials, settings, http)?;
        Ok(Self { protocol })
    }
}
