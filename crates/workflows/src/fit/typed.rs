//! Numbers, dates and yes or no, as people type them.

use chrono::{Datelike, NaiveDate};
use markirovka_core::text::fold;
use rust_decimal::Decimal;

/// Takes a decimal comma or point, and spaces between thousands. Where both marks stand, as in
/// `1.234,5`, the last is the decimal one.
pub(super) fn number(text: &str) -> Option<Decimal> {
    let text = text.trim().replace('−', "-");
    let (whole, fraction) = text.rsplit_once([',', '.']).unwrap_or((&text, "0"));
    let (sign, whole) = whole.strip_prefix('-').map_or(("", whole), |digits| ("-", digits));
    let decimal_mark = text.chars().rfind(|c| matches!(c, ',' | '.'));
    let is_grouping =
        |c: char| c.is_whitespace() || (matches!(c, ',' | '.') && Some(c) != decimal_mark);
    let groups: Vec<_> = whole.split(is_grouping).collect();
    let is_digits =
        |part: &&str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let well_formed = groups.iter().chain([&fraction]).all(is_digits)
        && groups.iter().skip(1).all(|group| group.len() == 3);
    let plain = well_formed.then(|| format!("{sign}{}.{fraction}", groups.concat()))?;
    Decimal::from_str_exact(&plain).ok().map(|number| number.normalize())
}

/// Whether `text` is like `1,500`, which is one and a half here and fifteen hundred elsewhere. A
/// numeric cell never ends in such a zero, so its `1.125` raises no doubt.
pub(super) fn may_be_thousands(text: &str) -> bool {
    let is_like_thousands = |(whole, fraction): (&str, &str)| {
        (1..=3).contains(&whole.len())
            && !whole.starts_with('0')
            && fraction.len() == 3
            && fraction.ends_with('0')
    };
    text.split_once([',', '.']).is_some_and(is_like_thousands)
}

/// A number followed by its unit, as in `0,5 л`.
pub(super) fn number_with_unit(text: &str) -> Option<(Decimal, &str)> {
    let in_number = |c: char| c.is_ascii_digit() || c.is_whitespace() || "-−,.".contains(c);
    let (digits, unit) = text.split_at_checked(text.find(|c| !in_number(c))?)?;
    Some((number(digits)?, unit.trim()))
}

pub(super) fn boolean(text: &str) -> Option<bool> {
    match fold(text).as_str() {
        "да" | "yes" | "true" | "истина" | "иә" | "ha" | "ҳа" | "1" => Some(true),
        "нет" | "no" | "false" | "ложь" | "жоқ" | "yo'q" | "йўқ" | "0" => Some(false),
        _ => None,
    }
}

/// Takes `31.12.2026`, `31.12.26` and `2026-12-31`, with or without a time after it. With slashes
/// the day and the month can stand either way, so such a date must leave no doubt.
pub(super) fn date(text: &str) -> Result<NaiveDate, &'static str> {
    let day = text.trim().split([' ', 'T']).next().unwrap_or_default();
    let day = day.trim_end_matches(['г', '.']);
    let read =
        |format| NaiveDate::parse_from_str(day, format).ok().filter(|date| date.year() >= 1000);
    let plain = ["%Y-%m-%d", "%d.%m.%y", "%d.%m.%Y", "%d-%m-%Y", "%Y.%m.%d", "%Y/%m/%d"];
    match (plain.into_iter().find_map(read), read("%d/%m/%Y"), read("%m/%d/%Y")) {
        (None, Some(one), Some(other)) if one != other => {
            Err("can be read with the day or the month first; write it as 31.12.2026")
        }
        (plain, one, other) => plain.or(one).or(other).ok_or("is not a date, such as 31.12.2026"),
    }
}
