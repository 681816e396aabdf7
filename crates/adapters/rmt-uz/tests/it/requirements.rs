//! From a TN VED code to a category, and from its template to rules.

use markirovka_core::{
    Choice, ErrorKind, FeedSink, Field, ProductSource, Requirements, Rule, SetItem,
};
use markirovka_testkit::Canned;

use crate::support::*;

/// A line a rule, with all in which it differs from a plain optional text.
fn table(requirements: &Requirements) -> String {
    let line = |rule: &Rule| {
        let choices = |choices: &[Choice]| -> Vec<_> {
            choices.iter().map(|choice| format!("{}={}", choice.code, choice.label())).collect()
        };
        let parts = |rule: &Rule| {
            [
                format!("repeated by {:?}", rule.repeated_by),
                format!("required {}", rule.required),
                format!("{:?}", rule.kind),
                format!("{:?}", rule.multiplicity),
                format!("units {:?}", choices(&rule.units)),
                format!("choices {:?}, only {}", choices(&rule.choices), rule.choices_only),
                format!("languages {:?}, required {:?}", rule.languages, rule.required_languages),
                format!("range {:?}", (rule.min, rule.max)),
                format!("dates {:?}", (rule.earliest, rule.latest)),
                format!("length {:?}", (rule.min_length, rule.max_length)),
                format!("count {:?}", (rule.min_count, rule.max_count)),
                format!("pattern {}", rule.pattern.as_deref().unwrap_or_default()),
            ]
        };
        let plain = parts(&Rule::new(Field::Gtin, ""));
        let own: Vec<_> = parts(rule).into_iter().filter(|part| !plain.contains(part)).collect();
        format!("{} | {} | {}\n", rule.field, rule.name, own.join("; "))
    };
    format!(
        "{:?}\n{}",
        requirements.category,
        requirements.rules.iter().map(line).collect::<String>()
    )
}

const CATEGORIES: (&str, &str, &str) = ("/categories", "categories", "manual-water.200.json");
const COUNTRIES: (&str, &str, &str) = ("/enum/countries", "enum", "made-up-countries.200.json");
const RATIOS: (&str, &str, &str) = ("/enum/enum_0070", "enum", "manual-aspect-ratio.200.json");

#[tokio::test]
async fn the_manuals_template() {
    let (_server, rmt) =
        canned(&[CATEGORIES, ("/template", "template", "manual-group-pack.200.json")]).await;
    insta::assert_snapshot!(table(&rmt.requirements(&of_tnved("2201900000")).await.unwrap()));
}

#[tokio::test]
async fn every_type_and_constraint_becomes_a_rule() {
    let template = ("/template", "template", "made-up-every-type.200.json");
    let (_server, rmt) = canned(&[CATEGORIES, COUNTRIES, RATIOS, template]).await;
    insta::assert_snapshot!(table(&rmt.requirements(&of_tnved("2201900000")).await.unwrap()));
}

#[tokio::test]
async fn every_type_is_read_from_a_card() {
    let card = ("/product/", "product", "made-up-rejected-with-every-type.200.json");
    let (_server, rmt) = canned(&[COUNTRIES, RATIOS, card]).await;
    let fetched = rmt.fetch(&["c3cb9c0e-72bc-47ca-9e68-4234d73d2f01".into()]).await.unwrap();
    insta::assert_snapshot!(serde_json::to_string_pretty(&fetched.products).unwrap());
}

#[tokio::test]
async fn a_brand_and_a_country_take_the_shape_of_their_attributes() {
    let template = ("/template", "template", "made-up-every-type.200.json");
    let list = ("GET /private/api/v1/product\n", "product-list", "made-up-past-the-end.200.json");
    let (server, rmt) = canned(&[CATEGORIES, COUNTRIES, RATIOS, template, list]).await;
    let mut product = water(1);
    product.tnved = of_tnved("2201900000").tnved;
    product.attributes.retain(|attribute| attribute.id == "front_side");
    refused(&rmt, markirovka_core::Submission::create(product)).await;
    insta::assert_snapshot!(server.take_requests().pop().unwrap());
}

#[tokio::test]
async fn the_sandboxs_beer() {
    let (_server, rmt) = sandbox().await;
    let requirements = rmt.requirements(&of_tnved("2203000100")).await.unwrap();
    insta::assert_snapshot!(table(&requirements));
    let units = &requirements.rule(&field("2716")).unwrap().units;
    for name in ["мл", "Миллилитр", "mlt"] {
        assert_eq!(Choice::find(units, name).unwrap().code, "MLT");
    }
}

#[tokio::test]
async fn categories_and_dictionaries_are_read_once() {
    let (server, rmt) = sandbox().await;
    rmt.requirements(&of_tnved("2201101100")).await.unwrap();
    server.clear_requests();
    rmt.clone().requirements(&of_tnved("2203000100")).await.unwrap();
    assert_eq!(server.requests().len(), 1);
}

#[tokio::test]
async fn several_categories_are_listed_and_one_is_chosen_by_code_or_name() {
    let (_server, rmt) = sandbox().await;
    let error = rmt.requirements(&of_tnved("2202991900")).await.unwrap_err();
    let [problem] = error.problems() else { panic!("{error}") };
    assert_eq!((error.kind(), &problem.field), (ErrorKind::Invalid, &Some(field("category"))));
    assert_eq!(
        problem.allowed,
        ["category_019 (Напитки безалкогольные)", "category_020 (Напитки энергетические)"]
    );
    for choice in ["category_020", "напитки  энергетические", "Energetik ichimliklar"]
    {
        let product = with(of_tnved("2202991900"), "category", [text(choice)]);
        let requirements = rmt.requirements(&product).await.unwrap();
        assert_eq!(requirements.category.as_deref(), Some("Напитки энергетические"));
    }
    let beside_a_technical_one = rmt.requirements(&of_tnved("2402209000")).await.unwrap();
    assert_eq!(beside_a_technical_one.category.as_deref(), Some("Сигареты"));
}

#[tokio::test]
async fn a_product_with_no_template_is_told_why() {
    let (_server, rmt) = sandbox().await;
    let (mut set, mut bare) = (water(1), water(1));
    set.contents.push(SetItem::new(gtin(2), 2));
    bare.tnved = None;
    let products = [
        of_tnved("2203"),
        of_tnved("2203001000"),
        with(water(1), "category", [text("category_010")]),
        with(water(1), "package_type", [text("pallet")]),
        set,
        bare,
    ];
    let mut told = Vec::new();
    for product in products {
        let error = rmt.requirements(&product).await.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Invalid);
        told.extend(shown(error.problems()));
    }
    insta::assert_snapshot!(told.join("\n"));
}

#[tokio::test]
async fn a_country_is_read_by_any_name_that_it_can_be_written_by() {
    let card = ("/product/", "product", "made-up-rejected-with-every-type.200.json");
    let (server, rmt) = canned(&[RATIOS, card]).await;
    let countries = r#"{"name": "countries", "values": [
        {"code": "643", "translations": {"ru": "Россия (Федерация)", "uz": "RU"}}
    ]}"#;
    server.aside("/enum/countries", Canned::json(200, countries));
    let fetched = rmt.fetch(&["c3cb9c0e-72bc-47ca-9e68-4234d73d2f01".into()]).await.unwrap();
    assert_eq!(fetched.products[0].origin, ["RU".parse().unwrap()]);
}
