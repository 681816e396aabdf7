//! The made-up drinks that the simulator starts with.

use chrono::{DateTime, Utc};
use markirovka_core::Gtin;

use super::{
    SferaSandbox,
    attributes::Attribute,
    call::Id,
    packages::Package,
    products::Product,
    schema::{Definition, GTIN, QUANTITY},
};

const DRINKS_CATEGORY: Id = 5548;
/// 15 January 2025, 09:00 UTC.
const STOCKED_AT: i64 = 1_736_931_600;

const COLUMNS: [&str; 13] = [
    GTIN,
    "Бренд",
    "Код ТН ВЭД",
    "Страна происхождения",
    "Заявленный объем",
    "Ед. изм. заявленного объема",
    "Состав",
    "Тип упаковки",
    "Материал упаковки",
    "Срок годности",
    "Ед. изм. срока годности",
    "Крепость",
    "Ед. изм. крепости",
];

/// A drink's name, its values under [`COLUMNS`], and how many of it a box holds.
#[rustfmt::skip]
const DRINKS: [(&str, &str, &str); 4] = [
    ("Вода минеральная «Белый яр» негазированная 0,75 л",
     "4609998000014|Белый яр|2201101100|Россия|750|мл|Вода минеральная природная|БУТЫЛКА|ПЭТ|12|мес", "12"),
    ("Вода минеральная «Белый яр» газированная 1,25 л",
     "4609998000021|Белый яр|2201101900|Россия|1,25|л|Вода минеральная природная, диоксид углерода|БУТЫЛКА|ПЭТ|12|мес", "6"),
    ("Лимонад «Алатау» Барбарис 0,33 л",
     "4609998000038|Алатау|2202100000|Казахстан|330|мл|Вода, сахар, сок барбариса, лимонная кислота|БАНКА|АЛЮМИНИЙ|180|сут", "24"),
    ("Пиво светлое «Речной порт» 0,5 л",
     "4609998000045|Речной порт|2203000100|Россия|500|мл|Вода, солод ячменный, хмель|БУТЫЛКА|СТЕКЛО|6|мес|4,7|%", "20"),
];

impl SferaSandbox {
    pub(super) fn stock_drinks(&mut self) {
        let at = DateTime::from_timestamp(STOCKED_AT, 0).unwrap_or_default();
        for (name, values, in_box) in DRINKS {
            let product = self.stock(name, COLUMNS.into_iter().zip(values.split('|')), at);
            let body: String = values.chars().take(12).collect();
            let gtin = Gtin::with_check_digit(&format!("1{body}")).map(|gtin| gtin.to_string());
            let attributes =
                self.attributes([(GTIN, &*gtin.unwrap_or_default()), (QUANTITY, in_box)]);
            let id = self.next_id();
            self.packages.insert(id, Package::shipping_box(product, attributes));
        }
    }

    /// Adds a product with these values of named attributes, and gives its id.
    pub(super) fn stock<'a>(
        &mut self,
        name: &str,
        values: impl IntoIterator<Item = (&'a str, &'a str)>,
        at: DateTime<Utc>,
    ) -> Id {
        let id = self.next_id();
        let mut product = Product::named(name, at);
        product.category = Some(DRINKS_CATEGORY);
        product.attributes = self.attributes(values);
        self.products.insert(id, product);
        id
    }

    fn attributes<'a>(
        &mut self,
        values: impl IntoIterator<Item = (&'a str, &'a str)>,
    ) -> Vec<Attribute> {
        let attribute = |(name, value): (&str, &str)| {
            let definition = Definition::named(name)?.id;
            Some(Attribute { id: self.next_id(), definition, value: Some(value.to_owned()) })
        };
        values.into_iter().filter_map(attribute).collect()
    }
}
