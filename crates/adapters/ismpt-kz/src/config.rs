//! The hosts, the documented limits, and what is only guessed.

use chrono::FixedOffset;
use markirovka_core::Country;
use markirovka_http::Hosts;
use markirovka_xtrace_protocol::Installation;

use crate::{api::Utilisation, groups, operations, roles};

pub(crate) static INSTALLATION: Installation = Installation {
    system: operations::SYSTEM,
    hosts: Hosts {
        production: Some("https://prod.markirovka.kz"),
        test: Some("https://test.markirovka.kz"),
    },
    // All of Kazakhstan has kept this time since March 2024.
    zone: FixedOffset::east_opt(5 * 3600).expect("within a day"),
    own_operations: &operations::ALL,
    shortest_code: 18,
    settle_time: guesses::SETTLE_TIME,
    warning_means_unchanged: true,
    names_forbidden_codes: false,
    commission_in_exports: "COMMISSION",
    group_capabilities: groups::group_capabilities,
    utilisation_body: Utilisation::neutral_body,
    needed_role: roles::needed,
};

pub(crate) fn is_home(country: Country) -> bool {
    country.as_str() == "KZ"
}

/// Whether `country` is another member of the Eurasian Economic Union (ЕАЭС).
pub(crate) fn is_in_eaeu(country: Country) -> bool {
    matches!(country.as_str(), "RU" | "BY" | "AM" | "KG")
}

/// The limits of the manuals and of the operator's rules.
pub(crate) mod limits {
    use std::time::Duration;

    pub(crate) use markirovka_xtrace_protocol::config::limits::DOCUMENT_CODES;

    /// The most characters in a number, or in another text of a notice.
    pub(crate) const TEXT_LENGTH: usize = 256;
    /// A code for motor oil that is not reported within this time is void.
    pub(crate) const MOTOR_OIL_CODE_LIFETIME: Duration = Duration::from_secs(30 * 86_400);
}

/// Not confirmed against the live service. `docs/systems/ismpt.md` lists them.
pub(crate) mod guesses {
    use std::time::Duration;

    /// How long a new order or document may stay unseen. Lists of documents are known to have lagged.
    pub(crate) const SETTLE_TIME: Duration = Duration::from_secs(120);
    /// The aliases that the groups may have, beside ASL BELGISI's. Only the first is known.
    pub(crate) const GROUPS: &[&str] =
        &["autofluids", "clothes", "lp", "shoes", "dietary_supplements", "confectionery"];
    /// What a primary document is called, when the caller does not say.
    pub(crate) const DECLARATION: &str = "Декларация на товары";
    pub(crate) const INVOICE: &str = "Накладная";
}
