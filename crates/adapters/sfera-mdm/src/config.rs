//! The hosts, and what is only guessed.

use markirovka_http::Hosts;

/// The manual names no test environment.
pub(crate) const HOSTS: Hosts =
    Hosts { production: Some("https://mdm.esphere.ru/ords/mdm/api"), test: None };

/// All that the manual leaves open. None of it is confirmed against the live service.
pub(crate) mod guesses {
    use chrono::{NaiveDate, TimeDelta};

    /// The zone of times that name none.
    pub(crate) const ZONE: chrono_tz::Tz = chrono_tz::Europe::Moscow;

    /// How much earlier a search for changes starts: enough for a server that keeps UTC after all.
    pub(crate) const CHANGES_OVERLAP: TimeDelta = TimeDelta::hours(4);

    /// Where a search for changes ends: far ahead, so that a wrong local clock hides no change.
    pub(crate) const END_OF_TIME: Option<NaiveDate> = NaiveDate::from_ymd_opt(2099, 12, 31);

    /// The rows that a stream asks for at once. The manual states no limit.
    pub(crate) const PAGE_ROWS: u32 = 500;

    /// The service may cap a page, but not below this, the default of Oracle ORDS. So only a shorter
    /// page is known to be the last.
    pub(crate) const LEAST_PAGE_CAP: usize = 25;

    /// The filter of `getProducts` on the product's name. It is tried out before it is relied on.
    pub(crate) const NAME_FILTER: &str = "prod_name";

    // The attributes that hold neutral fields. Only `GTIN` is in the manual.
    pub(crate) const GTIN: &str = "GTIN";
    pub(crate) const BRAND: &[&str] = &["Бренд", "Товарный знак", "Торговая марка"];
    pub(crate) const TNVED: &[&str] = &["Код ТН ВЭД", "ТН ВЭД", "Код ТНВЭД"];
    pub(crate) const ORIGIN: &[&str] = &["Страна происхождения", "Страна производства"];
    /// How many consumer units a package holds.
    pub(crate) const QUANTITY: &[&str] = &[
        "Количество единиц в упаковке",
        "Количество в упаковке",
        "Количество единиц (ШТ\\КГ) в слое",
    ];

    /// A unit is an attribute of its own: this, then the genitive of the measured attribute's name.
    /// The manual has one such pair.
    pub(crate) const UNIT_PREFIX: &str = "ед. изм. ";

    /// The units that are offered where the attribute of a unit has no dictionary.
    pub(crate) const COMMON_UNITS: &[&str] =
        &["мл", "л", "мг", "г", "кг", "мм", "см", "м", "шт", "%", "ч", "сут", "мес", "год"];

    /// The `kind` of the attributes that all categories share. Only these can be known to be
    /// mandatory, since the API cannot give a product a category.
    pub(crate) const SHARED_KIND: &str = "main";

    /// Sfera has one type for boxes, layers and pallets, so a package's name tells them apart.
    pub(crate) const LAYER_MARK: &str = "(слой)";
    pub(crate) const PALLET_MARK: &str = "(паллета)";
}
