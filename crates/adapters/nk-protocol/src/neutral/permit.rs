//! A permit (разрешительный документ) as people write it, and as the catalog wants it:
//! `number:::YYYY-MM-DD`.

use std::borrow::Cow;

use chrono::NaiveDate;
use markirovka_core::{Field, Problem};

use crate::attribute_ids as ids;

const SEPARATOR: &str = ":::";
/// Words that name the kind of document before its number.
const TITLE_WORDS: [&str; 12] = [
    "декларация",
    "декл",
    "дс",
    "сертификат",
    "серт",
    "сс",
    "о",
    "соответствии",
    "соответствия",
    "регистрационное",
    "удостоверение",
    "номер",
];
/// Words between the number and its date.
const FROM_WORDS: [&str; 9] =
    ["", "от", "с", "дата", "регистрации", "выдачи", "выдан", "выдана", "действует"];
const UNTIL_WORDS: [&str; 2] = ["до", "по"];
/// Other words that may follow the date.
const CLOSING_WORDS: [&str; 9] =
    ["", "г", "год", "года", "срок", "действия", "действует", "действителен", "действительна"];
/// Longer signs first, since each is tried as a prefix.
const NUMBER_SIGNS: [&str; 7] = ["№", "No.", "No", "NO", "Nº", "N°", "N"];
const MONTHS: [&str; 12] =
    ["янв", "фев", "мар", "апр", "мая", "июн", "июл", "авг", "сен", "окт", "ноя", "дек"];

/// For `FeedSink::formatted`.
pub fn formatted<'a>(field: &Field, text: &'a str) -> Result<Cow<'a, str>, Problem> {
    let id = field.as_str().parse().ok().filter(|id| ids::PERMITS.contains(id));
    let Some(id) = id else { return Ok(Cow::Borrowed(text)) };
    let Some((number, date)) = read_permit(id, text) else {
        let message = format!(
            "\"{text}\" is not one permit with its date of issue; write it as \
             \"ЕАЭС N RU Д-CN.РА01.В.12345/26 от 10.02.2026\""
        );
        return Err(Problem::error(message).field(field.clone()));
    };
    let wanted = format!("{number}{SEPARATOR}{date}");
    Ok(if wanted == text { Cow::Borrowed(text) } else { Cow::Owned(wanted) })
}

/// The number and the date of issue in a value of the attribute `id`.
pub fn read_permit(id: u64, text: &str) -> Option<(String, NaiveDate)> {
    let is_conformity = matches!(id, ids::DECLARATION | ids::CERTIFICATE);
    let (number, date) = match text.split_once(SEPARATOR) {
        Some((number, date)) => {
            let date = date_to_the_end(&words(date))?;
            // A registration's number has no fixed form, so what is set apart is taken as it is.
            if !is_conformity && !number.trim().is_empty() {
                return Some((number.trim().to_owned(), date));
            }
            (words(number), date)
        }
        None => split_at_date(&words(text))?,
    };
    let mut number = number.join(" ");
    if is_conformity {
        number = with_latin_n(&number);
    }
    let number = without_title(&number).trim_end_matches([',', ';', ':', ' ']);
    number.contains(|c: char| c.is_ascii_digit()).then(|| (number.to_owned(), date))
}

fn words(text: &str) -> Vec<&str> {
    text.split_whitespace().collect()
}

/// A word in lower case, without the punctuation around it.
fn bare(word: &str) -> String {
    word.trim_matches(|c: char| !c.is_alphanumeric()).to_lowercase()
}

fn is_one_of(word: &str, list: &[&str]) -> bool {
    list.contains(&bare(word).as_str())
}

fn split_at_date<'a>(words: &[&'a str]) -> Option<(Vec<&'a str>, NaiveDate)> {
    let has_date_at = |at: &usize| words.get(*at..).and_then(leading_date).is_some();
    let (number, rest) = words.split_at_checked((1..words.len()).find(has_date_at)?)?;
    let mut number = number.to_vec();
    while number.last().is_some_and(|word| is_one_of(word, &FROM_WORDS)) {
        number.pop();
    }
    // The last day of a permit is not its date.
    if number.iter().any(|word| is_one_of(word, &UNTIL_WORDS)) {
        return None;
    }
    Some((number, date_to_the_end(rest)?))
}

/// The date that `words` begin with, if nothing but the permit's last day follows it.
fn date_to_the_end(words: &[&str]) -> Option<NaiveDate> {
    let (date, mut rest) = leading_date(words)?;
    while let [word, after @ ..] = rest {
        if is_one_of(word, &UNTIL_WORDS) {
            rest = leading_date(after)?.1;
        } else if is_one_of(word, &CLOSING_WORDS) {
            rest = after;
        } else {
            return None;
        }
    }
    Some(date)
}

/// The date that `words` begin with, and the words after it.
fn leading_date<'a, 'b>(words: &'a [&'b str]) -> Option<(NaiveDate, &'a [&'b str])> {
    let (first, rest) = words.split_first()?;
    let first = bare(first);
    let first = without_year_mark(first.trim_start_matches("от"));
    let parts: Vec<_> = first.split(['.', '/', '-']).collect();
    match (parts.as_slice(), rest) {
        ([year, month, day], _) if year.len() == 4 => {
            Some((date(year, month.parse().ok()?, day)?, rest))
        }
        ([day, month, year], _) => Some((date(year, month.parse().ok()?, day)?, rest)),
        ([day], [month, year, rest @ ..]) => {
            let month = bare(month);
            let (number, _) = (1..).zip(MONTHS).find(|(_, name)| month.starts_with(name))?;
            Some((date(without_year_mark(&bare(year)), number, day)?, rest))
        }
        _ => None,
    }
}

fn without_year_mark(word: &str) -> &str {
    word.trim_end_matches(['г', '.'])
}

fn date(year: &str, month: u32, day: &str) -> Option<NaiveDate> {
    let year = match (year.len(), year.parse::<i32>().ok()?) {
        (2, short @ 0..70) => 2000 + short,
        (2, short @ 70..) => 1900 + short,
        (4, full @ 1900..) => full,
        _ => return None,
    };
    NaiveDate::from_ymd_opt(year, month, day.parse().ok()?)
}

/// `number` without the title words and number signs before it, in any order.
fn without_title(mut number: &str) -> &str {
    loop {
        let (first_word, other_words) = number.split_once(' ').unwrap_or((number, ""));
        if is_one_of(first_word, &TITLE_WORDS) {
            number = other_words;
        } else if let Some(rest) = after_number_sign(number) {
            number = rest.trim_start();
        } else {
            return number;
        }
    }
}

/// What follows a number sign that `text` begins with. An `N` inside a Latin word is no sign.
fn after_number_sign(text: &str) -> Option<&str> {
    NUMBER_SIGNS.iter().find_map(|sign| {
        let rest = text.strip_prefix(sign)?;
        let goes_on = rest.starts_with(|c: char| c.is_ascii_alphanumeric() || "-./".contains(c));
        (*sign == "№" || !goes_on || rest.starts_with("RU")).then_some(rest)
    })
}

/// The register spells the sign inside a number as a Latin `N` between spaces.
fn with_latin_n(number: &str) -> String {
    let spaced = number.replace('№', " № ");
    let mut words = Vec::new();
    for word in spaced.split_whitespace() {
        let mut rest = word;
        while let Some(after_sign) = after_number_sign(rest) {
            words.push("N");
            rest = after_sign;
        }
        if !rest.is_empty() {
            words.push(rest);
        }
    }
    words.join(" ")
}
