//! Tests code of your own against a simulator: seeds it, stages a fault, and reads its log.
//!
//! In a project of your own, the body of `main` is that of a `#[tokio::test]`.

use std::time::Duration;

use futures::TryStreamExt;
use markirovka::{Environment, Kmt, Listing, ProductSource, ProductSourceExt, Status};
use markirovka_sandbox::{Fault, Server, kmt};

/// The code under test.
async fn published_cards(catalog: &dyn ProductSource) -> markirovka::Result<usize> {
    let cards: Vec<_> = catalog.list(Listing::all()).try_collect().await?;
    Ok(cards.iter().filter(|card| card.status == Status::Published).count())
}

#[tokio::main]
async fn main() -> markirovka::Result<()> {
    let server = Server::start(kmt::KmtSandbox::default()).await?;
    let now = server.now();
    server.state().seed(30, now, Duration::ZERO);
    server.script(Fault::html(502).on("GET", "/product-list"));

    let kmt =
        Kmt::builder().environment(Environment::url(server.url())).api_key(kmt::API_KEY).build()?;
    assert_eq!(published_cards(&kmt).await?, 30);

    for request in server.requests() {
        println!("{} {} -> {:?}", request.method, request.path, request.status);
    }
    Ok(())
}
