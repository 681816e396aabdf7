use std::{
    collections::BTreeSet,
    sync::{Arc, Mutex},
    time::Duration,
};

use chrono::Utc;
use futures::{FutureExt, TryStreamExt};
use markirovka::{
    Gtin, Product, ProductSource, Wait,
    sheets::{ProductColumns, ProductWriter, Sheet},
    workflows::{Action, LocalCopy, State, SyncSummary, Target},
};
use markirovka_sandbox::Fault;
use markirovka_tests::rig::{
    AslRig, KmtRig, NktRig, Place, RmtRig, SferaRig, days_ago, quick, requests_since, sample,
};

use crate::publish::{problems, standings};

const MINUTE: Duration = Duration::from_secs(60);

async fn copied(copy: &LocalCopy, system: &str) -> Vec<Product> {
    copy.products(system).try_collect().await.unwrap()
}

async fn assert_holds(copy: &LocalCopy, system: &str, expected: &[Gtin]) {
    let held: BTreeSet<_> = copied(copy, system).await.iter().map(|card| card.gtin).collect();
    assert!(
        held == expected.iter().copied().collect(),
        "{} cards, not {}",
        held.len(),
        expected.len()
    );
}

fn counts(summary: SyncSummary) -> (u64, u64, u64) {
    assert!(summary.is_complete(), "{summary:?}");
    (summary.total, summary.changed, summary.removed)
}

#[tokio::test]
async fn twelve_thousand_cards_cost_the_least_quota_and_ten_changes_four_requests() {
    let (kmt, place) = (KmtRig::start().await, Place::file());
    let seeded = kmt.server.state().seed(12_000, days_ago(900), 90 * MINUTE);
    kmt.server.state().set_quota(500, 5 * MINUTE);
    let copy = LocalCopy::new(place.open().await);
    // The quota runs out near the end. Both clocks are then moved past the wait.
    let skip_wait = |wait: &Wait| {
        let duration = wait.duration;
        tokio::spawn(async move {
            tokio::time::pause();
            let moved = tokio::time::advance(duration).now_or_never();
            tokio::time::resume();
            moved
        });
    };
    let paced = kmt.client_with(quick().timeout(600 * MINUTE).on_wait(skip_wait));
    assert_eq!(counts(copy.sync(&paced).await.unwrap()), (12_000, 12_000, 0));
    assert!(kmt.server.requests().iter().all(|request| request.status != Some(429)));
    let requests = requests_since(&kmt.server);
    assert!(requests * 100 <= 105 * (12_000 / 25 + 12), "{requests} requests");

    for gtin in seeded.iter().step_by(1200) {
        kmt.server.state().edit_card(gtin, "Новое имя", Some(Utc::now()));
    }
    kmt.server.advance(5 * MINUTE);
    assert_eq!(counts(copy.sync(&kmt.client_with(quick())).await.unwrap()), (12_000, 10, 0));
    assert!(requests_since(&kmt.server) <= 4);
}

#[tokio::test]
async fn over_ten_thousand_cards_in_one_second_are_all_copied() {
    let (kmt, place) = (KmtRig::start().await, Place::file());
    let mut seeded = kmt.server.state().seed(10_050, days_ago(40), Duration::ZERO);
    seeded.extend(kmt.server.state().seed(30, days_ago(20), MINUTE));
    let copy = LocalCopy::new(place.open().await);
    assert_eq!(counts(copy.sync(&kmt.client).await.unwrap()).0, 10_080);
    assert_holds(&copy, "kmt", &seeded).await;
}

#[tokio::test]
async fn cards_that_change_during_a_run_cost_no_other_card() {
    let (kmt, place) = (Arc::new(KmtRig::start().await), Place::file());
    let seeded = kmt.server.state().seed(3_200, days_ago(90), 10 * MINUTE);
    let (rig, waiting, gone) =
        (kmt.clone(), Mutex::new(seeded.clone()), Arc::new(Mutex::new(Vec::new())));
    let deleted = gone.clone();
    // After each page, cards from both ends of the list move or vanish.
    let copy = LocalCopy::new(place.open().await).on_event(move |_| {
        let mut waiting = waiting.lock().unwrap();
        for (turn, gtin) in (0..60).filter_map(|turn| {
            waiting.reverse();
            waiting.pop().map(|gtin| (turn, gtin))
        }) {
            if turn % 3 == 0 {
                rig.server.state().delete_card(gtin);
                deleted.lock().unwrap().push(gtin);
            } else {
                rig.server.state().edit_card(gtin, "Новое имя", Some(Utc::now()));
            }
        }
    });
    assert!(copy.sync(&kmt.client).await.unwrap().is_complete());
    let held: BTreeSet<_> = copied(&copy, "kmt").await.iter().map(|card| card.gtin).collect();
    let gone = gone.lock().unwrap().clone();
    let missing: Vec<_> =
        seeded.iter().filter(|gtin| !held.contains(gtin) && !gone.contains(gtin)).collect();
    assert!(gone.len() >= 60 && missing.is_empty(), "{} cards are missing", missing.len());
}

crate::on_both_engines!(
    a_failed_run_resumes_and_is_never_taken_for_whole,
    a_full_run_notices_silent_edits_and_deletions
);

async fn a_failed_run_resumes_and_is_never_taken_for_whole(place: &Place) {
    let kmt = KmtRig::start().await;
    let seeded = kmt.server.state().seed(2_500, days_ago(90), MINUTE);
    kmt.server.script(Fault::status(500).after(70).times(1000));
    assert!(LocalCopy::new(place.open().await).sync(&kmt.client).await.is_err());
    kmt.server.clear_faults();
    kmt.server.clear_requests();

    let copy = LocalCopy::new(place.open().await);
    assert_eq!(copy.synced_at("kmt").await.unwrap(), None);
    assert_eq!(counts(copy.sync(&kmt.client).await.unwrap()).0, 2_500);
    assert_holds(&copy, "kmt", &seeded).await;
    assert!(requests_since(&kmt.server) < 65);
}

async fn a_full_run_notices_silent_edits_and_deletions(place: &Place) {
    let (kmt, copy) = (KmtRig::start().await, LocalCopy::new(place.open().await));
    let seeded = kmt.server.state().seed(300, days_ago(90), MINUTE);
    assert_eq!(counts(copy.sync_full(&kmt.client).await.unwrap()), (300, 300, 0));
    kmt.server.state().edit_card(seeded[7], "Тихая правка", None);
    kmt.server.state().delete_card(seeded[8]);
    assert_eq!(counts(copy.sync(&kmt.client).await.unwrap()), (300, 0, 0));
    kmt.server.clear_requests();
    assert_eq!(counts(copy.sync_full(&kmt.client).await.unwrap()), (299, 1, 1));
    assert!(requests_since(&kmt.server) <= 7);
    assert!(copied(&copy, "kmt").await.iter().any(|card| card.name() == Some("Тихая правка")));
}

/// One card is edited with a new date, and then one silently and one deleted.
macro_rules! follows_changes {
    ($name:ident, $rig:ty) => {
        #[tokio::test]
        async fn $name() {
            let (rig, place) = (<$rig>::start().await, Place::file());
            let seeded = rig.server.state().seed(120, days_ago(400), 600 * MINUTE);
            let (copy, total) =
                (LocalCopy::new(place.open().await), rig.server.state().card_count() as u64);
            assert_eq!(counts(copy.sync(&rig.client).await.unwrap()), (total, total, 0));
            rig.server.state().edit_card(seeded[3], "Новое имя", Some(Utc::now()));
            assert_eq!(counts(copy.sync(&rig.client).await.unwrap()), (total, 1, 0));
            rig.server.state().edit_card(seeded[4], "Тихая правка", None);
            rig.server.state().delete_card(seeded[5]);
            assert_eq!(counts(copy.sync_full(&rig.client).await.unwrap()), (total - 1, 1, 1));
        }
    };
}

follows_changes!(nkt_follows_changes, NktRig);
follows_changes!(rmt_follows_changes, RmtRig);
follows_changes!(sfera_follows_changes, SferaRig);
follows_changes!(asl_follows_changes, AslRig);

#[tokio::test]
async fn an_exported_sheet_plans_as_unchanged_in_every_catalog() {
    let (kmt, nkt, rmt, sfera) = (
        KmtRig::start().await,
        NktRig::start().await,
        RmtRig::start().await,
        SferaRig::start().await,
    );
    kmt.server.state().seed(3, days_ago(9), MINUTE);
    let catalogs: [(&dyn ProductSource, Target); 4] = [
        (&kmt.client, kmt.target()),
        (&nkt.client, nkt.target()),
        (&rmt.client, rmt.target()),
        (&sfera.client, sfera.target()),
    ];
    for (source, target) in catalogs {
        let (place, folder, system) =
            (Place::file(), tempfile::tempdir().unwrap(), target.system());
        let (publisher, copy) =
            (place.publisher([target]).await, LocalCopy::new(place.open().await));
        assert!(publisher.publish_and_wait(&sample(12)).await.unwrap().is_success());
        assert!(copy.sync(source).await.unwrap().is_complete());
        let (cards, mut columns) = (copied(&copy, system).await, ProductColumns::new(system));
        cards.iter().for_each(|card| columns.include(card));
        for path in ["cards.csv", "cards.xlsx"].map(|name| folder.path().join(name)) {
            let mut writer = ProductWriter::create(&path, columns.clone()).unwrap();
            cards
                .iter()
                .try_for_each(|card| writer.add(card))
                .and_then(|()| writer.finish())
                .unwrap();
            let plan = publisher.plan(&Sheet::open(&path).unwrap().products()).await.unwrap();
            assert_eq!(
                standings(&plan),
                vec![(Action::Unchanged, State::Published); cards.len()],
                "{system}: {:#?}",
                problems(&plan)
            );
        }
    }
}
