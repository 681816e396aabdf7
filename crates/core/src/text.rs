//! Internal: text helpers that the other markirovka crates share.

use std::fmt;

use serde::de::{Deserializer, Error, Visitor};

use crate::Field;

/// What people call the neutral fields in a sheet's heading.
pub const HEADINGS: &[(Field, &[&str])] = &[
    (
        Field::Gtin,
        &["gtin", "Штрихкод", "Штрих-код", "Штрих код", "Код товара", "ГТИН", "ean", "barcode"],
    ),
    (Field::Name, &["name", "Наименование", "Наименование товара", "Название"]),
    (Field::Brand, &["brand", "Бренд", "Товарный знак", "Торговая марка"]),
    (
        Field::Tnved,
        &["tnved", "ТН ВЭД", "ТНВЭД", "Код ТН ВЭД", "Код ТНВЭД", "ТН ВЭД ЕАЭС", "tn ved"],
    ),
    (Field::Origin, &["country", "Страна", "Страна производства", "Страна происхождения"]),
    (Field::Images, &["image", "Изображение", "Фото"]),
    (Field::Contents, &["set", "Состав набора"]),
];

/// The candidate that `text` is most likely a slip for.
pub fn nearest<'a>(text: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let typed = fold(text);
    let length = typed.chars().count();
    let slips = (length / 4).clamp(1, 4);
    let distance = |candidate: &'a str| {
        let folded = fold(candidate);
        let comparable = folded.chars().count().abs_diff(length) <= slips;
        comparable.then(|| (strsim::osa_distance(&typed, &folded), candidate))
    };
    let best = candidates.into_iter().filter_map(distance).min_by_key(|(distance, _)| *distance);
    best.filter(|(distance, _)| *distance <= slips && *distance < length).map(|(_, best)| best)
}

/// The form in which people's words are compared: lower case, `е` for `ё`, one kind of apostrophe,
/// and single spaces.
pub fn fold(text: &str) -> String {
    let mut folded = String::with_capacity(text.len());
    for word in text.split_whitespace() {
        if !folded.is_empty() {
            folded.push(' ');
        }
        folded.extend(word.chars().map(fold_letter));
    }
    folded
}

/// Whether two texts [fold] to the same. It allocates nothing.
pub fn same(one: &str, other: &str) -> bool {
    let mut others = other.split_whitespace();
    let is_next = |word: &str| {
        let next = others.next();
        next.is_some_and(|next| word.chars().map(fold_letter).eq(next.chars().map(fold_letter)))
    };
    one.split_whitespace().all(is_next) && others.next().is_none()
}

fn fold_letter(letter: char) -> char {
    match letter {
        'а'..='я' => letter,
        // Russian capitals are most of the work, and the general look-up is slow.
        'А'..='Я' => char::from_u32(u32::from(letter) + 0x20).unwrap_or(letter),
        'ё' | 'Ё' => 'е',
        _ if is_apostrophe(letter) => '\'',
        _ => letter.to_lowercase().next().unwrap_or(letter),
    }
}

/// A number with the words that agree with it: `1 code`, `2 codes`.
pub fn count(number: impl fmt::Display, one: &str, many: &str) -> String {
    let number = number.to_string();
    let words = if number == "1" { one } else { many };
    format!("{number} {words}")
}

/// Whether a URL's host is this machine, so that what is sent to it crosses no network.
pub fn is_loopback_host(host: &str) -> bool {
    match host.trim_matches(['[', ']']).parse::<std::net::IpAddr>() {
        Ok(address) => address.is_loopback(),
        Err(_) => host.eq_ignore_ascii_case("localhost"),
    }
}

/// Whether people type this character for the apostrophe of Uzbek Latin.
pub fn is_apostrophe(c: char) -> bool {
    matches!(c, '\'' | '`' | '´' | 'ʹ' | 'ʻ' | 'ʼ' | 'ʽ' | '‘' | '’' | '‛' | '′')
}

/// Reads a string, a number or a boolean as text, and hands it to `read`.
pub fn scalar<'de, D: Deserializer<'de>, T>(
    deserializer: D,
    read: impl FnOnce(&str) -> T,
) -> Result<T, D::Error> {
    deserializer.deserialize_any(Scalar(read))
}

struct Scalar<F>(F);

impl<T, F: FnOnce(&str) -> T> Visitor<'_> for Scalar<F> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a string or a number")
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<T, E> {
        Ok(self.0(text))
    }

    fn visit_bool<E: Error>(self, flag: bool) -> Result<T, E> {
        self.visit_str(if flag { "true" } else { "false" })
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<T, E> {
        self.visit_str(&number.to_string())
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<T, E> {
        self.visit_str(&number.to_string())
    }

    fn visit_f64<E: Error>(self, number: f64) -> Result<T, E> {
        self.visit_str(&number.to_string())
    }
}
