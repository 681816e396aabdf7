use std::{ops::RangeInclusive, path::PathBuf};

use clap::Args;
use futures::{StreamExt, TryStreamExt};
use markirovka::{
    Error, ErrorKind, Gtin, Result,
    labels::Label,
    text::count,
    workflows::{CodeKind, Job, Selection},
};
use serde::Serialize;

use super::{
    flags::{PURPOSES, ReleaseFlag, Service, parse_range},
    stock::warn_of_lapse,
    take_output::Writer,
};
use crate::{
    app::{App, Ending, wrong_usage},
    output_file,
};

/// Codes handed to a writer at a time.
const BATCH: usize = 2_000;

#[derive(Debug, Args)]
pub(crate) struct Take {
    /// The product. A reprint does not need it
    #[arg(long, requires = "count")]
    gtin: Option<Gtin>,
    /// How many codes the job gets
    #[arg(long, value_name = "N", requires = "gtin", value_parser = clap::value_parser!(u32).range(1..))]
    count: Option<u32>,
    /// Your name for the print job. The same name again is a reprint of the same codes, so put the
    /// date in it
    #[arg(long, value_name = "NAME")]
    job: String,
    /// Write only this part of the job, counted from 1, as after a paper jam
    #[arg(long, value_name = "FROM-TO", value_parser = parse_range)]
    range: Option<RangeInclusive<u64>>,
    /// Codes as .txt, .csv or .xlsx, or labels as .pdf, .zpl, .svg or .png. Several SVG or PNG
    /// labels become a folder of that name
    #[arg(long, short, value_name = "FILE")]
    pub(super) output: PathBuf,
    #[command(flatten)]
    choice: Choice,
    /// A label's width and height in millimetres
    #[arg(long, value_name = "WxH", default_value = "40x30", value_parser = parse_size)]
    pub(super) size: Label,
    /// The printer's dots per inch [default: 300, and 203 for ZPL]
    #[arg(long)]
    pub(super) dpi: Option<u32>,
    /// Fill A4 sheets, and not a PDF page for each label
    #[arg(long)]
    pub(super) a4: bool,
}

#[derive(Debug, Args)]
struct Choice {
    #[command(flatten)]
    service: Service,
    /// Only codes of this order
    #[arg(long, value_name = "REF")]
    order: Option<String>,
    /// Only codes that were ordered for this purpose
    #[arg(long, value_parser = PURPOSES)]
    purpose: Option<String>,
    /// Only codes that were ordered for this release
    #[arg(long)]
    release: Option<ReleaseFlag>,
    /// Only codes that were ordered for this place of business
    #[arg(long)]
    place: Option<String>,
}

impl Choice {
    fn selection(&self, app: &App) -> Result<Selection> {
        let mut selection = Selection::default();
        selection.system = self.service.named(app)?.map(|system| system.name.to_owned());
        selection.order.clone_from(&self.order);
        selection.purpose = self.purpose.as_deref().map(Into::into);
        selection.release = self.release.map(Into::into);
        selection.place.clone_from(&self.place);
        Ok(selection)
    }
}

#[derive(Serialize)]
struct Taken<'a> {
    job: &'a str,
    gtin: Gtin,
    count: u64,
    /// The running number of the first code in the file.
    first: u64,
    reprint: bool,
    on_goods: u64,
    file: &'a str,
    #[serde(flatten)]
    kind: &'a CodeKind,
}

pub(super) async fn run(app: &App, take: Take) -> Result<Ending> {
    let selection = take.choice.selection(app)?;
    let stock = app.existing_stock().await?;
    let earlier = match &stock {
        Some(stock) => stock.job(&take.job).await.map_err(wrong_usage)?,
        None => None,
    };
    let of_earlier = earlier.as_ref().map(|job| (job.gtin(), job.count() as u32));
    let (gtin, wanted) = take.gtin.zip(take.count).or(of_earlier).ok_or_else(|| {
        Error::config(format!(
            "the store has no job \"{}\"; a new one needs --gtin and --count",
            take.job
        ))
    })?;
    let range = take.range.clone().unwrap_or(1..=wanted.into());
    if *range.end() > wanted.into() {
        return Err(Error::config(format!(
            "--range ends after the job's {}",
            count(wanted, "code", "codes")
        )));
    }

    // Whatever can be refused is refused before a code is spent.
    let mut writer = Writer::create(&take, range.end() - range.start() + 1).map_err(wrong_usage)?;
    let no_store = || Error::new(ErrorKind::OutOfStock, format!("no codes of {gtin} are in stock"));
    let stock = stock.ok_or_else(no_store)?;
    let samples = match &earlier {
        Some(job) => job.samples().await?,
        None => stock.samples(&selection, gtin, wanted).await?,
    };
    for code in &samples {
        writer.check_fit(code).map_err(wrong_usage)?;
    }
    let job = stock.take_from(&selection, &take.job, gtin, wanted).await?.part(range)?;
    let on_goods = confirm_reprint(app, &job).await?;

    let written = async {
        let mut batches = job.codes().try_chunks(BATCH).map(|batch| batch.map_err(|error| error.1));
        let mut done = 0;
        while let Some(codes) = batches.try_next().await? {
            writer.add(&codes)?;
            done += codes.len() as u64;
            app.progress.step("codes", "writing", done, Some(job.count()));
        }
        output_file::replace(app, &take.output, || writer.finish()).await
    };
    let kept = format!("the job \"{}\" keeps its codes, and can be written again", job.name());
    written.await.map_err(|error| error.context(kept))?;
    show(app, &job, on_goods, &take.output.display().to_string())?;
    Ok(Ending::Done)
}

/// Gives how many of the job's codes are already on goods.
async fn confirm_reprint(app: &App, job: &Job) -> Result<u64> {
    let on_goods = if job.is_reprint() { job.on_goods().await? } else { 0 };
    if on_goods > 0 {
        app.output.warn(format_args!(
            "{} of the job {} already on goods; printed again, they would stand on two units each",
            count(on_goods, "code", "codes"),
            format_args!("{} {}", job.name(), if on_goods == 1 { "is" } else { "are" }),
        ))?;
        if !app.ask("Print them again?").await? {
            return Err(Error::config("not confirmed, so nothing was written"));
        }
    }
    Ok(on_goods)
}

fn show(app: &App, job: &Job, on_goods: u64, file: &str) -> Result<()> {
    let name = job.name();
    let codes =
        format!("{} of {} ({})", count(job.count(), "code", "codes"), job.gtin(), job.kind());
    let text = if job.is_reprint() {
        format!("This is a reprint of the job {name}: {file} has the same {codes}.")
    } else {
        format!("The job {name} has taken {codes}. They are in {file}.")
    };
    let taken = Taken {
        job: name,
        gtin: job.gtin(),
        count: job.count(),
        first: job.first_number(),
        reprint: job.is_reprint(),
        on_goods,
        file,
        kind: job.kind(),
    };
    app.output.result(&taken, text)?;
    if on_goods < job.count() {
        warn_of_lapse(
            app,
            &format!("unless they are reported, the codes of the job {name}"),
            job.expires_at(),
        )?;
    }
    Ok(())
}

fn parse_size(text: &str) -> Result<Label, String> {
    let side = |text: &str| text.trim().replace(',', ".").parse().ok();
    let sides = text.trim_end_matches("mm").split_once(['x', 'X', 'х', '×']);
    sides
        .and_then(|(width, height)| Some(Label::new(side(width)?, side(height)?)))
        .ok_or_else(|| "write it as 40x30".to_owned())
}
