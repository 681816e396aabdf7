//! Product groups and categories.

use serde_json::{Value, json};

use super::{
    attributes::{self, Spec},
    dictionaries::{Lang, PACKAGE_TYPES, Text},
    refusal::{Answer, Refusal, ok},
};
use crate::kit::Request;

pub(super) struct ProductGroup {
    pub(super) code: &'static str,
    pub(super) name: Text,
}

pub(super) struct Category {
    pub(super) code: &'static str,
    pub(super) name: Text,
    pub(super) group: &'static ProductGroup,
    pub(super) is_technical: bool,
    skp: &'static str,
    tnved: &'static [&'static str],
}

const WATER: ProductGroup = ProductGroup {
    code: "water",
    name: ["Water and soft drinks", "Вода и прохладительные напитки", "Suv va salqin ichimliklar"],
};
const BEER: ProductGroup = ProductGroup { code: "beer", name: ["Beer", "Пиво", "Pivo"] };
const TOBACCO: ProductGroup = ProductGroup {
    code: "tobacco",
    name: ["Tobacco products", "Табачная продукция", "Tamaki mahsulotlari"],
};

const fn ordinary(
    code: &'static str,
    name: Text,
    group: &'static ProductGroup,
    skp: &'static str,
    tnved: &'static [&'static str],
) -> Category {
    Category { code, name, group, is_technical: false, skp, tnved }
}

pub(super) static CATEGORIES: [Category; 7] = [
    ordinary(
        "category_017",
        ["Natural mineral waters", "Воды минеральные природные", "Tabiiy mineral suvlar"],
        &WATER,
        "11.07.11.1",
        &["2201101100", "2201101900"],
    ),
    ordinary(
        "category_018",
        ["Other unsweetened waters", "Воды неподслащенные прочие", "Boshqa shakarsiz suvlar"],
        &WATER,
        "11.07.11.9",
        &["2201900000", "2201109000"],
    ),
    ordinary(
        "category_019",
        ["Soft drinks", "Напитки безалкогольные", "Alkogolsiz ichimliklar"],
        &WATER,
        "11.07.19.1",
        &["2202100000", "2202991900"],
    ),
    ordinary(
        "category_020",
        ["Energy drinks", "Напитки энергетические", "Energetik ichimliklar"],
        &WATER,
        "11.07.19.3",
        &["2202991900"],
    ),
    ordinary(
        "category_010",
        ["Malt beer", "Пиво солодовое", "Solod pivosi"],
        &BEER,
        "11.05.10.1",
        &["2203000100", "2203000900"],
    ),
    ordinary(
        "category_002",
        ["Cigarettes", "Сигареты", "Sigaretalar"],
        &TOBACCO,
        "12.00.11.3",
        &["2402209000"],
    ),
    Category {
        is_technical: true,
        ..ordinary(
            "category_099",
            ["Tobacco in stock", "Остатки табачной продукции", "Tamaki qoldiqlari"],
            &TOBACCO,
            "12.00.11.3",
            &["2402209000"],
        )
    },
];

pub(super) fn product_group(code: &str) -> Result<&'static ProductGroup, Refusal> {
    [&WATER, &BEER, &TOBACCO].into_iter().find(|group| group.code == code).ok_or_else(|| {
        Refusal::of_field("productGroup", format!("Product group '{code}' not present in system"))
    })
}

pub(super) fn category(code: &str) -> Result<&'static Category, Refusal> {
    CATEGORIES.iter().find(|category| category.code == code).ok_or_else(|| {
        Refusal::of_field("category", format!("Category '{code}' not present in system"))
    })
}

/// A category and a package type, which together decide a card's attributes.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub(super) category: &'static Category,
    pub(super) is_inner_pack: bool,
}

impl Layout {
    pub(super) fn checked(code: &str, tnved: &str, package_type: &str) -> Result<Self, Refusal> {
        let category = category(code)?;
        if !category.tnved.contains(&tnved) {
            let message = format!("TNVED '{tnved}' not present in category '{code}'");
            return Err(Refusal::of_field("tnved", message));
        }
        let package_type = package_type.to_ascii_uppercase();
        if PACKAGE_TYPES.entry(&package_type).is_none() {
            let message = format!("Package type '{package_type}' not present in system");
            return Err(Refusal::of_field("packageType", message));
        }
        Ok(Self { category, is_inner_pack: package_type == "INNER_PACK" })
    }

    pub(super) fn package_type(self) -> &'static str {
        if self.is_inner_pack { "INNER_PACK" } else { "TRADE_UNIT" }
    }

    pub(super) fn specs(self) -> impl Iterator<Item = &'static Spec> {
        let groups = attributes::groups(self.category.group.code, self.is_inner_pack);
        groups.into_iter().flat_map(|group| group.specs)
    }

    pub(super) fn spec(self, code: &str) -> Result<&'static Spec, String> {
        let unknown = || format!("Attribute '{code}' not present in product configuration");
        self.specs().find(|spec| spec.code == code).ok_or_else(unknown)
    }

    /// The `attribute_groups` of a template or a card.
    pub(super) fn render(self, lang: Lang, attribute: impl Fn(&Spec) -> Value) -> Vec<Value> {
        let groups = attributes::groups(self.category.group.code, self.is_inner_pack);
        let shown = groups.into_iter().filter(|group| !group.specs.is_empty()).map(|group| {
            let attributes: Vec<_> = group.specs.iter().map(&attribute).collect();
            json!({ "group_code": group.code, "group_name": lang.text(group.name), "attributes": attributes })
        });
        shown.collect()
    }
}

pub(super) fn list(request: &Request) -> Answer {
    let lang = Lang::of(request, "lang")?;
    let groups = match request.param("productGroup") {
        Some(code) => vec![product_group(code)?],
        None => vec![&WATER, &BEER, &TOBACCO],
    };
    let category = |category: &Category| {
        let codes: Vec<_> =
            category.tnved.iter().map(|code| lang.named(code, category.name)).collect();
        json!({
            "code": category.code, "name": lang.text(category.name), "skp": [category.skp],
            "is_tech_category": category.is_technical, "tnved_code": codes, "acceptable": false,
        })
    };
    let packages: Vec<_> =
        PACKAGE_TYPES.codes().map(|code| PACKAGE_TYPES.named(code, lang)).collect();
    let group = |group: &ProductGroup| {
        let own = CATEGORIES.iter().filter(|category| category.group.code == group.code);
        let categories: Vec<_> = own.map(category).collect();
        json!({ "code": group.code, "name": lang.text(group.name), "packages": packages, "categories": categories })
    };
    ok(&groups.into_iter().map(group).collect())
}
