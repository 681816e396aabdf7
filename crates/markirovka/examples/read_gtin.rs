//! Reads one GTIN from three countries.
//!
//! It runs against simulators. For the real catalogs, use `Environment::Production` and your keys.

use markirovka::{Environment, Kmt, Nkt, ProductSource, Rmt};
use markirovka_sandbox::{Server, kmt, nkt, rmt};

#[tokio::main]
async fn main() -> markirovka::Result<()> {
    let russia = Server::start(kmt::KmtSandbox::default()).await?;
    let kazakhstan = Server::start(nkt::NktSandbox::default()).await?;
    let uzbekistan = Server::start(rmt::RmtSandbox::default()).await?;
    let gtin = "4609999000013".parse()?;
    let now = russia.now();
    russia.state().seed_foreign(gtin, now);

    let kmt =
        Kmt::builder().environment(Environment::url(russia.url())).api_key(kmt::API_KEY).build()?;
    let nkt = Nkt::builder()
        .environment(Environment::url(kazakhstan.url()))
        .api_key(nkt::API_KEY)
        .build()?;
    let rmt =
        Rmt::builder().environment(Environment::url(uzbekistan.url())).token(rmt::TOKEN).build()?;

    let catalogs: [&dyn ProductSource; 3] = [&kmt, &nkt, &rmt];
    for catalog in catalogs {
        let system = catalog.capabilities().system;
        match catalog.product(&gtin).await? {
            Some(card) => {
                println!("{system}: {} ({})", card.name().unwrap_or("no name"), card.status)
            }
            None => println!("{system}: no card of {gtin}"),
        }
    }
    Ok(())
}
