use std::time::Duration;

use markirovka_core::{ErrorKind, FeedSink, Product, Stage, Submission, Submitted, Tracked};
use markirovka_sandbox::Fault;
use proptest::prelude::*;

use crate::support::*;

#[tokio::test]
async fn a_lost_creation_is_found_among_many_requests() {
    let (server, natcat) = sandbox().await;
    server.state().seed(150, server.now() + HOUR, Duration::ZERO);
    server.script(Fault::drop_reply().on("POST", "/requests"));
    assert_eq!(publish(&natcat, water(1)).await.stage, Stage::Published);
    assert_eq!(writes(&server), ["requests", "moderation"]);
}

#[tokio::test]
async fn a_lost_creation_that_shows_late_stays_unknown_until_it_does() {
    let (server, natcat) = sandbox().await;
    server.state().set_list_lag(HOUR);
    server.script(Fault::drop_reply().on("POST", "/requests"));
    let error = natcat.submit(&[Submission::create(water(1))]).await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::OutcomeUnknown);

    server.advance(HOUR);
    assert_eq!(publish(&natcat, water(1)).await.stage, Stage::Published);
    assert_eq!(server.state().creations(gtin(1)), 1);
}

#[tokio::test]
async fn a_receipt_leads_to_a_request_that_the_list_never_shows() {
    let (server, natcat) = sandbox().await;
    server.state().set_list_lag(Duration::MAX);
    server.state().reject(gtin(1), "brand", "Укажите");
    let item = accepted(&natcat, water(1)).await;

    let next_run = client(server.url());
    assert_eq!(progress(&next_run, &item).await.stage, Stage::Rejected);
    assert_eq!(publish(&next_run, with(water(1), "article", "A-1")).await.stage, Stage::Published);
    assert_eq!(server.state().creations(gtin(1)), 1);
}

#[tokio::test]
async fn two_tasks_make_one_request() {
    let (server, natcat) = sandbox().await;
    let (one, other) = tokio::join!(accepted(&natcat, water(1)), accepted(&natcat, water(1)));
    assert_eq!((one, server.state().creations(gtin(1))), (other, 1));
}

/// Submits `product` until its card is published, with a new client after each error.
async fn insist(server: &Sandbox, product: &Product) {
    for _ in 0..10 {
        let natcat = client(server.url());
        let outcomes = natcat.submit(&[Submission::create(product.clone())]).await;
        let Ok([Submitted::Accepted(receipt)]) = outcomes.as_deref() else { continue };
        let item = Tracked::new(product.gtin, Some(receipt.clone()));
        if natcat.progress(&[item]).await.is_ok_and(|all| all[0].stage == Stage::Published) {
            return;
        }
    }
    panic!("never published");
}

fn fault() -> impl Strategy<Value = Fault> {
    let kinds = vec![
        Fault::drop_reply(),
        Fault::drop_request(),
        Fault::cut_body(),
        Fault::html(504).after_acting(),
        Fault::html(200).after_acting(),
        Fault::status(500),
    ];
    let routes = vec![
        ("POST", "/requests"),
        ("POST", "/edit-product"),
        ("POST", "/duplicate-decision"),
        ("PUT", ""),
        ("GET", "/status"),
        ("GET", "/details"),
        ("GET", "/requests"),
    ];
    (prop::sample::select(kinds), prop::sample::select(routes), 0..3_usize, 1..3_usize).prop_map(
        |(fault, (method, path), skip, times)| fault.on(method, path).after(skip).times(times),
    )
}

proptest! {
    #![proptest_config(markirovka_testkit::seeded(100))]

    #[test]
    fn no_schedule_of_faults_doubles_a_request(
        faults in prop::collection::vec(fault(), 1..5),
        checks_drafts: bool,
    ) {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
        runtime.block_on(async {
            let (server, _) = sandbox().await;
            server.state().set_checks_drafts(checks_drafts);
            server.state().add_foreign_card(gtin(99), &name(1));
            faults.into_iter().for_each(|fault| server.script(fault));
            insist(&server, &with(water(1), "duplicate", "continue")).await;
            insist(&server, &with(water(1), "article", "A-2")).await;

            let state = server.state();
            let [ntin] = state.ntins(gtin(1))[..] else { panic!("not one card") };
            assert_eq!(state.card_value(ntin, "article").as_deref(), Some("A-2"));
            assert_eq!(state.creations(gtin(1)), 2, "one request for the card, and one for its edit");
        });
    }
}
