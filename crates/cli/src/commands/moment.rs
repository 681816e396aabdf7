//! Dates and times as people give them.

use std::str::FromStr;

use chrono::{DateTime, FixedOffset, Local, NaiveDate, NaiveTime, TimeDelta, Utc};

#[derive(Debug, Clone, Copy)]
pub(crate) enum Moment {
    Day(NaiveDate),
    Time(DateTime<FixedOffset>),
}

impl FromStr for Moment {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let day = ["%Y-%m-%d", "%d.%m.%Y"].iter().find_map(|format| {
            NaiveDate::parse_from_str(text, format).ok().filter(|_| text.len() == 10)
        });
        let time = DateTime::parse_from_rfc3339(text).ok();
        let moment = time.map(Self::Time).or(day.map(Self::Day));
        moment.ok_or("write it as 2026-12-31, 31.12.2026 or 2026-12-31T08:00:00+05:00")
    }
}

impl Moment {
    pub(super) fn day(self, zone: FixedOffset) -> NaiveDate {
        match self {
            Self::Day(day) => day,
            Self::Time(time) => time.with_timezone(&zone).date_naive(),
        }
    }

    /// A bare day is its first second in `zone`.
    pub(super) fn start(self, zone: FixedOffset) -> DateTime<Utc> {
        match self {
            Self::Day(day) => (day.and_time(NaiveTime::MIN) - zone).and_utc(),
            Self::Time(time) => time.to_utc(),
        }
    }

    /// A bare day is its last second in `zone`.
    pub(super) fn end(self, zone: FixedOffset) -> DateTime<Utc> {
        match self {
            Self::Day(_) => self.start(zone) + TimeDelta::days(1) - TimeDelta::seconds(1),
            Self::Time(time) => time.to_utc(),
        }
    }

    /// When something was done. A service refuses a time in the future, and one before the codes were
    /// issued. So today is now, and an earlier day is its end.
    pub(super) fn of_event(self, zone: FixedOffset) -> DateTime<Utc> {
        let now = Utc::now();
        let todays = [now.with_timezone(&zone).date_naive(), Local::now().date_naive()];
        match self {
            Self::Day(day) if todays.contains(&day) => now,
            _ => self.end(zone),
        }
    }
}
