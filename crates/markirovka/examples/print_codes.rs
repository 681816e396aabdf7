//! Orders codes, gives some to a print job, and writes their labels as a PDF.
//!
//! It runs against a simulator for ASL BELGISI.

use std::fs::File;

use futures::TryStreamExt;
use markirovka::{
    Asl, Environment, OrderLine, OrderRequest,
    labels::{Label, PdfWriter},
    workflows::{Stock, Store},
};
use markirovka_sandbox::{Server, asl};

#[tokio::main]
async fn main() -> markirovka::Result<()> {
    let server = Server::start(asl::AslSandbox::default()).await?;
    let asl = Asl::builder()
        .environment(Environment::url(server.url()))
        .api_key(asl::API_KEY)
        .business_place(asl::BUSINESS_PLACE)
        .build()?;

    // A real program keeps its store: it is the only copy of codes that are paid for.
    let folder = tempfile::tempdir()?;
    let stock = Stock::new(Store::sqlite(folder.path().join("markirovka.db")).await?);
    let gtin = "4609999000013".parse()?;

    // The reference and the job's name make both calls safe to repeat.
    let order = stock
        .order(&asl, &OrderRequest::new("week-52", "water", [OrderLine::new(gtin, 1_000)]))
        .await?;
    let job = stock.take("line-1-monday", gtin, 24).await?;

    let path = folder.path().join("labels.pdf");
    let mut pdf = PdfWriter::pages(File::create(&path)?, Label::new(30.0, 20.0))?;
    pdf.add(&job.codes().try_collect::<Vec<_>>().await?)?;
    pdf.finish()?;
    println!(
        "{} codes stored; {} labels in {} bytes",
        order.stored,
        job.count(),
        path.metadata()?.len()
    );
    Ok(())
}
