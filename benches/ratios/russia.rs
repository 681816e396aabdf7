use std::time::{Duration, Instant};

use markirovka::{Gismt, OrderLine, OrderRequest, Release, Statement, Step};
use markirovka_tests::rig::{Connect, GismtRig, Place, gtin, quick};

use crate::{
    harness::{Cost, Job, Row, Target, measure},
    stock::save,
};

/// The order station's largest order.
const ORDERED: usize = 2_000_000;
const IMPORTED: usize = 300_000;

pub(crate) async fn run() {
    let issued = tempfile::NamedTempFile::new().unwrap();
    let costs = [order(ORDERED / 10, &issued).await, order(ORDERED, &issued).await];
    let direct = measure("stock.insert", ORDERED, issued.path().to_str().unwrap());
    Row {
        what: "Order 2,000,000 Russian codes into the store",
        against: "time, to inserting the same rows directly",
        ratio: costs[1].seconds / direct.seconds,
        target: Target::RatioAndMegabytes(2.0, 200.0),
        costs,
    }
    .print();

    let costs = [import(IMPORTED / 10).await, import(IMPORTED).await];
    Row {
        what: "Import 300,000 codes into Russia",
        against: "memory, to 30,000 codes",
        ratio: costs[1].megabytes / costs[0].megabytes,
        target: Target::Megabytes(200.0),
        costs,
    }
    .print();
}

/// The job's place is the simulator's URL, a space and the store's path.
pub(crate) async fn work(job: &Job) -> Duration {
    let (url, store) = job.place.split_once(' ').unwrap();
    let gismt = Gismt::connect(url, Gismt::SECRET, quick());
    let (stock, count) = (Place::url(store.to_owned()).stock().await, job.size as u32);
    let start = Instant::now();
    if job.name == "russia.order" {
        let request = OrderRequest::new("largest", "lp", [OrderLine::new(gtin(1), count)]);
        let summary = stock.order(&gismt, &request.release(Release::Import)).await.unwrap();
        assert_eq!(summary.stored, u64::from(count));
    } else {
        let goods = stock.take("all", gtin(1), count).await.unwrap();
        let papers = Statement::new(Step::Imported, "lp", [])
            .country("CN".parse().unwrap())
            .declaration("10702070/310525/0012345");
        let summary = stock.report_job(&gismt, &goods, &papers, None).await.unwrap();
        assert_eq!(summary.accepted, u64::from(count));
        assert!(job.size < IMPORTED || summary.documents.len() > 1);
    }
    start.elapsed()
}

fn place(gismt: &GismtRig, store: &Place) -> String {
    format!("{} {}", gismt.server.url(), store.location)
}

async fn order(size: usize, issued: &tempfile::NamedTempFile) -> Cost {
    let (gismt, store) = (GismtRig::start().await, Place::file());
    let cost = measure("russia.order", size, &place(&gismt, &store));
    save(gismt.server.state().issued_codes(), issued);
    cost
}

async fn import(size: usize) -> Cost {
    let (gismt, store) = (GismtRig::start().await, Place::file());
    measure("russia.order", size, &place(&gismt, &store));
    measure("russia.import", size, &place(&gismt, &store))
}
