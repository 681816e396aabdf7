use std::{collections::HashMap, str::FromStr, sync::LazyLock};

use super::{InvalidValue, ascii_id};
use crate::text::fold;

/// A line a country: its two ISO 3166-1 codes, its Russian name, other names, and its number.
const COUNTRIES: &str = include_str!("countries.tsv");

static BY_NAME: LazyLock<HashMap<String, Country>> = LazyLock::new(|| {
    let coded = |line: &'static str| Some((line, Country(*line.as_bytes().first_chunk()?)));
    let lines = COUNTRIES.lines().filter_map(coded);
    lines.flat_map(|(line, code)| line.split('\t').map(move |name| (key(name), code))).collect()
});

/// A name's words in a fixed order, since ОКСМ writes «Корея, Республика». A number has three digits.
fn key(name: &str) -> String {
    if let Ok(number) = name.trim().parse::<u16>() {
        return format!("{number:03}");
    }
    let folded = fold(name);
    let mut words: Vec<_> =
        folded.split(|c: char| !c.is_alphanumeric()).filter(|it| !it.is_empty()).collect();
    words.sort_unstable();
    words.join(" ")
}

ascii_id! {
    /// A country, as its two-letter ISO 3166-1 code.
    ///
    /// It parses from either letter code, from its number, or from its Russian or English name, in any
    /// case and in any form of the ОКСМ classifier.
    ///
    /// ```
    /// # use markirovka_core::Country;
    /// assert_eq!("Россия".parse::<Country>()?.as_str(), "RU");
    /// # Ok::<(), markirovka_core::InvalidValue>(())
    /// ```
    Country, 2
}

impl Country {
    /// The usual Russian name.
    pub fn russian_name(&self) -> &'static str {
        let line = COUNTRIES.lines().find(|line| line.starts_with(self.as_str()));
        line.and_then(|line| line.split('\t').nth(2)).unwrap_or_default()
    }
}

impl FromStr for Country {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        BY_NAME.get(&key(text)).copied().ok_or_else(|| {
            InvalidValue::new("a country", text, "give its two-letter code, such as RU")
        })
    }
}
