//! What people and programs call the columns. All names are in the form that `fold` gives.

use markirovka_core::Field;

/// Each field's headings in tiers, the most specific first. Of several columns the most specific wins.
const FIELDS: &[(Field, &[&[&str]])] = &[
    (
        Field::Gtin,
        &[
            &[
                "gtin",
                "гтин",
                "штрихкод gtin",
                "gtin товара",
                "код gtin",
                "gtin/ean",
                "код товара (gtin)",
                "gtin (штрихкод)",
                "штрихкод (gtin)",
            ],
            &[
                "штрихкод",
                "штрих-код",
                "штрих код",
                "шк",
                "баркод",
                "баркоды",
                "баркод товара",
                "штрихкод товара",
                "штрихкоды",
                "штрихкод ean13",
                "штрихкод ean-13",
                "штрихкод (ean)",
                "штрихкод (серийный номер / ean)",
                "штрихкод номенклатуры",
                "ean",
                "ean13",
                "ean-13",
                "barcode",
            ],
            &["штрихкод ean8", "штрихкод upc", "ean8", "upc"],
            &["код товара"],
        ],
    ),
    (
        Field::Name,
        &[
            &["name"],
            &[
                "полное наименование товара",
                "полное наименование",
                "наименование полное",
                "наименование (полное)",
                "наименование для печати",
            ],
            &["наименование", "наименование товара", "название", "название товара"],
            &["номенклатура", "рабочее наименование", "товар", "товары (работы, услуги)"],
        ],
    ),
    (
        Field::Brand,
        &[
            &["brand", "бренд", "товарный знак", "торговая марка"],
            &[
                "марка (бренд)",
                "бренд в одежде и обуви",
                "товарный знак (бренд)",
                "бренд (торговая марка)",
            ],
        ],
    ),
    (
        Field::Tnved,
        &[
            &["tnved", "тн вэд", "тнвэд", "код тн вэд", "код тнвэд", "тн вэд еаэс", "tn ved"],
            &["код тн вэд еаэс", "тн вэд коды еаэс", "код тнвэд еаэс", "тнвэд еаэс", "tnvedeaes"],
            &["группа тнвэд", "группа тн вэд"],
        ],
    ),
    (
        Field::Origin,
        &[
            &["country", "страна производства", "страна происхождения"],
            &[
                "страна-изготовитель",
                "страна изготовитель",
                "страна-производитель",
                "страна производитель",
                "страна происхождения товара",
            ],
            &["страна"],
        ],
    ),
    (Field::Images, &[&["image", "изображение", "фото", "ссылка на главное фото"]]),
    (Field::Contents, &[&["set", "состав набора"]]),
];

/// Words after a field's heading that only say how its values are written.
const NOTATIONS: &[&str] = &[
    "ean",
    "ean13",
    "ean-13",
    "gtin",
    "gtin-13",
    "gtin-14",
    "10",
    "13",
    "14",
    "знаков",
    "цифр",
    "еаэс",
    "оксм",
    "по",
    "обязательно",
];

/// The field that a heading means, and the heading's tier. It may have a synonym or a notation after it,
/// as in `Бренд / Торговая марка` and `Код ТН ВЭД (10 знаков)`.
pub(crate) fn field(heading: &str) -> Option<(&'static Field, usize)> {
    if let Some(found) = listed_field(heading) {
        return Some(found);
    }
    let mut parts = heading.split(['(', ')', ',', '/']).map(str::trim).filter(|it| !it.is_empty());
    let first = parts.next()?;
    let without_notation = || match first.rsplit_once(' ') {
        Some((name, last)) if NOTATIONS.contains(&last) => listed_field(name),
        _ => None,
    };
    let (field, tier) = listed_field(first).or_else(without_notation)?;
    let mut tiers = vec![tier];
    for part in parts {
        match listed_field(part) {
            Some((other, tier)) if other == field => tiers.push(tier),
            None if part.split(' ').all(|word| NOTATIONS.contains(&word)) => {}
            _ => return None,
        }
    }
    let specific = tiers.into_iter().filter(|tier| *tier < VAGUE_GTIN_TIER).max();
    Some((field, specific.unwrap_or(tier)))
}

fn listed_field(heading: &str) -> Option<(&'static Field, usize)> {
    FIELDS.iter().find_map(|(field, tiers)| {
        Some((field, tiers.iter().position(|names| names.contains(&heading))?))
    })
}

/// From this tier on, a column of GTINs need not agree with a more specific one.
pub(crate) const OTHER_BARCODE_TIER: usize = 2;
/// The tier of «Код товара», which is often a firm's own number.
pub(crate) const VAGUE_GTIN_TIER: usize = 3;

/// Columns that are for people, or that this crate or an operator's cabinet writes.
pub(crate) const REMARKS: &[&str] = &[
    "status",
    "problems",
    "ntin",
    "№",
    "№ п/п",
    "#",
    "n",
    "статус карточки",
    "тип карточки",
    "статус карточки товара в каталоге",
    "результат обработки данных в каталоге",
    "дата создания",
    "дата обновления",
    "дата публикации",
    "дата создания карточки",
    "дата обновления карточки",
];

pub(crate) const QUANTITY: &[&str] = &[
    "quantity",
    "count",
    "qty",
    "количество",
    "кол-во",
    "кол во",
    "колво",
    "количество кодов",
    "кол-во кодов",
    "количество км",
    "кол-во км",
    "количество кодов маркировки",
    "количество этикеток",
    "кол-во этикеток",
    "заказать",
    "к заказу",
    "количество к заказу",
];

/// Headings of codes in tiers, the most specific first, each with whether it means identification codes.
pub(crate) const CODES: &[(&[&str], bool)] = &[
    (
        &[
            "datamatrix",
            "data matrix",
            "marking code",
            "км",
            "код маркировки",
            "коды маркировки",
            "полный код маркировки",
            "код маркировки товара",
            "код datamatrix",
            "scan",
            "скан",
        ],
        false,
    ),
    (&["киз", "code", "codes"], false),
    (&["requestedcis"], true),
    (
        &[
            "cis",
            "cises",
            "ки",
            "код идентификации",
            "коды идентификации",
            "identification code",
            "uit",
            "uit_code",
        ],
        true,
    ),
    (&["код", "коды", "unit", "item", "единица", "вложение"], false),
];

/// The levels of packaging, the outermost first.
pub(crate) const PACKAGES: &[&[&str]] = &[
    &[
        "pallet",
        "паллета",
        "паллет",
        "палета",
        "палет",
        "поддон",
        "код паллеты",
        "sscc паллеты",
        "код паллета",
    ],
    &["layer", "слой"],
    &[
        "box",
        "package",
        "sscc",
        "короб",
        "коробка",
        "киту",
        "код короба",
        "код упаковки",
        "sscc короба",
        "ящик",
        "транспортная упаковка",
        "код транспортной упаковки",
        "агрегат",
        "код агрегата",
        "parent",
        "level",
        "уровень",
    ],
    &[
        "inner-pack",
        "pack",
        "кигу",
        "блок",
        "упаковка",
        "групповая упаковка",
        "код групповой упаковки",
    ],
];

/// `heading` without the number that tells it from its neighbours, as in `Код 2`.
pub(crate) fn unnumbered(heading: &str) -> &str {
    heading.trim_end_matches(|c: char| c.is_ascii_digit()).trim_end_matches([' ', '№', '#', '_'])
}

/// The two names in a heading such as `Короб (SSCC)`.
fn with_synonym(heading: &str) -> Option<(&str, &str)> {
    let (name, synonym) = heading.strip_suffix(')')?.split_once('(')?;
    Some((name.trim(), synonym.trim()))
}

/// The tier of a heading of codes, and whether it means identification codes.
pub(crate) fn code_tier(heading: &str) -> Option<(usize, bool)> {
    let listed = |name: &str| {
        let tier = CODES.iter().position(|(names, _)| names.contains(&unnumbered(name)))?;
        Some((tier, CODES.get(tier)?.1))
    };
    let Some((name, synonym)) = with_synonym(heading) else { return listed(heading) };
    let both = [listed(name)?, listed(synonym)?];
    both.into_iter().min_by_key(|(tier, are_identification)| (!are_identification, *tier))
}

pub(crate) fn package_level(heading: &str) -> Option<usize> {
    let listed = |name: &str| PACKAGES.iter().position(|names| names.contains(&unnumbered(name)));
    let is_any_code = |name: &str| ["код", "code", "sscc", "киту"].contains(&name);
    match with_synonym(heading) {
        None => listed(heading),
        Some((name, synonym)) if is_any_code(name) => listed(synonym),
        Some((name, synonym)) if is_any_code(synonym) || listed(synonym).is_some() => listed(name),
        Some(_) => None,
    }
}

fn words(heading: &str) -> impl Iterator<Item = &str> {
    heading.split([' ', ',', '(', ')', '[', ']', '.', '*']).filter(|word| !word.is_empty())
}

/// Whether a heading means a number of pieces. One in other units, such as boxes, does not.
pub(crate) fn is_quantity(heading: &str) -> bool {
    let words: Vec<_> =
        words(heading).filter(|word| !["шт", "штук", "pcs", "ед"].contains(word)).collect();
    QUANTITY.contains(&words.join(" ").as_str())
}

/// Whether a person may mean the number of codes by a heading, as by `Количество (факт)`.
pub(crate) fn may_be_quantity(heading: &str) -> bool {
    const COUNTING: &[&str] =
        &["количество", "кол-во", "колво", "quantity", "qty", "заказ", "заказано", "тираж"];
    const OTHER_UNITS: &[&str] = &["кор", "уп", "мест", "пал", "ящ", "кг", "box", "pack", "pallet"];
    words(heading).any(|word| COUNTING.contains(&word))
        && !words(heading).any(|word| OTHER_UNITS.iter().any(|unit| word.starts_with(unit)))
}
