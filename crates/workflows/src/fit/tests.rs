use std::borrow::Cow;

use markirovka_core::{
    AttributeValue, Choice, Dependency, FeedCapabilities, Image, ImageView, Language, Multiplicity,
    Property, PropertyKey, Value, ValueKind,
};
use proptest::{prelude::*, test_runner::RngSeed};
use rust_decimal::Decimal;

use super::*;

fn attribute(id: &str, name: &str, change: impl FnOnce(&mut Rule)) -> Rule {
    let mut rule = Rule::new(Field::Attribute(id.into()), name);
    change(&mut rule);
    rule
}

fn choices(codes: &[&str]) -> Vec<Choice> {
    codes.iter().map(|code| Choice::new(*code)).collect()
}

fn requirements() -> Requirements {
    Requirements::new([
        Rule::new(Field::Name, "Полное наименование").required(),
        Rule::new(Field::Images, "Фото"),
        attribute("1", "Объем", |rule| {
            rule.kind = ValueKind::Number;
            rule.units = choices(&["мл", "л"]);
            rule.max = Some(5000.into());
        }),
        attribute("2", "Цвет", |rule| {
            rule.choices = choices(&["ЧЁРНЫЙ", "ЗЕЛЕНЫЙ"]);
            rule.choices_only = true;
            rule.multiplicity = Multiplicity::Many;
        }),
        attribute("3", "Ветконтроль", |rule| {
            rule.choices = choices(&["ДА", "НЕТ"]);
            rule.choices_only = true;
            let mut when_not = Dependency::new("НЕТ", []);
            when_not.blocks = vec!["4".to_owned()];
            rule.dependencies = vec![Dependency::new("ДА", ["4".to_owned()]), when_not];
        }),
        attribute("4", "Вид продукции", |rule| rule.pattern = Some(r"\d{3}".into())),
        attribute("5", "Состав", |rule| {
            rule.languages = vec![Language::Ru, Language::Uz, Language::En];
            rule.required_languages = vec![Language::Ru, Language::Uz];
        }),
        attribute("7", "Размер", |rule| {
            rule.units = choices(&["РОССИЯ", "МЕЖДУНАРОДНЫЙ"]);
            rule.multiplicity = Multiplicity::OnePerUnit;
        }),
        attribute("8", "Крепость", |rule| rule.blocked = true),
        attribute("category", "Категория", |_| {}),
        attribute("6", "Срок", |rule| {
            rule.kind = ValueKind::Integer;
            rule.units = choices(&["сут; дн", "мес"]);
        }),
    ])
}

fn fitted(properties: impl IntoIterator<Item = Property>) -> Fitted {
    let mut description = Description::new("4609999000013".parse().unwrap()).name("Вода");
    description.properties.extend(properties);
    let mut abilities = FeedCapabilities::default();
    abilities.selectors = vec!["category"];
    let category = Category::new("one", &abilities, requirements());
    fit(&description, &category, &|_, text| Ok(Cow::Borrowed(text)))
}

fn faults(properties: impl IntoIterator<Item = Property>) -> Vec<String> {
    let fitted = fitted(properties);
    let problems =
        fitted.problems.into_iter().chain(missing("one", &fitted.product, None, &requirements()));
    problems.map(|problem| fitted.places.locate(problem).to_string()).collect()
}

fn values(fitted: &Fitted, id: &str) -> Vec<AttributeValue> {
    fitted.product.attribute(id).unwrap().values.clone()
}

fn changed(wanted: &Product, card: &Product, sent_images: &[Image]) -> Vec<Field> {
    let stored: diff::Stored<'_> = &|text| Cow::Owned(text.replace('★', ""));
    Changes::between(wanted, Before { card, sent_images, selectors: &[] }, &requirements(), stored)
        .fields
}

#[test]
fn values_take_the_catalogs_spelling_type_and_unit() {
    let fitted = fitted([
        Property::named("ЦВЕТ", "черный"),
        Property::named("объём", "0,5 л").unit("мл"),
        Property::named("Ветконтроль", "no"),
        Property::named("Срок", "1 000").unit("дн."),
    ]);
    assert_eq!(fitted.problems, []);
    assert_eq!(values(&fitted, "2"), [AttributeValue::text("ЧЁРНЫЙ")]);
    assert_eq!(
        values(&fitted, "1"),
        [AttributeValue::new(Value::Number(Decimal::new(5, 1))).unit("л")]
    );
    assert_eq!(values(&fitted, "3"), [AttributeValue::text("НЕТ")]);
    assert_eq!(
        values(&fitted, "6"),
        [AttributeValue::new(Value::Number(1000.into())).unit("сут; дн")]
    );
}

#[test]
fn a_systems_own_column_wins_and_another_systems_id_means_nothing() {
    let fitted = fitted([
        Property::named("Цвет", "черный"),
        Property::own("one", "2", "зелёный"),
        Property::own("other", "4", "123"),
        Property::named("Категория", "31001"),
    ]);
    assert_eq!(values(&fitted, "2"), [AttributeValue::text("ЗЕЛЕНЫЙ")]);
    assert_eq!([fitted.product.attribute("4"), fitted.product.attribute("category")], [None, None]);
}

#[test]
fn each_kind_of_fault_is_named_with_its_column() {
    let two = Property::new(
        PropertyKey::Named("Вид продукции".into()),
        ["123", "456"].map(AttributeValue::text),
    );
    let cases = [
        (
            Property::named("Объем", "1,500").unit("мл"),
            "column \"Объем\": \"1,500\" is read as 1.5; write thousands with no comma or point",
        ),
        (
            Property::named("Цвет", "черны"),
            "column \"Цвет\": \"черны\" is not in the list; did you mean \"ЧЁРНЫЙ\"? (allowed: ЧЁРНЫЙ, ЗЕЛЕНЫЙ)",
        ),
        (
            Property::named("Объем", "много").unit("мл"),
            "column \"Объем\": \"много\" is not a number",
        ),
        (
            Property::named("Объем", "5001").unit("мл"),
            "column \"Объем\": 5001 must be at most 5000",
        ),
        (
            Property::named("Объем", "5").unit("кг"),
            "column \"Объем\": \"кг\" is not a unit of this attribute (allowed: мл, л)",
        ),
        (
            Property::named("Объем", "5"),
            "column \"Объем\": the unit is missing: put it in brackets after the heading (allowed: мл, л)",
        ),
        (
            Property::named("Срок", "1,5").unit("мес"),
            "column \"Срок\": \"1,5\" is not a whole number",
        ),
        (
            Property::named("Ветконтроль", "да"),
            "column \"Вид продукции\": \"Вид продукции\" is mandatory when \"Ветконтроль\" is ДА",
        ),
        (
            Property::named("Вид продукции", "1234"),
            "column \"Вид продукции\": \"1234\" does not match the pattern \\d{3}",
        ),
        (two, "column \"Вид продукции\": it takes one value, not 2"),
        (
            Property::named("Состав", "вода"),
            "column \"Состав:uz\": \"Состав\" is also needed in the language uz",
        ),
    ];
    for (property, expected) in cases {
        assert_eq!(faults([property]), [expected]);
    }
}

#[test]
fn a_cell_may_carry_its_value_type() {
    let sizes = ["XL [международный]", "52"].map(|size| AttributeValue::text(size).unit("РОССИЯ"));
    let fitted = fitted([Property::new(PropertyKey::Named("Размер".into()), sizes)]);
    let expected = [
        AttributeValue::text("XL").unit("МЕЖДУНАРОДНЫЙ"),
        AttributeValue::text("52").unit("РОССИЯ"),
    ];
    assert_eq!(values(&fitted, "7"), expected);
    let slip = faults([Property::named("Размер", "XL [МЕЖДУНАРОДНЫИ]")]);
    assert!(slip[0].contains("did you mean \"МЕЖДУНАРОДНЫЙ\"?"), "{slip:?}");
}

#[test]
fn a_forbidden_attribute_is_left_out_with_a_warning() {
    let fitted = fitted([
        Property::named("Крепость", "40"),
        Property::named("Ветконтроль", "нет"),
        Property::named("Вид продукции", "123"),
    ]);
    assert_eq!([fitted.product.attribute("8"), fitted.product.attribute("4")], [None, None]);
    let warnings = fitted.problems.iter().filter(|problem| !problem.is_error());
    assert_eq!(warnings.count(), 2, "{:?}", fitted.problems);
}

#[test]
fn a_mandatory_value_that_the_card_has_need_not_be_given() {
    let (card, empty) = (fitted([]).product, Product::new("4609999000013".parse().unwrap()));
    assert_eq!(missing("one", &empty, None, &requirements())[0].field, Some(Field::Name));
    assert_eq!(missing("one", &empty, Some(&card), &requirements()), []);
}

#[test]
fn only_a_real_difference_is_a_change() {
    let mut card = fitted([]).product;
    card.attributes.push(Attribute::new("1", "Объем", [AttributeValue::text("500.0").unit("МЛ")]));
    card.attributes.push(Attribute::new("2", "Цвет", [AttributeValue::text("ЧЕРНЫЙ")]));
    let mut wanted = fitted([Property::named("Объем", "500").unit("мл")]).product;
    wanted.names.insert(Language::Ru, "Вода ★".into());
    assert_eq!(changed(&wanted, &card, &[]), []);

    let wanted = fitted([Property::named("Объем", "500").unit("л")]).product;
    assert_eq!(changed(&wanted, &card, &[]), [Field::Attribute("1".into())]);
}

#[test]
fn an_image_changes_when_the_sheets_url_does_and_not_when_the_catalog_rehosts_it() {
    let front = |url| vec![Image::new(ImageView::Front, url)];
    let (mut wanted, mut card) = (fitted([]).product, fitted([]).product);
    wanted.images = front("https://example.com/new.jpg");
    assert_eq!(changed(&wanted, &card, &[]), [Field::Images]);
    card.images = front("https://example.com/rehosted.jpg");
    assert_eq!(changed(&wanted, &card, &wanted.images), []);
    assert_eq!(changed(&wanted, &card, &front("https://example.com/old.jpg")), [Field::Images]);
}

#[test]
fn numbers_and_dates_are_read_as_typed_and_doubt_is_refused() {
    let number = |text| typed::number(text).map(|number| number.to_string());
    for text in ["1234.5", "1234,50", "1 234,5", "1\u{a0}234.5", "1.234,5", "1,234.5"] {
        assert_eq!(number(text).as_deref(), Some("1234.5"), "{text}");
    }
    for text in ["", "1,2,3", "1 2", "1e5", "1_000", "-"] {
        assert_eq!(number(text), None, "{text}");
    }
    for text in [
        "25.03.2027",
        "25.3.27",
        "2027-03-25",
        "2027-03-25 00:00:00",
        "25/03/2027",
        "25.03.2027 г.",
    ] {
        assert_eq!(typed::date(text).unwrap().to_string(), "2027-03-25", "{text}");
    }
    assert!(typed::date("01/02/2027").unwrap_err().contains("month first"));
    assert!(typed::date("31.02.2027").is_err());
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn a_card_made_from_any_row_is_unchanged_by_it(cells in prop::collection::vec("[0-9,. а-яЁ★-]{1,8}|\\PC{1,6}", 6)) {
        let ids = ["1", "2", "3", "4", "5", "6"];
        let card = fitted(ids.iter().zip(&cells).map(|(id, cell)| Property::own("one", *id, cell))).product;
        prop_assert_eq!(changed(&card, &card, &[]), []);
    }
}
