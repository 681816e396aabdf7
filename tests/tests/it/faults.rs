//! A thousand seeded schedules of lost replies and stops, through order, download, take and report.

use std::{cell::Cell, collections::BTreeSet};

use futures::{StreamExt, TryStreamExt, stream};
use markirovka::{MarkingCode, OrderLine, OrderRequest, Result};
use markirovka_sandbox::Fault;
use markirovka_tests::rig::{AslRig, Place, gtin, quick};

use crate::{
    stock::{codes_of, production},
    stopping::Stopping,
};

/// More than a clean run has requests, and half as many as it has steps.
const REQUESTS: usize = 20;

#[derive(Debug, Clone, Copy)]
enum Disruption {
    Stop {
        step: usize,
    },
    /// Between taking a job's codes and writing the last of them.
    StopInTake {
        after: usize,
    },
    DropReply {
        request: usize,
    },
    DropRequest {
        request: usize,
    },
    Gateway {
        request: usize,
    },
    CutBody {
        request: usize,
    },
}

/// The first disruption goes through every kind at every place in turn, and up to two more are random.
fn schedule(number: u64) -> Vec<Disruption> {
    let disruption = |index: usize| match (index % 7, index / 7 % REQUESTS) {
        (0, place) => Disruption::Stop { step: 2 * place },
        (1, place) => Disruption::Stop { step: 2 * place + 1 },
        (2, place) => Disruption::StopInTake { after: place % 5 },
        (3, request) => Disruption::DropReply { request },
        (4, request) => Disruption::DropRequest { request },
        (5, request) => Disruption::Gateway { request },
        (_, request) => Disruption::CutBody { request },
    };
    let mut random = fastrand::Rng::with_seed(number);
    let further = (0..random.usize(..3)).map(|_| disruption(random.usize(..7 * REQUESTS / 2)));
    [disruption(number as usize)].into_iter().chain(further.collect::<Vec<_>>()).collect()
}

/// One run of the user's whole script, in a new process. Gives the codes that it printed.
async fn script(
    place: &Place,
    service: &Stopping,
    stop_in_take: Option<usize>,
) -> Result<Vec<MarkingCode>> {
    let stock = place.stock().await;
    let request = OrderRequest::new(
        "week-1",
        "water",
        [OrderLine::new(gtin(1), 7), OrderLine::new(gtin(2), 2)],
    );
    assert!(stock.order(service, &request).await?.is_complete());
    let job = stock.take("monday", gtin(1), 5).await?;
    if let Some(written) = stop_in_take {
        return job.codes().take(written).try_collect().await;
    }
    let printed = codes_of(&job).await;
    assert!(stock.report_applied(service, &job, &production(), &[], None).await?.is_success());
    Ok(printed)
}

/// Says whether the schedule's first disruption struck.
async fn survive(number: u64, place: &Place) -> bool {
    let (asl, schedule) = (AslRig::start().await, schedule(number));
    // Half of the clients do not retry, so that a lost reply also ends their run.
    let service = Stopping::new(&asl.client_with(quick().retries(number as usize / 140 % 2 * 4)));
    let (mut printings, mut struck) = (Vec::new(), Vec::new());
    for disruption in &schedule {
        let (mut step, mut stop_in_take) = (usize::MAX, None);
        match *disruption {
            Disruption::Stop { step: at } => step = at,
            Disruption::StopInTake { after } => stop_in_take = Some(after),
            Disruption::DropReply { request } => {
                asl.server.script(Fault::drop_reply().after(request))
            }
            Disruption::DropRequest { request } => {
                asl.server.script(Fault::drop_request().after(request))
            }
            Disruption::Gateway { request } => {
                asl.server.script(Fault::html(502).after_acting().after(request))
            }
            Disruption::CutBody { request } => asl.server.script(Fault::cut_body().after(request)),
        }
        let outcome = service.until(step, script(place, &service, stop_in_take)).await;
        struck.push(asl.server.clear_faults() == 0 && (step == usize::MAX || outcome.is_none()));
        printings.extend(outcome.and_then(Result::ok));
    }
    let printed = service.until(usize::MAX, script(place, &service, None)).await.unwrap().unwrap();

    let stock = place.stock().await;
    let mut stored = printed.clone();
    for (job, product) in [("rest-1", gtin(1)), ("rest-2", gtin(2))] {
        stored.extend(codes_of(&stock.take(job, product, 2).await.unwrap()).await);
    }
    let counts = stock.counts().await.unwrap();
    let state = asl.server.state();
    let stored: Vec<_> =
        stored.iter().map(ToString::to_string).collect::<BTreeSet<_>>().into_iter().collect();
    let issued: Vec<_> = state.issued_codes().collect::<BTreeSet<_>>().into_iter().collect();
    assert_eq!((state.orders().len(), stored.len(), &stored), (1, 9, &issued), "{schedule:?}");
    assert!(printings.iter().all(|earlier| printed.starts_with(earlier)), "{schedule:?}");
    let reported: Vec<_> =
        state.documents().into_iter().flat_map(|document| document.codes).collect();
    assert_eq!(
        reported,
        printed.iter().map(|code| code.identification().to_string()).collect::<Vec<_>>(),
        "{schedule:?}"
    );
    assert_eq!((counts[0].applied, counts[0].unused + counts[1].unused), (5, 0), "{schedule:?}");
    struck[0]
}

async fn survive_all(numbers: std::ops::Range<u64>) {
    let (all, struck) = (numbers.clone().count(), Cell::new(0));
    let one = async |number| {
        let hit = survive(number, &Place::file()).await;
        struck.set(struck.get() + usize::from(hit));
    };
    stream::iter(numbers).for_each_concurrent(4, &one).await;
    // Some places lie past a run's end, which shows that every place before it was tried.
    assert!((all * 2 / 3..all).contains(&struck.get()), "{} of {all} struck", struck.get());
}

#[tokio::test]
async fn the_first_five_hundred_schedules_lose_and_double_nothing() {
    survive_all(0..500).await;
}

#[tokio::test]
async fn the_second_five_hundred_schedules_lose_and_double_nothing() {
    survive_all(500..1000).await;
}

#[tokio::test]
#[ignore = "needs a PostgreSQL server at MARKIROVKA_TEST_POSTGRES"]
async fn a_sample_of_the_schedules_holds_on_postgres() {
    for number in (0..140).step_by(6) {
        survive(number, &crate::postgres().await).await;
    }
}
