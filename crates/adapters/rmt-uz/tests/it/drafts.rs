//! A draft cannot be mended or deleted, so none is made twice or made wrong.

use markirovka_core::{
    ErrorKind, FeedSink, Field, Language, Product, ProductSource, Stage, Submission, Submitted,
    Tracked,
};
use markirovka_rmt_uz::api::{CardId, Upload};
use markirovka_sandbox::{Fault, SandboxSigner};

use crate::support::*;

#[tokio::test]
async fn whichever_write_is_lost_the_same_draft_goes_on() {
    let faults = [Fault::drop_reply, Fault::drop_request, Fault::cut_body, || {
        Fault::html(502).after_acting()
    }];
    for fault in faults {
        for (method, path) in [("POST", "/product"), ("POST", "/file"), ("PATCH", "/moderate")] {
            let (server, rmt) = sandbox().await;
            server.script(fault().on(method, path));
            let (mut item, mut errors) = (Tracked::new(gtin(1), None), Vec::new());
            for _ in 0..4 {
                match progress(&rmt, &item).await.stage {
                    Stage::Absent | Stage::Draft => {
                        match rmt.submit(&[Submission::create(water(1))]).await.as_deref() {
                            Ok([Submitted::Accepted(receipt)]) => {
                                item.receipt = Some(receipt.clone())
                            }
                            other => errors.push(other.unwrap_err().kind()),
                        }
                    }
                    Stage::Signature => {
                        let signed =
                            rmt.sign(std::slice::from_ref(&item), &SandboxSigner::default()).await;
                        errors.extend(signed.err().map(|error| error.kind()));
                    }
                    _ => {}
                }
            }
            let case = format!("{:?} on {path}", fault());
            assert_eq!(errors, [ErrorKind::OutcomeUnknown], "{case}");
            assert_eq!(progress(&rmt, &item).await.stage, Stage::Published, "{case}");
            assert_eq!(server.state().creations(gtin(1)), 1, "{case}");
            let card = rmt.product(&gtin(1)).await.unwrap().unwrap();
            assert_eq!(card.attribute("front_side").unwrap().values.len(), 1, "{case}");
        }
    }
}

#[tokio::test]
async fn only_the_files_that_a_draft_lacks_are_sent() {
    let (server, rmt) = sandbox().await;
    let folder = tempfile::tempdir().unwrap();
    let paths = ["a", "b"].map(|name| {
        std::fs::create_dir(folder.path().join(name)).unwrap();
        let path = folder.path().join(name).join("photo.png");
        std::fs::write(&path, format!("picture {name}")).unwrap();
        path
    });
    let receipt = accepted(&rmt, Submission::create(water(1))).await.receipt.unwrap();
    let id: CardId = receipt.as_str().parse().unwrap();
    rmt.attach_files(&id, &[Upload::new("other", "a.png", "picture a")]).await.unwrap();
    server.clear_requests();

    let product = with(water(1), "other", paths.map(file));
    for _ in 0..2 {
        accepted(&rmt, Submission::create(product.clone())).await;
        assert_eq!(writes(&server), ["POST file"]);
    }
    let upload = server.requests().into_iter().find(|request| request.method == "POST").unwrap();
    let upload = String::from_utf8(upload.body).unwrap();
    assert!(upload.contains("picture b") && !upload.contains("picture a"));
}

#[tokio::test]
async fn a_draft_without_its_mandatory_file_is_not_passed_as_whole() {
    let (server, rmt) = sandbox().await;
    server.script(Fault::status(413).on("POST", "/file"));
    refused(&rmt, Submission::create(water(1))).await;
    assert_eq!(progress(&rmt, &Tracked::new(gtin(1), None)).await.stage, Stage::Draft);
    let card = rmt.product(&gtin(1)).await.unwrap().unwrap();
    assert_eq!(checked(&rmt, Submission::update(card.clone(), water(1))).await, []);
    let unchanged = Submission::update(card, Product::new(gtin(1)));
    let problems = refused(&rmt, unchanged.clone()).await;
    assert_eq!(checked(&rmt, unchanged).await, problems);
    assert_eq!(shown(&problems), ["front_side: Фотография товара (front_side) is required"]);
}

#[tokio::test]
async fn nothing_is_made_of_a_product_that_could_not_be_published() {
    let (server, rmt) = sandbox().await;
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("empty.png"), "").unwrap();
    std::fs::create_dir(folder.path().join("folder.png")).unwrap();
    let (mut untranslated, mut foreign) = (water(1), water(1));
    untranslated.names.remove(&Language::Uz);
    foreign.origin = vec!["BR".parse().unwrap()];
    let photo = |name| with(water(1), "front_side", [file(folder.path().join(name))]);
    let cases = [
        (untranslated, Field::Name),
        (foreign, Field::Origin),
        (with(water(1), "2716", []), field("2716")),
        (with(water(1), "2716", [number("1").unit("кг")]), field("2716")),
        (with(water(1), "2716", [number("1")]), field("2716")),
        (with(water(1), "2710", [text("бочка")]), field("2710")),
        (with(water(1), "2710", [text("банка"), text("кег")]), field("2710")),
        (with(water(1), "23515", [number("1.5").unit("MON")]), field("23515")),
        (with(water(1), "15803", [number("1")]), field("15803")),
        (with(water(1), "front_side", []), field("front_side")),
        (photo("absent.png"), field("front_side")),
        (photo("empty.png"), field("front_side")),
        (photo("folder.png"), field("front_side")),
        (photo("photo.gif"), field("front_side")),
        (of_tnved("2202991900"), field("category")),
    ];
    let mut batch: Vec<_> = cases.iter().map(|(it, _)| Submission::create(it.clone())).collect();
    batch.push(Submission::create(water(2)));
    let mut foreseen = rmt.check(&batch).await.unwrap();
    assert_eq!((foreseen.pop(), foreseen.len()), (Some(Vec::new()), cases.len()));
    for ((product, field), foreseen) in cases.into_iter().zip(foreseen) {
        let problems = refused(&rmt, Submission::create(product)).await;
        assert_eq!(foreseen, problems);
        assert_eq!(
            Vec::from_iter(problems.iter().flat_map(|p| &p.field)),
            [&field],
            "{problems:?}"
        );
    }
    assert!(writes(&server).is_empty());
}

#[tokio::test]
async fn the_services_violations_name_neutral_fields() {
    let (server, rmt) = sandbox().await;
    let mut product = water(1);
    product.names.insert(Language::Ru, "Я".into());
    let problems = refused(&rmt, Submission::create(product)).await;
    assert_eq!(shown(&problems), ["name: length must not be less than 2"]);
    assert_eq!(server.state().card_count(), 0);
}

#[tokio::test]
async fn a_listed_card_that_cannot_be_read_is_not_made_again() {
    let (server, rmt) = sandbox().await;
    let receipt = accepted(&rmt, Submission::create(water(1))).await.receipt.unwrap();
    server.script(Fault::status(404).on("GET", receipt.as_str()).times(2));
    assert!(rmt.cards(&[gtin(1)]).await.is_err());
    assert!(rmt.submit(&[Submission::create(water(1))]).await.is_err());
    assert_eq!(server.state().creations(gtin(1)), 1);
}

#[tokio::test]
async fn a_failure_after_the_draft_is_made_does_not_pass_for_nothing_written() {
    for fault in [Fault::status(403), Fault::rate_limited(0).times(100)] {
        let (server, rmt) = sandbox().await;
        server.script(fault.on("POST", "/file"));
        let error = rmt.submit(&[Submission::create(water(1))]).await.unwrap_err();
        assert_eq!((error.kind(), server.state().card_count()), (ErrorKind::OutcomeUnknown, 1));
    }
}

#[tokio::test]
async fn a_draft_with_a_receipt_is_followed_without_the_list() {
    let (server, rmt) = sandbox().await;
    let item = accepted(&rmt, Submission::create(water(1))).await;
    server.script(Fault::status(404).on("GET", "/moderation/status"));
    server.clear_requests();
    assert_eq!(progress(&rmt, &item).await.stage, Stage::Signature);
    assert!(server.requests().iter().all(|request| !request.path.ends_with("/product")));
}

#[tokio::test]
async fn a_template_that_is_gone_is_the_fault_of_its_product_alone() {
    let (server, rmt) = sandbox().await;
    accepted(&rmt, Submission::create(water(1))).await;
    server.script(Fault::status(404).on("GET", "/template").times(3));
    assert_eq!(rmt.requirements(&water(1)).await.unwrap_err().kind(), ErrorKind::Invalid);
    assert_eq!(progress(&rmt, &Tracked::new(gtin(1), None)).await.stage, Stage::Draft);
    assert_eq!(refused(&rmt, Submission::create(water(1))).await.len(), 1);
}

#[tokio::test]
async fn checking_new_cards_sends_nothing_once_the_requirements_are_known() {
    let (server, rmt) = sandbox().await;
    rmt.requirements(&water(1)).await.unwrap();
    server.clear_requests();
    let window: Vec<_> = (1..=500).map(|serial| Submission::create(water(serial))).collect();
    for _ in 0..2 {
        assert_eq!(rmt.check(&window).await.unwrap(), vec![Vec::new(); 500]);
    }
    assert!(server.requests().is_empty());
}
