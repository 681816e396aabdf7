//! `codes add` and `codes discard`, which need no account.

use std::path::PathBuf;

use chrono::{Offset, Utc};
use clap::Args;
use markirovka::{
    Error, IdentificationCode, MarkingCode, ProductGroup, Result, text::count, workflows::Batch,
};
use serde::Serialize;

use super::flags::{PURPOSES, ReleaseFlag, Service, unit};
use crate::{
    app::{App, Ending},
    commands::{input::Input, moment::Moment},
    output::word,
};

#[derive(Debug, Args)]
pub(crate) struct Add {
    /// Full codes, one a line, or a sheet with a column code
    file: PathBuf,
    /// Their product group (товарная группа)
    #[arg(long)]
    group: String,
    /// Your name for them, which stands where an order's does
    #[arg(long = "ref", value_name = "NAME")]
    reference: String,
    /// Why the goods are marked
    #[arg(long, default_value = "primary", value_parser = PURPOSES)]
    purpose: String,
    /// How they were ordered (способ выпуска в оборот)
    #[arg(long)]
    release: Option<ReleaseFlag>,
    /// When they lapse
    #[arg(long, value_name = "DATE")]
    expires: Option<Moment>,
    #[command(flatten)]
    service: Service,
    #[command(flatten)]
    input: Input,
}

#[derive(Debug, Args)]
pub(crate) struct Discard {
    /// Scans of the codes, one a line, or a sheet with a column code
    #[arg(required_unless_present = "order", conflicts_with = "order")]
    file: Option<PathBuf>,
    /// All unused codes of this order
    #[arg(long, value_name = "REF")]
    order: Option<String>,
    /// The product group, which settles a code that has lost its separators
    #[arg(long)]
    group: Option<ProductGroup>,
    #[command(flatten)]
    service: Service,
    #[command(flatten)]
    input: Input,
}

#[derive(Serialize)]
struct Discarded {
    discarded: u64,
}

pub(super) async fn add(app: &App, add: Add) -> Result<Ending> {
    let system = add.service.or_usual(app)?;
    let release = add.release.map(Into::into);
    let layout = add.group.parse().ok();
    let codes = add.input.read_scans(app, &add.file, |text, _| {
        let repaired = MarkingCode::repair(text, layout).map_err(|error| {
            if IdentificationCode::listed(text, layout).is_ok_and(|code| code.has_usual_length()) {
                Error::invalid("this is an identification code, which has no tail and cannot be printed; full codes are needed")
            } else {
                error.into()
            }
        })?;
        // These get printed, so a doubt that would do for a scan will not do here.
        match repaired.warnings.iter().find(|warning| warning.casts_doubt()) {
            Some(warning) => {
                Err(Error::invalid(format!("the code may be damaged: {}", word(warning))))
            }
            None => Ok(repaired.code),
        }
    })?;
    if codes.is_empty() {
        return Err(Error::config(format!("{} has no codes", add.file.display())));
    }
    let group = system.group(&add.group, release).map_or(add.group, |group| group.group);
    let mut batch = Batch::new(system.name, add.reference, group);
    batch.purpose = add.purpose.as_str().into();
    batch.release = release;
    batch.expires_at = add.expires.map(|expires| expires.start(Utc.fix()));
    let summary = app.stock(&[]).await?.add(&batch, &codes).await?;
    let text = format!(
        "Added {} of {system} as {}; the store already had {}.",
        count(summary.added, "code", "codes"),
        summary.reference,
        summary.known
    );
    app.output.result(&summary, text)?;
    Ok(Ending::Done)
}

pub(super) async fn discard(app: &App, discard: Discard) -> Result<Ending> {
    let stock =
        app.existing_stock().await?.ok_or_else(|| Error::config("there is nothing to discard"))?;
    let codes = match &discard.file {
        Some(path) => discard
            .input
            .read_scans(app, path, |text, is_list| unit(text, discard.group, is_list))?,
        None => Vec::new(),
    };
    if !app.ask("Discarded codes can never be taken or reported. Go on?").await? {
        return Err(Error::config("not confirmed, so nothing was discarded"));
    }
    let discarded = match &discard.order {
        Some(order) => {
            let system = discard.service.named(app)?;
            stock.discard_order(order, system.map(|system| system.name)).await?
        }
        None => stock.discard(&codes).await?,
    };
    let text = format!("Discarded {}. The service is not told.", count(discarded, "code", "codes"));
    app.output.result(&Discarded { discarded }, text)?;
    Ok(Ending::Done)
}
