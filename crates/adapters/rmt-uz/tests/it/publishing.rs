//! From a submission to a published card, or to the moderator's comments.

use std::{
    sync::atomic::{AtomicUsize, Ordering},
    time::Duration,
};

use markirovka_core::{
    AttributeValue, ErrorKind, FeedSink, Field, Language, Package, PackageLevel, Product,
    ProductSource, Result, SignatureKind, Signer, SignerCapabilities, Stage, Status, Submission,
    Tracked, Value, async_trait,
};
use markirovka_sandbox::{Fault, SandboxSigner};

use crate::support::*;

#[derive(Default)]
struct CountingSigner(AtomicUsize);

#[async_trait]
impl Signer for CountingSigner {
    fn capabilities(&self) -> SignerCapabilities {
        SandboxSigner::default().capabilities()
    }

    async fn sign(&self, kind: SignatureKind, documents: &[&[u8]]) -> Result<Vec<Vec<u8>>> {
        self.0.fetch_add(1, Ordering::Relaxed);
        SandboxSigner::default().sign(kind, documents).await
    }
}

#[tokio::test]
async fn a_card_is_signed_moderated_and_reads_back_equal() {
    let (server, rmt) = sandbox().await;
    server.state().set_delays(Duration::from_secs(3600));
    let day = AttributeValue::new(Value::Date("2024-02-29".parse().unwrap()));
    let more = [
        ("23515", vec![number("12").unit("мес")]),
        ("36", vec![text("ЧЁРНЫЙ"), text("ЗЕЛЕНЫЙ")]),
        ("22002", vec![day]),
        ("4540", vec![AttributeValue::new(Value::Boolean(false))]),
        ("ikpu", vec![text("02201001001000000")]),
        ("standards", vec![text("O'z DSt 540"), text("ГОСТ 32220")]),
    ];
    let product =
        more.iter().fold(water(1), |product, (id, values)| with(product, id, values.clone()));
    let by_gtin = Tracked::new(gtin(1), None);
    assert_eq!(progress(&rmt, &by_gtin).await.stage, Stage::Absent);

    let item = accepted(&rmt, Submission::create(product.clone())).await;
    let stages = async || [progress(&rmt, &item).await.stage, progress(&rmt, &by_gtin).await.stage];
    assert_eq!(stages().await, [Stage::Signature; 2]);
    assert_eq!(sign(&rmt, &item).await, []);
    assert_eq!(stages().await, [Stage::Moderation; 2]);
    server.advance(Duration::from_secs(3600));
    assert_eq!(stages().await, [Stage::Published; 2]);
    assert_eq!(writes(&server), ["POST product", "POST file", "PATCH moderate"]);

    let card = rmt.product(&gtin(1)).await.unwrap().unwrap();
    assert_eq!(card.status, Status::Published);
    assert_eq!(
        (&card.brand, &card.origin, &card.tnved),
        (&product.brand, &product.origin, &product.tnved)
    );
    assert_eq!(Vec::from_iter(card.names.values()), ["Вода «Ключ»", "Koʻk suv"]);
    let rest = [
        ("2716", vec![number("0.5").unit("л")]),
        ("2483", vec![text("Вода").language(Language::Ru), text("Suv").language(Language::Uz)]),
        ("2710", vec![text("БУТЫЛКА")]),
        ("category", vec![text("category_017")]),
    ];
    for (id, values) in more.into_iter().chain(rest) {
        assert_eq!(card.attribute(id).unwrap().values, values, "{id}");
    }

    accepted(&rmt, Submission::update(card.clone(), card)).await;
    assert_eq!(writes(&server).len(), 3, "a card that is submitted as it was read is left alone");
}

#[tokio::test]
async fn a_group_package_names_what_it_holds() {
    let (_server, rmt) = sandbox().await;
    let mut pack = water(1);
    pack.attributes.retain(|attribute| attribute.id == "front_side");
    let pack = with(pack, "package_type", [text("Групповая")]);
    let pack = with(with(pack, "15800", [text(gtin(2).shortest())]), "15803", [number("6")]);
    let uz = |name| text(name).language(Language::Uz);
    let lopsided = with(pack.clone(), "15817", [text("Стакан"), text("Ключ"), uz("Stakan")]);
    assert_eq!(
        shown(&refused(&rmt, Submission::create(lopsided)).await),
        ["15817: it has 2 values, but 1 in uz"]
    );

    let pack = with(pack, "15817", [text("Стакан"), uz("Stakan"), text("Ключ"), uz("Kalit")]);
    assert_eq!(sign(&rmt, &accepted(&rmt, Submission::create(pack)).await).await, []);
    let card = rmt.product(&gtin(1)).await.unwrap().unwrap();
    let texts =
        |id| Vec::from_iter(card.attribute(id).unwrap().values.iter().map(|v| v.value.to_string()));
    assert_eq!(texts("package_type"), ["INNER_PACK"]);
    assert_eq!(texts("15800"), [gtin(2).as_str()]);
    assert_eq!(texts("15817"), ["Стакан", "Ключ", "Stakan", "Kalit"]);
}

#[tokio::test]
async fn comments_come_back_on_their_fields() {
    let (server, rmt) = sandbox().await;
    server.state().reject(gtin(1), "product_name", "Не совпадает с этикеткой");
    server.state().reject(gtin(1), "2504", "Нет свидетельства");
    server.state().reject(gtin(1), "2716", "Укажите в мл");
    let item = accepted(&rmt, Submission::create(water(1))).await;
    sign(&rmt, &item).await;
    for item in [item, Tracked::new(gtin(1), None)] {
        let progress = progress(&rmt, &item).await;
        assert_eq!(progress.stage, Stage::Rejected);
        let comments = [
            "name: Не совпадает с этикеткой (in ru)",
            "brand: Нет свидетельства",
            "2716: Укажите в мл",
        ];
        assert_eq!(shown(&progress.problems), comments);
    }
    assert_eq!(rmt.product(&gtin(1)).await.unwrap().unwrap().status, Status::Rejected);
}

#[tokio::test]
async fn a_rejected_photo_is_replaced_and_a_second_rejection_is_seen() {
    let (server, rmt) = sandbox().await;
    let folder = tempfile::tempdir().unwrap();
    let mut item = accepted(&rmt, Submission::create(water(1))).await;
    for attempt in ["first", "second"] {
        server.state().reject(gtin(1), "front_side", attempt);
        assert_eq!(sign(&rmt, &item).await, []);
        assert_eq!(
            shown(&progress(&rmt, &item).await.problems),
            [format!("front_side: {attempt}")]
        );

        let photo = folder.path().join("фото.JPG");
        std::fs::write(&photo, attempt).unwrap();
        let card = rmt.product(&gtin(1)).await.unwrap().unwrap();
        let changes = with(Product::new(gtin(1)), "front_side", [file(photo)]);
        server.clear_requests();
        item = accepted(&rmt, Submission::update(card, changes)).await;
        assert_eq!(writes(&server), ["DELETE file", "POST file"]);
        assert_eq!(progress(&rmt, &item).await.stage, Stage::Signature);
    }
    sign(&rmt, &item).await;
    assert_eq!(progress(&rmt, &item).await.stage, Stage::Published);
}

#[tokio::test]
async fn a_change_is_unsupported_and_names_its_fields() {
    let (server, rmt) = sandbox().await;
    sign(&rmt, &accepted(&rmt, Submission::create(water(1))).await).await;
    let card = rmt.product(&gtin(1)).await.unwrap().unwrap();
    let mut changed = with(water(1), "2716", [number("0.5").unit("MLT")]);
    changed.names.insert(Language::Uz, "Oq suv".into());
    changed.tnved = of_tnved("2201101900").tnved;
    let changed =
        with(changed, "other", [file(markirovka_testkit::fixtures_dir().join("bottle.png"))]);
    server.clear_requests();

    let update = Submission::update(card, changed.clone());
    let error = rmt.submit(std::slice::from_ref(&update)).await.unwrap_err();
    assert_eq!(checked(&rmt, update).await, error.problems());
    assert_eq!(error.kind(), ErrorKind::Unsupported);
    let fields: Vec<_> =
        error.problems().iter().flat_map(|problem| problem.field.clone()).collect();
    assert_eq!(fields, [Field::Tnved, Field::Name, field("2716"), field("other")]);
    assert_eq!(refused(&rmt, Submission::create(changed)).await, error.problems());
    assert!(writes(&server).is_empty());
}

#[tokio::test]
async fn many_cards_are_signed_under_one_prompt_and_one_that_is_gone_stops_no_other() {
    let (server, rmt) = sandbox().await;
    let mut items = Vec::new();
    for serial in 1..=52 {
        items.push(accepted(&rmt, Submission::create(water(serial))).await);
    }
    server.clear_requests();
    assert!(rmt.progress(&items).await.unwrap().iter().all(|p| p.stage == Stage::Signature));
    assert_eq!(server.requests().len(), 2);

    server.state().delete_card(gtin(2));
    server.script(Fault::status(400).on("PATCH", "/moderate").times(2));
    let signer = CountingSigner::default();
    let outcomes = rmt.sign(&items, &signer).await.unwrap();
    let failed: Vec<_> =
        (0..).zip(outcomes).filter(|(_, p)| !p.is_empty()).map(|(at, _)| at).collect();
    assert_eq!((failed, signer.0.into_inner()), (vec![0, 1], 1));
    let stages: Vec<_> = rmt.progress(&items).await.unwrap().iter().map(|p| p.stage).collect();
    assert_eq!(stages, [&[Stage::Signature, Stage::Absent][..], &[Stage::Published; 50]].concat());
}

#[tokio::test]
async fn a_signature_that_does_not_fit_is_reported() {
    let (server, rmt) = sandbox().await;
    let item = accepted(&rmt, Submission::create(water(1))).await;
    server.clear_requests();
    let attached_only = SandboxSigner::only([SignatureKind::Attached]);
    let error = rmt.sign(std::slice::from_ref(&item), &attached_only).await.unwrap_err();
    assert_eq!((error.kind(), server.requests().len()), (ErrorKind::Unsupported, 0));
    server.verify_with(|_, _, _| false);
    assert_eq!(shown(&sign(&rmt, &item).await), ["Signature verification failed"]);
}

#[tokio::test]
async fn a_blocked_card_gives_its_reason() {
    let (server, rmt) = sandbox().await;
    let item = accepted(&rmt, Submission::create(water(1))).await;
    server.state().block_card(gtin(1), "Отозван сертификат");
    let progress = progress(&rmt, &item).await;
    assert_eq!(progress.stage, Stage::Rejected);
    assert_eq!(shown(&progress.problems), ["the card is blocked: Отозван сертификат"]);
}

#[tokio::test]
async fn packaging_has_no_rule_and_makes_no_card() {
    let (server, rmt) = sandbox().await;
    let mut product = water(1);
    product.packaging.push(Package::new(PackageLevel::InnerPack, Some(gtin(2)), 6));
    assert_eq!(rmt.requirements(&product).await.unwrap().rule(&Field::Packaging), None);
    accepted(&rmt, Submission::create(product)).await;
    assert_eq!(server.state().card_count(), 1);
    assert_eq!(rmt.product(&gtin(1)).await.unwrap().unwrap().packaging, []);
}
