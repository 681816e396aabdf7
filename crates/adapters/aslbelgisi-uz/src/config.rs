//! The hosts, the documented limits, and what is only guessed.

use chrono::FixedOffset;
use markirovka_http::Hosts;
use markirovka_xtrace_protocol::Installation;

use crate::{api::Utilisation, groups, operations, roles};

pub(crate) static INSTALLATION: Installation = Installation {
    system: operations::SYSTEM,
    hosts: Hosts {
        production: Some("https://xtrace.aslbelgisi.uz"),
        test: Some("https://xtrace.stage.aslbelgisi.uz"),
    },
    // Tashkent time, which has no summer time.
    zone: FixedOffset::east_opt(5 * 3600).expect("within a day"),
    own_operations: &operations::ALL,
    shortest_code: 20,
    settle_time: guesses::SETTLE_TIME,
    warning_means_unchanged: false,
    names_forbidden_codes: true,
    commission_in_exports: "COMISSION",
    group_capabilities: groups::group_capabilities,
    utilisation_body: Utilisation::neutral_body,
    needed_role: roles::needed,
};

/// The limits of the manual's section 1.4.
pub(crate) mod limits {
    pub(crate) use markirovka_xtrace_protocol::config::limits::{DOCUMENT_CODES, LOOKUP_CODES};

    pub(crate) const OWNER_CHECK_CODES: usize = 100;
    pub(crate) const SERIES_LENGTH: usize = 20;
    pub(crate) const TRANSFER_PAGE: u32 = 10;
}

/// Not confirmed against the live service. `docs/systems/asl.md` lists them.
pub(crate) mod guesses {
    use std::time::Duration;

    use chrono::TimeDelta;
    pub(crate) use markirovka_xtrace_protocol::config::guesses::CLOCK_SKEW;

    /// How long a new order or document may stay unseen by a search.
    pub(crate) const SETTLE_TIME: Duration = Duration::from_secs(60);
    /// How far back an open transfer request is looked for.
    pub(crate) const TRANSFER_LIFETIME: TimeDelta = TimeDelta::days(30);
    /// The unit in which customs counts the TN VED codes that begin so.
    pub(crate) const ADDITIONAL_UNITS: &[(&str, &str)] = &[
        ("2201", "112"),
        ("2202", "112"),
        ("2203", "112"),
        ("2204", "112"),
        ("2205", "112"),
        ("2206", "112"),
        ("2208", "831"),
        ("240220", "798"),
    ];
    /// How the folded names of the card attributes begin that such an amount is worked out from.
    pub(crate) const VOLUME: &[&str] = &["объем продукции", "заявленный объем"];
    pub(crate) const STRENGTH: &[&str] = &["объемная доля этилового спирта", "крепость"];
    pub(crate) const PIECES: &[&str] =
        &["количество единиц в упаковке", "количество единиц потребления"];
    /// The formula for pure alcohol multiplies by a strength in percent, which must mean its share.
    pub(crate) const STRENGTH_SCALE: u32 = 100;
}
