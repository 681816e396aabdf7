//! The builder, the hosts, the documented limits, and the guesses.

use std::sync::Arc;

use chrono::{FixedOffset, TimeDelta};
use markirovka_core::{Environment, Result, Secret, SignatureKind};
use markirovka_http::{CertificateLogin, Hosts, HttpOptions};
use markirovka_nk_protocol::{Credentials, Dialect, Format, Listed, Protocol, Settings};

use crate::{Nkt, fork::NktFork, operations, own_cards::OwnCards};

/// A guess: times without a zone are Kazakh time, as it has been since March 2024.
const KAZAKHSTAN: FixedOffset = FixedOffset::east_opt(5 * 60 * 60).unwrap();

static DIALECT: Dialect = Dialect {
    system: "nkt",
    hosts: Hosts {
        production: Some("https://api.catalog.nc.ismet.kz"),
        test: Some("https://api.catalog.nc.stage.ismet.kz"),
    },
    // A guess: the manual names `/auth/cert` and does not describe it, so this is Russia's login.
    login_hosts: Hosts {
        production: Some("https://elk.prod.markirovka.ismet.kz/api/v3/true-api"),
        test: None,
    },
    united_token: false,
    operations: operations::ALL,
    list: Listed {
        operation: operations::PRODUCT_LIST,
        from: "fromdate_update",
        to: "dateto_update",
        excludes_bounds: true,
        ceiling: None,
        // Enough if the server's times turn out to be UTC, and its clock a little slow.
        overlap: TimeDelta::minutes(5 * 60 + 10),
    },
    zone: KAZAKHSTAN,
    cards_in_a_read: 1,
    cards_in_a_feed: 5000,
    cards_in_a_signing: 25,
    // The method for detached signatures is only named, and so may be missing.
    signatures: &[SignatureKind::EnvelopedXml, SignatureKind::Detached],
    category_label: "Категория НКТ",
    has_kpved: true,
    trusts_number_type: false,
    deletes_by_value_id: true,
    bare_category_ids: true,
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
        /// A certificate to get tokens with. No login service is known for the test stand, so there
        /// it needs a [URL](CertificateLogin::url).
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
