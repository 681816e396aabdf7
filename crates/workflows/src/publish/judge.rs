//! What one description calls for, given its card, its journal entry and the requirements.

use std::sync::Arc;

use markirovka_core::{
    Description, Error, ErrorKind, Field, Language, Problem, Product, Progress, Requirements,
    Result, Status, Submission,
};

use super::{
    Action, Line, State,
    decide::{Facts, LastWrite, Step, decide},
    entry::Entry,
    run::{Item, Run},
};
use crate::fit::{self, Before, Changes};

impl Run<'_> {
    pub(super) async fn judge(
        &mut self,
        item: &mut Item<'_>,
        card: Option<Product>,
        progress: Option<Progress>,
    ) -> Result<()> {
        let description = item.description;
        let by_card = if card.is_some() { State::Published } else { State::Absent };
        let state = progress.as_ref().map_or(by_card, |progress| State::of(progress.stage));
        let earlier = item.line.replace(Line {
            gtin: Some(item.gtin()),
            row: description.row,
            name: shown_name(&description.product, card.as_ref()),
            target: self.system.to_owned(),
            action: Action::Invalid,
            state,
            changes: Vec::new(),
            problems: Vec::new(),
        });
        let requirements = match self.requirements_of(description, card.as_ref()).await {
            Ok(requirements) => requirements,
            Err(error) if error.kind() == ErrorKind::Invalid => {
                item.show(
                    state,
                    description.problems.iter().cloned().chain(self.category_problems(&error)),
                );
                return Ok(());
            }
            Err(error) => {
                item.line = earlier;
                return Err(error);
            }
        };
        let fitted = fit::fit(description, self.system, &self.abilities.selectors, &requirements);
        (item.places, item.is_fitted) = (fitted.places, true);
        self.used.extend(fitted.used);
        let verdict = self.weigh(item, &fitted.product, card.as_ref(), &requirements, state);
        let Verdict { step, changes, mut problems } = verdict;

        // A value that the card already has is not the sheet's fault, whatever the rules say now.
        let is_at_issue = |problem: &Problem| match (&changes, &problem.field) {
            (Some(changes), Some(field)) => {
                changes.fields.contains(field) || requirements.rule(field).is_none()
            }
            _ => true,
        };
        problems.extend(fitted.problems.into_iter().filter(is_at_issue));
        problems.extend(description.problems.iter().cloned());
        let is_invalid = problems.iter().any(Problem::is_error);
        let differs = changes.as_ref().is_some_and(|changes| !changes.fields.is_empty());
        let action = match (&card, step) {
            _ if is_invalid => Action::Invalid,
            (None, _) => Action::Create,
            (Some(_), Step::Write) => Action::Update,
            (Some(_), _) if differs => Action::Update,
            (Some(_), _) => Action::Unchanged,
        };
        if let Some(line) = &mut item.line {
            let fields = changes.iter().flat_map(|changes| &changes.fields);
            (line.action, line.changes) =
                (action, fields.map(|f| item.places.heading(f).to_owned()).collect());
            // A line tells what the whole run did, not what its last pass saw.
            if let Some(earlier) =
                earlier.filter(|earlier| !is_invalid && earlier.action != Action::Unchanged)
            {
                (line.action, line.changes) = (earlier.action, earlier.changes);
                line.problems = earlier.problems;
            }
        }

        item.may_sign = !is_invalid && matches!(step, Step::Follow(_) | Step::Write);
        let shown = match step {
            Step::Follow(state) | Step::Hold(state) => state,
            Step::Write => state,
        };
        if shown == State::Rejected && step != Step::Write {
            problems.extend(rejection(progress, item.entry.as_ref()));
        }
        item.show(shown, problems);
        match step {
            Step::Write if !is_invalid => {
                let submission = match (card, changes) {
                    (Some(card), Some(changes)) => {
                        let product = changes.with_files_of(&fitted.product, &card);
                        Submission::update(card, product)
                    }
                    _ => Submission::create(fitted.product.clone()),
                };
                item.write = Some((
                    submission,
                    Entry::announcing(action, fitted.product, item.places.clone()),
                ));
            }
            Step::Follow(state) => self.follow(item, state),
            Step::Hold(State::AwaitingSignature) if item.written => {
                item.show(
                    shown,
                    [Problem::error("the card differs from what was sent, so it is not signed")],
                );
            }
            Step::Write | Step::Hold(_) => {}
        }
        Ok(())
    }

    /// Compares, decides, and checks what would be written.
    fn weigh(
        &self,
        item: &Item<'_>,
        wanted: &Product,
        card: Option<&Product>,
        requirements: &Requirements,
        state: State,
    ) -> Verdict {
        let stored: fit::Stored<'_> = &|text| self.target.sink.stored_text(text);
        let entry = item.entry.as_ref();
        let sent_images = entry.map_or(&[][..], |entry| &entry.wanted.images);
        let changes = card.map(|card| {
            Changes::between(
                wanted,
                Before { card, sent_images, selectors: &self.abilities.selectors },
                requirements,
                stored,
            )
        });
        let timing = &self.publisher.timing;
        // A catalog renames files, so only the journal can tell that the sheet now names others.
        let has_other_files = state == State::AwaitingSignature
            && entry.is_some_and(|entry| entry.names_other_files(wanted));
        let step = decide(Facts {
            state,
            card_exists: card.is_some(),
            differs: has_other_files
                || changes.as_ref().is_none_or(|changes| !changes.fields.is_empty()),
            last: entry.map(|entry| LastWrite {
                state: entry.state,
                is_same: entry.asked_for(wanted),
                is_recent: !timing
                    .unsettled_for(self.abilities.settle_time, entry.sent_at)
                    .is_zero(),
            }),
            written: item.written,
            resend_rejected: self.publisher.resend_rejected,
        });

        let mut problems = Vec::new();
        let is_draft = card.is_some_and(|card| {
            matches!(card.status, Status::Draft | Status::AwaitingSignature | Status::Rejected)
        });
        let can_change = |changes: &Changes| {
            self.abilities.update
                || changes.fields.is_empty()
                || (is_draft && changes.only_add_files(requirements))
        };
        if let Some(changes) = changes.as_ref().filter(|changes| !can_change(changes)) {
            let message = format!("{} cannot change a card, and this differs from it", self.system);
            problems.extend(
                changes.fields.iter().map(|field| Problem::error(&message).field(field.clone())),
            );
        } else if step == Step::Write {
            problems.extend(fit::missing(self.system, wanted, card, requirements));
            let sent = changes.as_ref().map_or(wanted, |changes| &changes.product);
            problems.extend(Changes::dropped_characters(sent, requirements, stored));
        }
        Verdict { step, changes, problems }
    }

    /// Notes that the card is at `state`, and whether anything is left to wait for.
    pub(super) fn follow(&self, item: &mut Item<'_>, state: State) {
        if let Some(entry) = &mut item.entry {
            entry.state = state;
            if state != State::Rejected {
                entry.problems.clear();
            }
        }
        let is_stuck = match state {
            State::AwaitingSignature => self.target.signer.is_none(),
            State::Draft | State::Absent => item.written,
            _ => false,
        };
        item.is_done |= is_stuck || matches!(state, State::Published | State::Rejected);
        if is_stuck && state != State::AwaitingSignature {
            item.show(state, [Problem::error("the catalog took the card, but has not sent it on")]);
        }
    }

    async fn requirements_of(
        &mut self,
        description: &Description,
        card: Option<&Product>,
    ) -> Result<Arc<Requirements>> {
        let probe = fit::probe(description, self.system, &self.abilities.selectors, card);
        let selectors = probe.attributes.iter().map(|attribute| (&attribute.id, &attribute.values));
        let key = format!(
            "{:?}",
            (&probe.tnved, probe.contents.is_empty(), selectors.collect::<Vec<_>>())
        );
        if let Some(known) = self.requirements.get(&key) {
            return known.clone();
        }
        let found = self.target.sink.requirements(&probe).await.map(Arc::new);
        // A refusal that names no field may be about this GTIN alone.
        let is_of_category = |error: &Error| {
            error.kind() == ErrorKind::Invalid
                && error.problems().iter().any(|problem| {
                    problem.field.as_ref().is_some_and(|field| *field != Field::Gtin)
                })
        };
        if found.as_ref().err().is_none_or(is_of_category) {
            self.requirements.insert(key, found.clone());
        }
        found
    }

    fn category_problems(&self, error: &Error) -> Vec<Problem> {
        let mut problems = error.problems().to_vec();
        if problems.is_empty() {
            problems.push(Problem::error(error.message()).field(Field::Tnved));
        }
        for problem in &mut problems {
            if let Some(Field::Attribute(id)) = &problem.field {
                problem.column = Some(format!("{}:{id}", self.system));
            }
        }
        problems
    }
}

/// The Russian name if either has one.
fn shown_name(described: &Product, card: Option<&Product>) -> Option<String> {
    let mut both = [Some(described), card].into_iter().flatten();
    let russian = both.clone().find_map(|product| product.names.get(&Language::Ru).cloned());
    russian.or_else(|| both.find_map(Product::name).map(Into::into))
}

struct Verdict {
    step: Step,
    /// `None` if there is no card.
    changes: Option<Changes>,
    problems: Vec<Problem>,
}

/// Why a card was rejected: in the catalog's latest words, or else as the journal has it.
pub(super) fn rejection(progress: Option<Progress>, entry: Option<&Entry>) -> Vec<Problem> {
    let told =
        [progress.map(|progress| progress.problems), entry.map(|entry| entry.problems.clone())];
    let told = told.into_iter().flatten().find(|problems| problems.iter().any(Problem::is_error));
    let untold = || vec![Problem::error("the catalog rejected the card and gives no reason")];
    let mut problems = told.unwrap_or_else(untold);
    // A catalog names a picture by its URL, and not as a field.
    let images = entry.map_or(&[][..], |entry| &entry.wanted.images);
    for problem in problems.iter_mut().filter(|problem| problem.field.is_none()) {
        problem.field = images
            .iter()
            .any(|image| problem.message.contains(&image.url))
            .then_some(Field::Images);
    }
    problems
}
