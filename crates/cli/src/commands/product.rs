use chrono::{Offset, Utc};
use clap::Subcommand;
use futures::TryStreamExt;
use markirovka::{Attribute, Gtin, Listing, Product, ProductSourceExt, Result};
use serde::Serialize;

use super::moment::Moment;
use crate::{
    app::{App, Ending},
    output::or_blank,
    systems::{System, SystemName},
};

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// Show the cards of these GTINs
    Get {
        #[arg(required = true, value_name = "GTIN")]
        gtins: Vec<Gtin>,
        #[arg(long, value_name = "SYSTEM", value_parser = SystemName::any(), ignore_case = true)]
        from: SystemName,
    },
    /// List the account's cards
    List {
        #[arg(long, value_name = "SYSTEM", value_parser = SystemName::any(), ignore_case = true)]
        from: SystemName,
        /// Only cards changed since this date or time
        #[arg(long, value_name = "DATE")]
        since: Option<Moment>,
    },
}

/// A card as `--json` and `export` print it.
#[derive(Serialize)]
pub(super) struct Card<'a> {
    system: &'a str,
    name: Option<&'a str>,
    #[serde(flatten)]
    product: &'a Product,
}

impl<'a> Card<'a> {
    pub(super) fn new(system: System, product: &'a Product) -> Self {
        Self { system: system.name, name: product.name(), product }
    }
}

#[derive(Serialize)]
struct Absent<'a> {
    system: &'a str,
    gtin: Gtin,
    status: &'a str,
}

pub(super) async fn run(app: &App, command: Command) -> Result<Ending> {
    match command {
        Command::Get { gtins, from } => get(app, app.system(&from)?, &gtins).await,
        Command::List { from, since } => {
            let listing = match since {
                Some(since) => Listing::all().changed_since(since.start(Utc.fix())),
                None => Listing::all(),
            };
            list(app, app.system(&from)?, listing).await
        }
    }
}

async fn get(app: &App, system: System, gtins: &[Gtin]) -> Result<Ending> {
    let found = app.client(system).await?.source()?.products(gtins).await?;
    let mut all_found = true;
    for gtin in gtins {
        match found.iter().find(|product| product.gtin == *gtin) {
            Some(product) if app.output.is_json => app.output.json(&Card::new(system, product))?,
            Some(product) => app
                .output
                .table(["gtin", gtin.as_str()], details(product))
                .and(app.output.line(""))?,
            None => {
                all_found = false;
                let absent = Absent { system: system.name, gtin: *gtin, status: "absent" };
                app.output.result(&absent, format_args!("{system} has no card of {gtin}"))?;
            }
        }
    }
    Ok(Ending::of(all_found))
}

fn details(product: &Product) -> Vec<[String; 2]> {
    let countries: Vec<_> = product.origin.iter().map(ToString::to_string).collect();
    let mut rows = vec![
        ["status".into(), product.status.to_string()],
        ["id".into(), or_blank(product.id.as_ref())],
        ["ntin".into(), or_blank(product.ntin)],
        ["ready for".into(), super::outcome::ready_for(product.readiness).to_owned()],
    ];
    rows.extend(
        product.names.iter().map(|(language, name)| [format!("name:{language}"), name.clone()]),
    );
    rows.push(["brand".into(), or_blank(product.brand.as_ref())]);
    rows.push(["tnved".into(), or_blank(product.tnved.as_ref())]);
    rows.push(["country".into(), countries.join(", ")]);
    rows.extend(
        product
            .packaging
            .iter()
            .map(|p| [p.level.to_string(), format!("{} x {}", or_blank(p.gtin), p.quantity)]),
    );
    rows.extend(
        product
            .contents
            .iter()
            .map(|item| ["set".into(), format!("{} x {}", item.gtin, item.quantity)]),
    );
    rows.extend(
        product.images.iter().map(|image| [format!("image:{}", image.view), image.url.clone()]),
    );
    rows.extend(product.attributes.iter().map(attribute));
    rows.push(["updated".into(), or_blank(product.updated_at)]);
    rows.retain(|[_, value]| !value.is_empty());
    rows
}

fn attribute(attribute: &Attribute) -> [String; 2] {
    let values = attribute.values.iter().map(|value| {
        let unit = or_blank(value.unit.as_ref().map(|unit| format!(" {unit}")));
        format!(
            "{}{unit}{}",
            value.value,
            or_blank(value.language.as_ref().map(|language| format!(" ({language})")))
        )
    });
    let package = or_blank(attribute.package.map(|gtin| format!(" of {gtin}")));
    [
        format!("{} ({}){package}", attribute.name, attribute.id),
        values.collect::<Vec<_>>().join(" | "),
    ]
}

async fn list(app: &App, system: System, listing: Listing) -> Result<Ending> {
    let client = app.client(system).await?;
    let mut pages = client.source()?.pages(listing);
    let mut rows = Vec::new();
    let mut is_whole = true;
    while let Some(page) = pages.try_next().await? {
        for skipped in &page.cards.skipped {
            is_whole &= skipped.without_gtin;
            app.output.remark(format_args!(
                "warning: card {} is left out: {}",
                skipped.id, skipped.reason
            ))?;
        }
        if app.output.is_json {
            page.cards
                .products
                .iter()
                .try_for_each(|product| app.output.json(&Card::new(system, product)))?;
            app.output.flush()?;
            continue;
        }
        rows.extend(page.cards.products.iter().map(|product| {
            let Product { gtin, status, tnved, brand, .. } = product;
            [
                gtin.to_string(),
                status.to_string(),
                or_blank(tnved.as_ref()),
                or_blank(brand.as_ref()),
                or_blank(product.name()),
            ]
        }));
        app.progress.step(system.name, "reading", rows.len() as u64, None);
    }
    if !app.output.is_json {
        let count = rows.len();
        app.output.table(["gtin", "status", "tnved", "brand", "name"], rows)?;
        app.output.line(format_args!("Cards in {system}: {count}."))?;
    }
    Ok(Ending::of(is_whole))
}
