use std::sync::Arc;

use markirovka_core::{Environment, Result, Secret};
use markirovka_http::{CertificateLogin, HttpOptions};
use markirovka_nk_protocol::{Credentials, Format, Protocol, Settings};

use crate::{
    Nkt,
    config::{DIALECT, KAZAKHSTAN},
    fork::NktFork,
    own_cards::OwnCards,
};

#[bon::bon]
impl Nkt {
    /// Starts a client. It needs an environment and exactly one of a key, a token and a certificate.
    #[builder(
        finish_fn(name = build, doc {
            /// Checks the settings and makes the client. Nothing is sent.
        }),
        builder_type(name = NktBuilder, doc {
            /// The settings of a [`Nkt`].
        }),
    )]
    pub fn new(
        /// Which installation to speak to.
        environment: Environment,
        /// The account's API key.
        #[builder(into)]
        api_key: Option<Secret>,
        /// A ready token of the marking system (ИС МПТ).
        #[builder(into)]
        token: Option<Secret>,
        /// A certificate to get tokens with. No login service is known for the test environment,
        /// so there it needs a [URL](CertificateLogin::url).
        certificate: Option<CertificateLogin>,
        /// For a laboratory or another supplier of content: the API key of the owner on whose behalf
        /// feeds are sent and followed, and GTINs issued. `FeedSink` is then unsupported,
        /// since the owner's drafts cannot be read with it.
        #[builder(into)]
        supplier_key: Option<Secret>,
        /// The format of replies and feeds. The default is JSON.
        #[builder(default)]
        format: Format,
        /// Whether the cards signed through `FeedSink` may be shown on the catalog's public site.
        /// The default is no, as it is the service's.
        #[builder(default)]
        publication_agreement: bool,
        /// Timeouts, retries, a proxy and the like.
        #[builder(default)]
        http: HttpOptions,
    ) -> Result<Self> {
        let credentials = Credentials { api_key, token, certificate };
        let settings = Settings {
            environment,
            credentials,
            supplier_key,
            format,
            publication_agreement,
            http,
        };
        let protocol = Protocol::new(&DIALECT, settings)?;
        let own_cards = Arc::new(OwnCards::new(KAZAKHSTAN));
        Ok(Self { fork: NktFork { protocol: protocol.clone(), own_cards }, protocol })
    }
}
