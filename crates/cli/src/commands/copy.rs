use std::{
    io::{self, Write},
    path::{Path, PathBuf},
};

use clap::Args;
use futures::TryStreamExt;
use markirovka::{
    Error, Product, Result,
    sheets::{ProductColumns, ProductWriter, WholeFile},
    workflows::{LocalCopy, SyncSummary},
};
use serde::Serialize;

use super::product::Card;
use crate::{
    app::{App, Ending, wrong_usage},
    output_file,
    systems::{System, SystemName},
};

#[derive(Debug, Args)]
pub(crate) struct SyncCards {
    #[arg(long, value_name = "SYSTEM", value_parser = SystemName::any(), ignore_case = true)]
    from: SystemName,
    /// Compare every card, to notice those that are gone or were edited without a new date
    #[arg(long)]
    full: bool,
}

#[derive(Debug, Args)]
pub(crate) struct Export {
    #[arg(long, value_name = "SYSTEM", value_parser = SystemName::any(), ignore_case = true)]
    from: SystemName,
    /// A .jsonl, .csv or .xlsx file [default: JSON lines on standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

#[derive(Serialize)]
struct Synced<'a> {
    system: &'a str,
    #[serde(flatten)]
    summary: &'a SyncSummary,
}

#[derive(Serialize)]
struct Exported {
    file: String,
    cards: u64,
}

pub(super) async fn sync(app: &App, SyncCards { from, full }: SyncCards) -> Result<Ending> {
    let from = app.system(&from)?;
    let client = app.client(from).await?;
    let source = client.source()?;
    let copy = app.local_copy(&[&client]).await?;
    let summary = if full { copy.sync_full(source).await? } else { copy.sync(source).await? };
    let SyncSummary { total, changed, removed, without_gtin, damaged, .. } = &summary;
    let text = format!(
        "Cards of {from} in the copy: {total} ({changed} new or changed, {removed} removed)."
    );
    app.output.result(&Synced { system: from.name, summary: &summary }, text)?;
    if *without_gtin > 0 {
        app.output.remark(format_args!(
            "warning: cards that have no GTIN are left out: {without_gtin}"
        ))?;
    }
    for card in damaged {
        app.output
            .remark(format_args!("error: card {} could not be copied: {}", card.id, card.reason))?;
    }
    Ok(Ending::of(summary.is_complete()))
}

pub(super) async fn export(app: &App, Export { from, output }: Export) -> Result<Ending> {
    let from = app.system(&from)?;
    let no_copy = || {
        Error::config(format!(
            "the store has no complete copy of {from}; run: markirovka sync --from {from}"
        ))
    };
    if !app.has_store()? {
        return Err(no_copy());
    }
    let copy = app.local_copy(&[]).await?;
    copy.synced_at(from.name).await?.ok_or_else(no_copy)?;
    let Some(path) = output else {
        each(&copy, from, |product| app.output.json(&Card::new(from, product))).await?;
        return Ok(Ending::Done);
    };
    let cards = match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("jsonl" | "ndjson" | "json") => json_lines(app, &copy, from, &path).await?,
        Some("csv" | "xlsx") => sheet(app, &copy, from, &path).await?,
        _ => {
            return Err(Error::config(format!(
                "{} must end in .jsonl, .csv or .xlsx",
                path.display()
            )));
        }
    };
    let file = path.display().to_string();
    app.output.result(
        &Exported { file: file.clone(), cards },
        format_args!("Wrote {file}; cards: {cards}."),
    )?;
    Ok(Ending::Done)
}

async fn json_lines(app: &App, copy: &LocalCopy, system: System, path: &Path) -> Result<u64> {
    let mut file = WholeFile::create(path).map_err(wrong_usage)?;
    let write = |product: &Product| {
        serde_json::to_writer(&mut file, &Card::new(system, product)).map_err(io::Error::from)?;
        Ok(writeln!(file)?)
    };
    let count = each(copy, system, write).await?;
    output_file::replace(app, path, || file.finish()).await?;
    Ok(count)
}

async fn sheet(app: &App, copy: &LocalCopy, system: System, path: &Path) -> Result<u64> {
    let mut columns = ProductColumns::new(system.name);
    let include = |product: &Product| {
        columns.include(product);
        Ok(())
    };
    each(copy, system, include).await?;
    let mut writer = ProductWriter::create(path, columns).map_err(wrong_usage)?;
    let count = each(copy, system, |product| writer.add(product)).await?;
    output_file::replace(app, path, || writer.finish()).await?;
    Ok(count)
}

/// Shows `visit` every product of the copy, and counts them.
async fn each(
    copy: &LocalCopy,
    system: System,
    mut visit: impl FnMut(&Product) -> Result<()>,
) -> Result<u64> {
    let visit = |count, product| std::future::ready(visit(&product).map(|()| count + 1));
    copy.products(system.name).try_fold(0, visit).await
}
