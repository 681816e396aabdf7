use std::path::PathBuf;

use clap::Args;
use markirovka::{Gtin, OrderLine, OrderRequest, Result, workflows::OrderSummary};

use super::Service;
use crate::{
    app::{App, Verdict, wrong_usage},
    commands::open_sheet,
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
    /// The product group (товарная группа), such as water or beer
    #[arg(long)]
    group: String,
    /// Your name for the order. The same name continues the same order, and never pays twice
    #[arg(long = "ref", value_name = "NAME")]
    reference: String,
    /// What the codes go on
    #[arg(long, default_value = "unit", value_parser = ["unit", "inner-pack", "box"])]
    level: String,
    /// Why the goods are marked
    #[arg(long, default_value = "primary", value_parser = ["primary", "remains", "remarking", "commission"])]
    purpose: String,
    #[command(flatten)]
    service: Service,
}

pub(super) async fn run(app: &App, order: Order) -> Result<Verdict> {
    let mut lines = match &order.file {
        Some(path) => open_sheet(path)?
            .order_lines()
            .map_err(|error| wrong_usage(error.context(path.display())))?,
        None => Vec::from_iter(
            order.gtin.zip(order.quantity).map(|(gtin, quantity)| OrderLine::new(gtin, quantity)),
        ),
    };
    lines.iter_mut().for_each(|line| line.level = order.level.as_str().into());
    let total: u64 = lines.iter().map(|line| u64::from(line.quantity)).sum();
    let mut request = OrderRequest::new(order.reference, order.group, lines);
    request.purpose = order.purpose.as_str().into();

    let client = order.service.client(app).await?;
    app.confirm(&[&client], &format!("order {total} codes, which are paid for,")).await?;
    let summary = app.stock(&[&client]).await?.order(client.orders()?, &request).await?;
    let OrderSummary { reference, ordered, stored, downloaded, rejections, losses, .. } = &summary;
    let text = format!(
        "Order {reference}: {stored} of {ordered} codes are in the store ({downloaded} downloaded now)."
    );
    app.output.result(&summary, text)?;
    rejections
        .iter()
        .try_for_each(|rejection| app.output.remark(format_args!("error: {rejection}")))?;
    for loss in losses {
        let pack = or_blank(loss.pack.as_ref().map(|pack| format!("pack {pack} of ")));
        let (count, gtin, order, cause) = (loss.count, loss.gtin, &loss.order, &loss.cause);
        app.output.remark(format_args!(
            "error: codes beyond recovery: {count} of {gtin}, from {pack}order {order}: {cause}"
        ))?;
    }
    Ok(Verdict::of(summary.is_complete()))
}
