//! Describes a product once, and publishes it in Russia and Kazakhstan.
//!
//! It runs against simulators. With the feature `sheets`, `Sheet::open(path)?.products()` gives the
//! descriptions of a whole sheet.

use std::sync::Arc;

use markirovka::{
    Description, Descriptions, Environment, Kmt, Nkt, Property,
    workflows::{Publisher, Store, Target},
};
use markirovka_sandbox::{SandboxSigner, Server, kmt, nkt};

#[tokio::main]
async fn main() -> markirovka::Result<()> {
    let russia = Server::start(kmt::KmtSandbox::default()).await?;
    let kazakhstan = Server::start(nkt::NktSandbox::default()).await?;
    let kmt =
        Kmt::builder().environment(Environment::url(russia.url())).api_key(kmt::API_KEY).build()?;
    let nkt = Nkt::builder()
        .environment(Environment::url(kazakhstan.url()))
        .api_key(nkt::API_KEY)
        .build()?;
    let signer = Arc::new(SandboxSigner::default());

    let water = Description::new("4609999000013".parse()?)
        .name("Вода минеральная «Кедровый ключ» 0,5 л")
        .brand("Кедровый ключ")
        .tnved("2201101100".parse()?)
        .origin("RU".parse()?)
        .property(Property::named("Заявленный объем", "500").unit("мл"))
        .property(Property::named("Состав", "Вода минеральная природная"))
        .property(Property::named("Тип упаковки", "Бутылка"))
        .property(Property::own("nkt", "kpved", "11.07.11"));

    // A real program keeps its store: the journal in it is what prevents a doubled card.
    let folder = tempfile::tempdir()?;
    let outcome = Publisher::new(Store::sqlite(folder.path().join("markirovka.db")).await?)
        .target(Target::new(kmt).signed_by(signer.clone()))
        .target(Target::new(nkt).signed_by(signer))
        .publish_and_wait(&Descriptions::from_iter([water]))
        .await?;

    for line in &outcome.lines {
        println!("{}: {:?}, {:?}", line.target, line.action, line.state);
        line.problems.iter().for_each(|problem| println!("  {problem}"));
    }
    assert!(outcome.is_success(), "{:?}", outcome.failures);
    Ok(())
}
