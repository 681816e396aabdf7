use std::{collections::BTreeSet, time::Duration};

use chrono::{DateTime, TimeDelta, Utc};
use futures::TryStreamExt;
use markirovka_core::{Cursor, ErrorKind, Gtin, Listing, ProductSource, ProductSourceExt};
use markirovka_sandbox::sfera::SferaSandbox;
use markirovka_sfera_mdm::{Sfera, api::NewProduct};
use markirovka_testkit::seeded;
use proptest::prelude::*;

use crate::support::*;

fn long_ago() -> DateTime<Utc> {
    "2024-01-01T00:00:00Z".parse().unwrap()
}

async fn seeded_with(count: usize) -> (Sandbox, Sfera, Vec<Gtin>) {
    let (server, sfera) = start(SferaSandbox::empty()).await;
    let gtins = server.state().seed(count, long_ago(), Duration::ZERO);
    (server, sfera, gtins)
}

/// The ids of a listing. `between` runs after each page.
async fn ids(sfera: &Sfera, mut listing: Listing, mut between: impl FnMut()) -> Vec<String> {
    let mut ids = Vec::new();
    loop {
        let page = sfera.index(&listing).await.unwrap();
        ids.extend(page.entries.into_iter().map(|entry| entry.id));
        between();
        let Some(next) = page.next else { return ids };
        listing = listing.cursor(next);
    }
}

#[tokio::test]
async fn the_sandboxs_drinks_are_whole() {
    let (_server, sfera) = start(SferaSandbox::default()).await;
    let drinks: Vec<_> = sfera.list(Listing::all()).try_collect().await.unwrap();
    assert_eq!(drinks.len(), 4);
    for drink in &drinks {
        assert!(drink.brand.is_some() && drink.tnved.is_some() && drink.origin.len() == 1);
        assert!(drink.packaging[0].gtin.is_some());
        assert!(drink.attribute("Заявленный объем").unwrap().values[0].unit.is_some());
    }
    insta::assert_snapshot!(serde_json::to_string_pretty(&drinks[3]).unwrap());
}

#[tokio::test]
async fn a_gtin_is_found_in_any_length_and_never_by_its_ending() {
    let (server, sfera) = start(SferaSandbox::default()).await;
    let (short, long) = (gtin("46099990"), gtin("1300046099990"));
    server.state().seed_foreign("00000046099990", long_ago());
    server.state().seed_foreign("1300046099990", long_ago());
    let asked = [gtin(STOCKED), short, long, gtin(STOCKED)];
    let found = sfera.products(&asked).await.unwrap();
    assert_eq!(Vec::from_iter(found.iter().map(|card| card.gtin)), [short, long, gtin(STOCKED)]);
    server.state().delete_card(short);
    assert_eq!(sfera.product(&short).await.unwrap(), None);
}

#[tokio::test]
async fn pages_join_with_no_gap_or_repeat() {
    for (count, limit) in [(0, 500), (499, 500), (500, 500), (1234, 500), (130, 25)] {
        let (server, sfera, gtins) = seeded_with(count).await;
        server.state().set_page_limit(limit);
        let rows: Vec<_> = sfera.stream_products(&[]).try_collect().await.unwrap();
        assert_eq!(Vec::from_iter(rows.iter().filter_map(|row| row.gtin)), gtins);
        let listed = ids(&sfera, Listing::all(), || {}).await;
        assert_eq!(listed, Vec::from_iter(rows.into_iter().map(|row| row.id)));
    }
}

#[tokio::test]
async fn changed_since_gives_the_edited_cards_in_one_request() {
    let (server, sfera, gtins) = seeded_with(300).await;
    let since = long_ago() + TimeDelta::days(30);
    server.state().edit_card(gtins[7], "Новое имя", Some(since));
    server.state().edit_card(gtins[9], "Давнее имя", Some(since - TimeDelta::days(1)));
    let listing = Listing::all().changed_since(since);
    assert_eq!(sfera.index(&listing).await.unwrap().entries[0].updated_at, Some(since));
    assert_eq!(commands(&server), ["/login", "getChanges"]);
    let changed: Vec<_> = sfera.list(listing).try_collect().await.unwrap();
    assert_eq!(Vec::from_iter(changed.iter().map(|it| it.name())), [Some("Новое имя")]);
}

#[tokio::test]
async fn a_mass_change_in_one_second_is_paged() {
    let (_server, sfera, _) = seeded_with(4100).await;
    let mut pages = 0;
    let all_time = Listing::all().changed_since(DateTime::<Utc>::MIN_UTC);
    let changed = ids(&sfera, all_time, || pages += 1).await;
    assert_eq!((changed.len(), BTreeSet::from_iter(&changed).len(), pages), (4100, 4100, 3));
}

#[tokio::test]
async fn cards_without_a_gtin_are_named_and_absent_ones_left_out() {
    let (_server, sfera) = start(SferaSandbox::empty()).await;
    let id = sfera.add_product(&NewProduct::new("Квас", false)).await.unwrap();
    let fetched = sfera.fetch(&["1".into(), id.clone()]).await.unwrap();
    assert_eq!(
        (fetched.products, fetched.skipped),
        (vec![], vec![markirovka_core::Skipped::without_gtin(id)])
    );
}

#[tokio::test]
async fn a_cursor_of_another_listing_is_refused() {
    let (_server, sfera) = start(SferaSandbox::empty()).await;
    let (all, changed) = (Listing::all(), Listing::all().changed_since(long_ago()));
    for (listing, cursor) in [(&all, "after:1"), (&all, "row:0:0:1"), (&changed, "row:1:0:1")] {
        let error = sfera.index(&listing.clone().cursor(Cursor::new(cursor))).await.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Invalid);
    }
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn deletions_between_pages_hide_no_other_card(
        deletions in prop::collection::vec(prop::collection::vec(0..150_usize, 0..40), 0..5),
    ) {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
        runtime.block_on(async {
            let (server, sfera, gtins) = seeded_with(150).await;
            server.state().set_page_limit(30);
            let mut rounds = deletions.iter();
            let delete = || {
                for place in rounds.next().into_iter().flatten() {
                    server.state().delete_card(gtins[*place]);
                }
            };
            let listed = BTreeSet::from_iter(ids(&sfera, Listing::all(), delete).await);
            let left = BTreeSet::from_iter(ids(&sfera, Listing::all(), || {}).await);
            assert!(!left.is_empty() && left.is_subset(&listed));
        });
    }
}
