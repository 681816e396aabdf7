//! What the two forks of the server do differently, apart from the shapes of their replies.

use chrono::{DateTime, NaiveDateTime, TimeDelta, Utc};
use serde::{Deserialize, Serialize};

const TIME_FORMAT: &str = "%Y-%m-%d %H:%M:%S";

#[derive(Clone, Copy, Debug, Deserialize, Eq, Hash, PartialEq, Serialize)]
pub(crate) enum Fork {
    Kmt,
    Nkt,
}

impl Fork {
    pub(super) fn pick<T>(self, kmt: T, nkt: T) -> T {
        match self {
            Self::Kmt => kmt,
            Self::Nkt => nkt,
        }
    }

    pub(super) fn cards_in_a_feed(self) -> usize {
        self.pick(500, 5000)
    }

    pub(super) fn cards_in_a_signing(self) -> usize {
        self.pick(10, 25)
    }

    /// The name of the taxpayer number in parameters and fields.
    pub(super) fn tax_id_name(self) -> &'static str {
        self.pick("inn", "iin")
    }

    /// How far Moscow and Kazakhstan are ahead of UTC.
    fn offset(self) -> TimeDelta {
        TimeDelta::hours(self.pick(3, 5))
    }

    /// A time as the server prints it: local, with no zone.
    pub(super) fn local_time(self, time: DateTime<Utc>) -> String {
        time.checked_add_signed(self.offset()).unwrap_or(time).format(TIME_FORMAT).to_string()
    }

    pub(super) fn parse_local_time(self, text: &str) -> Option<DateTime<Utc>> {
        let local = NaiveDateTime::parse_from_str(text, TIME_FORMAT).ok()?;
        local.and_utc().checked_sub_signed(self.offset())
    }
}
