//! A run is stopped at each of its requests in turn, and a new client takes over.

use std::collections::BTreeSet;

use markirovka_core::{
    ErrorKind, FeedSink, Language, Package, PackageLevel, Product, Status, Submission,
};
use markirovka_sandbox::{
    Fault,
    sfera::{Filtering, SferaSandbox},
};
use markirovka_sfera_mdm::Sfera;
use markirovka_testkit::seeded;
use proptest::prelude::*;

use crate::support::*;

/// One product, and nothing twice in it: the neutral card would hide an empty package.
async fn assert_whole(server: &Sandbox, sfera: &Sfera, expected: &Product, stop: &str) {
    assert_eq!(card(sfera, expected.gtin).await.as_ref(), Some(expected), "{stop}");
    assert_eq!(server.state().card_count(), 5, "{stop}");
    assert_eq!(server.state().creations(expected.gtin), 1, "{stop}");
    let id = sfera.cards(&[expected.gtin]).await.unwrap().remove(0).id.unwrap();
    let native = sfera.get_product(&id).await.unwrap();
    assert_eq!(native.name.as_deref(), expected.name(), "{stop}");
    assert_eq!(native.packages.len(), expected.packaging.len(), "{stop}");
    for attributes in native.packages.iter().map(|it| &it.attributes).chain([&native.attributes]) {
        let names = BTreeSet::from_iter(attributes.iter().map(|attribute| &attribute.name));
        assert_eq!(names.len(), attributes.len(), "{stop}");
    }
}

/// Stops a creation at every request, and gives the commands at which it stopped.
async fn stop_at_every_step(fault: fn() -> Fault, filtering: Filtering) -> Vec<String> {
    let mut stops = Vec::new();
    loop {
        let (server, first) = start(SferaSandbox::default()).await;
        server.state().set_name_filter(filtering);
        server.state().set_gtin_filter(filtering);
        server.script(fault().after(stops.len()));
        let outcome = create(&first, &beer()).await;
        if server.clear_faults() == 1 {
            assert_accepted(outcome);
            return stops;
        }
        let command = commands(&server).pop().unwrap();
        let stop = format!("stopped at request {}, {command}", stops.len());
        let is_unknown = outcome.unwrap_err().kind() == ErrorKind::OutcomeUnknown;
        assert_eq!(is_unknown, writes(&server).contains(&"addProduct".into()), "{stop}");

        let next = client(server.url(), 0);
        let seen = card(&next, beer().gtin).await;
        assert_eq!(seen.is_some(), server.state().card_count() == 5, "{stop}");
        // What is not whole never passes for published.
        assert!(seen.is_none_or(|seen| seen == beer() || seen.status == Status::Draft), "{stop}");
        assert_accepted(create(&next, &beer()).await);
        assert_whole(&server, &next, &beer(), &stop).await;
        stops.push(command);
    }
}

#[tokio::test]
async fn a_reply_lost_at_any_step_makes_nothing_twice() {
    let stops = stop_at_every_step(Fault::drop_reply, Filtering::Wildcards).await;
    let count = |command| stops.iter().filter(|stop| *stop == command).count();
    assert_eq!(
        ["addProduct", "addAttribute", "addPackage", "updateProduct"].map(count),
        [1, 19, 3, 1]
    );
}

#[tokio::test]
async fn a_request_lost_at_any_step_leaves_nothing_out() {
    assert!(stop_at_every_step(Fault::drop_request, Filtering::Wildcards).await.len() > 24);
}

#[tokio::test]
async fn nothing_rests_on_the_undocumented_filters() {
    for filtering in [Filtering::FromStart, Filtering::Ignored] {
        assert!(stop_at_every_step(Fault::drop_reply, filtering).await.len() > 24);
    }
}

#[tokio::test]
async fn a_product_without_its_gtin_is_finished_under_a_new_name() {
    let (server, sfera) = start(SferaSandbox::default()).await;
    server.script(Fault::html(504).after_acting().with_body("addProduct"));
    assert_eq!(create(&sfera, &beer()).await.unwrap_err().kind(), ErrorKind::OutcomeUnknown);
    assert_eq!(server.state().cards_with(beer().gtin), 0);
    let mut renamed = beer();
    renamed.names.insert(Language::Ru, "Пиво с другим именем".into());
    assert_accepted(update(&sfera, &renamed).await);
    assert_whole(&server, &sfera, &renamed, "addProduct").await;
}

#[tokio::test]
async fn an_update_stopped_at_any_step_is_completed() {
    let mut before = beer();
    before.attributes.pop();
    before.packaging.insert(1, Package::new(PackageLevel::InnerPack, None, 8));
    let mut after = before.clone();
    after.attributes[0] = measure("Заявленный объем", "0.5", "л");
    after.packaging = vec![
        Package::new(PackageLevel::InnerPack, Some(gtin("34609999000106")), 6),
        Package::new(PackageLevel::Box, None, 12),
        Package::new(PackageLevel::Layer, None, 240),
        before.packaging[3].clone(),
    ];
    for step in 0.. {
        let (server, sfera) = start(SferaSandbox::default()).await;
        assert_accepted(create(&sfera, &before).await);
        server.script(Fault::drop_reply().after(step));
        let stopped = update(&sfera, &after).await.is_err();
        server.clear_faults();
        assert_accepted(update(&sfera, &after).await);
        assert_whole(&server, &sfera, &after, &format!("step {step}")).await;
        if !stopped {
            assert!(step > 12, "only {step} steps");
            break;
        }
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn runs_that_stop_again_and_again_end_with_one_whole_product(
        stops in prop::collection::vec((0..16_usize, 0..4_usize), 1..8),
    ) {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
        runtime.block_on(async {
            let (server, sfera) = start(SferaSandbox::default()).await;
            for (step, kind) in &stops {
                let gateway = Fault::html(502).after_acting();
                let faults = [Fault::drop_reply(), Fault::drop_request(), Fault::cut_body(), gateway];
                let mut submission = Submission::create(beer());
                submission.current = card(&sfera, beer().gtin).await;
                server.script(faults[*kind].clone().after(*step));
                drop(client(server.url(), step % 2).submit(&[submission]).await);
                server.clear_faults();
            }
            assert_accepted(create(&sfera, &beer()).await);
            assert_whole(&server, &sfera, &beer(), "the last run").await;
        });
    }
}
