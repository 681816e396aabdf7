use std::{sync::Arc, time::Duration};

use markirovka_tests::{
    conformance::Suite,
    rig::{
        AslRig, Connect, GismtRig, IsmptRig, KmtRig, NatcatRig, NktRig, RmtRig, SferaRig, days_ago,
        gtin,
    },
};

const READ_ONLY: [&str; 5] = [
    "an absent product is None",
    "a wrong credential is Unauthorized",
    "a listing crosses pages, and resumes, with no gap or repeat",
    "a GTIN is found in each of its lengths",
    "changed-since works, or is Unsupported",
];

const PUBLISHING: [&str; 4] = [
    "what is published reads back equal",
    "a GTIN is found in each of its lengths",
    "an update is applied, or refused",
    "a lost reply doubles nothing",
];

macro_rules! catalog {
    ($name:ident, $rig:ty, $cards:literal) => {
        mod $name {
            use super::*;

            #[tokio::test]
            async fn reads() {
                let (rig, mut suite) = (<$rig>::start().await, Suite::default());
                let seeded =
                    rig.server.state().seed($cards, days_ago(400), Duration::from_secs(7 * 3600));
                suite.read_only(&rig.client, &rig.stranger(), Some(&seeded)).await;
                assert_eq!(suite.finish(), READ_ONLY);
            }

            #[tokio::test]
            async fn publishes() {
                let (rig, mut suite) = (<$rig>::start().await, Suite::default());
                suite.publishing(Arc::new(rig.client.clone()), &rig.server).await;
                assert_eq!(suite.finish(), PUBLISHING);
            }
        }
    };
}

catalog!(kmt, KmtRig, 1100);
catalog!(nkt, NktRig, 1100);
catalog!(natcat, NatcatRig, 250);
catalog!(rmt, RmtRig, 250);
catalog!(sfera, SferaRig, 1100);

#[tokio::test]
async fn asl_reads_and_orders() {
    let (rig, mut suite) = (AslRig::start().await, Suite::default());
    let seeded = rig.server.state().seed(250, days_ago(400), Duration::from_secs(7 * 3600));
    suite.read_only(&rig.client, &rig.stranger(), Some(&seeded)).await;
    suite.ordering(&rig.client, &rig.server, "water", gtin(1)).await;
    let passed = suite.finish();
    assert_eq!((&passed[..5], passed.len()), (&READ_ONLY[..], 9));
}

#[tokio::test]
async fn gismt_orders() {
    let (rig, mut suite) = (GismtRig::start().await, Suite::default());
    // Log in first, so that the suite's faults strike its writes.
    rig.client.ping().await.unwrap();
    suite.ordering(&rig.client, &rig.server, "water", gtin(1)).await;
    assert_eq!(suite.finish().len(), 4);
}

#[tokio::test]
async fn ismpt_reads_and_orders() {
    let (rig, mut suite) = (IsmptRig::start().await, Suite::default());
    let seeded = rig.server.state().seed(250, days_ago(400), Duration::from_secs(7 * 3600));
    suite.read_only(&rig.client, &rig.stranger(), Some(&seeded)).await;
    suite.ordering(&rig.client, &rig.server, "water", gtin(1)).await;
    let passed = suite.finish();
    assert_eq!((&passed[..5], passed.len()), (&READ_ONLY[..], 9));
}

#[test]
#[should_panic = "the conformance suite ran nothing"]
fn a_suite_that_ran_nothing_fails() {
    Suite::default().finish();
}

#[tokio::test(flavor = "multi_thread")]
async fn the_read_only_part_runs_against_a_stand_by_url() {
    let rig = KmtRig::start().await;
    rig.server.state().seed(3, days_ago(2), Duration::ZERO);
    let mut stand = std::process::Command::new(env!("CARGO_BIN_EXE_stand"));
    let output = stand
        .arg("kmt")
        .env("STAND_URL", rig.server.url())
        .env("STAND_SECRET", markirovka::Kmt::SECRET)
        .output()
        .unwrap();
    assert!(output.status.success(), "{output:?}");
    assert_eq!(String::from_utf8_lossy(&output.stdout).lines().count(), 4);
    assert!(rig.server.requests().iter().all(|request| request.method == "GET"));
}
