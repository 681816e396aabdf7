use std::cell::{Cell, RefCell};

use futures::{StreamExt, stream};
use proptest::{prelude::*, test_runner::RngSeed};
use tokio::time::sleep;

use super::*;

const WINDOW: Duration = Duration::from_secs(300);

fn paused<T>(test: impl Future<Output = T>) -> T {
    let mut builder = tokio::runtime::Builder::new_current_thread();
    builder.enable_time().start_paused(true).build().unwrap().block_on(test)
}

/// Sends a request for each latency through a pacer, and counts those past the service's limit.
async fn refusals(limit: u32, used_by_others: u32, latencies: &[u64]) -> u32 {
    let pacer = Pacer::new(vec![Limit::reported("api", WINDOW)]);
    let window = Cell::new((Instant::now(), used_by_others));
    let refused = Cell::new(0);
    let request = async |latency: &u64| {
        let ticket = pacer.admit(&["api"], |_| {}).await;
        sleep(Duration::from_millis(*latency)).await;
        let (start, used) = window.get();
        let (start, used) =
            if start.elapsed() >= WINDOW { (Instant::now(), 1) } else { (start, used + 1) };
        window.set((start, used));
        refused.set(refused.get() + u32::from(used > limit));
        sleep(Duration::from_millis(500 - latency)).await;
        ticket.observe(&[Usage { name: "api", used, limit }]);
    };
    stream::iter(latencies).for_each_concurrent(8, &request).await;
    refused.get()
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 64, ..Default::default() })]

    #[test]
    fn a_reported_limit_is_never_passed(
        limit in 2..30_u32,
        latencies in prop::collection::vec(0..500_u64, 1..120),
    ) {
        prop_assert_eq!(paused(refusals(limit, limit - 1, &latencies)), 0);
        prop_assert_eq!(paused(refusals(limit, 0, &latencies)), 0);
    }
}

#[tokio::test(start_paused = true)]
async fn a_documented_limit_holds_in_every_span_and_announces_its_waits() {
    let pacer = Pacer::new(vec![Limit::documented("orders", 3, Duration::from_secs(60))]);
    let (start, waits, mut sent) = (Instant::now(), RefCell::new(Vec::new()), Vec::new());
    for _ in 0..7 {
        let _ticket =
            pacer.admit(&["orders"], |wait| waits.borrow_mut().push(wait.as_secs())).await;
        sent.push(start.elapsed().as_secs());
    }
    assert_eq!(sent, [0, 0, 0, 60, 60, 60, 120]);
    assert_eq!(waits.into_inner(), [60, 60]);
}

#[tokio::test(start_paused = true)]
async fn a_429_holds_back_every_request() {
    let (pacer, start) = (Pacer::new(Vec::new()), Instant::now());
    pacer.hold(Duration::from_secs(42));
    pacer.admit(&[], |_| {}).await;
    assert_eq!(start.elapsed().as_secs(), 42);
}

#[tokio::test(start_paused = true)]
async fn a_service_without_usage_headers_is_not_held_to_one_request() {
    let pacer = Pacer::new(vec![Limit::reported("api", WINDOW)]);
    let first = pacer.admit(&["api"], |_| {}).await;
    assert!(pacer.try_admit(&["api"]).is_err());
    first.observe(&[]);
    assert!(pacer.try_admit(&["api"]).is_ok());
}
