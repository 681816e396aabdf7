use markirovka_core::{FeedSink, Language, ProductSource, Stage, Status, Submission, Tracked};
use markirovka_natcat_kz::api::{AttributeInput, RequestBody};
use markirovka_sandbox::natcat::WATER;

use crate::support::*;

#[tokio::test]
async fn a_new_card_takes_one_request_and_gets_its_ntin() {
    let (server, natcat) = sandbox().await;
    server.state().set_delays(2 * HOUR);
    let item = accepted(&natcat, water(1)).await;
    insta::assert_snapshot!(String::from_utf8_lossy(
        &server.requests().iter().find(|request| request.method == "POST").unwrap().body
    ));
    assert_eq!(writes(&server), ["requests", "moderation"]);

    server.advance(HOUR);
    assert_eq!(progress(&natcat, &item).await.stage, Stage::Moderation, "accepted is not approved");
    server.advance(HOUR);
    let published = progress(&natcat, &item).await;
    assert_eq!(published.stage, Stage::Published);
    assert_eq!(Vec::from_iter(published.ntin), server.state().ntins(gtin(1)));
    assert_eq!(progress(&client(server.url()), &Tracked::new(gtin(1), None)).await, published);

    let card = natcat.product(&gtin(1)).await.unwrap().unwrap();
    assert_eq!(
        (card.status, card.ntin, card.names),
        (Status::Published, published.ntin, water(1).names)
    );
    accepted(&natcat, water(1)).await;
    assert_eq!(writes(&server), [""; 0]);
}

#[tokio::test]
async fn the_kazakh_name_is_needed_and_never_copied() {
    let (server, natcat) = sandbox().await;
    let mut product = water(1);
    product.names.remove(&Language::Kk);
    let checked = natcat.check(&[Submission::create(product.clone())]).await.unwrap();
    let problems = refused(&natcat, product).await;
    assert_eq!(problems, [r#"column "name:kk": "Полное наименование товара (қаз)" is mandatory"#]);
    assert_eq!(shown(&checked[0]), problems);
    assert_eq!(writes(&server), [""; 0]);
}

#[tokio::test]
async fn a_value_refused_at_moderation_is_mended_in_the_same_request() {
    let (server, natcat) = sandbox().await;
    let mut product = water(1);
    product.tnved = Some("9999999999".parse().unwrap());
    assert_eq!(refused(&natcat, product).await, ["tnved: Недопустимое значение атрибута tnved"]);
    assert_eq!(publish(&client(server.url()), water(1)).await.stage, Stage::Published);
    assert_eq!(server.state().creations(gtin(1)), 1);
}

#[tokio::test]
async fn remarks_land_on_their_fields_and_a_new_name_keeps_the_request() {
    let (server, natcat) = sandbox().await;
    server.state().reject(gtin(1), "name_kk", "Не на казахском");
    server.state().reject(gtin(1), "quantity", "Уточните");
    let sent_back = publish(&natcat, water(1)).await;
    assert_eq!(sent_back.stage, Stage::Rejected);
    assert_eq!(
        shown(&sent_back.problems),
        [r#"column "name:kk": Не на казахском"#, "quantity: Уточните"]
    );

    let mut mended = water(1);
    mended.names.insert(Language::Ru, "Вода другая".to_owned());
    assert_eq!(publish(&client(server.url()), mended).await.stage, Stage::Published);
    assert_eq!(server.state().creations(gtin(1)), 1);
}

#[tokio::test]
async fn a_request_that_has_ended_is_followed_by_a_new_one() {
    let (server, natcat) = sandbox().await;
    server.state().reject_for_good(gtin(1), "Не товар");
    assert_eq!(shown(&publish(&natcat, water(1)).await.problems), ["Не товар"]);

    server.state().set_delays(HOUR);
    let second = accepted(&natcat, water(1)).await;
    natcat.cancel_request(request_of(&second)).await.unwrap();
    assert_eq!(progress(&natcat, &second).await.stage, Stage::Rejected);

    let third = accepted(&natcat, water(1)).await;
    server.advance(HOUR);
    assert_eq!(progress(&natcat, &third).await.stage, Stage::Published);
    assert_eq!(server.state().creations(gtin(1)), 3);
}

#[tokio::test]
async fn a_request_with_the_moderator_is_not_touched() {
    let (server, natcat) = sandbox().await;
    server.state().set_delays(HOUR);
    accepted(&natcat, water(1)).await;
    writes(&server);
    let problems = refused(&natcat, with(water(1), "article", "A-1")).await;
    assert!(problems[0].starts_with("article: request 1 has another value"), "{problems:?}");
    assert_eq!(writes(&server), [""; 0]);
}

#[tokio::test]
async fn a_draft_from_the_cabinet_is_finished_and_keeps_its_other_values() {
    let (server, natcat) = sandbox().await;
    let mut draft = RequestBody::new(WATER);
    let values = [("gtin", "04609999000013"), ("name_ru", "Черновик"), ("article", "A-1")];
    draft.attributes.extend(values.map(|(code, value)| AttributeInput::new(code, value)));
    natcat.create_request(&draft).await.unwrap();

    let ntin = publish(&natcat, water(1)).await.ntin.unwrap();
    assert_eq!(server.state().card_value(ntin, "article").as_deref(), Some("A-1"));
    assert_eq!(server.state().creations(gtin(1)), 1);
}

#[tokio::test]
async fn someone_elses_card_is_named_and_left_alone() {
    let (server, natcat) = sandbox().await;
    // The same GTIN, as two people might type it.
    let first = server.state().add_foreign_card("04609999000013", "Вода").unwrap();
    let problems = refused(&natcat, water(1)).await;
    assert!(problems[0].contains(&format!("NTIN {first} (someone else's)")), "{problems:?}");
    assert_eq!(natcat.cards(&[gtin(1)]).await.unwrap(), []);

    let second = server.state().add_foreign_card("4609999000013", "Вода ещё").unwrap();
    let problems = refused(&client(server.url()), water(1)).await;
    assert!([first, second].iter().all(|ntin| problems[0].contains(ntin.as_str())), "{problems:?}");
    assert_eq!(writes(&server), [""; 0]);
}
