use std::time::{Duration, Instant};

use markirovka::{Kmt, workflows::LocalCopy};
use markirovka_tests::rig::{Connect, KmtRig, Place, days_ago, quick};

use crate::harness::{Cost, Job, Row, Target, measure};

const LATENCY: Duration = Duration::from_millis(50);

pub(crate) async fn run() {
    let costs = [
        first_sync("sync.usual", 1_000, LATENCY).await,
        first_sync("sync.usual", 10_000, LATENCY).await,
    ];
    Row {
        what: "Sync 10,000 cards at 50 ms of latency",
        against: "speed, to one request at a time",
        ratio: first_sync("sync.serial", 10_000, LATENCY).await.seconds / costs[1].seconds,
        target: Target::AtLeast(4.0),
        costs,
    }
    .print();

    let costs = [
        first_sync("sync.usual", 10_000, Duration::ZERO).await,
        first_sync("sync.usual", 100_000, Duration::ZERO).await,
    ];
    let ratio = costs[1].megabytes / costs[0].megabytes;
    Row {
        what: "Sync 100,000 cards",
        against: "memory, to 10,000 cards",
        ratio,
        target: Target::AtMost(1.5),
        costs,
    }
    .print();
}

pub(crate) async fn work(job: &Job) -> Duration {
    let http = if job.name == "sync.serial" { quick().concurrency(1) } else { quick() };
    let (kmt, place) = (Kmt::connect(&job.place, Kmt::SECRET, http), Place::file());
    let (copy, start) = (LocalCopy::new(place.open().await), Instant::now());
    assert_eq!(copy.sync(&kmt).await.unwrap().total, job.size as u64);
    start.elapsed()
}

async fn first_sync(name: &str, cards: usize, latency: Duration) -> Cost {
    let kmt = KmtRig::start().await;
    kmt.server.state().seed(cards, days_ago(800), Duration::from_secs(600));
    kmt.server.set_latency(latency);
    measure(name, cards, kmt.server.url())
}
