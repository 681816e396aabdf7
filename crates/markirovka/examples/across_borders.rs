//! Takes one product through Russia, Kazakhstan and Uzbekistan in one store: from its cards to each
//! country's import. After the clients are built, no call names a country.
//!
//! It runs against the simulators.

use std::{sync::Arc, time::Duration};

use chrono::{TimeDelta, Utc};
use futures::TryStreamExt;
use markirovka::{
    Asl, Circulation, Country, Environment, Gismt, Gtin, Ismpt, Kmt, Natcat, OrderLine,
    OrderRequest, Ownership, Production, Release, Result, Rmt, Signer, Statement, Step,
    sheets::Sheet,
    workflows::{Job, Publisher, Selection, Stock, Store, Target},
};
use markirovka_sandbox::{SandboxSigner, Server, asl, gismt, ismpt, kmt, natcat, rmt};

const POLL: Duration = Duration::from_millis(50);

#[tokio::main]
async fn main() -> Result<()> {
    let signer = Arc::new(SandboxSigner::default());
    let folder = tempfile::tempdir()?;
    let store = Store::sqlite(folder.path().join("markirovka.db")).await?;
    let china: Country = "CN".parse()?;
    let gtin = publish(&store, china, signer.clone()).await?;

    let ru = Server::start(gismt::GismtSandbox::default()).await?;
    let kz = Server::start(ismpt::IsmptSandbox::default()).await?;
    let uz = Server::start(asl::AslSandbox::default()).await?;
    // These two cabinets take their cards by hand only.
    assert!(kz.state().set_card_country(gtin, "CN") && uz.state().set_card_country(gtin, "CN"));
    let russia = Gismt::builder()
        .environment(Environment::url(ru.url()))
        .oms_id(gismt::OMS_ID)
        .oms_connection(gismt::OMS_CONNECTION)
        .taxpayer_id(gismt::TAXPAYER_ID)
        .signer(signer.clone())
        .build()?;
    let kazakhstan = Ismpt::builder()
        .environment(Environment::url(kz.url()))
        .api_key(ismpt::API_KEY)
        .business_place(ismpt::BUSINESS_PLACE)
        .build()?;
    let uzbekistan = Asl::builder()
        .environment(Environment::url(uz.url()))
        .api_key(asl::API_KEY)
        .business_place(asl::BUSINESS_PLACE)
        .build()?;

    // Each shipment has its own papers.
    let import = Statement::new(Step::Imported, "water", []);
    let shipments: [(&dyn Circulation, Statement); 3] = [
        (&russia, import.clone().country(china).declaration("10702070/310525/0012345")),
        (&kazakhstan, import.clone().country("RU".parse()?)),
        (&uzbekistan, import.country(china)),
    ];
    let stock = Stock::new(store).poll_interval(POLL);
    for (service, _) in &shipments {
        let order = OrderRequest::new("spring", "water", [OrderLine::new(gtin, 6)])
            .release(Release::Import);
        assert!(stock.order(*service, &order).await?.is_complete());
    }
    // The product is in stock for three systems now, so a job must say whose codes it wants.
    assert!(stock.take("anywhere", gtin, 6).await.is_err());
    for (service, papers) in &shipments {
        let system = service.code_capabilities().system;
        let selection = Selection::default().system(system);
        let job = stock.take_from(&selection, &format!("{system}-2027-03-01"), gtin, 6).await?;
        walk(&stock, *service, &job, china, papers, &*signer).await?;

        let units: Vec<_> = job.codes().map_ok(|code| code.identification()).try_collect().await?;
        assert!(service.inspect(&units).await?.iter().all(|code| code.ownership == Ownership::Own));
    }
    Ok(())
}

/// Takes the steps that the system names for the job's group, until none is left.
async fn walk(
    stock: &Stock,
    service: &dyn Circulation,
    job: &Job,
    made_in: Country,
    papers: &Statement,
    signer: &dyn Signer,
) -> Result<()> {
    let group = service.group_capabilities(job.group(), job.kind().release);
    for step in &group.road {
        let summary = if *step == Step::Applied {
            let now = Utc::now();
            let production = Production::new(job.group(), made_in)
                .produced_at(now)
                .expires_at(now + TimeDelta::days(365));
            stock.report_applied(service, job, &production, &[], None).await?
        } else {
            let mut statement = papers.clone();
            statement.step = *step;
            stock.report_job(service, job, &statement, Some(signer)).await?
        };
        assert!(summary.is_success(), "{summary:?}");
        println!("{}: {step}: {} codes", job.name(), summary.accepted);
    }
    assert_eq!(stock.job_summary(job).await?.next_step(&group), None);
    Ok(())
}

/// Registers the sample sheet's first product in the three catalogs, and gives its GTIN.
async fn publish(store: &Store, made_in: Country, signer: Arc<dyn Signer>) -> Result<Gtin> {
    let ru = Server::start(kmt::KmtSandbox::default()).await?;
    let kz = Server::start(natcat::NatcatSandbox::default()).await?;
    let uz = Server::start(rmt::RmtSandbox::default()).await?;
    let russia =
        Kmt::builder().environment(Environment::url(ru.url())).api_key(kmt::API_KEY).build()?;
    let kazakhstan = Natcat::builder()
        .environment(Environment::url(kz.url()))
        .api_key(natcat::API_KEY)
        .build()?;
    let uzbekistan =
        Rmt::builder().environment(Environment::url(uz.url())).token(rmt::TOKEN).build()?;

    let mut products =
        Sheet::open(concat!(env!("CARGO_MANIFEST_DIR"), "/../../fixtures/products.csv"))?
            .products();
    products.items.truncate(1);
    for description in &mut products.items {
        description.product.origin = vec![made_in];
    }
    let outcome = Publisher::new(store.clone())
        .target(Target::new(russia).signed_by(signer.clone()))
        .target(Target::new(kazakhstan))
        .target(Target::new(uzbekistan).signed_by(signer))
        .poll_interval(POLL)
        .publish_and_wait(&products)
        .await?;
    assert!(outcome.is_success(), "{outcome:?}");
    let gtin = outcome.lines.first().and_then(|line| line.gtin);
    gtin.ok_or_else(|| markirovka::Error::invalid("the sheet has no product"))
}

#[test]
fn one_gtin_crosses_three_borders_and_no_job_mixes_their_codes() -> Result<()> {
    main()
}
