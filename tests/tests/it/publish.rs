use std::{
    sync::{
        Arc,
        atomic::{AtomicU32, Ordering},
    },
    time::Duration,
};

use markirovka::{
    Descriptions, Error, ErrorKind, Image, ImageView, ProductSource, Property, Result, SetItem,
    SignatureKind, Signer, SignerCapabilities, SignerFault, async_trait,
    workflows::{Action, Outcome, State, Target},
};
use markirovka_sandbox::{Control, Fault, SandboxSigner};
use markirovka_tests::rig::{KmtRig, NktRig, Place, RmtRig, gtin, sample};

const HOUR: Duration = Duration::from_secs(3600);

pub(crate) fn standings(outcome: &Outcome) -> Vec<(Action, State)> {
    assert!(outcome.failures.is_empty(), "{outcome:#?}");
    outcome.lines.iter().map(|line| (line.action, line.state)).collect()
}

pub(crate) fn problems(outcome: &Outcome) -> Vec<String> {
    let of_lines = outcome
        .lines
        .iter()
        .flat_map(|line| line.problems.iter().map(|problem| format!("{}: {problem}", line.target)));
    of_lines.chain(outcome.warnings.iter().map(ToString::to_string)).collect()
}

pub(crate) fn count(control: &Control, method: &str, path: &str) -> usize {
    control
        .requests()
        .iter()
        .filter(|request| request.method == method && request.path.ends_with(path))
        .count()
}

pub(crate) fn with(mut products: Descriptions, row: usize, property: Property) -> Descriptions {
    let item = &mut products.items[row];
    let column = item
        .properties
        .iter()
        .find(|known| known.key == property.key)
        .and_then(|known| known.column.clone());
    item.properties.retain(|known| known.key != property.key || known.values[0].language.is_some());
    item.properties.insert(0, property);
    item.properties[0].column = column;
    products
}

crate::on_both_engines!(
    one_sheet_reaches_three_countries_and_a_second_run_writes_nothing,
    a_rejection_is_traced_to_its_cell_and_waits_for_the_row_to_change,
    two_publishers_at_once_send_each_card_once,
);

async fn one_sheet_reaches_three_countries_and_a_second_run_writes_nothing(place: &Place) {
    let (kmt, nkt, rmt) = (KmtRig::start().await, NktRig::start().await, RmtRig::start().await);
    let publisher = place.publisher([kmt.target(), nkt.target(), rmt.target()]).await;
    let controls: [&Control; 3] = [&kmt.server, &nkt.server, &rmt.server];
    let writes = || {
        controls
            .iter()
            .flat_map(|c| c.requests())
            .filter(|r| r.method != "GET" && r.path != "/v3/mark-check")
            .count()
    };

    assert_eq!(
        standings(&publisher.plan(&sample(12)).await.unwrap()),
        [(Action::Create, State::Absent); 36]
    );
    assert_eq!(writes(), 0);
    let first = publisher.publish_and_wait(&sample(12)).await.unwrap();
    assert_eq!(
        (standings(&first), problems(&first)),
        (vec![(Action::Create, State::Published); 36], vec![])
    );

    controls.iter().for_each(|control| control.clear_requests());
    assert_eq!(
        standings(&publisher.publish(&sample(12)).await.unwrap()),
        [(Action::Unchanged, State::Published); 36]
    );
    assert_eq!(writes(), 0);
}

async fn a_rejection_is_traced_to_its_cell_and_waits_for_the_row_to_change(place: &Place) {
    let kmt = KmtRig::start().await;
    kmt.server.state().set_delays(Duration::ZERO, HOUR);
    kmt.server.state().reject(gtin(2), 2483, "Состав неполон");
    let publisher = place.publisher([kmt.target()]).await;
    assert_eq!(
        standings(&publisher.publish(&sample(2)).await.unwrap()),
        [(Action::Create, State::Moderation); 2]
    );

    kmt.server.advance(2 * HOUR);
    let expected = ["kmt: row 3, column \"Состав\": Состав неполон"];
    assert_eq!(problems(&place.publisher([kmt.target()]).await.status().await.unwrap()), expected);
    for _ in 0..2 {
        let outcome = publisher.publish(&sample(2)).await.unwrap();
        assert_eq!(
            standings(&outcome),
            [(Action::Unchanged, State::Published), (Action::Unchanged, State::Rejected)]
        );
        assert_eq!(
            (problems(&outcome), outcome.is_success()),
            (expected.map(String::from).to_vec(), false)
        );
    }
    assert_eq!(count(&kmt.server, "POST", "/feed"), 1);
    assert_eq!(problems(&place.publisher([]).await.status().await.unwrap()), expected);

    kmt.server.state().set_delays(Duration::ZERO, Duration::ZERO);
    let mended = publisher
        .publish_and_wait(&with(sample(2), 1, Property::named("Состав", "Вода, соль")))
        .await
        .unwrap();
    assert_eq!(
        (standings(&mended)[1], &mended.lines[1].changes[..]),
        ((Action::Update, State::Published), &["Состав".to_owned()][..])
    );
}

async fn two_publishers_at_once_send_each_card_once(place: &Place) {
    let (kmt, rmt, products) = (KmtRig::start().await, RmtRig::start().await, sample(4));
    let run = async || {
        place
            .publisher([kmt.target(), rmt.target()])
            .await
            .publish_and_wait(&products)
            .await
            .unwrap()
    };
    let (one, other) = tokio::join!(run(), run());
    assert!(one.lines.iter().chain(&other.lines).all(|line| line.state == State::Published));
    assert_eq!((count(&kmt.server, "POST", "/feed"), rmt.server.state().card_count()), (1, 4));
}

#[tokio::test]
async fn a_rejected_picture_is_traced_to_its_own_column_in_todays_row() {
    let (kmt, place) = (KmtRig::start().await, Place::file());
    let mut products = sample(1);
    products.items[0].product.images = vec![
        Image::new(ImageView::Front, "https://example.com/front.jpg"),
        Image::new(ImageView::Back, "https://pictures.invalid/back.jpg"),
    ];
    let publisher = place.publisher([kmt.target()]).await;
    for row in [2, 7, 2] {
        products.items[0].row = Some(row);
        let published = publisher.publish_and_wait(&products).await.unwrap();
        for said in [problems(&published), problems(&publisher.status().await.unwrap())] {
            let cell = format!("kmt: row {row}, column \"image:back\"");
            assert!(said[0].starts_with(&cell), "{said:?}");
        }
    }
}

#[tokio::test]
async fn bad_rows_do_not_stop_the_good_ones() {
    let (kmt, place) = (KmtRig::start().await, Place::file());
    let mut products = with(sample(6), 0, Property::named("Тип упаковки", "Бутылкка"));
    products = with(products, 1, Property::named("Материал упаковкы", "ПЭТ"));
    products.items[2].product.brand = None;
    products.items[3]
        .product
        .images
        .push(Image::new(ImageView::Front, "https://pictures.invalid/a.jpg"));
    let mut twin = products.items[4].clone().name("Другое имя");
    twin.row = Some(9);
    products.items.extend([twin, products.items[5].clone()]);

    let outcome = place.publisher([kmt.target()]).await.publish_and_wait(&products).await.unwrap();
    let (invalid, published) =
        ((Action::Invalid, State::Absent), (Action::Create, State::Published));
    assert_eq!(
        standings(&outcome),
        [
            invalid,
            published,
            invalid,
            (Action::Create, State::Rejected),
            invalid,
            published,
            invalid
        ]
    );
    let expected = [
        "kmt: row 2, column \"Тип упаковки\": \"Бутылкка\" is not in the list; did you mean \"БУТЫЛКА\"? (allowed: ",
        "kmt: row 4, column \"brand\": \"Товарный знак\" is mandatory",
        "kmt: row 5, column \"image\": Не удалось загрузить изображение",
        "kmt: row 6, column \"gtin\": 04609999000051 also stands in row 9, with different data",
        "kmt: row 9, column \"gtin\": 04609999000051 also stands in row 6, with different data",
        "column \"Материал упаковкы\": no target has such an attribute, so it is left out; did you mean \"Материал упаковки\"?",
    ];
    let found = problems(&outcome);
    assert!(
        found.len() == expected.len()
            && found.iter().zip(expected).all(|(found, start)| found.starts_with(start)),
        "{found:#?}"
    );
    assert_eq!(kmt.server.state().card_count(), 2);
}

#[tokio::test]
async fn requirements_are_asked_for_once_a_category() {
    let (kmt, rmt, place) = (KmtRig::start().await, RmtRig::start().await, Place::file());
    let water = |number| {
        let mut item = sample(1).items.remove(0);
        item.product.gtin = gtin(number);
        item
    };
    let plan = place
        .publisher([kmt.target(), rmt.target()])
        .await
        .plan(&(100..160).map(water).collect())
        .await
        .unwrap();
    assert_eq!(standings(&plan), [(Action::Create, State::Absent); 120]);
    assert_eq!(
        (count(&kmt.server, "GET", "/attributes"), count(&rmt.server, "GET", "/template")),
        (1, 1)
    );
}

#[tokio::test]
async fn with_no_signer_cards_wait_and_a_later_run_signs_them() {
    let (kmt, rmt, place) = (KmtRig::start().await, RmtRig::start().await, Place::file());
    let unsigned =
        place.publisher([Target::new(kmt.client.clone()), Target::new(rmt.client.clone())]).await;
    let waiting = unsigned.publish_and_wait(&sample(1)).await.unwrap();
    assert_eq!(
        (standings(&waiting), waiting.is_success()),
        (vec![(Action::Create, State::AwaitingSignature); 2], true)
    );

    let signed = place
        .publisher([kmt.target(), rmt.target()])
        .await
        .publish_and_wait(&sample(1))
        .await
        .unwrap();
    assert_eq!(standings(&signed), [(Action::Unchanged, State::Published); 2]);
    assert_eq!(rmt.server.state().creations(gtin(1)), 1);
}

#[tokio::test]
async fn a_write_that_is_not_seen_yet_is_given_time_and_not_sent_again() {
    let (kmt, place) = (KmtRig::start().await, Place::file());
    kmt.server.state().set_delays(HOUR, Duration::ZERO);
    kmt.server.script(Fault::drop_reply().on("POST", "/feed"));
    for _ in 0..2 {
        let outcome = place
            .publisher([kmt.target()])
            .await
            .settle_time(HOUR)
            .publish(&sample(1))
            .await
            .unwrap();
        assert_eq!(
            (standings(&outcome), outcome.is_success()),
            (vec![(Action::Create, State::Unconfirmed)], true)
        );
    }
    kmt.server.advance(HOUR);
    let outcome =
        place.publisher([kmt.target()]).await.settle_time(HOUR).publish(&sample(1)).await.unwrap();
    assert_eq!(
        (standings(&outcome), count(&kmt.server, "POST", "/feed")),
        (vec![(Action::Unchanged, State::Published)], 1)
    );
}

#[tokio::test]
async fn an_update_that_surely_failed_leaves_the_card_as_it_was_and_is_sent_next_time() {
    let (kmt, place) = (KmtRig::start().await, Place::file());
    let publisher = place.publisher([kmt.target()]).await.settle_time(HOUR);
    assert!(publisher.publish_and_wait(&sample(1)).await.unwrap().is_success());
    let changed = with(sample(1), 0, Property::named("Тип упаковки", "Банка"));
    kmt.server.script(Fault::status(403).on("POST", "/feed"));
    assert_eq!(publisher.publish(&changed).await.unwrap().failures[0].kind(), ErrorKind::Forbidden);
    assert_eq!(publisher.status().await.unwrap().lines[0].state, State::Published);
    assert_eq!(
        standings(&publisher.publish_and_wait(&changed).await.unwrap()),
        [(Action::Update, State::Published)]
    );
}

#[tokio::test]
async fn a_card_that_the_sheet_has_left_behind_is_not_signed() {
    let (rmt, place) = (RmtRig::start().await, Place::file());
    assert!(
        place
            .publisher([Target::new(rmt.client.clone())])
            .await
            .publish(&sample(1))
            .await
            .unwrap()
            .is_success()
    );
    let changed = with(sample(1), 0, Property::named("Тип упаковки", "Банка"));
    let outcome = place.publisher([rmt.target()]).await.publish_and_wait(&changed).await.unwrap();
    assert_eq!(standings(&outcome), [(Action::Invalid, State::AwaitingSignature)]);
    assert_eq!(
        problems(&outcome),
        [
            "rmt: row 2, column \"Тип упаковки\": rmt cannot change a card, and this differs from it",
            "packaging: it is left out of rmt, which has no place for it"
        ]
    );
    assert_eq!(count(&rmt.server, "PATCH", "/moderate"), 0);
}

#[tokio::test]
async fn a_draft_gets_the_photo_that_the_sheet_now_names_before_it_is_signed() {
    let (rmt, place, folder) = (RmtRig::start().await, Place::file(), tempfile::tempdir().unwrap());
    let unsigned =
        place.publisher([Target::new(rmt.client.clone())]).await.publish(&sample(1)).await.unwrap();
    assert_eq!(
        problems(&unsigned),
        ["packaging: it is left out of rmt, which has no place for it"]
    );
    let photo = folder.path().join("new.png");
    std::fs::write(&photo, b"\x89PNG another picture").unwrap();
    let changed = with(sample(1), 0, Property::own("rmt", "front_side", photo.to_str().unwrap()));
    let outcome = place.publisher([rmt.target()]).await.publish_and_wait(&changed).await.unwrap();
    assert_eq!(standings(&outcome), [(Action::Update, State::Published)]);
    assert_eq!((count(&rmt.server, "POST", "/file"), rmt.server.state().card_count()), (2, 1));
}

#[tokio::test]
async fn an_empty_cell_leaves_the_catalogs_value_and_dropped_characters_are_no_change() {
    let (kmt, place) = (KmtRig::start().await, Place::file());
    let publisher = place.publisher([kmt.target()]).await;
    assert!(publisher.publish_and_wait(&sample(1)).await.unwrap().is_success());
    let renamed =
        Descriptions::from_iter([markirovka::Description::new(gtin(1)).name("Вода ★ новая")]);
    let outcome = publisher.publish_and_wait(&renamed).await.unwrap();
    assert_eq!(standings(&outcome), [(Action::Update, State::Published)]);
    assert_eq!(
        problems(&outcome),
        ["kmt: column \"name\": the catalog drops the characters \"★\""]
    );
    assert_eq!(
        kmt.client.product(&gtin(1)).await.unwrap().unwrap().brand.as_deref(),
        Some("Кедровый ключ")
    );
    assert_eq!(
        standings(&publisher.plan(&renamed).await.unwrap()),
        [(Action::Unchanged, State::Published)]
    );
}

#[tokio::test]
async fn sets_and_images_are_published_and_then_unchanged() {
    let (kmt, nkt, place) = (KmtRig::start().await, NktRig::start().await, Place::file());
    let publisher = place.publisher([kmt.target(), nkt.target()]).await;
    let mut products = sample(2);
    products.items[0]
        .product
        .images
        .push(Image::new(ImageView::Back, "https://example.com/back.jpg"));
    assert!(publisher.publish_and_wait(&products).await.unwrap().is_success());
    let mut set = sample(4)
        .items
        .remove(3)
        .property(Property::own("kmt", "23768", "13"))
        .property(Property::own("nkt", "23768", "13"));
    set.product.contents = vec![SetItem::new(gtin(1), 2), SetItem::new(gtin(2), 1)];
    products.items.push(set.clone());
    let outcome = publisher.publish_and_wait(&products).await.unwrap();
    assert_eq!(
        standings(&outcome)[4..],
        [(Action::Create, State::Published); 2],
        "{:#?}",
        problems(&outcome)
    );
    assert_eq!(kmt.client.product(&gtin(4)).await.unwrap().unwrap().contents, set.product.contents);
    assert_eq!(
        standings(&publisher.plan(&products).await.unwrap()),
        [(Action::Unchanged, State::Published); 6]
    );
}

#[tokio::test]
async fn several_fitting_categories_are_listed_under_the_column_to_add() {
    let (rmt, place) = (RmtRig::start().await, Place::file());
    let mut products = sample(1);
    products.items[0].product.tnved = "2202991900".parse().ok();
    let publisher = place.publisher([rmt.target()]).await;
    let problem = publisher.plan(&products).await.unwrap().lines.remove(0).problems.remove(0);
    assert_eq!(
        (problem.row, problem.column.as_deref(), problem.allowed.len()),
        (Some(2), Some("rmt:category"), 2)
    );
    let chosen = publisher
        .publish_and_wait(&with(products, 0, Property::own("rmt", "category", "category_020")))
        .await
        .unwrap();
    assert_eq!(
        standings(&chosen),
        [(Action::Create, State::Published)],
        "{:#?}",
        problems(&chosen)
    );
}

struct WrongPin(AtomicU32);

#[async_trait]
impl Signer for WrongPin {
    fn capabilities(&self) -> SignerCapabilities {
        SandboxSigner::default().capabilities()
    }

    async fn sign(&self, _: SignatureKind, _: &[&[u8]]) -> Result<Vec<Vec<u8>>> {
        self.0.fetch_add(1, Ordering::Relaxed);
        Err(Error::new(ErrorKind::Signer(SignerFault::WrongPin), "wrong PIN"))
    }
}

#[tokio::test]
async fn a_wrong_pin_stops_its_target_and_not_the_others() {
    let (kmt, nkt, place) = (KmtRig::start().await, NktRig::start().await, Place::file());
    let signer = Arc::new(WrongPin(AtomicU32::new(0)));
    let publisher = place
        .publisher([Target::new(kmt.client.clone()).signed_by(signer.clone()), nkt.target()])
        .await;
    let outcome = publisher.publish_and_wait(&sample(12)).await.unwrap();
    assert_eq!(
        (outcome.failures[0].kind(), signer.0.load(Ordering::Relaxed)),
        (ErrorKind::Signer(SignerFault::WrongPin), 1)
    );
    assert_eq!(
        [outcome.lines[0].state, outcome.lines[1].state],
        [State::AwaitingSignature, State::Published]
    );
}

#[tokio::test]
async fn a_signer_of_the_wrong_kind_fails_before_anything_is_sent() {
    let (nkt, rmt, place) = (NktRig::start().await, RmtRig::start().await, Place::file());
    let xml_only = Arc::new(SandboxSigner::only([SignatureKind::EnvelopedXml]));
    let publisher =
        place.publisher([nkt.target(), Target::new(rmt.client.clone()).signed_by(xml_only)]).await;
    assert_eq!(publisher.publish(&sample(1)).await.unwrap_err().kind(), ErrorKind::Unsupported);
    assert_eq!(nkt.server.requests().len() + rmt.server.requests().len(), 0);
}
