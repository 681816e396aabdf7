//! The typed methods: what they refuse to send, and what the sandbox makes of the rest.
#![allow(clippy::unwrap_used, reason = "helpers of tests")]

use markirovka_core::{
    Connection, ErrorKind, Language, RawRequest, Receipt, SignatureKind, SignerExt, Tracked,
};
use markirovka_rmt_uz::{Rmt, api::*};
use markirovka_sandbox::{SandboxSigner, rmt::TOKEN};
use markirovka_testkit::Canned;

use crate::support::*;

fn blank() -> NewCard {
    NewCard::new("category_017", "2201101100".parse().unwrap(), gtin(1), PackageType::TradeUnit)
}

async fn files(rmt: &Rmt, id: &CardId, code: &str) -> Vec<FileName> {
    match rmt.card(id, &CardQuery::default()).await.unwrap().attribute(code).unwrap().value.clone()
    {
        Some(Value::Files(files)) => files.into_iter().map(|file| file.file_name).collect(),
        _ => Vec::new(),
    }
}

#[tokio::test]
async fn files_go_up_come_down_and_are_deleted() {
    let (_server, rmt) = sandbox().await;
    let id = rmt.create_card(&blank()).await.unwrap();
    let uploads = [
        Upload::new("other", "этикетка \"А\".png", b"\r\n--\xff\x00"),
        Upload::new("other", "b.pdf", "b"),
        Upload::new("other", "c.jpg", "c"),
        Upload::new("back_side", "b.pdf", "b"),
        Upload::new("back_side", "again.pdf", "b"),
    ];
    let results = rmt.attach_files(&id, &uploads).await.unwrap();
    let counts: Vec<_> =
        results.iter().map(|r| (&*r.attribute, r.file_list.len(), r.errors.len())).collect();
    assert_eq!(counts, [("back_side", 1, 1), ("other", 3, 0)]);

    let stored = files(&rmt, &id, "other").await;
    let first = rmt.download_file(&stored[0]).await.unwrap();
    assert_eq!(
        (first.content_type.as_deref(), &*first.bytes),
        (Some("image/png"), &b"\r\n--\xff\x00"[..])
    );

    rmt.delete_files(&id, &[("other", &stored[0])]).await.unwrap();
    assert_eq!(files(&rmt, &id, "other").await, stored[1..]);
    assert_eq!(rmt.download_file(&stored[0]).await.unwrap_err().kind(), ErrorKind::NotFound);
    rmt.delete_all_files(&id, &["other"]).await.unwrap();
    assert_eq!(files(&rmt, &id, "other").await, []);
    assert_eq!(files(&rmt, &id, "back_side").await.len(), 1);
}

#[tokio::test]
async fn what_the_manual_forbids_is_not_sent() {
    let (server, rmt) = sandbox().await;
    let id: CardId = "c3cb9c0e-72bc-47ca-9e68-4234d73d2f01".parse().unwrap();
    let same_name = [Upload::new("other", "a.png", "1"), Upload::new("back_side", "a.png", "2")];
    let mut short_code = blank();
    short_code.tnved = short_code.tnved.group();
    let mut errors = vec![
        rmt.attach_files(&id, &[]).await.err(),
        rmt.attach_files(&id, &[Upload::new("other", "a.gif", "1")]).await.err(),
        rmt.attach_files(&id, &same_name).await.err(),
        rmt.delete_files(&id, &[]).await.err(),
        rmt.delete_files(&id, &[("other", &FileName::new(id.as_str()))]).await.err(),
        rmt.delete_all_files(&id, &[]).await.err(),
        rmt.moderate(&[]).await.err(),
        rmt.create_card(&short_code).await.err(),
        rmt.create_card(&blank().attribute("front_side", Value::Files(Vec::new()))).await.err(),
        rmt.dictionary(&DictionaryQuery::index().lang(Language::Ru).sort_lang(Language::Uz))
            .await
            .err(),
        "template".parse::<CardId>().err(),
    ];
    let all = CardFilter::default;
    for filter in [
        all().gtin("12"),
        all().tnved("22 01"),
        all().limit(0),
        all().limit(101),
        all().offset(u32::MAX),
    ] {
        errors.push(rmt.card_page(&filter).await.err());
    }
    for (position, error) in errors.into_iter().enumerate() {
        assert_eq!(error.map(|error| error.kind()), Some(ErrorKind::Invalid), "case {position}");
    }
    assert_eq!(rmt.moderation_status(&[]).await.unwrap(), []);
    assert!(server.requests().is_empty());
}

#[tokio::test]
async fn a_reply_without_its_payload_is_an_error() {
    let (server, rmt) = canned(&[]).await;
    let id: CardId = "c3cb9c0e-72bc-47ca-9e68-4234d73d2f01".parse().unwrap();
    let json =
        ["", "{}", "null", "[{\"code\":", "{\"id\":null}x"].map(|body| Canned::json(200, body));
    for reply in json.into_iter().chain([Canned::new(200, "text/html", "<p>Maintenance</p>")]) {
        server.set(reply);
        let reads = [
            rmt.categories(&CategoryQuery::default()).await.err(),
            rmt.dictionary(&DictionaryQuery::index()).await.err(),
            rmt.card(&id, &CardQuery::default()).await.err(),
            rmt.template(&TemplateQuery::technical("c", blank().tnved)).await.err(),
            rmt.card_page(&CardFilter::default()).await.err(),
            rmt.sign_data(&id).await.err(),
            rmt.moderation_status(std::slice::from_ref(&id)).await.err(),
        ];
        assert_eq!(reads.map(|error| error.map(|e| e.kind())), [Some(ErrorKind::Decode); 7]);
    }
    for body in ["[]", "{\"id\":null}", "[{\"id\":\"1\"}]"] {
        server.set(Canned::json(200, body));
        let writes = [
            rmt.create_card(&blank()).await.err(),
            rmt.attach_files(&id, &[Upload::new("other", "a.png", "1")]).await.err(),
            rmt.delete_all_files(&id, &["other"]).await.err(),
            rmt.moderate(&[SignedCard::new(id.clone(), b"1")]).await.err(),
        ];
        assert_eq!(
            writes.map(|e| e.map(|e| e.kind())),
            [Some(ErrorKind::OutcomeUnknown); 4],
            "{body}"
        );
    }
    server.set(Canned::json(200, ""));
    assert_eq!(rmt.download_file(&FileName::new("a")).await.unwrap_err().kind(), ErrorKind::Decode);
}

#[tokio::test]
async fn a_technical_card_takes_the_gtin_of_its_template() {
    let (_server, rmt) = sandbox().await;
    let query = TemplateQuery::technical("category_099", "2402209000".parse().unwrap());
    let Template { category, tnved, gtin, package_type, .. } = rmt.template(&query).await.unwrap();
    let card = NewCard::new(category, tnved.unwrap(), gtin.unwrap(), package_type.unwrap());
    let id = rmt.create_card(&card).await.unwrap();
    assert_eq!(rmt.card(&id, &CardQuery::default()).await.unwrap().scope, Some(Scope::Technical));
}

#[tokio::test]
async fn the_sandbox_refuses_each_broken_constraint() {
    let (server, rmt) = sandbox().await;
    let card = blank()
        .attribute("2716", Value::Number(0.into()))
        .attribute("23515", Value::Number("1.5".parse().unwrap()))
        .attribute("2710", Value::Text("БУТЫЛКА".into()))
        .attribute("22002", Value::Date("1899-12-31".parse().unwrap()))
        .attribute("36", Value::List(vec!["enum_0013_0001".into(); 4]))
        .attribute("ikpu", Value::Text("12".into()))
        .attribute("product_name", Value::Localized([(Language::Kk, "Су".into())].into()))
        .attribute("nothing", Value::Boolean(true))
        .unit("22001", "MLT");
    let error = rmt.create_card(&card).await.unwrap_err();
    assert_eq!((error.kind(), error.code()), (ErrorKind::Invalid, Some("400")));
    insta::assert_snapshot!(shown(error.problems()).join("\n"));
    assert_eq!(server.state().card_count(), 0);
}

#[tokio::test]
async fn moderation_takes_only_a_whole_draft_signed_byte_for_byte() {
    let (_server, rmt) = sandbox().await;
    let send = async |id: &CardId, document: &[u8]| {
        let signature =
            SandboxSigner::default().sign_one(SignatureKind::Detached, document).await.unwrap();
        rmt.moderate(&[SignedCard::new(id.clone(), &signature)]).await.unwrap().remove(0).errors
    };
    let empty = rmt.create_card(&blank()).await.unwrap();
    assert_eq!(send(&empty, &rmt.sign_data(&empty).await.unwrap()).await[0].violations.len(), 7);

    let whole = accepted(&rmt, markirovka_core::Submission::create(water(2))).await;
    let id = whole.receipt.unwrap().as_str().parse().unwrap();
    let document = rmt.sign_data(&id).await.unwrap();
    assert_eq!(send(&id, document.trim_ascii()).await.len(), 1);
    assert_eq!(send(&id, &document).await, []);
    assert_eq!(send(&id, &document).await.len(), 1, "it is no longer a draft");
    let late = rmt.attach_files(&id, &[Upload::new("other", "a.png", "1")]).await;
    assert_eq!(late.unwrap_err().kind(), ErrorKind::Invalid);
}

#[tokio::test]
async fn a_raw_request_is_authorised_and_known_by_its_effect() {
    let (_server, rmt) = sandbox().await;
    let read = RawRequest::new("get", "/private/api/v1/enum/language?lang=uz");
    assert!(!rmt.writes(&read));
    assert!(String::from_utf8(rmt.raw(read).await.unwrap().body).unwrap().contains("O'zbek"));
    assert!(rmt.writes(&RawRequest::new("POST", "/private/api/v1/product")));
    assert!(rmt.writes(&RawRequest::new("GET", "/private/api/v2/new")));
    rmt.health().await.unwrap();
}

#[tokio::test]
async fn what_is_plainly_no_card_is_not_given_to_sign() {
    let (server, rmt) = canned(&[]).await;
    let id: CardId = "c3cb9c0e-72bc-47ca-9e68-4234d73d2f01".parse().unwrap();
    let error = r#"{"code": 500, "description": "Internal error"}"#;
    for body in ["{ }", "[\n]", "\"\"", error, "<!DOCTYPE html><p>Maintenance"] {
        server.set(Canned::json(200, body));
        assert_eq!(rmt.sign_data(&id).await.unwrap_err().kind(), ErrorKind::Decode, "{body}");
    }
    for body in ["<product/>", "eyJhIjoxfQ==", r#"[{"code": "36", "value": 1}]"#] {
        server.set(Canned::json(200, body));
        assert_eq!(rmt.sign_data(&id).await.unwrap(), body.as_bytes());
    }
}

#[tokio::test]
async fn a_token_that_is_echoed_under_200_is_not_passed_on() {
    let (server, rmt) = canned(&[]).await;
    let id: CardId = "c3cb9c0e-72bc-47ca-9e68-4234d73d2f01".parse().unwrap();
    let echo = format!("echo {TOKEN}");
    let reply = serde_json::json!([{
        "id": id, "attribute_name": "other", "errors": [echo],
        "results": [echo, { "code": echo, "violations": [{ "fieldName": echo, "message": echo }] }],
        "status": "BLOCKED", "status_change_message": echo,
    }]);
    server.set(Canned::json(200, reply.to_string()));
    let item = Tracked::new(gtin(1), Some(Receipt::new(id.as_str())));
    let told = [
        format!("{:?}", rmt.attach_files(&id, &[Upload::new("other", "a.png", "1")]).await),
        format!("{:?}", rmt.delete_all_files(&id, &["other"]).await),
        format!("{:?}", rmt.moderate(&[SignedCard::new(id, b"1")]).await),
        format!("{:?}", progress(&rmt, &item).await),
    ];
    for text in told {
        assert!(text.contains("echo") && !text.contains(TOKEN), "{text}");
    }
}
