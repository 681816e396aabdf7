//! Finding a card on a service that does not behave as guessed.

use std::time::Duration;

use futures::TryStreamExt;
use markirovka_core::{
    Environment, FeedSink, Listing, Product, ProductSource, Stage, Submitted, Tracked,
};
use markirovka_sandbox::sfera::{Filtering, LOGIN, PASSWORD, SferaSandbox};
use markirovka_sfera_mdm::{Sfera, api::Filter};
use markirovka_testkit::Canned;
use serde_json::json;

use crate::support::*;

async fn created(sfera: &Sfera) -> [Tracked; 1] {
    let outcome = create(sfera, &beer()).await;
    let Ok(Submitted::Accepted(receipt)) = outcome else { panic!("{outcome:?}") };
    [Tracked::new(beer().gtin, Some(receipt))]
}

#[tokio::test]
async fn a_filter_that_does_not_work_costs_one_pass_and_hides_no_card() {
    use Filtering::*;
    for filtering in [FromStart, MatchesNothing, Ignored, Refused] {
        let (server, sfera) = start(SferaSandbox::empty()).await;
        let gtins = server.state().seed(600, server.now(), Duration::ZERO);
        server.state().set_gtin_filter(filtering);
        let found = sfera.products(&gtins[590..]).await.unwrap();
        assert_eq!(Vec::from_iter(found.iter().map(|card| card.gtin)), gtins[590..]);
        // Two to try the filter out, two pages, and one that shows the end.
        assert_eq!(commands(&server).iter().filter(|name| *name == "getProducts").count(), 5);

        assert_accepted(create(&sfera, &found[9]).await);
        assert_eq!(server.state().card_count(), 600, "{filtering:?}");
    }
}

#[tokio::test]
async fn a_filter_that_works_is_tried_out_once() {
    let (server, sfera) = start(SferaSandbox::default()).await;
    sfera.product(&gtin(STOCKED)).await.unwrap().unwrap();
    server.clear_requests();
    sfera.clone().product(&gtin(STOCKED)).await.unwrap().unwrap();
    assert_eq!(commands(&server), ["getProducts", "getProduct"]);
}

#[tokio::test]
async fn a_product_that_is_not_yet_listed_is_not_absent() {
    let (server, sfera) = start(SferaSandbox::default()).await;
    let day = Duration::from_secs(24 * 3600);
    server.state().set_listing_delay(day);
    let tracked = created(&sfera).await;
    let stage = async || sfera.progress(&tracked).await.unwrap()[0].stage;
    assert_eq!(stage().await, Stage::Processing);
    server.advance(day);
    assert_eq!(stage().await, Stage::Published);
    server.state().delete_card(beer().gtin);
    assert_eq!(stage().await, Stage::Absent);
}

#[tokio::test]
async fn a_product_listed_under_another_gln_is_not_absent() {
    let (server, _) = start(SferaSandbox::default()).await;
    let builder = Sfera::builder().environment(Environment::url(server.url())).login(LOGIN);
    let sfera = builder.password(PASSWORD).supplier_gln("4600000000008").build().unwrap();
    let tracked = created(&sfera).await;
    assert_eq!(sfera.progress(&tracked).await.unwrap()[0].stage, Stage::Processing);
}

#[tokio::test]
async fn a_card_gets_its_gtin_whatever_is_refused_and_keeps_it() {
    let (server, sfera) = start(SferaSandbox::empty()).await;
    let mut product = beer();
    product.attributes.push(text("Аромат", &["Хвоя"]));
    assert!(matches!(create(&sfera, &product).await, Ok(Submitted::Refused(_))));
    assert_eq!(server.state().cards_with(product.gtin), 1);

    let mut named = sfera.stream_attributes(None, &[Filter::new("display_name", "GTIN")]);
    let mut changes = Product::new(product.gtin);
    changes.attributes.push(text(&named.try_next().await.unwrap().unwrap().id, &[STOCKED]));
    assert!(matches!(update(&sfera, &changes).await, Ok(Submitted::Refused(_))));
    assert_eq!(server.state().cards_with(product.gtin), 1);
}

#[tokio::test]
async fn a_list_with_no_steady_order_is_not_read_for_ever() {
    // The row that ends the second page is on no other.
    let page = |start: u32, count: u32, series: &str| {
        let row = |row| json!({ "rn": row, "id": format!("{series}{row}") });
        let rows = Vec::from_iter((start..start + count).map(row));
        Canned::json(200, json!({ "data": rows }).to_string())
    };
    let (server, sfera) = canned(200, "").await;
    for (start, count, series) in [(1, 500, "a"), (499, 500, "a"), (500, 500, "a"), (999, 3, "b")] {
        server.aside(&format!("\"start_row\":{start},"), page(start, count, series));
    }
    let (mut listing, mut pages) = (Listing::all(), 1);
    while let Some(next) = sfera.index(&listing).await.unwrap().next {
        listing = listing.cursor(next);
        pages += 1;
        assert!(pages < 20);
    }
    let error = sfera.product(&gtin(STOCKED)).await.unwrap_err();
    assert_eq!(error.message(), "the list of products keeps changing its order");
}
