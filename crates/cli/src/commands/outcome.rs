//! What `plan`, `publish` and `status` print.

use std::collections::{BTreeMap, HashMap};

use markirovka::{
    Problem, Readiness, Result,
    text::count,
    workflows::{Action, Line, Outcome, State},
};

use crate::{
    app::App,
    client::Client,
    output::{or_blank, word},
    settings::variable,
};

/// How many cards a plan spells out for a person. `--json` has the values of all.
const CREATES_SHOWN: usize = 20;
const UPDATES_SHOWN: usize = 200;

/// How many rows of a repeated problem are named.
const ROWS_SHOWN: usize = 8;

/// One problem of one product, with the targets that have it.
pub(super) struct Found<'a> {
    pub(super) line: &'a Line,
    pub(super) problem: &'a Problem,
    pub(super) targets: Vec<&'a str>,
}

pub(super) fn show(app: &App, outcome: &Outcome, only_problems: bool) -> Result<()> {
    let output = &app.output;
    if output.is_json {
        let shown = |line: &&Line| !only_problems || !line.problems.is_empty();
        outcome.lines.iter().filter(shown).try_for_each(|line| output.json(line))?;
    } else {
        if !only_problems {
            let header = ["gtin", "target", "action", "state", "ready for", "ntin", "name"];
            output.rows(&outcome.lines, header, cells)?;
        }
        show_problems(app, &outcome.lines)?;
    }
    outcome.warnings.iter().try_for_each(|warning| output.warn(warning))
}

fn cells(line: &Line) -> [String; 7] {
    let mut action = line.action.as_str().to_owned();
    if !line.changes.is_empty() {
        action += &format!(" ({})", line.changes.join(", "));
    }
    [
        product_of(line),
        line.target.clone(),
        action,
        line.state.as_str().replace('_', " "),
        ready_for(line.readiness).to_owned(),
        or_blank(line.ntin),
        or_blank(line.name.as_ref()),
    ]
}

fn product_of(line: &Line) -> String {
    match (line.gtin, line.row) {
        (Some(gtin), _) => gtin.to_string(),
        (None, row) => or_blank(row.map(|row| format!("row {row}"))),
    }
}

pub(super) fn ready_for(readiness: Option<Readiness>) -> &'static str {
    match readiness.map(|ready| (ready.codes, ready.circulation)) {
        Some((true, true)) => "codes, circulation",
        Some((true, false)) => "codes only",
        Some((false, true)) => "circulation only",
        Some((false, false)) => "nothing yet",
        None => "",
    }
}

/// A problem that several products have is printed once, with their rows.
fn show_problems(app: &App, lines: &[Line]) -> Result<()> {
    let mut groups: Vec<(Found<'_>, Vec<&Line>)> = Vec::new();
    let mut positions = HashMap::new();
    for found in problems_by_product(lines) {
        let problem = found.problem;
        let key = (problem.is_error(), &problem.column, &problem.message, found.targets.clone());
        let line = found.line;
        let position = *positions.entry(key).or_insert(groups.len());
        match groups.get_mut(position) {
            Some((_, lines)) => lines.push(line),
            None => groups.push((found, vec![line])),
        }
    }
    for (Found { line, problem, targets }, lines) in groups {
        let severity = word(&problem.severity);
        let targets = targets.join(", ");
        let text = if lines.len() == 1 {
            let product = or_blank(line.gtin.map(|gtin| format!("{gtin} in ")));
            format!("{severity}: {product}{targets}: {problem}")
        } else {
            let mut problem = problem.clone();
            problem.row = None;
            format!("{severity}: {} in {targets}: {problem}", rows_of(&lines))
        };
        if problem.is_error() { app.output.line(text) } else { app.output.remark(text) }?;
    }
    Ok(())
}

/// Such as `2000 products (row 2, row 3 and 1998 more)`.
fn rows_of(lines: &[&Line]) -> String {
    let place =
        |line: &&Line| line.row.map_or_else(|| product_of(line), |row| format!("row {row}"));
    let mut named = lines.iter().take(ROWS_SHOWN).map(place).collect::<Vec<_>>().join(", ");
    if lines.len() > ROWS_SHOWN {
        named += &format!(" and {} more", lines.len() - ROWS_SHOWN);
    }
    format!("{} products ({named})", lines.len())
}

/// Each product's problems once, with the targets that have them.
pub(super) fn problems_by_product(lines: &[Line]) -> impl Iterator<Item = Found<'_>> {
    lines.chunk_by(|one, other| one.gtin == other.gtin && one.row == other.row).flat_map(|lines| {
        let mut all = Vec::<Found<'_>>::new();
        for line in lines {
            for problem in &line.problems {
                let is_same = |known: &&mut Found<'_>| {
                    let known = known.problem;
                    known.message == problem.message
                        && known.column == problem.column
                        && known.allowed == problem.allowed
                };
                match all.iter_mut().find(is_same) {
                    Some(known) => known.targets.push(&line.target),
                    None => all.push(Found { line, problem, targets: vec![&line.target] }),
                }
            }
        }
        all
    })
}

pub(super) fn summarize_plan(app: &App, outcome: &Outcome, only_problems: bool) -> Result<()> {
    if !app.output.is_json && !only_problems {
        show_values(app, &outcome.lines, Action::Create, CREATES_SHOWN)?;
        show_values(app, &outcome.lines, Action::Update, UPDATES_SHOWN)?;
    }
    let actions = tally(&outcome.lines, |line| line.action.as_str());
    app.output.summary(format_args!("Plan: {actions}. Nothing was written."))
}

fn show_values(app: &App, lines: &[Line], action: Action, most: usize) -> Result<()> {
    let mut lines = lines.iter().filter(|line| line.action == action && !line.values.is_empty());
    for line in lines.by_ref().take(most) {
        let values = line.values.iter().map(|change| match (action, change.old_value()) {
            (Action::Create, _) => format!("{}: {}", change.column(), change.new_value()),
            (_, old) => format!(
                "{}: {} -> {}",
                change.column(),
                old.unwrap_or("(empty)"),
                change.new_value()
            ),
        });
        let values = values.collect::<Vec<_>>().join("; ");
        app.output.line(format_args!(
            "{} would be sent to {}: {values}",
            product_of(line),
            line.target
        ))?;
    }
    match lines.count() {
        0 => Ok(()),
        more => app.output.line(format_args!(
            "--json has the values of {}.",
            count(more, "more card", "more cards")
        )),
    }
}

pub(super) fn summarize(app: &App, outcome: &Outcome, targets: &[&Client]) -> Result<()> {
    let lines = &outcome.lines;
    let standing =
        |line: &Line| if line.action == Action::Invalid { "invalid" } else { line.state.as_str() };
    app.output.summary(format_args!("Cards: {}.", tally(lines, standing)))?;
    for client in targets.iter().filter(|client| client.signer.is_none()) {
        let system = client.system;
        if lines
            .iter()
            .any(|line| line.target == system.name && line.state == State::AwaitingSignature)
        {
            let setting = variable(&format!("{system}.signer"));
            app.output.summary(format_args!(
                "The cards in {system} wait for a signature: set {setting}, and publish again."
            ))?;
        }
    }
    let moves_by_itself = |line: &Line| {
        matches!(line.state, State::Unconfirmed | State::Processing | State::Moderation)
            && !line.has_failed()
    };
    if lines.iter().any(moves_by_itself) {
        app.output.summary("Some cards are on their way: publish again later, or with --wait.")?;
    }
    if lines.iter().any(|line| line.state == State::AwaitingDecision) {
        app.output.summary(
            "Some cards wait for your decision: answer in the sheet, and publish again.",
        )?;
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
    for line in lines {
        *counts.entry(kind(line)).or_default() += 1;
    }
    let counts: Vec<_> =
        counts.iter().map(|(kind, count)| format!("{count} {}", kind.replace('_', " "))).collect();
    if counts.is_empty() { "none".to_owned() } else { counts.join(", ") }
}
