//! What people and programs call the columns. All names are in the form that `fold` gives.

use markirovka_core::Field;

/// Each field's headings in tiers, the most specific first. Of several columns the most specific wins.
pub(crate) const FIELDS: &[(Field, &[&[&str]])] = &[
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
    (Field::Images, &[&["image", "изображение", "фото"]]),
    (Field::Contents, &[&["set", "состав набора"]]),
];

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

/// The tier of a heading of codes, and whether it means identification codes.
pub(crate) fn code_tier(heading: &str) -> Option<(usize, bool)> {
    let tier = CODES.iter().position(|(names, _)| names.contains(&unnumbered(heading)))?;
    Some((tier, CODES.get(tier)?.1))
}

pub(crate) fn package_level(heading: &str) -> Option<usize> {
    PACKAGES.iter().position(|names| names.contains(&unnumbered(heading)))
}

/// Whether a heading means a number of pieces. One in other units, such as boxes, does not.
pub(crate) fn is_quantity(heading: &str) -> bool {
    let words =
        heading.split([' ', ',', '(', ')', '[', ']', '.', '*']).filter(|word| !word.is_empty());
    let words: Vec<_> = words.filter(|word| !["шт", "штук", "pcs", "ед"].contains(word)).collect();
    QUANTITY.contains(&words.join(" ").as_str())
}
