use std::path::PathBuf;

use clap::Args;
use markirovka::{
    Gtin, OrderLine, OrderRequest, Result,
    sheets::Sheet,
    text::count,
    workflows::{OrderSummary, Stock, Twin},
};
use serde::Serialize;

use super::flags::{Further, PURPOSES, ReleaseFlag, Service};
use crate::{
    app::{App, Ending},
    client::Client,
    commands::input::Input,
    output::or_blank,
};

#[derive(Debug, Args)]
pub(crate) struct Order {
    /// A sheet with the columns gtin and quantity
    #[arg(required_unless_present = "gtin", conflicts_with_all = ["gtin", "quantity"])]
    file: Option<PathBuf>,
    #[arg(long, requires = "quantity")]
    gtin: Option<Gtin>,
    #[arg(long, value_name = "N", requires = "gtin", value_parser = clap::value_parser!(u32).range(1..))]
    quantity: Option<u32>,
    /// The product group (товарная группа), such as water or shoes, or the operator's word for it
    #[arg(long)]
    group: String,
    /// Your name for the order. The same name continues the same order, and never pays twice
    #[arg(long = "ref", value_name = "NAME")]
    reference: String,
    /// What the codes go on
    #[arg(long, default_value = "unit", value_parser = ["unit", "inner-pack", "box"])]
    level: String,
    /// Why the goods are marked
    #[arg(long, default_value = "primary", value_parser = PURPOSES)]
    purpose: String,
    /// How the goods come onto the market (способ выпуска в оборот). Russia needs it
    #[arg(long)]
    release: Option<ReleaseFlag>,
    /// Show what would be ordered, and order nothing
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    further: Further,
    #[command(flatten)]
    service: Service,
    #[command(flatten)]
    input: Input,
}

#[derive(Serialize)]
struct Previewed<'a> {
    reference: &'a str,
    system: &'a str,
    group: &'a str,
    #[serde(flatten)]
    line: &'a OrderLine,
    dry_run: bool,
}

pub(super) async fn run(app: &App, order: Order) -> Result<Ending> {
    let mut lines = match (&order.file, order.gtin.zip(order.quantity)) {
        (Some(path), _) => order.input.read_sheet(app, path, Sheet::read_order)?,
        (None, line) => Vec::from_iter(line.map(|(gtin, quantity)| OrderLine::new(gtin, quantity))),
    };
    for line in &mut lines {
        line.level = order.level.as_str().into();
    }
    let total: u64 = lines.iter().map(|line| u64::from(line.quantity)).sum();
    let total = count(total, "code", "codes");
    let mut request = OrderRequest::new(order.reference, order.group, lines);
    request.purpose = order.purpose.as_str().into();
    request.release = order.release.map(Into::into);
    request.with = order.further.values();

    let system = order.service.or_usual(app)?;
    let client = app.client(system).await?;
    if order.dry_run {
        return preview(app, &client, &request, &total);
    }
    app.confirm(&[&client], &format!("order and pay for {total}")).await?;
    let stock = app.stock(&[&client]).await?;
    // The store is there by now, so this client shares its login through it.
    let client = app.client(system).await?;
    let summary = stock.order(client.codes()?, &request).await?;
    show(app, &summary)?;
    Ok(Ending::of(summary.is_complete()))
}

fn preview(app: &App, client: &Client, request: &OrderRequest, total: &str) -> Result<Ending> {
    let parts = Stock::preview_order(client.codes()?, request)?;
    let system = client.system.name;
    let mut lines = Vec::new();
    for part in &parts {
        for line in &part.lines {
            lines.push(Previewed {
                reference: &request.reference,
                system,
                group: &part.group,
                line,
                dry_run: true,
            });
        }
    }
    app.output.rows(&lines, ["gtin", "quantity", "group"], |it| {
        [it.line.gtin.to_string(), it.line.quantity.to_string(), it.group.to_owned()]
    })?;
    let orders = count(parts.len(), "order", "orders");
    app.output.summary(format_args!(
        "This would be {total} from {system}, in {orders}. Nothing was ordered."
    ))?;
    Ok(Ending::Done)
}

fn show(app: &App, summary: &OrderSummary) -> Result<()> {
    let OrderSummary { reference, ordered, stored, downloaded, .. } = summary;
    let text = format!(
        "Order {reference}: {stored} of {} in the store ({downloaded} downloaded now).",
        count(ordered, "code is", "codes are")
    );
    app.output.result(summary, text)?;
    for rejection in &summary.rejections {
        app.output.remark(format_args!("error: {rejection}"))?;
    }
    for loss in &summary.losses {
        let pack = or_blank(loss.pack.as_ref().map(|pack| format!("pack {pack} of ")));
        app.output.remark(format_args!(
            "error: codes beyond recovery: {} of {}, from {pack}order {}: {}",
            loss.count, loss.gtin, loss.order, loss.cause
        ))?;
    }
    warn_of_twins(app, &summary.twins)
}

pub(super) fn warn_of_twins(app: &App, twins: &[Twin]) -> Result<()> {
    for Twin { reference, order, twin, .. } in twins {
        app.output.warn(format_args!(
            "the service has the order {reference} twice: {order} is in use, and its twin {twin} \
             showed too late. No code of the twin was downloaded; close it in the operator's cabinet"
        ))?;
    }
    Ok(())
}
