use std::{collections::BTreeMap, path::PathBuf};

use clap::Args;
use markirovka::{
    Descriptions, Problem, Result,
    sheets::Sheet,
    workflows::{Action, Line, Outcome, State, describe_catalog},
};

use super::{clients, open_sheet};
use crate::{
    app::{App, Verdict, wrong_usage},
    connect::Client,
    output::{or_blank, word},
    settings::variable,
    system::System,
};

#[derive(Debug, Args)]
struct Products {
    /// A sheet of products. With --from, it supplies what that catalog lacks
    #[arg(required_unless_present = "from")]
    file: Option<PathBuf>,
    /// Take the products from this catalog
    #[arg(long, value_name = "SYSTEM", ignore_case = true)]
    from: Option<System>,
    /// The catalogs to publish in, as in ru,kz,uz
    #[arg(long, value_name = "LIST", required = true, value_delimiter = ',', ignore_case = true)]
    to: Vec<System>,
    /// Send rejected cards again even if their rows are the same
    #[arg(long)]
    resend_rejected: bool,
    /// Write the sheet to this XLSX file, with each problem noted on its cell
    #[arg(long, short = 'o', value_name = "FILE", requires = "file")]
    annotate: Option<PathBuf>,
}

#[derive(Debug, Args)]
pub(crate) struct Plan {
    #[command(flatten)]
    products: Products,
}

#[derive(Debug, Args)]
pub(crate) struct Publish {
    #[command(flatten)]
    products: Products,
    /// Go on until every card is published or rejected
    #[arg(long)]
    wait: bool,
}

impl Products {
    async fn load(&self, app: &App) -> Result<(Option<Sheet>, Vec<Client>, Descriptions)> {
        let sheet = self.file.as_deref().map(open_sheet).transpose()?;
        let targets = clients(app, &self.to).await?;
        targets.iter().try_for_each(|client| client.target().map(drop))?;
        let mut described = sheet.as_ref().map(Sheet::products).unwrap_or_default();
        if let Some(source) = self.from {
            described = describe_catalog(&*app.client(source).await?.source, described).await?;
        }
        Ok((sheet, targets, described))
    }

    fn annotate(&self, sheet: Option<Sheet>, outcome: &Outcome) -> Result<()> {
        let Some((sheet, path)) = sheet.zip(self.annotate.as_ref()) else { return Ok(()) };
        let in_sheet = grouped_problems(&outcome.lines)
            .into_iter()
            .filter(|(_, problem, _)| problem.row.is_some());
        let named = in_sheet.map(|(_, problem, targets)| {
            let mut problem = problem.clone();
            problem.message = format!("{}: {}", targets.join(", "), problem.message);
            problem
        });
        sheet
            .write_annotated(
                path,
                &named.chain(outcome.warnings.iter().cloned()).collect::<Vec<_>>(),
            )
            .map_err(wrong_usage)
    }
}

pub(super) async fn plan(app: &App, Plan { products }: Plan) -> Result<Verdict> {
    let (sheet, targets, described) = products.load(app).await?;
    let publisher =
        app.publisher(&Vec::from_iter(&targets)).await?.resend_rejected(products.resend_rejected);
    let outcome = publisher.plan(&described).await?;
    show(app, &outcome)?;
    app.output.summary(format_args!(
        "Plan: {}. Nothing was written.",
        tally(&outcome.lines, |line| line.action.as_str())
    ))?;
    products.annotate(sheet, &outcome)?;
    verdict(outcome)
}

pub(super) async fn publish(app: &App, Publish { products, wait }: Publish) -> Result<Verdict> {
    let (sheet, targets, described) = products.load(app).await?;
    let targets = Vec::from_iter(&targets);
    app.confirm(&targets, &format!("publish {} products", described.items.len())).await?;
    let publisher = app.publisher(&targets).await?.resend_rejected(products.resend_rejected);
    let outcome = if wait {
        publisher.publish_and_wait(&described).await?
    } else {
        publisher.publish(&described).await?
    };
    show(app, &outcome)?;
    summarize(app, &outcome, &targets)?;
    products.annotate(sheet, &outcome)?;
    verdict(outcome)
}

pub(super) async fn status(app: &App) -> Result<Verdict> {
    let journal = app.publisher(&[]).await?.status().await?;
    let is_awaited = |system: &System| {
        journal.lines.iter().any(|line| {
            line.target == system.name()
                && !matches!(line.state, State::Published | State::Rejected)
        })
    };
    let (reachable, others): (Vec<_>, Vec<_>) =
        System::ALL.into_iter().filter(is_awaited).partition(|system| app.is_configured(*system));
    for system in others {
        app.output.remark(format_args!(
            "warning: {system} has no settings, so its cards are shown as last seen"
        ))?;
    }
    let targets = clients(app, &reachable).await?;
    let targets = Vec::from_iter(&targets);
    let outcome = app.publisher(&targets).await?.status().await?;
    show(app, &outcome)?;
    summarize(app, &outcome, &targets)?;
    verdict(outcome)
}

fn show(app: &App, outcome: &Outcome) -> Result<()> {
    app.output.rows(&outcome.lines, ["gtin", "target", "action", "state", "name"], |line| {
        let changes = if line.changes.is_empty() {
            String::new()
        } else {
            format!(" ({})", line.changes.join(", "))
        };
        let gtin = line.gtin.map_or_else(
            || or_blank(line.row.map(|row| format!("row {row}"))),
            |gtin| gtin.to_string(),
        );
        [
            gtin,
            line.target.clone(),
            line.action.as_str().to_owned() + &changes,
            word(&line.state),
            or_blank(line.name.as_ref()),
        ]
    })?;
    let problems = if app.output.is_json { Vec::new() } else { grouped_problems(&outcome.lines) };
    for (line, problem, targets) in problems {
        let product = or_blank(line.gtin.map(|gtin| format!("{gtin} in ")));
        let text =
            format!("{}: {product}{}: {problem}", word(&problem.severity), targets.join(", "));
        if problem.is_error() { app.output.line(text) } else { app.output.remark(text) }?;
    }
    outcome
        .warnings
        .iter()
        .try_for_each(|warning| app.output.remark(format_args!("warning: {warning}")))?;
    outcome
        .failures
        .iter()
        .skip(1)
        .try_for_each(|failure| app.output.remark(format_args!("error: {failure}")))
}

/// Each problem once, with the targets that have it.
fn grouped_problems(lines: &[Line]) -> Vec<(&Line, &Problem, Vec<&str>)> {
    let mut all = Vec::new();
    for of_product in lines.chunk_by(|a, b| (a.gtin, a.row) == (b.gtin, b.row)) {
        let mut grouped = Vec::<(_, &Problem, Vec<_>)>::new();
        for (line, problem) in of_product
            .iter()
            .flat_map(|line| line.problems.iter().map(move |problem| (line, problem)))
        {
            match grouped.iter_mut().find(|(_, known, _)| known.to_string() == problem.to_string())
            {
                Some((_, _, targets)) => targets.push(line.target.as_str()),
                None => grouped.push((line, problem, vec![line.target.as_str()])),
            }
        }
        all.extend(grouped);
    }
    all
}

fn summarize(app: &App, outcome: &Outcome, targets: &[&Client]) -> Result<()> {
    let lines = &outcome.lines;
    let standing =
        |line: &Line| if line.action == Action::Invalid { "invalid" } else { line.state.as_str() };
    app.output.summary(format_args!("Cards: {}.", tally(lines, standing)))?;
    for system in
        targets.iter().filter(|client| client.signer.is_none()).map(|client| client.system)
    {
        if lines
            .iter()
            .any(|line| line.target == system.name() && line.state == State::AwaitingSignature)
        {
            let setting = variable(&format!("{system}.signer"));
            app.output.summary(format_args!(
                "The cards in {system} wait for a signature: set {setting}, and publish again."
            ))?;
        }
    }
    if lines.iter().any(|line| {
        line.state.is_in_flight() && line.state != State::AwaitingSignature && !line.has_failed()
    }) {
        app.output.summary("Some cards are on their way: publish again later, or with --wait.")?;
    }
    if lines.iter().any(|line| line.state == State::Rejected) {
        app.output.summary(
            "A rejected card is sent again once its row changes, or with --resend-rejected.",
        )?;
    }
    Ok(())
}

fn tally(lines: &[Line], kind: impl Fn(&Line) -> &'static str) -> String {
    let mut counts = BTreeMap::<_, usize>::new();
    lines.iter().for_each(|line| *counts.entry(kind(line)).or_default() += 1);
    let counts: Vec<_> =
        counts.iter().map(|(kind, count)| format!("{count} {}", kind.replace('_', " "))).collect();
    if counts.is_empty() { "none".to_owned() } else { counts.join(", ") }
}

/// The first target's failure is the command's error, and so decides the exit status.
fn verdict(outcome: Outcome) -> Result<Verdict> {
    let is_success = outcome.is_success();
    outcome.failures.into_iter().next().map_or(Ok(Verdict::of(is_success)), Err)
}
