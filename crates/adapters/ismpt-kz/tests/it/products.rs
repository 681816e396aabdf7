//! Cards, through the neutral trait.

use markirovka_core::{Language, Listing, ProductSource, Status, Value};
use markirovka_ismpt_kz::Ismpt;
use markirovka_sandbox::ismpt::{API_KEY, TIN};
use markirovka_testkit::{CannedServer, Fixture};

use crate::support::{LOCAL_OIL, Rig, client_of, of};

async fn count_cards(ismpt: &Ismpt) -> usize {
    let mut listing = Listing::default();
    let mut count = 0;
    loop {
        let page = ismpt.index(&listing).await.unwrap();
        count += page.entries.len();
        listing.cursor = page.next;
        if listing.cursor.is_none() {
            return count;
        }
    }
}

#[tokio::test]
async fn the_groups_are_the_accounts_own_or_else_the_likely_ones() {
    let rig = Rig::start().await;
    let cards = rig.server.state().card_count();
    let knowing = client_of!(rig.server.url()).api_key(API_KEY).tin(TIN).build().unwrap();
    assert_eq!(count_cards(&knowing).await, cards);
    let requests = rig.server.requests();
    assert_eq!(requests.iter().filter(|request| request.path.ends_with("/product")).count(), 5);
    assert_eq!(count_cards(&rig.ismpt).await, cards);
}

#[tokio::test]
async fn an_inactive_card_is_archived_and_has_its_kazakh_name() {
    let rig = Rig::start().await;
    assert!(rig.server.state().deactivate_card(LOCAL_OIL));
    let product = rig.ismpt.product(&of(LOCAL_OIL)).await.unwrap().unwrap();
    assert_eq!(product.status, Status::Archived);
    assert!(product.names.contains_key(&Language::Kk));
}

#[tokio::test]
async fn a_structured_list_of_files_gives_their_names() {
    let reply = |operation, file| Fixture::named("ismpt", operation, file).reply();
    let server = CannedServer::start(reply("product-card", "made-up-motor-oil.200.json")).await;
    server.aside("search-by-gtin", reply("products-by-gtin", "made-up-one-card.200.json"));
    let ismpt = client_of!(server.url()).api_key("key").build().unwrap();
    let product = ismpt.product(&of("04870003874290")).await.unwrap().unwrap();
    let photo = product.attributes.iter().find(|attribute| attribute.id == "photo").unwrap();
    assert_eq!(photo.values[0].value, Value::File("front.jpg".into()));
}
