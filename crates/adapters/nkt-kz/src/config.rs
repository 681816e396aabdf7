//! The hosts, the documented limits, and what is only guessed.

use chrono::{FixedOffset, TimeDelta};
use markirovka_core::SignatureKind;
use markirovka_http::Hosts;
use markirovka_nk_protocol::{Dialect, Listed};

use crate::operations;

/// A guess: times without a zone are Kazakh time, as it has been since March 2024.
pub(crate) const KAZAKHSTAN: FixedOffset = FixedOffset::east_opt(5 * 60 * 60).unwrap();

pub(crate) static DIALECT: Dialect = Dialect {
    system: "nkt",
    hosts: Hosts {
        production: Some("https://api.catalog.nc.ismet.kz"),
        test: Some("https://api.catalog.nc.stage.ismet.kz"),
    },
    unreachable_hint: Some(
        "NKT cannot be reached and may be retired; the alternative is natcat, Kazakhstan's \
         National Catalog at nationalcatalog.kz",
    ),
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
    names_category_ids_in_xml: false,
    has_set_models: false,
};
