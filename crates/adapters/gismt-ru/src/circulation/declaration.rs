//! A customs declaration's number, which holds its date.

use chrono::NaiveDate;
use markirovka_core::{Error, Result};

use crate::{config::today, wire::is_number};

pub(super) struct Declaration {
    pub(super) number: String,
    /// The eight digits of the customs office.
    pub(super) office: String,
    pub(super) date: NaiveDate,
}

impl Declaration {
    /// Reads `number`, and checks it against the date that was `stated`, if one was.
    pub(super) fn read(number: &str, stated: Option<NaiveDate>) -> Result<Self> {
        let number = number.trim();
        let (office, date) = parts(number).ok_or_else(|| {
            Error::invalid(format!(
                "{number} is not a declaration's number. That is 8, 6 and 7 digits with its date \
                 in the middle, such as 10702070/310526/0012345 for 31 May 2026"
            ))
        })?;
        if let Some(stated) = stated.filter(|stated| *stated != date) {
            return Err(Error::invalid(format!(
                "the declaration {number} is of {date} by its number, not of {stated}; correct one of them"
            )));
        }
        if date > today() {
            return Err(Error::invalid(format!(
                "the declaration {number} is of {date}, which is in the future"
            )));
        }
        Ok(Self { number: number.to_owned(), office: office.to_owned(), date })
    }
}

/// The office and the date, if `number` has the usual form.
pub(super) fn parts(number: &str) -> Option<(&str, NaiveDate)> {
    let parts: Vec<_> = number.split('/').collect();
    let [office, day, serial] = parts.as_slice() else { return None };
    if !is_number(office, &[8]) || !is_number(day, &[6]) || !is_number(serial, &[7]) {
        return None;
    }
    let two_digits = |start: usize| day.get(start..start + 2)?.parse::<u32>().ok();
    let date =
        NaiveDate::from_ymd_opt(2000 + two_digits(4)? as i32, two_digits(2)?, two_digits(0)?)?;
    Some((office, date))
}
