use std::{collections::BTreeSet, time::Duration};

use chrono::{TimeDelta, Utc};
use futures::{TryStreamExt, future::join_all};
use markirovka::{
    Aggregate, CodeState, ErrorKind, MarkingCode, OrderLine, OrderRequest, Pack, PackId,
    PackageCode, Production,
    workflows::{Job, Verdict, check_codes},
};
use markirovka_sandbox::Fault;
use markirovka_tests::rig::{AslRig, Place, gtin};

use crate::stopping::Stopping;

pub(crate) async fn codes_of(job: &Job) -> Vec<MarkingCode> {
    job.codes().try_collect().await.unwrap()
}

pub(crate) fn production() -> Production {
    Production::new("water", "RU".parse().unwrap())
        .produced_at(Utc::now())
        .expires_at(Utc::now() + TimeDelta::days(90))
}

pub(crate) fn water(reference: &str, quantity: u32) -> OrderRequest {
    OrderRequest::new(reference, "water", [OrderLine::new(gtin(1), quantity)])
}

crate::on_both_engines!(
    an_order_is_split_at_the_limits_and_its_reference_never_pays_twice,
    two_orders_at_once_are_one,
    jobs_get_all_or_none_and_reprint_the_same,
    takers_at_once_never_share_a_code,
    a_lost_last_pack_is_one_code_and_is_named,
    a_repeated_or_malformed_code_is_set_aside_and_never_printed,
    a_report_leaves_out_the_spoiled_and_keeps_each_codes_result,
    boxes_are_reported_once_inner_ones_first,
);

async fn an_order_is_split_at_the_limits_and_its_reference_never_pays_twice(place: &Place) {
    let (asl, stock) = (AslRig::start().await, place.stock().await);
    let service = Stopping::new(&asl.client);
    let request = OrderRequest::new(
        "big",
        "water",
        [(3, 2), (1, 11), (2, 8)].map(|(n, quantity)| OrderLine::new(gtin(n), quantity)),
    );
    for downloaded in [21, 0] {
        let summary = stock.order(&service, &request).await.unwrap();
        assert_eq!((summary.stored, summary.downloaded, summary.orders.len()), (21, downloaded, 2));
    }
    let orders: Vec<_> = asl
        .server
        .state()
        .orders()
        .into_iter()
        .map(|order| (order.reference.unwrap(), order.lines, order.closed_by_hand))
        .collect();
    let expected = [
        ("big".to_owned(), vec![(gtin(1), 8), (gtin(2), 8)], false),
        ("big~2".to_owned(), vec![(gtin(1), 3), (gtin(3), 2)], false),
    ];
    assert_eq!(orders, expected);

    assert_eq!(
        stock.order(&service, &water("big", 11)).await.unwrap_err().kind(),
        ErrorKind::Conflict
    );
    let other_store = Place::file();
    assert_eq!(
        other_store.stock().await.order(&service, &request).await.unwrap_err().kind(),
        ErrorKind::Conflict
    );
    assert_eq!(asl.server.state().orders().len(), 2);
}

async fn two_orders_at_once_are_one(place: &Place) {
    let (asl, request) = (AslRig::start().await, water("shared", 50));
    let summaries = join_all(
        (0..4).map(async |_| place.stock().await.order(&asl.client, &request).await.unwrap()),
    )
    .await;
    assert!(summaries.iter().all(|summary| summary.stored == 50));
    assert_eq!(
        (
            summaries.iter().map(|summary| summary.downloaded).sum::<u64>(),
            asl.server.state().orders().len()
        ),
        (50, 1)
    );
}

async fn jobs_get_all_or_none_and_reprint_the_same(place: &Place) {
    let (asl, stock) = (AslRig::start().await, place.stock().await);
    for reference in ["older", "newer"] {
        assert!(stock.order(&asl.client, &water(reference, 6)).await.unwrap().is_complete());
    }
    let first = stock.take("a", gtin(1), 8).await.unwrap();
    let refusal = stock.take("b", gtin(1), 5).await.unwrap_err();
    assert_eq!(
        (refusal.kind(), refusal.message()),
        (ErrorKind::OutOfStock, "5 codes of 04609999000013 were asked for, and 4 are unused")
    );
    let again = stock.take("a", gtin(1), 8).await.unwrap();
    assert_eq!(
        (first.is_reprint(), again.is_reprint(), codes_of(&again).await),
        (false, true, codes_of(&first).await)
    );
    assert_eq!(stock.take("a", gtin(1), 2).await.unwrap_err().kind(), ErrorKind::Conflict);
    let counts: Vec<_> = stock
        .counts()
        .await
        .unwrap()
        .into_iter()
        .map(|line| (line.order, line.taken, line.unused))
        .collect();
    assert_eq!(counts, [("older".into(), 6, 0), ("newer".into(), 2, 4)]);

    let all = [codes_of(&first).await, codes_of(&stock.take("b", gtin(1), 4).await.unwrap()).await]
        .concat();
    assert!(all.iter().map(ToString::to_string).eq(asl.server.state().issued_codes()));
}

async fn takers_at_once_never_share_a_code(place: &Place) {
    let asl = AslRig::start().await;
    assert!(place.stock().await.order(&asl.client, &water("one", 70)).await.unwrap().is_complete());
    let jobs =
        join_all((0..8).map(async |line| {
            place.stock().await.take(&format!("line-{line}"), gtin(1), 10).await
        }))
        .await;
    let codes = join_all(jobs.iter().flatten().map(codes_of)).await.concat();
    assert_eq!((codes.len(), codes.iter().collect::<BTreeSet<_>>().len()), (70, 70));
}

async fn a_lost_last_pack_is_one_code_and_is_named(place: &Place) {
    let (asl, stock) = (AslRig::start().await, place.stock().await);
    asl.server.state().set_refuse_repeats_when_closed(true);
    asl.server.script(Fault::drop_reply().on("GET", "/api/codes").after(1));
    for _ in 0..2 {
        let summary = stock.order(&asl.client, &water("one", 1000)).await.unwrap();
        let [loss] = &summary.losses[..] else { panic!("{summary:?}") };
        assert_eq!(
            (summary.stored, loss.count, loss.pack.is_some(), summary.is_complete()),
            (999, 1, true, false)
        );
    }
    let line = stock.counts().await.unwrap().remove(0);
    assert_eq!((line.unused, line.lost, line.pending), (999, 1, 0));
}

async fn a_repeated_or_malformed_code_is_set_aside_and_never_printed(place: &Place) {
    let (store, request) = (place.open().await, water("one", 6));
    let ledger = store.ledger();
    ledger.open_order("test", &request, std::slice::from_ref(&request)).await.unwrap();
    let mut line =
        ledger.lines(ledger.parts("test", "one").await.unwrap()[0].id).await.unwrap().remove(0);
    let code = |serial: &str| format!("01{}21{serial}\u{1d}93abcd", gtin(1));
    let packs =
        [vec![code("a'\"\\"), code("b")], vec![code("b"), "\0?".to_owned(), code("c"), code("c")]];
    for (id, codes) in packs.into_iter().enumerate() {
        ledger.store_pack(&mut line, &Pack::new(PackId::new(id.to_string()), codes)).await.unwrap();
    }
    let stock = place.stock().await;
    let printed = codes_of(&stock.take("all", gtin(1), 3).await.unwrap()).await;
    assert_eq!(printed.iter().map(MarkingCode::serial).collect::<Vec<_>>(), ["a'\"\\", "b", "c"]);
    let counts = stock.counts().await.unwrap().remove(0);
    assert_eq!((counts.taken, counts.unused, counts.lost), (3, 0, 3));
}

async fn a_report_leaves_out_the_spoiled_and_keeps_each_codes_result(place: &Place) {
    let (asl, stock) = (AslRig::start().await, place.stock().await);
    let service = Stopping::new(&asl.client);
    assert!(stock.order(&asl.client, &water("one", 12)).await.unwrap().is_complete());
    let (job, other) = (
        stock.take("job", gtin(1), 10).await.unwrap(),
        stock.take("other", gtin(1), 1).await.unwrap(),
    );
    let units: Vec<_> = codes_of(&job).await.iter().map(MarkingCode::identification).collect();
    let stranger = [codes_of(&other).await[0].identification()];
    assert_eq!(
        stock
            .report_applied(&service, &job, &production(), &stranger, None)
            .await
            .unwrap_err()
            .kind(),
        ErrorKind::Invalid
    );

    asl.server.state().write_off(units[5].as_str());
    let summary =
        stock.report_applied(&service, &job, &production(), &units[..1], None).await.unwrap();
    assert_eq!(
        (summary.documents.len(), summary.accepted, summary.spoiled, summary.is_success()),
        (3, 8, 1, false)
    );
    assert_eq!(
        summary.refused.iter().map(|outcome| &outcome.code).collect::<Vec<_>>(),
        [&PackageCode::from(units[5].clone())]
    );
    let line = stock.counts().await.unwrap().remove(0);
    assert_eq!(
        (line.applied, line.refused, line.spoiled, line.taken, line.unused),
        (8, 1, 1, 1, 1)
    );

    // The same codes again, with the reply lost: the refused document must not pass for the new one.
    for documents in [4, 5] {
        asl.server.script(Fault::drop_request().on("POST", "/utilisation"));
        let again = stock.report_applied(&service, &job, &production(), &[], None).await.unwrap();
        assert_eq!(
            (
                again.already_reported,
                again.spoiled,
                again.refused.len(),
                asl.server.state().documents().len()
            ),
            (8, 1, 1, documents)
        );
    }

    asl.server.state().give_away(units[2].as_str());
    let unknown = format!("01{}21nosuchserial1", gtin(1)).parse().unwrap();
    let asked = [units[1].clone(), units[0].clone(), units[2].clone(), unknown];
    let verdicts: Vec<_> = check_codes(&asl.client, &asked, &[CodeState::Applied])
        .await
        .unwrap()
        .into_iter()
        .map(|(_, verdict)| verdict)
        .collect();
    assert_eq!(verdicts, [Verdict::Ok, Verdict::WrongStatus, Verdict::Foreign, Verdict::Unknown]);
}

async fn boxes_are_reported_once_inner_ones_first(place: &Place) {
    let (asl, stock) = (AslRig::start().await, place.stock().await);
    let service = Stopping::new(&asl.client);
    assert!(stock.order(&asl.client, &water("one", 6)).await.unwrap().is_complete());
    let job = stock.take("job", gtin(1), 6).await.unwrap();
    assert!(
        stock
            .report_applied(&asl.client, &job, &production(), &[], None)
            .await
            .unwrap()
            .is_success()
    );
    let units: Vec<PackageCode> =
        codes_of(&job).await.iter().map(|code| code.identification().into()).collect();
    let [one, two, pallet] = ["106141411234567897", "106141411234567880", "106141411234567873"]
        .map(|sscc| sscc.parse::<PackageCode>().unwrap());
    let packages = [
        Aggregate::new(pallet.clone(), [one.clone(), two.clone()]),
        Aggregate::new(one.clone(), units[..3].to_vec()),
        Aggregate::new(two, units[3..].to_vec()),
    ];

    let looped = [packages[0].clone(), Aggregate::new(one, [pallet])];
    assert_eq!(
        stock.report_aggregated(&service, &looped, Utc::now(), None).await.unwrap_err().kind(),
        ErrorKind::Invalid
    );
    asl.server.script(Fault::drop_reply().on("POST", "/aggregation").after(1));
    for documents in [3, 0] {
        let summary = stock.report_aggregated(&service, &packages, Utc::now(), None).await.unwrap();
        assert_eq!((summary.documents.len(), summary.refused), (documents, vec![]));
    }
    assert_eq!(
        (asl.server.state().documents().len(), stock.counts().await.unwrap()[0].aggregated),
        (4, 6)
    );
}

#[tokio::test]
async fn a_refused_order_frees_its_reference_and_a_rejected_one_says_why() {
    let (asl, place) = (AslRig::start().await, Place::file());
    let stock = place.stock().await;
    asl.server.script(Fault::status(400).on("POST", "/orders"));
    assert_eq!(
        stock.order(&asl.client, &water("one", 5)).await.unwrap_err().kind(),
        ErrorKind::Invalid
    );
    asl.server.state().reject_next_order("321: нет средств");
    let summary = stock.order(&asl.client, &water("one", 6)).await.unwrap();
    assert_eq!(summary.rejections, ["04609999000013: 6 codes were not issued: 321: нет средств"]);
    assert!(!summary.is_complete());
}

#[tokio::test]
async fn an_order_that_is_not_found_yet_is_searched_for_and_not_placed_again() {
    let (asl, place) = (AslRig::start().await, Place::file());
    let (stock, service) =
        (place.stock().await.settle_time(Duration::from_secs(3600)), Stopping::new(&asl.client));
    asl.server.script(Fault::drop_request().on("POST", "/orders"));
    for _ in 0..2 {
        assert!(service.until(40, stock.order(&service, &water("one", 5))).await.is_none());
    }
    assert_eq!(asl.server.requests().iter().filter(|request| request.method == "POST").count(), 1);
}
