//! The host, the documented limits, and what is only guessed.

use markirovka_http::Hosts;

pub(crate) const SYSTEM: &str = "natcat";

pub(crate) const HOSTS: Hosts =
    Hosts { production: Some("https://nationalcatalog.kz/gwp"), test: None };

/// The most rows in a page.
pub(crate) const PAGE_SIZE: u32 = 100;

/// The most bytes in an uploaded file.
pub(crate) const MAX_FILE_SIZE: usize = 5 << 20;

/// The codes of the attributes and fields that the adapter itself reads or writes.
pub(crate) mod codes {
    pub(crate) const GTIN: &str = "gtin";
    pub(crate) const NTIN: &str = "ntin";
    pub(crate) const NAME_RU: &str = "name_ru";
    pub(crate) const NAME_KK: &str = "name_kk";
    pub(crate) const SHORT_NAME_RU: &str = "short_name_ru";
    pub(crate) const SHORT_NAME_KK: &str = "short_name_kk";
    pub(crate) const BRAND: &str = "brand";
    pub(crate) const TNVED: &str = "tnved";
    pub(crate) const COUNTRY: &str = "country";
    pub(crate) const MANUFACTURER: &str = "a4282e5d";

    /// The category, which is a field of the request and no attribute.
    pub(crate) const OKTRU: &str = "oktru";
    /// The answer on look-alikes, which is no part of the card.
    pub(crate) const DUPLICATE: &str = "duplicate";
    /// The NTINs of other people's cards with the same GTIN. It is only read.
    pub(crate) const OTHER_CARDS: &str = "other_cards";

    /// The parts of a compound attribute that every card needs, even if it is not marked so.
    pub(crate) const MEASURE: [&str; 2] = ["measure_unit", "quantity"];

    /// What cannot change once a card is published.
    pub(crate) const FINAL: [&str; 3] = [NAME_RU, NAME_KK, TNVED];
}

/// The dictionary of categories.
pub(crate) const OKTRU_DICTIONARY: &str = "OKTRU";

/// Dictionaries with too many rows to download.
pub(crate) const HUGE_DICTIONARIES: [&str; 2] = [OKTRU_DICTIONARY, "TNVED"];

/// What stands between several dictionary codes in one value.
pub(crate) const CODE_SEPARATOR: &str = "@";

/// What the specification does not say. None of it has been confirmed against the live service.
pub(crate) mod guesses {
    use std::time::Duration;

    use chrono::TimeDelta;

    use super::codes;

    /// Times come with no zone, and are read as Astana's.
    pub(crate) const UTC_OFFSET: TimeDelta = TimeDelta::hours(5);

    /// The pause after "too many requests", unless the reply names one.
    pub(crate) const RATE_LIMIT_PAUSE: Duration = Duration::from_secs(30);

    /// How long a new request may stay out of the list.
    pub(crate) const SETTLE_TIME: Duration = Duration::from_secs(30);

    /// How many of the latest completed requests are read whatever their names are, because the
    /// look-up by GTIN may not show their cards yet. Asking for more GTINs reads as many more.
    pub(crate) const LATEST_COMPLETED: usize = 20;

    /// A dictionary with more pages is not downloaded, and its codes are left to the catalog.
    pub(crate) const MAX_DICTIONARY_PAGES: u32 = 20;

    /// The most characters in an attribute whose definition gives no limit.
    pub(crate) const MAX_LENGTHS: [(&str, usize); 3] =
        [(codes::NAME_RU, 2000), (codes::SHORT_NAME_RU, 255), (codes::MANUFACTURER, 200)];
}
