use std::{ops::RangeInclusive, path::PathBuf};

use clap::Args;
use futures::{StreamExt, TryStreamExt};
use markirovka::{
    Error, ErrorKind, Gtin, MarkingCode, Result, Sscc,
    labels::{Design, Item},
    text::count,
    workflows::{CodeKind, Job, Selection, Stock},
};
use serde::Serialize;

use super::{
    flags::{PURPOSES, ReleaseFlag, Service, parse_range},
    label::{Boxing, LabelFlags},
    stock::warn_of_lapse,
    take_output::{Writer, is_for_labels},
};
use crate::{
    app::{App, Ending, wrong_usage},
    output_file,
    systems::System,
};

/// Codes handed to a writer at a time.
const BATCH: usize = 2_000;

#[derive(Debug, Args)]
pub(crate) struct Take {
    /// The product. A reprint does not need it
    #[arg(long)]
    gtin: Option<Gtin>,
    /// How many codes the job gets
    #[arg(long, value_name = "N", requires = "gtin", value_parser = clap::value_parser!(u32).range(1..))]
    count: Option<u32>,
    /// Your name for the print job. The same name again is a reprint of the same codes, so put the
    /// date in it
    #[arg(long, value_name = "NAME", required_unless_present = "preview")]
    job: Option<String>,
    /// Write only this part of the job, counted from 1, as after a paper jam. For box labels it
    /// counts boxes
    #[arg(long, value_name = "FROM-TO", value_parser = parse_range)]
    range: Option<RangeInclusive<u64>>,
    /// Codes as .txt, .csv or .xlsx, or labels as .pdf, .zpl, .svg or .png. Several SVG or PNG
    /// labels become a folder of that name
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
    /// Draw labels with made-up codes, and take none from the stock
    #[arg(long, requires = "gtin", conflicts_with = "range")]
    preview: bool,
    #[command(flatten)]
    choice: Choice,
    #[command(flatten)]
    labels: LabelFlags,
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
    /// The SSCCs in the file, if it has box labels.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    boxes: Vec<Sscc>,
}

#[derive(Serialize)]
struct Previewed<'a> {
    preview: bool,
    gtin: Gtin,
    count: u32,
    file: &'a str,
}

/// What is written, apart from the codes.
struct Output<'a> {
    take: &'a Take,
    /// `None` for a list of codes.
    design: Option<Design>,
    boxing: Option<Boxing>,
}

impl<'a> Output<'a> {
    fn new(app: &App, take: &'a Take) -> Result<Self> {
        if !is_for_labels(&take.output, take.labels.sheet())? {
            if take.preview || take.labels.names_a_design() {
                return Err(Error::config(
                    "--label and --preview need a .pdf, .zpl, .svg or .png file",
                ));
            }
            return Ok(Self { take, design: None, boxing: None });
        }
        let design = take.labels.design()?;
        Ok(Self { take, boxing: take.labels.boxing(app, &design)?, design: Some(design) })
    }

    /// Begins the file for the labels of these running `numbers`, which are like those of `codes`.
    async fn writer(
        &self,
        app: &App,
        gtin: Gtin,
        system: Option<System>,
        codes: Vec<MarkingCode>,
        numbers: RangeInclusive<u64>,
    ) -> Result<Writer> {
        let Take { output, labels, .. } = self.take;
        let Some(design) = &self.design else {
            let count = numbers.end() - numbers.start() + 1;
            return Writer::of_codes(output, count).map_err(wrong_usage);
        };
        let samples = match &self.boxing {
            Some(boxing) => vec![made_up_box(boxing, 1)?],
            None => codes.into_iter().map(|code| Item::unit(code, 1)).collect(),
        };
        let fields = labels.fields(app, design, gtin, system).await?;
        let form =
            labels.form(app, design, &fields, output_file::extension(output) == "zpl", &samples)?;
        Writer::of_labels(output, numbers, form, labels.sheet()).map_err(wrong_usage)
    }
}

/// GS1 keeps the prefix 952 for examples.
fn made_up_box(boxing: &Boxing, number: u64) -> Result<Item> {
    Ok(Item::package(Sscc::with_check_digit(&format!("0952{number:013}"))?, boxing.per_box, number))
}

pub(super) async fn run(app: &App, take: Take) -> Result<Ending> {
    let output = Output::new(app, &take)?;
    let name = match (&take.job, take.gtin) {
        (_, Some(gtin)) if take.preview => return preview(app, &output, gtin).await,
        (name, _) => name.as_deref().unwrap_or_default(),
    };
    let selection = take.choice.selection(app)?;
    let stock = app.existing_stock().await?;
    let earlier = match &stock {
        Some(stock) => stock.job(name).await.map_err(wrong_usage)?,
        None => None,
    };
    let gtin = take.gtin.or(earlier.as_ref().map(Job::gtin));
    let wanted = take.count.or(earlier.as_ref().map(|job| job.count() as u32));
    let (gtin, wanted) = gtin.zip(wanted).ok_or_else(|| {
        Error::config(format!(
            "the store has no job \"{name}\"; a new one needs --gtin and --count"
        ))
    })?;
    let labels = wanted.div_ceil(output.boxing.as_ref().map_or(1, |boxing| boxing.per_box));
    let range = take.range.clone().unwrap_or(1..=labels.into());
    if *range.end() > labels.into() {
        return Err(Error::config(format!(
            "--range ends after the job's {}",
            count(labels, "label", "labels")
        )));
    }
    let no_store = || Error::new(ErrorKind::OutOfStock, format!("no codes of {gtin} are in stock"));
    let stock = stock.ok_or_else(no_store)?;

    // Whatever can be refused is refused before a code is spent.
    let samples = match &earlier {
        _ if output.design.is_none() => Vec::new(),
        Some(job) => job.samples().await?,
        None => stock.samples(&selection, gtin, wanted).await?,
    };
    let system = super::flags::kind_of(
        app,
        samples.first().map(|code| code.identification().into()).as_ref(),
    )
    .await?;
    let system = system.and_then(|kind| System::named(&kind.system));
    let mut writer = output.writer(app, gtin, system, samples, range.clone()).await?;
    let mut job = stock.take_from(&selection, name, gtin, wanted).await?;
    let mut on_goods = 0;
    if output.boxing.is_none() {
        job = job.part(range.clone())?;
        on_goods = confirm_reprint(app, &job).await?;
    }

    let written = async {
        let boxes = match &output.boxing {
            Some(boxing) => write_boxes(app, &stock, &job, boxing, range, &mut writer).await?,
            None => write_units(app, &job, &mut writer).await.map(|()| Vec::new())?,
        };
        output_file::replace(app, &take.output, || writer.finish()).await?;
        Ok::<_, Error>(boxes)
    };
    let kept = format!("the job \"{name}\" keeps its codes, and can be written again");
    let boxes = written.await.map_err(|error| error.context(kept))?;
    show(app, &job, on_goods, boxes, &take.output.display().to_string())?;
    Ok(Ending::Done)
}

async fn write_units(app: &App, job: &Job, writer: &mut Writer) -> Result<()> {
    let mut batches = job.codes().try_chunks(BATCH).map(|batch| batch.map_err(|error| error.1));
    let mut done = 0;
    while let Some(codes) = batches.try_next().await? {
        let numbered = codes.into_iter().zip(job.first_number() + done..);
        let items: Vec<_> = numbered.map(|(code, number)| Item::unit(code, number)).collect();
        writer.add(&items)?;
        done += items.len() as u64;
        app.progress.step("codes", "writing", done, Some(job.count()));
    }
    Ok(())
}

async fn write_boxes(
    app: &App,
    stock: &Stock,
    job: &Job,
    boxing: &Boxing,
    range: RangeInclusive<u64>,
    writer: &mut Writer,
) -> Result<Vec<Sscc>> {
    let mut written = Vec::new();
    let boxes = stock.boxes(job, &boxing.prefix, boxing.per_box).await?;
    if let Some((first, _)) = boxes.first()
        && !first.as_str().starts_with(&boxing.prefix)
    {
        app.output.warn(format_args!(
            "the job's boxes keep the SSCCs of their first print, such as {first}, which have \
             another extension digit or GS1 prefix"
        ))?;
    }
    for (number, (sscc, quantity)) in (1..).zip(boxes).filter(|(number, _)| range.contains(number))
    {
        writer.add(&[Item::package(sscc, quantity, number)])?;
        written.push(sscc);
    }
    Ok(written)
}

async fn preview(app: &App, output: &Output<'_>, gtin: Gtin) -> Result<Ending> {
    let take = output.take;
    let wanted = take.count.unwrap_or(1);
    let like = match app.store.if_usable().await {
        Some(store) => Stock::new(store.clone()).peek(gtin).await?,
        None => None,
    };
    let made_up = |number: u32| match &output.boxing {
        Some(boxing) => made_up_box(boxing, number.into()),
        None => Item::made_up(gtin, like.as_ref(), number.into()),
    };
    let samples = Vec::from_iter(made_up(wanted)?.code().cloned());
    let mut writer = output
        .writer(app, gtin, take.choice.service.named(app)?, samples, 1..=wanted.into())
        .await?;
    for number in 1..=wanted {
        writer.add(&[made_up(number)?])?;
    }
    output_file::replace(app, &take.output, || writer.finish()).await?;
    let file = &take.output.display().to_string();
    let text = format!(
        "{file} has {} with made-up codes. None was taken from the stock.",
        count(wanted, "label", "labels")
    );
    app.output.result(&Previewed { preview: true, gtin, count: wanted, file }, text)?;
    Ok(Ending::Done)
}

/// Gives how many of the job's codes are already on goods.
async fn confirm_reprint(app: &App, job: &Job) -> Result<u64> {
    if !job.is_reprint() {
        return Ok(0);
    }
    let unfit = job.unfit().await?;
    if unfit > 0 {
        app.output.warn(format_args!(
            "the job {} has {}, which no report will name; keep those labels off goods",
            job.name(),
            count(unfit, "spoiled, discarded or lapsed code", "spoiled, discarded or lapsed codes"),
        ))?;
    }
    let on_goods = job.on_goods().await?;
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

fn show(app: &App, job: &Job, on_goods: u64, boxes: Vec<Sscc>, file: &str) -> Result<()> {
    let name = job.name();
    let codes =
        format!("{} of {} ({})", count(job.count(), "code", "codes"), job.gtin(), job.kind());
    let text = if !boxes.is_empty() {
        format!(
            "{file} has the labels of {} for the job {name}, which has {codes}.",
            count(boxes.len(), "box", "boxes")
        )
    } else if job.is_reprint() {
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
        boxes,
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
