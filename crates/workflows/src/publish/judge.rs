//! What one description calls for, given its card, its journal entry and the requirements.

use markirovka_core::{
    Description, ErrorKind, Field, ImageView, Language, Problem, Product, Progress, Requirements,
    Result, Status, Submission,
};

use super::{
    Action, Change, Line, Mode, State, categories,
    decide::{Facts, LastWrite, Obstacle, Step, decide},
    entry::Entry,
    look::Seen,
    run::{Pass, Run},
    wanted::Wanted,
    write::{Intent, Write},
};
use crate::fit::{self, Before, Changes, Fitted, Places};

/// A description, compared with its card.
struct Comparison {
    step: Step,
    /// `None` if there is no card.
    changes: Option<Changes>,
}

impl Comparison {
    fn fields(&self) -> &[Field] {
        self.changes.as_ref().map_or(&[], |changes| &changes.fields)
    }
}

impl Run<'_> {
    /// Brings the item's line up to date, and gives the write that it calls for.
    pub(super) async fn judge(
        &mut self,
        pass: &mut Pass<'_>,
        seen: &mut Seen,
    ) -> Result<Option<Write>> {
        let Some(listed) = self.items.get(seen.at).map(|item| item.listed) else { return Ok(None) };
        let description = self.input.description(listed);
        let mut line = self.new_line(&description, seen);
        line.gtin = (!listed.is_provisional).then_some(listed.gtin);

        if let (Some(entry), Some(wanted)) = (&mut seen.entry, &seen.wanted) {
            entry.note_row(description.row, wanted);
        }

        let card = seen.card.as_ref();
        let category =
            match self.categories.of(self.target, &self.abilities, &description, card).await {
                Ok(category) => category,
                Err(error) if error.kind() == ErrorKind::Invalid => {
                    let mut problems = description.problems.clone();
                    problems.extend(categories::problems(self.system, &error));
                    self.refuse(seen.at, line, problems, &Places::of(&description));
                    return Ok(None);
                }
                Err(error) => return Err(error),
            };
        let requirements = &category.requirements;
        let sink = &self.target.sink;
        let mut fitted =
            fit::fit(&description, &category, &|field, text| sink.formatted(field, text));
        self.columns.note(&description, &fitted.used);

        let comparison = self.compare(seen, &fitted.product, requirements, line.state);
        let mut problems = self.problems_of(&comparison, &mut fitted, card, requirements);
        problems.extend(description.problems.iter().cloned());
        let fields = comparison.fields();
        line.changes = fields.iter().map(|field| fitted.places.heading(field).to_owned()).collect();
        if let (Some(card), Some(changes)) = (card, &comparison.changes) {
            line.values =
                self.values_of(fields.iter(), Some(card), &changes.product, &fitted.places);
        }
        if problems.iter().any(Problem::is_error) {
            self.refuse(seen.at, line, problems, &fitted.places);
            return Ok(None);
        }
        if card.is_none() && self.mode == Mode::Plan {
            let all = requirements.rules.iter().map(|rule| &rule.field);
            line.values = self.values_of(all, None, &fitted.product, &fitted.places);
        }
        line.action = match card {
            None => Action::Create,
            Some(_) if comparison.step == Step::Write || !fields.is_empty() => Action::Update,
            Some(_) => Action::Unchanged,
        };
        self.shorten(&mut problems);
        self.replace_line(seen.at, line, problems, &fitted.places);
        Ok(self.take_step(pass, seen, comparison, fitted))
    }

    fn new_line(&self, description: &Description, seen: &Seen) -> Line {
        let card = seen.card.as_ref();
        let progress = seen.progress.as_ref();
        let mut line = Line::new(self.system, description.row);
        line.name = shown_name(&description.product, card);
        line.state = match (progress, card) {
            (Some(progress), _) => State::of(progress.stage),
            (None, Some(_)) => State::Published,
            (None, None) => State::Absent,
        };
        line.ntin = progress.and_then(|progress| progress.ntin).or_else(|| card?.ntin);
        line.readiness = card.and_then(|card| card.readiness).or_else(|| progress?.readiness);
        line
    }

    fn refuse(&mut self, at: usize, line: Line, mut problems: Vec<Problem>, places: &Places) {
        self.shorten(&mut problems);
        if let Some(item) = self.items.get_mut(at) {
            item.line = Some(line);
            item.refuse(problems, places);
        }
    }

    /// A line tells what the whole run did, not what its last pass saw.
    fn replace_line(&mut self, at: usize, mut line: Line, problems: Vec<Problem>, places: &Places) {
        let Some(item) = self.items.get_mut(at) else { return };
        if let Some(earlier) = item.line.take()
            && earlier.action != Action::Unchanged
        {
            line.action = earlier.action;
            line.changes = earlier.changes;
            line.values = earlier.values;
            line.problems = earlier.problems;
        }
        let state = line.state;
        item.line = Some(line);
        if !problems.is_empty() {
            item.show(state, problems, places);
        }
    }

    fn compare(
        &self,
        seen: &Seen,
        wanted: &Product,
        requirements: &Requirements,
        state: State,
    ) -> Comparison {
        let entry = seen.entry.as_ref();
        let card = seen.card.as_ref();
        let changes = card.map(|card| {
            let sent_images = &seen.taken_images();
            let before = Before { card, sent_images, selectors: &self.abilities.selectors };
            Changes::between(wanted, before, requirements, &|text| {
                self.target.sink.stored_text(text)
            })
        });
        let fields = changes.as_ref().map_or(&[][..], |changes| &changes.fields);
        // A catalog renames files, so only the journal can tell that the sheet now names others.
        let has_other_files = state == State::AwaitingSignature
            && seen.wanted.as_ref().is_some_and(|sent| sent.lacks_a_file_of(wanted));
        let waiter = &self.publisher.waiter;
        let last = entry.map(|entry| LastWrite {
            state: entry.state,
            is_same: seen.wanted.as_ref().is_some_and(|sent| sent.is(wanted)),
            is_recent: !waiter.unsettled_for(self.abilities.settle_time, entry.sent_at).is_zero(),
            had_no_effect: card.is_some_and(|card| entry.left_unchanged(fields, card)),
        });
        let mut answers = requirements.rules.iter().filter(|rule| rule.is_answer);
        let step = decide(Facts {
            state,
            card_exists: card.is_some(),
            differs: card.is_none() || has_other_files || !fields.is_empty(),
            is_foreign_edit: card.is_some_and(|card| {
                card.is_pending_edit && !entry.is_some_and(|entry| entry.made_edit(card))
            }),
            has_answer: answers.any(|rule| wanted.attribute(rule.field.as_str()).is_some()),
            last,
            written: self.items.get(seen.at).is_some_and(|item| item.is_sent()),
            resend_rejected: self.publisher.resend_rejected,
        });
        Comparison { step, changes }
    }

    /// What is wrong with the values that would be written.
    fn problems_of(
        &self,
        comparison: &Comparison,
        fitted: &mut Fitted,
        card: Option<&Product>,
        requirements: &Requirements,
    ) -> Vec<Problem> {
        let changes = comparison.changes.as_ref();
        let mut problems = match (card, changes) {
            (Some(card), Some(changes)) => self.impossible_changes(card, changes, requirements),
            _ => Vec::new(),
        };
        if problems.is_empty() && comparison.step == Step::Write {
            problems.extend(fit::missing(self.system, &fitted.product, card, requirements));
            let sent = changes.map_or(&fitted.product, |changes| &changes.product);
            let stored: fit::Stored<'_> = &|text| self.target.sink.stored_text(text);
            problems.extend(Changes::dropped_characters(sent, requirements, stored));
        }
        // A value that the card already has is not the sheet's fault, whatever the rules say now.
        let card_has_it = |field: &Field| {
            let is_left_out =
                matches!(field, Field::Attribute(id) if fitted.product.attribute(id).is_none());
            changes.is_some_and(|changes| !changes.fields.contains(field))
                && requirements.rule(field).is_some_and(|rule| !rule.is_answer)
                && !is_left_out
        };
        let of_values = std::mem::take(&mut fitted.problems).into_iter();
        problems
            .extend(of_values.filter(|problem| !problem.field.as_ref().is_some_and(card_has_it)));
        problems
    }

    fn impossible_changes(
        &self,
        card: &Product,
        changes: &Changes,
        requirements: &Requirements,
    ) -> Vec<Problem> {
        let is_draft =
            matches!(card.status, Status::Draft | Status::AwaitingSignature | Status::Rejected);
        let can_update =
            self.abilities.update || (is_draft && changes.only_add_files(requirements));
        let was_published = card.status == Status::Published || card.is_pending_edit;
        let mut problems = Vec::new();
        for field in &changes.fields {
            let what = if !can_update {
                "a card"
            } else if was_published && requirements.rule(field).is_some_and(|rule| rule.is_final) {
                "this field of a published card"
            } else {
                continue;
            };
            let message = format!("{} cannot change {what}, and this differs from it", self.system);
            problems.push(Problem::error(message).field(field.clone()));
        }
        problems
    }

    fn values_of<'f>(
        &mut self,
        fields: impl Iterator<Item = &'f Field>,
        card: Option<&Product>,
        sent: &Product,
        places: &Places,
    ) -> Vec<Change> {
        let mut values = Vec::new();
        for field in fields.filter(|field| **field != Field::Gtin) {
            let new = fit::shown(sent, field);
            if !new.is_empty() {
                let old = card.map(|card| fit::shown(card, field));
                values.push(self.changes.change(places.heading(field), old, new));
            }
        }
        values.shrink_to_fit();
        values
    }

    fn take_step(
        &mut self,
        pass: &mut Pass<'_>,
        seen: &mut Seen,
        comparison: Comparison,
        fitted: Fitted,
    ) -> Option<Write> {
        let item = self.items.get_mut(seen.at)?;
        let places = &fitted.places;
        let state = item.state()?;
        match comparison.step {
            Step::Write => {
                item.show_state(state);
                return Some(write_of(seen, comparison.changes, fitted));
            }
            Step::Follow(state) => {
                let problems =
                    told(state, seen.progress.as_ref(), seen.entry.as_ref(), seen.wanted.as_ref());
                item.show(state, problems, places);
                item.follow(state, self.target.signer.is_some());
                if let Some(entry) = &mut seen.entry {
                    entry.set_state(state);
                    if state == State::Published && comparison.fields().is_empty() {
                        entry.confirm(seen.card.as_ref());
                    }
                    if let Some(line) = &item.line {
                        entry.note(line.ntin, line.readiness);
                    }
                }
                if state == State::AwaitingSignature && !item.is_done() {
                    pass.to_sign.insert(seen.at, seen.tracked());
                }
            }
            Step::Hold(state) => item.show_state(state),
            Step::Stop(obstacle) => {
                item.show(state, explain(obstacle, comparison.fields()), places);
                item.finish();
                if obstacle == Obstacle::ForeignEdit
                    && let Some(entry) = &mut seen.entry
                    && entry.is_followed()
                {
                    entry.end(State::Published);
                }
            }
        }
        None
    }
}

fn write_of(seen: &mut Seen, changes: Option<Changes>, fitted: Fitted) -> Write {
    let wanted = Wanted { card: fitted.product, places: fitted.places };
    let taken_images = seen.taken_images();
    let last = seen.entry.as_ref();
    let (submission, entry) = match (seen.card.take(), changes) {
        (Some(card), Some(changes)) => {
            let entry = Entry::intent(Some((&card, &changes.fields)), last, taken_images);
            let product = changes.with_files_of(&wanted.card, &card);
            (Submission::update(card, product), entry)
        }
        _ => (Submission::create(wanted.card.clone()), Entry::intent(None, last, taken_images)),
    };
    Write { submission, intent: Intent { at: seen.at, entry, wanted } }
}

fn explain(obstacle: Obstacle, differing: &[Field]) -> Vec<Problem> {
    match obstacle {
        Obstacle::ForeignEdit => {
            let message = "the published card has a draft edit that this store did not make, so it \
                           is neither sent on nor signed; finish or delete the edit in the web cabinet";
            // The sheet's own change cannot go until then.
            vec![if differing.is_empty() {
                Problem::warning(message)
            } else {
                Problem::error(message)
            }]
        }
        Obstacle::UpdateHadNoEffect => {
            let message = "the catalog applied an update of this value, and the card still differs in \
                           the same way, so it is not sent again; --resend-rejected sends it anyway";
            differing.iter().map(|field| Problem::error(message).field(field.clone())).collect()
        }
        Obstacle::NotWhatWasSent => {
            vec![Problem::error("the card differs from what was sent, so it is not signed")]
        }
    }
}

/// The Russian name if either has one.
fn shown_name(described: &Product, card: Option<&Product>) -> Option<String> {
    let mut both = [Some(described), card].into_iter().flatten();
    let russian = both.clone().find_map(|product| product.names.get(&Language::Ru).cloned());
    russian.or_else(|| both.find_map(Product::name).map(Into::into))
}

/// What the catalog says of a card at `state`: in its latest words, or else as the journal has it.
pub(super) fn told(
    state: State,
    progress: Option<&Progress>,
    entry: Option<&Entry>,
    wanted: Option<&Wanted>,
) -> Vec<Problem> {
    let latest = progress.map(|progress| &progress.problems);
    let mut both = [latest, entry.map(|entry| &entry.problems)].into_iter().flatten();
    match state {
        State::Rejected => {}
        State::AwaitingDecision => {
            return both.find(|told| !told.is_empty()).cloned().unwrap_or_default();
        }
        _ => {
            return latest.into_iter().flatten().filter(|told| !told.is_error()).cloned().collect();
        }
    }
    let Some(mut problems) = both.find(|told| told.iter().any(Problem::is_error)).cloned() else {
        return vec![Problem::error("the catalog rejected the card and gives no reason")];
    };
    // A catalog names a picture by its URL, and not as a field.
    let images = wanted.map_or(&[][..], |wanted| &wanted.card.images);
    for problem in problems.iter_mut().filter(|problem| problem.field.is_none()) {
        let named = images.iter().filter(|image| problem.message.contains(&image.url));
        // One URL may be the start of another.
        let Some(image) = named.max_by_key(|image| image.url.len()) else { continue };
        problem.field = Some(Field::Images);
        if image.view != ImageView::Front {
            problem.column = Some(format!("image:{}", image.view));
        }
    }
    problems
}
