use markirovka_core::{ErrorKind, FeedSink, Field, Language, Product, ValueKind};

use crate::support::*;

fn field(id: &str) -> Field {
    Field::Attribute(id.to_owned())
}

#[tokio::test]
async fn the_attributes_become_rules_without_downloading_the_large_dictionaries() {
    let (server, natcat) = sandbox().await;
    let requirements = natcat.requirements(&water(1)).await.unwrap();
    assert_eq!(requirements.category.as_deref(), Some("Вода минеральная"));

    let rules = &requirements.rules;
    let required: Vec<_> =
        rules.iter().filter(|rule| rule.required).map(|rule| rule.field.as_str()).collect();
    assert_eq!(
        required,
        [
            "oktru",
            "name",
            "short_name_ru",
            "country",
            "tnved",
            "measure_unit",
            "quantity",
            "a4282e5d"
        ]
    );
    let fixed: Vec<_> = rules.iter().filter(|rule| rule.is_final).map(|rule| &rule.field).collect();
    assert_eq!(fixed, [&Field::Name, &Field::Tnved]);
    let rule = |field| requirements.rule(&field).unwrap();
    assert_eq!(rule(Field::Name).required_languages, [Language::Ru, Language::Kk]);
    assert_eq!(rule(field("quantity")).kind, ValueKind::Number);
    assert_eq!(rule(field("a4282e5d")).max_length, Some(200));
    assert_eq!(rule(field("measure_unit")).choices[3].label(), "Штука");
    assert!(rule(field("duplicate")).is_answer);

    let paths: Vec<_> = server.requests().into_iter().map(|request| request.path).collect();
    assert_eq!(
        paths.iter().filter(|path| path.contains("/OKTRU/")).count(),
        4,
        "one for each level"
    );
    assert!(!paths.iter().any(|path| path.contains("OKTRU/items") || path.contains("TNVED")));
}

#[tokio::test]
async fn a_code_that_is_no_leaf_in_use_lists_where_to_go_on() {
    let (_server, natcat) = sandbox().await;
    let sweet = "(allowed: 1020-0020-0002-100010002 (Лимонады и тоники), 1020-0020-0002-100010003 (Чай холодный))";
    let cases = [
        ("1020-0020-0002", "is a group of ОКТРУ", sweet),
        ("1020-0020-0002-100010004", "has no code", sweet),
        ("1020-0020-0002-100010002-1", "has no code", sweet),
        ("10200", "start from a top group", "1113 (Материалы строительные))"),
    ];
    for (code, cause, ending) in cases {
        let error = natcat.requirements(&with(water(1), "oktru", code)).await.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Invalid);
        let [problem] = &shown(error.problems())[..] else { panic!("{error}") };
        assert!(problem.contains(cause) && problem.ends_with(ending), "{problem}");
    }
}

#[tokio::test]
async fn a_long_level_is_shown_whole() {
    let rows: Vec<_> = (1001..=1030)
        .map(|code| format!(r#"{{"id":{code},"code":"{code}","hasChild":true}}"#))
        .collect();
    let (_server, natcat) = canned(&[("/roots", &format!("[{}]", rows.join(",")))]).await;
    let error = natcat.requirements(&with(water(1), "oktru", "?")).await.unwrap_err();
    let text = error.to_string();
    assert!((1001..=1030).all(|code| text.contains(&code.to_string())), "{text}");
}

#[tokio::test]
async fn a_part_is_mandatory_only_in_a_mandatory_whole_or_in_the_measure() {
    let attributes = r#"[
        {"code": "measure", "attributes": [{"code": "quantity", "isRequired": true}]},
        {"code": "package", "attributes": [{"code": "width", "isRequired": true}]}
    ]"#;
    let (_server, natcat) = canned(&[("/attributes", attributes)]).await;
    let requirements = natcat.requirements(&Product::new(gtin(1))).await.unwrap();
    let is_required = |id| requirements.rule(&field(id)).unwrap().required;
    assert!(is_required("quantity") && !is_required("width"));
}
