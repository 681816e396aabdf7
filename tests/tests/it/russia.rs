//! Russia's road from an order to an export, with a fault at each of its requests in turn.

use std::time::Duration;

use futures::TryStreamExt;
use markirovka::{
    Aggregate, OrderLine, OrderRequest, PackageCode, Release, Result, Statement, Step,
};
use markirovka_sandbox::Fault;
use markirovka_tests::rig::{GismtRig, Place, gtin, quick};

use crate::schedules::script_fault;

/// Walks the road as a new process would, from the step that is `next`.
async fn walk(rig: &GismtRig, place: &Place, next: &mut usize) -> Result<()> {
    let (stock, gismt) = (place.stock().await, rig.client_with(quick()));
    let order =
        OrderRequest::new("may", "lp", [OrderLine::new(gtin(1), 4)]).release(Release::Import);
    assert!(stock.order(&gismt, &order).await?.is_complete());
    let job = stock.take("shirts", gtin(1), 4).await?;
    if *next == 0 {
        let codes: Vec<_> = job.codes().try_collect().await?;
        let units = codes.iter().take(3).map(|code| PackageCode::from(code.identification()));
        let packed = [Aggregate::new("00046099990000000013".parse()?, units)];
        assert!(
            stock.report_aggregated(&gismt, &packed, chrono::Utc::now(), None).await?.is_success()
        );
        *next += 1;
    }
    let statements = [
        Statement::new(Step::Customs, "lp", []),
        Statement::new(Step::Imported, "lp", [])
            .country("CN".parse()?)
            .declaration("10702070/310525/0012345"),
        Statement::new(Step::Exported, "lp", []).country("KZ".parse()?),
    ];
    for statement in &statements[*next - 1..] {
        let summary = stock.report_job(&gismt, &job, statement, None).await?;
        assert_eq!(summary.accepted + summary.already_reported, 4, "{summary:?}");
        *next += 1;
    }
    Ok(())
}

/// Says whether the fault struck.
async fn survive(fault: Fault, documents_show: bool) -> bool {
    let (rig, place) = (GismtRig::start().await, Place::file());
    let mut next = 0;
    if !documents_show {
        // An order that never shows can only be placed again, so it is placed before that.
        let order =
            OrderRequest::new("may", "lp", [OrderLine::new(gtin(1), 4)]).release(Release::Import);
        assert!(place.stock().await.order(&rig.client, &order).await.unwrap().is_complete());
        rig.server.state().set_search_lag(Duration::MAX);
    }
    rig.server.script(fault.clone());
    if walk(&rig, &place, &mut next).await.is_err() {
        walk(&rig, &place, &mut next).await.unwrap();
    }
    assert_exported_once(&rig, &format!("{fault:?}"));
    rig.server.clear_faults() == 0
}

fn assert_exported_once(rig: &GismtRig, case: &str) {
    let state = rig.server.state();
    let kinds: Vec<_> = state.documents().into_iter().map(|document| document.kind).collect();
    assert_eq!(
        kinds,
        ["AGGREGATION_DOCUMENT", "ATK_AGGREGATION", "LP_FTS_INTRODUCE", "LK_RECEIPT"],
        "{case}"
    );
    let statuses: Vec<_> =
        state.issued_codes().filter_map(|code| state.code_status(code)).collect();
    assert_eq!((state.orders().len(), statuses), (1, vec!["RETIRED".to_owned(); 4]), "{case}");
}

#[tokio::test]
async fn seeded_schedules_of_several_faults_double_no_write() {
    for seed in 0..40 {
        let mut random = fastrand::Rng::with_seed(seed);
        let (rig, place) = (GismtRig::start().await, Place::file());
        for _ in 0..4 {
            script_fault(&rig.server, &mut random, 44);
        }
        let (mut next, mut runs) = (0, 0);
        while let Err(error) = walk(&rig, &place, &mut next).await {
            runs += 1;
            assert!(runs <= 4, "{seed}: {error}");
        }
        assert_exported_once(&rig, &format!("seed {seed}"));
    }
}

#[tokio::test]
async fn no_lost_reply_or_request_doubles_a_write() {
    for fault in [Fault::drop_reply(), Fault::drop_request()] {
        let mut passed = 0;
        while survive(fault.clone().after(passed), true).await {
            passed += 1;
        }
        assert!(passed > 40, "the road has only {passed} requests");
    }
}

#[tokio::test]
async fn a_lost_document_that_no_search_shows_is_settled_by_its_codes() {
    for passed in 0..4 {
        let fault = Fault::html(502).after_acting().on("POST", "/documents/create");
        assert!(survive(fault.after(passed), false).await);
    }
}
