//! The hosts, the documented limits, and what is only guessed.

use markirovka_http::Hosts;

pub(crate) const SYSTEM: &str = "rmt";

pub(crate) const HOSTS: Hosts = Hosts { production: Some("https://rmt.aslbelgisi.uz"), test: None };
pub(crate) const LOGIN_HOSTS: Hosts =
    Hosts { production: Some("https://aslbelgisi.uz/api/v3/true-api"), test: None };

/// The most rows in a page of the list.
pub(crate) const PAGE_SIZE: u32 = 100;

/// The types of file that can be attached, by extension.
pub(crate) const FILE_TYPES: [(&str, &str); 8] = [
    ("pdf", "application/pdf"),
    ("doc", "application/msword"),
    ("docx", "application/vnd.openxmlformats-officedocument.wordprocessingml.document"),
    ("xls", "application/vnd.ms-excel"),
    ("xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
    ("jpg", "image/jpeg"),
    ("jpeg", "image/jpeg"),
    ("png", "image/png"),
];

/// What the manual does not say. None of it has been confirmed against the live service.
pub(crate) mod guesses {
    use chrono::TimeDelta;
    use markirovka_core::{Field, SignatureKind};

    /// How the reply of `signdata` is signed, byte for byte.
    pub(crate) const SIGNATURE: SignatureKind = SignatureKind::Detached;

    /// Cards in one `moderate` request. Each signature is a few kilobytes.
    pub(crate) const MODERATION_BATCH: usize = 25;

    /// Ids in one status request, which keeps its URL near 2 KB.
    pub(crate) const STATUS_BATCH: usize = 50;

    /// The largest file that is read for an upload. The service's own limit is not published.
    pub(crate) const MAX_FILE_SIZE: u64 = 64 << 20;

    /// How a date attribute is written: as the manual writes a TN VED code's last day.
    pub(crate) const DATE_FORMAT: &str = "%Y-%m-%d";

    /// A date that comes as Unix milliseconds is a day in Tashkent.
    pub(crate) const UTC_OFFSET: TimeDelta = TimeDelta::hours(5);

    /// The codes and Russian names of the attributes that hold a neutral field, likeliest first.
    /// Only `product_name` is in the manual; the numbers are those of Russia's catalog, whose
    /// attribute ids RMT shares.
    pub(crate) const NEUTRAL_ATTRIBUTES: [(Field, &[&str]); 3] = [
        (Field::Name, &["product_name"]),
        (Field::Brand, &["2504", "brand", "trademark", "товарный знак", "бренд", "торговая марка"]),
        (Field::Origin, &["2630", "country", "страна производства", "страна происхождения"]),
    ];

    /// A 400 whose violations name only these fields is about the account.
    pub(crate) const ACCOUNT_FIELDS: &[&str] = &["inn", "tin", "participant", "participantId"];

    /// A 400 that names no field is about the card if one of its words begins like one of these.
    pub(crate) const CARD_WORDS: &[&str] = &[
        "gtin",
        "tnved",
        "вэд",
        "attribute",
        "атрибут",
        "value",
        "значени",
        "file",
        "файл",
        "duplicate",
        "дубл",
        "already",
        "уже",
    ];

    /// With none of `CARD_WORDS`, it is about the account if a word begins like one of these.
    pub(crate) const ACCOUNT_WORDS: &[&str] = &[
        "participant",
        "участник",
        "уот",
        "account",
        "аккаунт",
        "учетн",
        "organi",
        "организаци",
        "contract",
        "договор",
        "subscription",
        "подписк",
        "role",
        "роль",
        "роли",
        "permission",
        "полномочи",
        "access",
        "доступ",
        "quota",
        "квот",
        "задолженн",
    ];

    /// What the dictionary of units may be called in the list of dictionaries.
    pub(crate) const UNIT_DICTIONARY: [&str; 4] =
        ["unit", "units", "Единицы измерения", "Единица измерения"];

    /// Russian symbols of UN/CEFACT unit codes, which the manual's attribute `71_MON` hints at.
    pub(crate) const UNIT_SYMBOLS: [(&str, &str); 13] = [
        ("MLT", "мл"),
        ("LTR", "л"),
        ("MGM", "мг"),
        ("GRM", "г"),
        ("KGM", "кг"),
        ("MMT", "мм"),
        ("CMT", "см"),
        ("MTR", "м"),
        ("DAY", "сут"),
        ("MON", "мес"),
        ("ANN", "год"),
        ("H87", "шт"),
        ("P1", "%"),
    ];
}
