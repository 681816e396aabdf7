//! The builder, the hosts, the documented limits, and the guesses.

use chrono::{FixedOffset, TimeDelta};
use markirovka_core::{Environment, Result, Secret, SignatureKind};
use markirovka_http::{CertificateLogin, Hosts, HttpOptions};
use markirovka_nk_protocol::{Credentials, Dialect, Format, Listed, Protocol, Settings};

use crate::{Kmt, operations};

pub(crate) const ROWS_IN_A_PAGE: u32 = 1000;
pub(crate) const ROWS_IN_A_PERIOD: u64 = 10_000;
/// Of trademarks, sub-accounts and shared GTINs.
pub(crate) const ITEMS_IN_A_PAGE: u32 = 10_000;
pub(crate) const ACCOUNTS_IN_A_REQUEST: usize = 100;
pub(crate) const GTINS_IN_A_REQUEST: usize = 1000;

/// A guess: times without a zone are Moscow time.
const MOSCOW: FixedOffset = FixedOffset::east_opt(3 * 60 * 60).unwrap();

static DIALECT: Dialect = Dialect {
    system: "kmt",
    hosts: Hosts {
        // апи.национальный-каталог.рф, with a Cyrillic `апи`.
        production: Some("https://xn--80aqu.xn----7sbabas4ajkhfocclk9d3cvfsa.xn--p1ai"),
        test: Some("https://api.nk.sandbox.crptech.ru"),
    },
    login_hosts: Hosts {
        production: Some("https://markirovka.crpt.ru/api/v3/true-api"),
        test: Some("https://markirovka.sandbox.crptech.ru/api/v3/true-api"),
    },
    united_token: true,
    operations: operations::ALL,
    list: Listed {
        operation: operations::PRODUCT_LIST,
        from: "from_date",
        to: "to_date",
        // A guess.
        excludes_bounds: false,
        ceiling: Some(ROWS_IN_A_PERIOD),
        // Enough if the server's times turn out to be UTC, and its clock a little slow.
        overlap: TimeDelta::minutes(3 * 60 + 10),
    },
    zone: MOSCOW,
    cards_in_a_read: 25,
    cards_in_a_feed: 500,
    cards_in_a_signing: 10,
    signatures: &[SignatureKind::Detached],
    category_label: "Категория КМТ",
    has_kpved: false,
    trusts_number_type: true,
    deletes_by_value_id: false,
    bare_category_ids: false,
};

#[bon::bon]
impl Kmt {
    /// Starts a client. It needs an environment and exactly one of a key, a token and a certificate.
    #[builder(
        finish_fn(name = build, doc {
            /// Checks the settings and makes the client. Nothing is sent.
        }),
        builder_type(name = KmtBuilder, doc {
            /// The settings of a [`Kmt`].
        }),
    )]
    pub fn new(
        /// Which installation to speak to.
        environment: Environment,
        /// The account's API key.
        #[builder(into)]
        api_key: Option<Secret>,
        /// A ready token of the marking system (ГИС МТ).
        #[builder(into)]
        token: Option<Secret>,
        /// A certificate to get tokens with.
        certificate: Option<CertificateLogin>,
        /// For a laboratory or another supplier of content: the API key of the owner on whose behalf
        /// feeds are sent and followed, and GTINs issued. Publishing through `FeedSink` is then
        /// unsupported, since the owner's cards cannot be read with it.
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
        Ok(Self { protocol: Protocol::new(&DIALECT, settings)? })
    }
}
