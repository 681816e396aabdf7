use std::{sync::Arc, time::Duration};

use markirovka_core::{Environment, Result, Secret, TokenCache};
use markirovka_http::HttpOptions;
use markirovka_xtrace_protocol::{Credentials, Protocol, Settings};

use crate::{
    Ismpt, Pacing,
    api::ProductGroup,
    config::{INSTALLATION, guesses},
};

#[bon::bon]
impl Ismpt {
    /// Starts a client. Give an environment, and either an API key or a login and password.
    #[builder(
        builder_type(doc {
            /// The settings of an [`Ismpt`], from [`Ismpt::builder`].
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
        /// A technical user's login, which opens orders, reports and notices.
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
        /// The account's taxpayer number (БИН or ИИН). With it, listing keeps to the account's own
        /// cards and groups, and a code's owner is told for certain.
        #[builder(into)]
        tin: Option<String>,
        /// The groups whose cards are listed. The default is the account's own if `tin` is given,
        /// and otherwise the aliases that the service may have.
        product_groups: Option<Vec<ProductGroup>>,
        /// How fast to call. The manual gives no limits, so the default is ASL BELGISI's.
        pacing: Option<Pacing>,
        /// The most codes that a workflow asks for in one pack. The default is 30,000.
        pack_size: Option<u32>,
        /// How long a workflow looks for an order or report whose reply was lost. The default is
        /// two minutes.
        settle_time: Option<Duration>,
        /// How long after its order an unreported code lapses. The default is 30 days for motor
        /// oils, and never for other goods.
        code_lifetime: Option<Duration>,
        /// The most bytes that an export may unpack to. The default is 128 MiB.
        max_export_size: Option<u64>,
        /// Timeouts, retries, proxy and recording.
        #[builder(into)]
        http: Option<HttpOptions>,
    ) -> Result<Self> {
        let likely_groups = || {
            let of_asl = ProductGroup::KNOWN.into_iter().map(|(group, _)| group);
            guesses::GROUPS.iter().map(|alias| ProductGroup::from(*alias)).chain(of_asl).collect()
        };
        let credentials = Credentials { api_key, login, password, token_cache };
        let settings = Settings {
            business_place,
            tin,
            groups_are_guessed: product_groups.is_none(),
            product_groups: product_groups.unwrap_or_else(likely_groups),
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
