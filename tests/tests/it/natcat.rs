//! Publishing in the National Catalog, whose requests have no key against repeats and whose cards
//! name no owner.

use std::time::Duration;

use markirovka::{
    AttributeValue, Descriptions, Language, Property, PropertyKey,
    workflows::{Action, Line, Publisher, State, Target},
};
use markirovka_sandbox::Fault;
use markirovka_tests::rig::{NatcatRig, Place, gtin, quick, sample};

const HOUR: Duration = Duration::from_secs(3600);

/// The sample's first product, with `text` in the column `natcat:<id>`.
fn with_column(id: &str, text: &str) -> Descriptions {
    let mut products = sample(1);
    let key = PropertyKey::Own { system: "natcat".to_owned(), id: id.to_owned() };
    let properties = &mut products.items[0].properties;
    properties.retain(|property| property.key != key);
    properties.push(Property::new(key, vec![AttributeValue::text(text)]));
    products
}

/// A publisher as a new process would make it: its client remembers nothing.
async fn publisher(rig: &NatcatRig, place: &Place) -> Publisher {
    let client = rig.client_with(quick());
    place.publisher([Target::new(client)]).await
}

async fn publish(rig: &NatcatRig, place: &Place, products: &Descriptions) -> Line {
    let mut outcome = publisher(rig, place).await.publish_and_wait(products).await.unwrap();
    assert!(outcome.failures.is_empty(), "{outcome:#?}");
    outcome.lines.remove(0)
}

fn told(line: &Line) -> String {
    line.problems.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n")
}

fn writes(rig: &NatcatRig) -> usize {
    rig.server.requests().iter().filter(|request| request.method != "GET").count()
}

fn sample_name() -> String {
    sample(1).items[0].product.name().unwrap().to_owned()
}

#[tokio::test]
async fn the_ntin_reaches_publish_and_status() {
    let (rig, place) = (NatcatRig::start().await, Place::file());
    rig.server.state().set_delays(HOUR);
    let sent = publisher(&rig, &place).await.publish(&sample(1)).await.unwrap();
    assert_eq!((sent.lines[0].state, sent.lines[0].ntin), (State::Moderation, None));

    rig.server.advance(HOUR);
    let status = publisher(&rig, &place).await.status().await.unwrap();
    let ntin = Some(rig.server.state().ntins(gtin(1))[0]);
    assert_eq!((status.lines[0].state, status.lines[0].ntin), (State::Published, ntin));
    let again = publish(&rig, &place, &sample(1)).await;
    assert_eq!((again.action, again.ntin), (Action::Unchanged, ntin));
}

#[tokio::test]
async fn a_plan_names_what_is_final_missing_or_no_leaf() {
    let (rig, place) = (NatcatRig::start().await, Place::file());
    let publisher = publisher(&rig, &place).await;
    let plan = publisher.plan(&sample(1)).await.unwrap();
    let is_about_final = |text: String| text.contains("наименование") && text.contains("ТН ВЭД");
    assert!(plan.warnings.iter().map(ToString::to_string).any(is_about_final), "{plan:#?}");

    let mut no_kazakh = sample(1);
    no_kazakh.items[0].product.names.remove(&Language::Kk);
    let cases = [
        (no_kazakh, "name:kk"),
        (with_column("oktru", "1020-0020"), "1020-0020-0002 (Напитки сладкие)"),
        (with_column("duplicate", "yes"), "neither continue nor the NTIN"),
    ];
    for (products, expected) in cases {
        let line = publisher.plan(&products).await.unwrap().lines.remove(0);
        assert_eq!(line.action, Action::Invalid);
        assert!(told(&line).contains(expected), "{}", told(&line));
    }
    assert_eq!(writes(&rig), 0);
}

#[tokio::test]
async fn look_alikes_wait_for_a_person_who_may_go_on_or_choose_one() {
    for goes_on in [true, false] {
        let (rig, place) = (NatcatRig::start().await, Place::file());
        let theirs = rig.server.state().add_foreign_card(gtin(99), &sample_name()).unwrap();
        for _ in 0..2 {
            let waiting = publish(&rig, &place, &sample(1)).await;
            assert_eq!((waiting.state, waiting.has_failed()), (State::AwaitingDecision, false));
            assert!(told(&waiting).contains(theirs.as_str()), "{}", told(&waiting));
        }
        assert_eq!(writes(&rig), 2, "the request and its moderation");

        let answered = with_column("duplicate", if goes_on { "continue" } else { theirs.as_str() });
        rig.server.script(Fault::drop_reply().on("POST", "/duplicate-decision"));
        let line = publish(&rig, &place, &answered).await;
        let ours = rig.server.state().ntins(gtin(1)).pop();
        assert_eq!(ours.is_some(), goes_on);
        assert_eq!((line.state, line.ntin), (State::Published, ours.or(Some(theirs))));

        for (place, products) in [(&place, &answered), (&Place::file(), &sample(1))] {
            let again = publish(&rig, place, products).await;
            assert_eq!((again.action, again.ntin), (Action::Unchanged, line.ntin));
        }
        assert_eq!(writes(&rig), 3);
    }
}

#[tokio::test]
async fn someone_elses_card_is_named_and_nothing_is_written() {
    let (rig, place) = (NatcatRig::start().await, Place::file());
    let theirs = rig.server.state().add_foreign_card(gtin(1).shortest(), "Вода").unwrap();
    let line = publish(&rig, &place, &sample(1)).await;
    assert_eq!(line.action, Action::Invalid);
    assert!(told(&line).contains(&format!("{theirs} (someone else's)")), "{}", told(&line));
    assert_eq!(writes(&rig), 0);
}

#[tokio::test]
async fn a_lost_request_that_shows_late_is_waited_for() {
    let (rig, place) = (NatcatRig::start().await, Place::file());
    rig.server.state().set_list_lag(HOUR);
    rig.server.script(Fault::drop_reply().on("POST", "/requests"));
    for _ in 0..2 {
        let patient = publisher(&rig, &place).await.settle_time(HOUR);
        assert_eq!(patient.publish(&sample(1)).await.unwrap().lines[0].state, State::Unconfirmed);
    }
    rig.server.advance(HOUR);
    assert_eq!(publish(&rig, &place, &sample(1)).await.state, State::Published);
    assert_eq!(rig.server.state().creations(gtin(1)), 1);
}

#[tokio::test]
async fn what_no_search_ever_shows_is_not_made_again() {
    let (rig, place) = (NatcatRig::start().await, Place::file());
    rig.server.state().set_list_lag(Duration::MAX);
    rig.server.state().set_search_lag(Duration::MAX);
    for _ in 0..2 {
        assert_eq!(publish(&rig, &place, &sample(1)).await.state, State::Published);
    }
    assert_eq!(rig.server.state().creations(gtin(1)), 1);
}

/// Loses each request of an edit in turn, once and then for longer than the client retries.
#[tokio::test]
async fn an_edit_survives_a_fault_at_each_of_its_steps() {
    let (rig, place) = (NatcatRig::start().await, Place::file());
    let ntin = publish(&rig, &place, &sample(1)).await.ntin.unwrap();
    let steps =
        [("POST", "/edit-product", 0), ("PUT", "", 0), ("PUT", "", 1), ("GET", "/status", 2)];
    let mut requests = 1;
    for (method, path, skip) in steps {
        for fault in [Fault::drop_reply(), Fault::drop_request(), Fault::status(500).times(5)] {
            requests += 1;
            let article = format!("A-{requests}");
            let products = with_column("article", &article);
            rig.server.script(fault.clone().on(method, path).after(skip));
            let _interrupted = publisher(&rig, &place).await.publish(&products).await.unwrap();
            rig.server.clear_faults();

            let line = publish(&rig, &place, &products).await;
            let case = format!("{fault:?} on {method} {path}: {}", told(&line));
            assert_eq!((line.state, line.has_failed()), (State::Published, false), "{case}");
            assert_eq!(rig.server.state().card_value(ntin, "article"), Some(article), "{case}");
            assert_eq!(rig.server.state().creations(gtin(1)), requests, "{case}");
        }
    }
}

#[tokio::test]
async fn a_remark_names_its_cell_and_the_mended_row_goes_into_the_same_request() {
    let (rig, place) = (NatcatRig::start().await, Place::file());
    rig.server.state().reject(gtin(1), "quantity", "Уточните количество");
    let sent_back = publish(&rig, &place, &sample(1)).await;
    assert_eq!(told(&sent_back), "row 2, column \"natcat:quantity\": Уточните количество");

    let mended = with_column("quantity", "0,5");
    let ntin = publish(&rig, &place, &mended).await.ntin.unwrap();
    assert_eq!(rig.server.state().card_value(ntin, "quantity").as_deref(), Some("0.5"));
    assert_eq!(rig.server.state().creations(gtin(1)), 1);
    assert_eq!(publish(&rig, &place, &mended).await.action, Action::Unchanged);
}
