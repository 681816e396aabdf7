//! The neutral listing: complete, and inside its budget of requests.

use std::{collections::HashSet, time::Duration};

use chrono::{TimeDelta, Utc};
use futures::TryStreamExt;
use markirovka_core::{Cursor, Entry, ErrorKind, Gtin, Listing, ProductSource, ProductSourceExt};
use markirovka_kmt::{Kmt, api::Format};
use markirovka_sandbox::kmt::API_KEY;
use markirovka_testkit::seeded;
use proptest::prelude::*;
use serde_json::json;

use crate::support::{SECOND, Sandbox, canned, client, long_ago, requests_to, result, sandbox};

const DAY: u64 = 86_400;

/// So many cards, the first of them so many seconds after `long_ago`, and so many milliseconds apart.
type Import = (usize, u64, u64);

async fn seeded_with(imports: &[Import]) -> (Sandbox, Kmt, Vec<Gtin>) {
    let (server, kmt) = sandbox(Format::Json).await;
    let seed = |&(count, start, step): &Import| {
        let first = long_ago() + Duration::from_secs(start);
        server.state().seed(count, first, Duration::from_millis(step))
    };
    let gtins = imports.iter().flat_map(seed).collect();
    (server, kmt, gtins)
}

/// Every page of `listing`, with a call of `between` after each.
async fn pages(kmt: &Kmt, mut listing: Listing, mut between: impl FnMut(usize)) -> Vec<Vec<Entry>> {
    let mut pages = Vec::new();
    loop {
        let page = kmt.index(&listing).await.unwrap();
        pages.push(page.entries);
        let Some(next) = page.next else { return pages };
        listing = listing.cursor(next);
        between(pages.len());
    }
}

fn ids(pages: &[Vec<Entry>]) -> HashSet<String> {
    pages.iter().flatten().map(|entry| entry.id.clone()).collect()
}

async fn assert_first_sync_is_cheap(imports: &[Import]) {
    let (server, kmt, gtins) = seeded_with(imports).await;
    let pages = pages(&kmt, Listing::all(), |_| ()).await;
    let count = gtins.len();
    assert_eq!((ids(&pages).len(), pages.concat().len()), (count, count), "{imports:?}");

    let reads: usize = pages.iter().map(|page| page.len().div_ceil(25)).sum();
    let (spent, budget) = (server.requests().len() + reads, 1.05 * 0.041 * count as f64);
    println!("{spent} of {budget:.0} for {imports:?}");
    assert!(spent as f64 <= budget, "{spent} requests of {budget} for {imports:?}");
}

#[tokio::test]
async fn a_first_sync_is_cheap_however_the_dates_lie() {
    let spreads: [&[Import]; 8] = [
        &[(12_000, 0, 3_600_000)],
        &[(12_000, 900 * DAY, 1000)],
        &[(12_000, 77, 1)],
        &[(6000, 0, 0), (6000, 1, 0)],
        &[(10_000, 5, 0), (1000, 4, 0), (1000, 6, 0)],
        &[(11_990, 400 * DAY, 10), (10, 0, 1000 * DAY)],
        &[(11_000, 900 * DAY, 2), (11_000, 300 * DAY, 2), (11_000, 0, 2)],
        &[(4000, 0, 3000), (4000, 1, 3000), (4000, 2, 3000), (4000, 3, 3000)],
    ];
    for imports in spreads {
        assert_first_sync_is_cheap(imports).await;
    }
}

#[tokio::test]
async fn a_first_sync_of_100_000_is_cheap() {
    assert_first_sync_is_cheap(&[(100_000, 0, 60_000)]).await;
}

#[tokio::test]
async fn a_crowded_second_is_reached_by_etags_and_nothing_comes_twice() {
    let (server, kmt, _) =
        seeded_with(&[(1500, 0, 1000), (10_001, DAY, 0), (500, 2 * DAY, 1000)]).await;
    let pages = pages(&kmt, Listing::all(), |_| ()).await;
    assert_eq!((ids(&pages).len(), pages.concat().len()), (12_001, 12_001));
    assert!(requests_to(&server, "/v4/product-list") <= 6);
}

#[tokio::test]
async fn ten_changed_cards_take_two_requests() {
    let (server, kmt, gtins) = seeded_with(&[(12_000, 0, 1000)]).await;
    let since = Utc::now();
    for gtin in gtins.iter().step_by(1200) {
        server.state().edit_card(gtin, "Новое имя", Some(since + TimeDelta::seconds(1)));
    }
    let changed: Vec<_> =
        kmt.list(Listing::all().changed_since(since)).try_collect().await.unwrap();
    assert_eq!(changed.iter().map(|it| it.name()).collect::<Vec<_>>(), [Some("Новое имя"); 10]);
    assert_eq!(server.requests().len(), 2);
}

#[tokio::test]
async fn changed_since_allows_for_a_server_that_keeps_utc() {
    let (_server, kmt, _) = seeded_with(&[(1, 0, 0), (1, 3600, 0)]).await;
    let listing = Listing::all().changed_since(long_ago() + TimeDelta::hours(4));
    let entries = pages(&kmt, listing, |_| ()).await.concat();
    let dates: Vec<_> = entries.iter().map(|entry| entry.updated_at).collect();
    assert_eq!(dates, [Some(long_ago() + TimeDelta::hours(1))]);
}

#[tokio::test]
async fn changed_since_passes_the_ceiling_too() {
    let (_server, kmt, _) = seeded_with(&[(3000, 0, 1000), (11_000, 10 * DAY, 1000)]).await;
    let listing = Listing::all().changed_since(long_ago() + TimeDelta::days(5));
    assert_eq!(ids(&pages(&kmt, listing, |_| ()).await).len(), 11_000);
}

#[tokio::test]
async fn versions_show_an_edit_that_kept_its_date() {
    let (server, kmt, gtins) = seeded_with(&[(250, 0, 1000)]).await;
    let before = pages(&kmt, Listing::all().with_versions(), |_| ()).await.concat();
    server.state().edit_card(gtins[130], "Новое имя", None);
    let after = pages(&kmt, Listing::all().with_versions(), |_| ()).await.concat();
    let moved = before.iter().zip(&after).filter(|(old, new)| old.version != new.version);
    let moved: Vec<_> = moved.map(|(_, new)| new.id.clone()).collect();
    let fetched = kmt.fetch(&moved).await.unwrap().products;
    assert_eq!(fetched.iter().map(|it| it.gtin).collect::<Vec<_>>(), [gtins[130]]);
}

#[tokio::test]
async fn a_cursor_resumes_in_another_client_and_format() {
    let (server, kmt, _) = seeded_with(&[(1500, 0, 1000)]).await;
    let first = kmt.index(&Listing::all()).await.unwrap();
    assert_eq!(first.total, Some(1500));
    let stored = Cursor::new(first.next.unwrap().as_str());
    let later = client(server.url(), API_KEY, Format::Xml);
    let rest = pages(&later, Listing::all().cursor(stored), |_| ()).await.concat();
    assert_eq!((rest.len(), ids(&[first.entries, rest]).len()), (500, 1500));

    let foreign = Listing::all().cursor(Cursor::new("page 2"));
    assert_eq!(kmt.index(&foreign).await.unwrap_err().kind(), ErrorKind::Invalid);
}

#[tokio::test]
async fn a_period_that_overflows_midway_is_cut_anew() {
    let (server, kmt, _) = seeded_with(&[(9500, 0, 1000)]).await;
    let import = |page| {
        if page == 2 {
            server.state().seed(1000, Utc::now(), SECOND / 10);
        }
    };
    assert_eq!(ids(&pages(&kmt, Listing::all(), import).await).len(), 10_500);
}

#[tokio::test]
async fn a_list_that_stops_short_or_ignores_the_offset_is_an_error() {
    let rows: Vec<_> = (0..1000).map(|id| json!({"good_id": id})).collect();
    let replies = [
        json!({"total": 1500, "goods": []}),
        json!({"total": 1500, "offset": 0, "goods": rows}),
        json!({"total": 9000, "goods": rows}),
    ];
    for reply in replies {
        let (_server, kmt) = canned(result(reply)).await;
        let mut listing = Listing::all();
        while let Ok(page) = kmt.index(&listing).await {
            listing = listing.cursor(page.next.expect("it ended as if it were whole"));
        }
    }
}

/// Edits and deletes cards between the first pages. Every card that was not deleted must come.
async fn assert_churn_hides_nothing(count: usize, listing: Listing, bursts: Vec<Burst>) {
    let (server, kmt, gtins) = seeded_with(&[(count, 0, 400)]).await;
    let now = Utc::now();
    let churn = |page: usize| {
        let Some(&(place, length, deletes)) = bursts.get(page - 1) else { return };
        let mut catalog = server.state();
        for gtin in gtins.iter().skip(place * count / 100).take(length) {
            let _ = if deletes {
                catalog.delete_card(gtin)
            } else {
                catalog.edit_card(gtin, "Иное", Some(now))
            };
        }
    };
    let listed = ids(&pages(&kmt, listing, churn).await);
    let left = ids(&pages(&kmt, Listing::all(), |_| ()).await);
    assert_eq!(left.len(), server.state().card_count());
    assert_eq!(left.difference(&listed).count(), 0, "{bursts:?}");
}

/// Where in the catalog, in per cent; how many cards; and whether they are deleted or edited.
type Burst = (usize, usize, bool);

#[tokio::test]
async fn cards_that_leave_a_period_hide_nothing() {
    let bursts =
        vec![(70, 1, false), (72, 40, false), (5, 700, false), (60, 1200, true), (99, 9, false)];
    assert_churn_hides_nothing(12_000, Listing::all(), bursts).await;
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn churn_between_pages_hides_nothing(
        bursts in prop::collection::vec((0..100usize, prop_oneof![1..40usize, 1..1300usize], any::<bool>()), 1..5),
        by_versions: bool,
    ) {
        let (count, listing) =
            if by_versions { (1500, Listing::all().with_versions()) } else { (3500, Listing::all()) };
        let runtime = tokio::runtime::Runtime::new().unwrap();
        runtime.block_on(assert_churn_hides_nothing(count, listing, bursts));
    }

    #[test]
    fn a_first_sync_is_cheap_for_any_imports(
        imports in prop::collection::vec(
            (3000..5500usize, 0..1500 * DAY, prop::sample::select(vec![0, 1, 1000, 3_600_000])),
            4..6,
        ),
    ) {
        tokio::runtime::Runtime::new().unwrap().block_on(assert_first_sync_is_cheap(&imports));
    }
}
