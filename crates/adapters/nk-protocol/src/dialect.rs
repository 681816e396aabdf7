use chrono::{FixedOffset, TimeDelta};
use markirovka_core::SignatureKind;
use markirovka_http::{Hosts, Operation};

/// The figures and spellings in which one fork differs from the other.
#[derive(Debug)]
pub struct Dialect {
    /// The system's short name.
    pub system: &'static str,
    /// Where the catalog runs.
    pub hosts: Hosts,
    /// What to say first when something other than the catalog answers there, or nothing does.
    pub unreachable_hint: Option<&'static str>,
    /// Where its certificate login runs.
    pub login_hosts: Hosts,
    /// Whether the login is asked for a UUID token.
    pub united_token: bool,
    /// Every operation, so that a raw request gets the right effect and limits.
    pub operations: &'static [Operation],
    /// How its cards are listed.
    pub list: Listed,
    /// The zone of times that name none.
    pub zone: FixedOffset,
    /// The most cards in one read.
    pub cards_in_a_read: usize,
    /// The most cards in one feed.
    pub cards_in_a_feed: usize,
    /// The most cards in one request for documents, or with signatures.
    pub cards_in_a_signing: usize,
    /// The signatures that publish a card, best first.
    pub signatures: &'static [SignatureKind],
    /// The name of the neutral attribute `category`. It differs from system to system, so that
    /// one's category is not carried over to another.
    pub category_label: &'static str,
    /// Whether a card has, and a new one needs, `kpved`.
    pub has_kpved: bool,
    /// Whether the field type `number` proves that values are numeric.
    pub trusts_number_type: bool,
    /// Whether a value is deleted by its id, not by its text.
    pub deletes_by_value_id: bool,
    /// Whether a category in an XML feed is a `cat_id` element. In JSON it is always a bare id.
    pub names_category_ids_in_xml: bool,
    /// Whether `attributes` says what a set needs.
    pub has_set_models: bool,
}

/// How a fork lists an account's cards by date.
#[derive(Debug)]
pub struct Listed {
    /// The operation.
    pub operation: Operation,
    /// The parameter for the start of the period.
    pub from: &'static str,
    /// The parameter for its end.
    pub to: &'static str,
    /// Whether a card changed at the very start or end of the period is left out.
    pub excludes_bounds: bool,
    /// The most cards in a period, past which the answer is 413.
    pub ceiling: Option<u64>,
    /// How far back changed-since reaches beyond what is asked, since the zone is a guess.
    pub overlap: TimeDelta,
}
