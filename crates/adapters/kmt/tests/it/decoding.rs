//! JSON and XML as one, and what a reply may get wrong.

use markirovka_core::{
    Cursor, ErrorKind, FeedSink, Field, Listing, Product, ProductSource, SetItem, Status,
};
use markirovka_kmt::api::*;
use markirovka_nk_protocol::{
    decode_cards,
    wire::{Wire, decode},
};
use markirovka_testkit::{Canned, Fixture, seeded};
use proptest::prelude::*;
use serde_json::json;

use crate::support::{canned, gtin, result};

fn fixture(operation: &str, file: &str) -> Vec<u8> {
    Fixture::named("kmt", operation, file).body
}

#[track_caller]
fn both<T: Wire + PartialEq + std::fmt::Debug>(operation: &str, case: &str) {
    let read = |format| decode::<T>(&fixture(operation, &format!("{case}.200.{format}"))).unwrap();
    assert_eq!(read("json"), read("xml"));
}

#[test]
fn json_and_xml_give_the_same_values() {
    both::<Vec<Card>>("feed-product", "made-up-every-field");
    both::<CardList>("product-list", "manual-example");
    both::<ETagList>("etagslist", "manual-example");
    both::<MarkCheck>("mark-check", "manual-example");
    both::<GtinDrafts>("generate-gtins", "manual-example");
    both::<FeedStatus>("feed-status", "manual-received");
    both::<FeedStatus>("feed-status", "manual-moderated");
    both::<FeedStatus>("feed-status", "made-up-verbose");
    both::<Vec<AttributeSpec>>("attributes", "manual-example");
    both::<Vec<AttributeSpec>>("attributes", "made-up-live-shapes");
    both::<Countries>("isocountry", "manual-example");
    both::<Vec<Brand>>("brands", "manual-example");
    both::<Vec<Permit>>("rd-suggest", "made-up-dates");
}

#[test]
fn a_fault_names_its_path_in_both_formats() {
    let json = r#"{"result":[{"good_id":1},{"good_attrs":[{"attr_name":{"a":1}}]}]}"#;
    let xml = "<root><result><item><good_id>1</good_id></item><item><good_attrs><item>\
               <attr_name><a>1</a></attr_name></item></good_attrs></item></result></root>";
    for body in [json, xml] {
        let error = decode_cards(body.as_bytes()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Decode);
        assert_eq!(error.path(), Some("result[1].good_attrs[0].attr_name"));
    }
}

#[test]
fn xml_text_is_kept_exactly() {
    let xml = "\u{feff}<?xml version=\"1.0\"?><!-- note --><root a=\"b\"><result><item >\
               <good_name> a&amp;b&#13;\r\n<![CDATA[<c>&]]>&#x44f; </good_name></item></result></root>";
    let cards = decode_cards(xml.as_bytes()).unwrap();
    assert_eq!(cards[0].name.as_deref(), Some(" a&b\r\r\n<c>&я "));

    let defined = "<!DOCTYPE root [<!ENTITY e \"x\">]><root><result>&e;</result></root>";
    assert_eq!(decode_cards(defined.as_bytes()).unwrap_err().kind(), ErrorKind::Decode);
}

#[test]
fn tags_must_match_and_bad_bytes_keep_their_cause() {
    for xml in ["<root><result></root></result>", "<root><result/></root></more>"] {
        assert_eq!(decode_cards(xml.as_bytes()).unwrap_err().kind(), ErrorKind::Decode, "{xml}");
    }
    let error = decode_cards(b"<root>\xff</root>").unwrap_err();
    assert!(std::error::Error::source(&error).unwrap().is::<std::str::Utf8Error>());
}

#[test]
fn both_spellings_of_a_field_may_come_at_once() {
    let row = json!({"good_id": 1, "to_date": "2026-03-02 09:00:00", "updated_date": "2026-03-02 09:00:00"});
    let list: CardList =
        decode(json!({"result": {"total": 1, "goods": [row]}}).to_string().as_bytes()).unwrap();
    assert_eq!(
        list.cards[0].updated_at,
        Some(Timestamp::Local("2026-03-02T09:00:00".parse().unwrap()))
    );
}

#[tokio::test]
async fn a_reply_without_its_payload_is_no_empty_answer() {
    for body in ["{}", r#"{"result":null}"#, r#"{"result":{}}"#, "<root/>", "<root><a>1</a></root>"]
    {
        let (_server, kmt) = canned(Canned::json(200, body)).await;
        let reads = [
            kmt.cards(&[gtin(1)]).await.err(),
            kmt.index(&Default::default()).await.err(),
            kmt.mark_check(&[gtin(1)], &[]).await.err(),
            kmt.categories(&Default::default()).await.err(),
            kmt.countries().await.err(),
            kmt.feed_status(1).await.err(),
            kmt.generated_gtins().await.err(),
            kmt.card_documents(&DocumentQuery::ids([1])).await.err(),
            kmt.subaccounts_page(&Default::default()).await.err(),
            kmt.shared_gtins_page(&Default::default()).await.err(),
        ];
        assert_eq!(reads.map(|it| it.map(|it| it.kind())), [Some(ErrorKind::Decode); 10], "{body}");
        let writes = [
            kmt.send_feed(&[FeedEntry::update(1)]).await.err(),
            kmt.generate_gtins(1).await.err(),
            kmt.send_to_moderation(1).await.err(),
            kmt.send_enveloped_signatures(&[EnvelopedSignature::new(1, "<a/>")]).await.err(),
            kmt.send_access_signatures(&[AccessSignature::new("1", "<a/>", [1])]).await.err(),
        ];
        let unknown = [Some(ErrorKind::OutcomeUnknown); 5];
        assert_eq!(writes.map(|it| it.map(|it| it.kind())), unknown, "{body}");
    }
}

#[tokio::test]
async fn a_card_becomes_a_product() {
    let reply = Fixture::named("kmt", "feed-product", "made-up-every-field.200.json").reply();
    let (_server, kmt) = canned(reply).await;
    let product = kmt.product(&gtin(1)).await.unwrap().unwrap();
    assert_eq!(product.status, Status::Draft, "a published card has the status of its edit");
    insta::assert_snapshot!("product", serde_json::to_string_pretty(&product).unwrap());
}

#[tokio::test]
async fn attributes_become_rules() {
    let reply = Fixture::named("kmt", "attributes", "made-up-live-shapes.200.json").reply();
    let (server, kmt) = canned(reply).await;
    let verdict = |tnved, code| json!({"tnved": tnved, "is_marked_code": code});
    server.aside(
        "mark-check",
        result(json!({"tnveds": [verdict("2202100000", 2), verdict("2202", 1)]})),
    );
    server.aside("categories", result(json!([{"cat_id": 31002, "cat_name": "Напитки"}])));
    let mut product = Product::new(gtin(1));
    product.tnved = "2202100000".parse().ok();

    let rules = kmt.requirements(&product).await.unwrap().rules;
    let lines = rules.iter().map(|rule| {
        let choices: Vec<_> =
            rule.choices.iter().chain(&rule.units).map(|it| (&it.code, &it.names)).collect();
        let (field, name, kind, many) = (&rule.field, &rule.name, rule.kind, rule.multiplicity);
        let marks = (rule.required, rule.choices_only, &rule.repeated_by, &rule.dependencies);
        format!("{field} {name}: {kind:?} {many:?} {choices:?} {marks:?}\n")
    });
    insta::assert_snapshot!("rules", lines.collect::<String>());
}

#[tokio::test]
async fn what_a_set_needs_is_asked_for_where_the_reply_does_not_say() {
    let spec = |id| json!({"attr_id": id, "attr_name": "Атрибут"});
    let (server, kmt) = canned(result(json!([spec(23768), spec(16271)]))).await;
    server.aside("attr_type=m", result(json!([spec(23768)])));
    server.aside("mark-check", result(json!({"tnveds": [{"tnved": "3303", "is_marked_code": 1}]})));
    server.aside("categories", result(json!([])));
    let mut set = Product::new(gtin(1));
    set.tnved = "3303".parse().ok();
    set.contents = vec![SetItem::new(gtin(2), 2)];

    let found = kmt.requirements(&set).await.unwrap();
    let is_required = |id: &str| found.rule(&Field::Attribute(id.into())).unwrap().required;
    assert_eq!(["23768", "16271"].map(is_required), [true, false]);
}

#[tokio::test]
async fn one_bad_card_leaves_the_others_whole() {
    let card =
        |id, code: &str| json!({"good_id": id, "identified_by": [{"value": code, "type": "gtin"}]});
    let cards = json!([
        card(1, "4609999000013"),
        {"good_id": 2, "identified_by": [{"value": "4609999000014"}, {"value": "4609999000020", "level": "box"}]},
        {"good_id": 3, "identified_by": [{"value": "А-17", "type": "sku"}]},
        {"good_id": 4, "good_attrs": {"a": 1}},
    ]);
    let (_server, kmt) = canned(result(cards)).await;
    let fetched = kmt.fetch(&["1", "2", "3", "4"].map(String::from)).await.unwrap();
    assert_eq!(fetched.products.iter().map(|it| it.gtin).collect::<Vec<_>>(), [gtin(1)]);
    let skipped: Vec<_> = fetched.skipped.iter().map(|it| (&*it.id, it.without_gtin)).collect();
    assert_eq!(skipped, [("2", false), ("3", true), ("4", false)]);

    let error = kmt.cards(&[gtin(4)]).await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Decode, "a damaged card must not pass for an absent one");
}

#[tokio::test]
async fn a_card_without_identifiers_is_known_by_what_was_asked() {
    let (server, kmt) = canned(Canned::json(404, "")).await;
    let nameless = || result(json!([{"good_id": 7, "identified_by": [], "good_status": "draft"}]));
    server.aside("gtins=", nameless());
    server.aside(&format!("gtin={}", gtin(2)), nameless());
    let cards = kmt.cards(&[gtin(1), gtin(2)]).await.unwrap();
    assert_eq!(cards.iter().map(|it| it.gtin).collect::<Vec<_>>(), [gtin(2)]);
}

#[tokio::test]
async fn a_card_without_identifiers_is_known_by_its_values() {
    let reply = Fixture::named("kmt", "product", "manual-example.200.json").reply();
    let (_server, kmt) = canned(reply).await;
    let fetched = kmt.fetch(&["3142181".into()]).await.unwrap();
    assert_eq!(fetched.products[0].gtin.as_str(), "08028713220654");

    let values = [1, 2].map(|it| json!({"attr_id": 2440, "attr_value": "1", "gtin": gtin(it)}));
    let (_server, kmt) = canned(result(json!([{"good_id": 7, "good_attrs": values}]))).await;
    assert!(kmt.fetch(&["7".into()]).await.unwrap().skipped[0].without_gtin, "which is the unit?");
}

#[tokio::test]
async fn a_box_does_not_name_a_card_whose_unit_has_no_gtin() {
    let codes = json!([{"value": "А-17", "type": "sku"}, {"value": gtin(2), "level": "box"}]);
    let (_server, kmt) = canned(result(json!([{"good_id": 7, "identified_by": codes}]))).await;
    assert_eq!(kmt.cards(&[gtin(2)]).await.unwrap(), []);
}

#[tokio::test]
async fn another_systems_cursor_is_refused() {
    let (_server, kmt) = canned(Canned::json(404, "")).await;
    let resume = async |text: &str| kmt.index(&Listing::all().cursor(Cursor::new(text))).await;
    assert_eq!(resume(r#"{"page":3}"#).await.unwrap_err().kind(), ErrorKind::Invalid);
    let stored = r#"{"passes":0,"periods":[31536000],"total":2000,"walk":{"anchors":["5@1"],
        "disturbed":false,"newest":1,"read":1000,"setbacks":0,"total":2000}}"#;
    assert_eq!(resume(stored).await.unwrap().total, Some(2000));
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn a_cut_reply_is_an_error(share in 0.0..1.0f64, format in "json|xml") {
        let body = fixture("feed-product", &format!("made-up-every-field.200.{format}"));
        let body = body.trim_ascii_end();
        prop_assert!(decode_cards(&body[..(body.len() as f64 * share) as usize]).is_err());
    }

    #[test]
    fn any_markup_decodes_or_is_a_decoding_error(
        markup in "(<item>|</item>|<item/>|<good_id>|</good_id>|<!--|-->|&|#|;|amp|1|я|<|>|/| ){0,30}",
    ) {
        let outcome = decode_cards(format!("<root><result>{markup}</result></root>").as_bytes());
        prop_assert!(outcome.err().is_none_or(|error| error.kind() == ErrorKind::Decode));
    }

    #[test]
    fn any_name_reads_the_same_in_both_formats(name in "[ \t\nа-я<>&\"'\\]]{0,20}") {
        let escaped = name.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        let xml = format!("<root><result><item><good_name>{escaped}</good_name></item></result></root>");
        let json = json!({"result": [{"good_name": name}]}).to_string();
        prop_assert_eq!(decode_cards(xml.as_bytes()).unwrap(), decode_cards(json.as_bytes()).unwrap());
    }
}
