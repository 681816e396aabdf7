//! The hosts, the documented limits, and what is only guessed.

use chrono::{FixedOffset, TimeDelta};
use markirovka_core::SignatureKind;
use markirovka_http::Hosts;
use markirovka_nk_protocol::{Dialect, Listed};

use crate::operations;

pub(crate) const ROWS_IN_A_PAGE: u32 = 1000;
pub(crate) const ROWS_IN_A_PERIOD: u64 = 10_000;
/// Of trademarks, sub-accounts and shared GTINs.
pub(crate) const ITEMS_IN_A_PAGE: u32 = 10_000;
pub(crate) const PERMITS_IN_A_REQUEST: usize = 25;
pub(crate) const ACCOUNTS_IN_A_REQUEST: usize = 100;
pub(crate) const GTINS_IN_A_REQUEST: usize = 1000;

/// A guess: times without a zone are Moscow time.
const MOSCOW: FixedOffset = FixedOffset::east_opt(3 * 60 * 60).unwrap();

pub(crate) static DIALECT: Dialect = Dialect {
    system: "kmt",
    hosts: Hosts {
        // апи.национальный-каталог.рф, with a Cyrillic `апи`.
        production: Some("https://xn--80aqu.xn----7sbabas4ajkhfocclk9d3cvfsa.xn--p1ai"),
        test: Some("https://api.nk.sandbox.crptech.ru"),
    },
    unreachable_hint: None,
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
    names_category_ids_in_xml: true,
    has_set_models: true,
};
