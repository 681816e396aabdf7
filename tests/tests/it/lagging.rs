//! The stock against a service that lags, and against what people do beside it.

use std::time::{Duration, Instant};

use chrono::Utc;
use markirovka::{
    Aggregate, ErrorKind, OrderPurpose, PackageCode, Statement, Step,
    workflows::{Batch, DocumentState, Job, Selection},
};
use markirovka_sandbox::Fault;
use markirovka_tests::rig::{AslRig, Place, gtin};

use crate::stock::{codes_of, production, water};

const HOUR: Duration = Duration::from_secs(3600);

pub(crate) async fn boxed(job: &Job, number: u8) -> Aggregate {
    let sscc = markirovka::Sscc::with_check_digit(&format!("146099990000000{number:02}")).unwrap();
    let units =
        codes_of(job).await.into_iter().map(|code| PackageCode::from(code.identification()));
    Aggregate::new(sscc.into(), units)
}

async fn applied(asl: &AslRig, place: &Place, count: u32) -> Job {
    let stock = place.stock().await;
    assert!(stock.order(&asl.client, &water("week-1", count)).await.unwrap().is_complete());
    let job = stock.take("monday", gtin(1), count).await.unwrap();
    assert!(
        stock
            .report_applied(&asl.client, &job, &production(), &[], None)
            .await
            .unwrap()
            .is_success()
    );
    job
}

crate::on_both_engines!(
    a_lost_report_that_no_search_shows_is_settled_by_its_codes,
    an_order_that_was_doubled_after_the_settle_time_is_named,
    a_box_that_was_taken_apart_is_packed_again,
    a_job_never_mixes_kinds_of_codes,
    codes_bought_elsewhere_are_added_once,
    no_sscc_is_given_twice,
);

async fn a_lost_report_that_no_search_shows_is_settled_by_its_codes(place: &Place) {
    let asl = AslRig::start().await;
    asl.server.state().set_document_search_lag(Duration::MAX);
    asl.server.script(Fault::drop_reply().on("POST", "/utilisation"));
    applied(&asl, place, 3).await;
    assert_eq!((asl.server.clear_faults(), asl.server.state().documents().len()), (0, 1));
    assert_eq!(place.stock().await.counts().await.unwrap()[0].applied, 3);
}

async fn an_order_that_was_doubled_after_the_settle_time_is_named(place: &Place) {
    let asl = AslRig::start().await;
    asl.server.state().set_order_search_lag(HOUR);
    asl.server.script(Fault::drop_reply().on("POST", "/orders"));
    let stock = place.stock().await;
    assert!(stock.order(&asl.client, &water("week-1", 3)).await.unwrap().is_complete());
    asl.server.advance(HOUR);
    let next = stock.order(&asl.client, &water("week-1", 3)).await.unwrap();
    let orders = asl.server.state().orders();
    assert_eq!((orders.len(), next.twins.len()), (2, 1));
    assert_eq!((next.twins[0].twin.as_str(), orders[0].issued), (orders[0].id.as_str(), 0));
}

async fn a_box_that_was_taken_apart_is_packed_again(place: &Place) {
    let asl = AslRig::start().await;
    let stock = place.stock().await;
    let packed = [boxed(&applied(&asl, place, 3).await, 1).await];
    let pack = || stock.report_aggregated(&asl.client, &packed, Utc::now(), None);
    assert_eq!(pack().await.unwrap().documents.len(), 1);
    assert_eq!(pack().await.unwrap().documents.len(), 0);

    let unpacking = Statement::new(Step::Unpacked, "water", [packed[0].package.clone()]);
    assert!(stock.report_statement(&asl.client, &unpacking, None).await.unwrap().is_success());
    let line = stock.counts().await.unwrap().remove(0);
    assert_eq!((line.applied, line.aggregated), (3, 0));
    assert_eq!(pack().await.unwrap().documents.len(), 1);
    assert!(asl.server.state().unpack_in_cabinet(packed[0].package.to_string()));
    assert_eq!(pack().await.unwrap().documents.len(), 1);
}

async fn a_job_never_mixes_kinds_of_codes(place: &Place) {
    let asl = AslRig::start().await;
    let stock = place.stock().await;
    let mut remains = water("old", 2);
    remains.purpose = OrderPurpose::Remains;
    for request in [remains, water("new", 2)] {
        assert!(stock.order(&asl.client, &request).await.unwrap().is_complete());
    }
    let refusal = stock.take("mixed", gtin(1), 3).await.unwrap_err();
    assert!(
        refusal.kind() == ErrorKind::Config && refusal.message().contains("order old: 2 unused"),
        "{refusal}"
    );
    let job =
        stock.take_from(&Selection::default().order("new"), "fresh", gtin(1), 2).await.unwrap();
    assert_eq!(job.kind().purpose, OrderPurpose::Primary);
    assert_eq!(stock.discard_order("old", None).await.unwrap(), 2);
    assert_eq!(stock.take("none", gtin(1), 1).await.unwrap_err().kind(), ErrorKind::OutOfStock);
}

async fn codes_bought_elsewhere_are_added_once(place: &Place) {
    let stock = place.stock().await;
    let codes = ["aaaaaa", "bbbbbb", "cccccc"]
        .map(|serial| format!("01{}21{serial}\u{1d}93abcd", gtin(1)).parse().unwrap());
    let lapsed = Batch::new("asl", "old", "water").expires_at(Utc::now());
    assert_eq!(stock.add(&lapsed, &codes[..1]).await.unwrap().added, 1);
    for added in [2, 0] {
        assert_eq!(
            stock.add(&Batch::new("asl", "bought", "water"), &codes).await.unwrap().added,
            added
        );
    }
    assert_eq!(codes_of(&stock.take("monday", gtin(1), 2).await.unwrap()).await, codes[1..]);
    let found = stock.find(&codes[2].identification().into()).await.unwrap().unwrap();
    assert_eq!((found.job.as_deref(), found.number), (Some("monday"), Some(2)));
}

async fn no_sscc_is_given_twice(place: &Place) {
    let asl = AslRig::start().await;
    let stock = place.stock().await;
    assert!(stock.order(&asl.client, &water("week-1", 10)).await.unwrap().is_complete());
    let one = stock.take("monday", gtin(1), 5).await.unwrap();
    let other = stock.take("tuesday", gtin(1), 5).await.unwrap();
    // The shorter prefix covers the numbers of the longer one.
    let (first, second) =
        tokio::join!(stock.boxes(&one, "1460999900", 2), stock.boxes(&other, "14609999", 2));
    let (first, second) = (first.unwrap(), second.unwrap());
    assert_eq!(first.iter().map(|(_, units)| *units).collect::<Vec<_>>(), [2, 2, 1]);
    assert!(first.iter().all(|(sscc, _)| second.iter().all(|(other, _)| other != sscc)));
    assert_eq!(stock.boxes(&one, "1460999900", 2).await.unwrap(), first);
}

#[tokio::test]
async fn a_stuck_aggregation_holds_back_no_other_and_can_be_abandoned() {
    let (asl, place) = (AslRig::start().await, Place::file());
    let job = applied(&asl, &place, 4).await;
    let first = [boxed(&job.part(1..=2).unwrap(), 1).await];
    let second = [boxed(&job.part(3..=4).unwrap(), 2).await];
    asl.server.state().stick_next_document();
    let stock = place.stock().await.deadline(Instant::now());
    let stuck = stock.report_aggregated(&asl.client, &first, Utc::now(), None).await.unwrap_err();
    assert_eq!(stuck.kind(), ErrorKind::Deadline);
    assert_eq!(
        stock.report_aggregated(&asl.client, &second, Utc::now(), None).await.unwrap().accepted,
        3
    );
    let open = stock.documents().await.unwrap().into_iter().find(|it| it.is_open()).unwrap();
    assert_eq!(stock.abandon(&open.id).await.unwrap().state, DocumentState::Abandoned);
}

#[tokio::test]
async fn after_a_restored_backup_no_reported_code_is_handed_out_again() {
    let (asl, place, backup) = (AslRig::start().await, Place::file(), Place::file());
    let store = place.open().await;
    let ordered = markirovka::workflows::Stock::new(store.clone()).poll_interval(Duration::ZERO);
    assert!(ordered.order(&asl.client, &water("week-1", 5)).await.unwrap().is_complete());
    store.close().await;
    std::fs::copy(&place.location, &backup.location).unwrap();
    let stock = place.stock().await;
    let job = stock.take("monday", gtin(1), 3).await.unwrap();
    let reported = job.part(2..=3).unwrap();
    assert!(
        stock
            .report_applied(&asl.client, &reported, &production(), &[], None)
            .await
            .unwrap()
            .is_success()
    );

    let restored = backup.stock().await;
    let found = restored.reconcile(&asl.client, None).await.unwrap();
    assert_eq!((found.removed_from_stock, found.doubtful), (2, 1));
    let rest = codes_of(&restored.take("tuesday", gtin(1), 3).await.unwrap()).await;
    assert!(codes_of(&reported).await.iter().all(|code| !rest.contains(code)));
}
