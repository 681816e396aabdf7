//! `codes find`, `codes documents` and `codes reconcile`.

use clap::Args;
use markirovka::{
    Error, ErrorKind, PackageCode, ProductGroup, Result,
    text::count,
    workflows::{CodeRecord, DocumentRecord, Reconciliation},
};

use super::{flags::Service, order::warn_of_twins};
use crate::{
    app::{App, Ending, wrong_usage},
    output::or_blank,
    systems::System,
};

#[derive(Debug, Args)]
pub(crate) struct Find {
    /// A scan, an identification code or a box's code
    #[arg(allow_hyphen_values = true)]
    code: String,
    /// The product group, which settles a code that has lost its separators
    #[arg(long)]
    group: Option<ProductGroup>,
}

#[derive(Debug, Args)]
pub(crate) struct Documents {
    /// Stop waiting for this open document. The service is not told, and may still carry it out
    #[arg(long, value_name = "ID")]
    abandon: Option<String>,
}

#[derive(Debug, Args)]
pub(crate) struct Reconcile {
    #[command(flatten)]
    service: Service,
}

pub(super) async fn find(app: &App, find: Find) -> Result<Ending> {
    let code = PackageCode::scanned(&find.code, find.group).map_err(wrong_usage)?;
    let record = match app.existing_stock().await? {
        Some(stock) => stock.find(&code).await?,
        None => None,
    };
    let unknown = || Error::new(ErrorKind::NotFound, format!("the store does not have {code}"));
    let record = record.ok_or_else(unknown)?;
    if app.output.is_json {
        app.output.json(&record)?;
    } else {
        app.output.table(["code", &code.to_string()], details(&record))?;
    }
    Ok(Ending::Done)
}

fn details(record: &CodeRecord) -> Vec<[String; 2]> {
    let contents =
        (!record.contents.is_empty()).then(|| count(record.contents.len(), "code", "codes"));
    let mut rows = vec![
        ["gtin".into(), or_blank(record.gtin)],
        ["state".into(), or_blank(record.state).replace('_', " ")],
        ["order".into(), or_blank(record.order.as_ref())],
        ["kind".into(), or_blank(record.kind.as_ref())],
        ["job".into(), or_blank(record.job.as_ref())],
        ["number in the job".into(), or_blank(record.number)],
        ["packed in".into(), or_blank(record.package.as_ref())],
        ["holds".into(), or_blank(contents)],
        ["customs code".into(), or_blank(record.customs_code.as_ref())],
    ];
    for document in &record.documents {
        rows.push([
            format!("report {}", document.kind),
            format!("{} ({})", document.id, document.state),
        ]);
    }
    rows.retain(|[_, value]| !value.is_empty());
    rows
}

pub(super) async fn documents(app: &App, Documents { abandon }: Documents) -> Result<Ending> {
    let documents = match (app.existing_stock().await?, &abandon) {
        (Some(stock), Some(id)) => vec![stock.abandon(id).await?],
        (Some(stock), None) => stock.documents().await?,
        (None, Some(id)) => return Err(Error::config(format!("the store has no document {id}"))),
        (None, None) => Vec::new(),
    };
    let header = ["id", "system", "kind", "state", "codes", "job", "sent (UTC)"];
    app.output.rows(&documents, header, |document| {
        [
            document.id.clone(),
            document.system.clone(),
            document.kind.to_string(),
            document.state.to_string().replace('_', " "),
            or_blank(document.codes),
            or_blank(document.job.as_ref()),
            document.sent_at.format("%Y-%m-%d %H:%M").to_string(),
        ]
    })?;
    if abandon.is_some() {
        app.output.summary(
            "The service was not told. Reporting these codes again first looks at their state.",
        )?;
    } else {
        let open = documents.iter().filter(|document| DocumentRecord::is_open(document)).count();
        app.output.summary(format_args!("Documents: {} ({open} open).", documents.len()))?;
    }
    Ok(Ending::Done)
}

pub(super) async fn reconcile(app: &App, Reconcile { service }: Reconcile) -> Result<Ending> {
    let stock = app
        .existing_stock()
        .await?
        .ok_or_else(|| Error::config("there is nothing to reconcile"))?;
    let systems: Vec<_> = match service.named(app)? {
        Some(system) => vec![system],
        None => {
            let lines = stock.counts().await?;
            let documents = stock.documents().await?;
            let is_in_store = |system: &System| {
                lines.iter().any(|line| line.kind.system == system.name)
                    || documents.iter().any(|document| document.system == system.name)
            };
            System::all().filter(is_in_store).collect()
        }
    };
    let several = systems.len() > 1;
    for system in systems {
        if several && !app.is_configured(system) {
            app.output
                .warn(format_args!("{system} has no settings, so its codes are not checked"))?;
            continue;
        }
        let client = app.client(system).await?;
        let service = client.codes()?;
        let found = app.stock(&[&client]).await?.reconcile(service, Some(service)).await?;
        show(app, &found)?;
    }
    app.output.summary(
        "A service knows only what was reported to it. After a restored backup, it cannot tell which \
         codes were printed and not reported, and this store cannot learn of later jobs and orders.",
    )?;
    Ok(Ending::Done)
}

fn show(app: &App, found: &Reconciliation) -> Result<()> {
    let text = format!(
        "{}: {} checked, {} brought up to date, {} removed from stock.",
        found.system,
        count(found.checked, "code", "codes"),
        found.updated,
        found.removed_from_stock
    );
    app.output.result(found, text)?;
    if found.doubtful > 0 {
        app.output.warn(format_args!(
            "{} older than a reported one, and may have been printed too; if so, use codes discard",
            count(found.doubtful, "unused code is", "unused codes are")
        ))?;
    }
    if found.unknown > 0 {
        app.output.warn(format_args!(
            "the service does not know {}",
            count(found.unknown, "code", "codes")
        ))?;
    }
    if found.behind > 0 {
        app.output.warn(format_args!(
            "the store has {} on goods, and the service as only issued",
            count(found.behind, "code", "codes")
        ))?;
    }
    for document in &found.open_documents {
        app.output.warn(format_args!(
            "the document {} ({}) has no result yet",
            document.id, document.kind
        ))?;
    }
    warn_of_twins(app, &found.twins)
}
