//! Seeded schedules of lost replies against services whose writes show late, after the settle time, or
//! never in a search. No run waits: it ends at its deadline, time passes, and it is run again.

use std::time::{Duration, Instant};

use chrono::Utc;
use markirovka::{
    Circulation, ErrorKind, OrderLine, OrderRequest, Property, Release, Result, Statement, Step,
    workflows::{Action, OrderSummary, State, Target},
};
use markirovka_sandbox::{Control, Fault, SandboxSigner};
use markirovka_tests::rig::{AslRig, IsmptRig, KmtRig, NatcatRig, Place, gtin, quick, sample};

use crate::{
    lagging::boxed,
    publish::{standings, with},
    stock::production,
};

const SCHEDULES: u64 = 60;
const HOUR: Duration = Duration::from_secs(3600);

pub(crate) fn script_fault(server: &Control, random: &mut fastrand::Rng, requests: usize) {
    let faults = [
        Fault::drop_reply(),
        Fault::drop_request(),
        Fault::html(502).after_acting(),
        Fault::cut_body(),
    ];
    let fault = random.choice(faults).unwrap();
    // Half of them strike a request with a body, which most writes are.
    server.script(if random.bool() {
        fault.on("POST", "").after(random.usize(..requests / 2))
    } else {
        fault.after(random.usize(..requests))
    });
}

fn lag(random: &mut fastrand::Rng) -> Duration {
    if random.bool() { HOUR } else { Duration::ZERO }
}

#[tokio::test]
async fn publishing_makes_one_card_and_ends_as_the_catalog_has_it() {
    for seed in 0..SCHEDULES {
        let mut random = fastrand::Rng::with_seed(seed);
        let (kmt, place) = (KmtRig::start().await, Place::file());
        let publisher = place.publisher([kmt.target()]).await;
        kmt.server.state().set_show_delay(lag(&mut random) / 100);
        for products in [sample(2), with(sample(2), 1, Property::named("Состав", "Вода и соль"))]
        {
            kmt.server.state().delay_next_feed(lag(&mut random));
            script_fault(&kmt.server, &mut random, 8);
            for run in 0..6 {
                let outcome = publisher.publish(&products).await.unwrap();
                assert!(
                    outcome.lines.iter().all(|line| line.state != State::Rejected),
                    "{seed}: {outcome:#?}"
                );
                // The second run comes before a delayed feed shows.
                kmt.server.advance(if run == 0 { Duration::ZERO } else { HOUR });
            }
            kmt.server.clear_faults();
            let last = publisher.publish(&products).await.unwrap();
            assert_eq!(
                standings(&last),
                [(Action::Unchanged, State::Published); 2],
                "{seed}: {last:#?}"
            );
        }
        let catalog = kmt.server.state();
        assert_eq!([gtin(1), gtin(2)].map(|gtin| catalog.cards_with(gtin)), [1, 1], "{seed}");
    }
}

#[tokio::test]
async fn the_national_catalog_gets_one_request_for_each_product() {
    for seed in 0..SCHEDULES / 2 {
        let mut random = fastrand::Rng::with_seed(seed);
        let (natcat, place) = (NatcatRig::start().await, Place::file());
        natcat.server.state().set_search_lag(lag(&mut random));
        script_fault(&natcat.server, &mut random, 24);
        script_fault(&natcat.server, &mut random, 24);
        let mut last = Vec::new();
        for _ in 0..6 {
            let publisher = place.publisher([Target::new(natcat.client_with(quick()))]).await;
            last = standings(&publisher.publish(&sample(2)).await.unwrap());
            natcat.server.advance(HOUR / 2);
        }
        assert_eq!(last, [(Action::Unchanged, State::Published); 2], "{seed}");
        let catalog = natcat.server.state();
        assert_eq!([gtin(1), gtin(2)].map(|gtin| catalog.creations(gtin)), [1, 1], "{seed}");
    }
}

/// From the order to `last`, as a script that is run again from its start.
async fn walk(service: &dyn Circulation, place: &Place, last: &Statement) -> Result<OrderSummary> {
    let stock = place.stock().await.deadline(Instant::now());
    let request =
        OrderRequest::new("week-1", "water", [OrderLine::new(gtin(1), 4)]).release(Release::Import);
    let order = stock.order(service, &request).await?;
    let job = stock.take("monday", gtin(1), 4).await?;
    let applied = stock.report_applied(service, &job, &production(), &[], None).await?;
    let packed =
        stock.report_aggregated(service, &[boxed(&job, 1).await], Utc::now(), None).await?;
    let stated = stock.report_job(service, &job, last, Some(&SandboxSigner::default())).await?;
    if [applied, packed, stated].iter().any(|summary| !summary.is_success() || summary.waiting > 0)
    {
        return Err(markirovka::Error::new(ErrorKind::Deadline, "the service has not caught up"));
    }
    Ok(order)
}

/// Both installations run the same server, so they take the same schedules.
macro_rules! code_schedules {
    ($name:ident, $rig:ident, $last:expr, $final_status:expr) => {
        #[tokio::test]
        async fn $name() {
            for seed in 0..SCHEDULES {
                let mut random = fastrand::Rng::with_seed(seed);
                let (rig, place) = ($rig::start().await, Place::file());
                let effect_lag = lag(&mut random);
                let order_lag = lag(&mut random);
                {
                    let mut service = rig.server.state();
                    service.set_order_search_lag(order_lag);
                    service.set_document_lag(lag(&mut random));
                    service.set_document_search_lag(
                        random.choice([Duration::ZERO, HOUR, Duration::MAX]).unwrap(),
                    );
                    service.set_effect_lag(effect_lag);
                }
                script_fault(&rig.server, &mut random, 30);
                script_fault(&rig.server, &mut random, 30);
                let mut outcome = walk(&rig.client, &place, &$last).await;
                for _ in 0..12 {
                    if outcome.is_err() {
                        rig.server.advance(HOUR);
                        outcome = walk(&rig.client, &place, &$last).await;
                    }
                }
                rig.server.clear_faults();
                rig.server.advance(HOUR);
                let order = walk(&rig.client, &place, &$last)
                    .await
                    .unwrap_or_else(|error| panic!("{seed}: {error}"));

                let stock = place.stock().await;
                let found = stock.reconcile(&rig.client, Some(&rig.client)).await.unwrap();
                let job = stock.jobs().await.unwrap().remove(0);
                assert_eq!((job.applied, job.aggregated, job.refused), (4, 4, 0), "{seed}");
                assert_eq!(
                    (found.unknown, found.behind, found.open_documents.len()),
                    (0, 0, 0),
                    "{seed}"
                );
                let service = rig.server.state();
                assert_eq!(service.orders().len(), 1 + order.twins.len(), "{seed}");
                assert!(order.twins.is_empty() || order_lag == HOUR, "{seed}");
                let statuses: Vec<_> =
                    service.issued_codes().filter_map(|code| service.code_status(code)).collect();
                assert_eq!(statuses, [$final_status; 4], "{seed}");
                // Only codes that lag past the settle time can make a document go twice.
                assert!(
                    service.documents().len() == 3 || effect_lag == HOUR,
                    "{seed}: {:#?}",
                    service.documents()
                );
            }
        }
    };
}

code_schedules!(
    uzbek_codes_reach_customs,
    AslRig,
    Statement::new(Step::Customs, "water", []),
    "APPLIED"
);
code_schedules!(
    kazakh_codes_reach_circulation,
    IsmptRig,
    Statement::new(Step::Imported, "water", []).country("RU".parse().unwrap()),
    "INTRODUCED"
);
