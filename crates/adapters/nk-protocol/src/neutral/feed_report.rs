//! A feed's status, with its messages sorted by the entry that they are about.

use std::collections::HashMap;

use markirovka_core::{Gtin, Problem, Result};

use super::convert;
use crate::{
    Protocol,
    model::{Barcode, FeedError, FeedState, FeedStatus, Timestamp},
    or_none,
};

/// How a message names its entry.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum Subject {
    Position(usize),
    Card(u64),
    Gtin(Gtin),
    /// The GTIN in a message that names a card too. It counts only while the card's id is unknown,
    /// since it may be a package's.
    GtinOfCard(Gtin),
    /// A code that is no GTIN.
    Other,
    Nobody,
}

#[derive(Default)]
struct Messages(HashMap<Subject, Vec<Problem>>);

/// One entry, by all that may name it.
#[derive(Debug, Clone, Copy)]
pub(super) struct EntryKey {
    pub(super) position: usize,
    pub(super) gtin: Gtin,
    pub(super) card_id: Option<u64>,
}

pub(super) struct FeedReport {
    pub(super) state: FeedState,
    pub(super) received_at: Option<Timestamp>,
    pub(super) updated_at: Option<Timestamp>,
    /// From `error_details`, which names the attribute of each.
    details: Messages,
    /// From `result`.
    reasons: Messages,
    /// From `item`, without the rows that are no refusals.
    comments: Messages,
    /// Why the feed as a whole could not be read.
    common: Vec<Problem>,
    blames_an_entry: bool,
}

impl FeedReport {
    /// Reads both forms of the status: the plain one has the moderator's comments, and the verbose
    /// one the attribute of each refusal. A feed is forgotten after a year.
    pub(super) async fn read(protocol: &Protocol, id: u64) -> Result<Option<Self>> {
        let found = or_none(protocol.feed_status_by_entry(id, false).await.map(Some))?;
        let Some(mut status) = found else { return Ok(None) };
        let has_refusals =
            status.state == FeedState::Rejected || !status.refusals.reasons.is_empty();
        if has_refusals && status.details.is_none() {
            status.details = protocol.feed_status_by_entry(id, true).await?.details;
        }
        Ok(Some(Self::new(status)))
    }

    fn new(status: FeedStatus) -> Self {
        let mut details = Messages::default();
        let mut common = Vec::new();
        if let Some(all) = &status.details {
            for entry in &all.entries {
                for error in &entry.errors {
                    details.add(subject(entry.position, entry.gtin.as_ref()), problem(error));
                }
            }
            common.extend(all.common.iter().filter(|it| !it.text.is_empty()).map(problem));
        }

        let mut reasons = Messages::default();
        for reason in &status.refusals.reasons {
            reasons.add(subject(reason.position, None), Problem::error(&reason.message));
        }

        let mut comments = Messages::default();
        for row in status.comments.iter().filter(|row| row.is_refusal(&status.state)) {
            let comment = about(row.attribute_id, &row.message);
            if let (None, Some(id)) = (row.position, row.card_id) {
                if let Some(gtin) = row.gtin.as_ref().and_then(Barcode::gtin) {
                    comments.add(Subject::GtinOfCard(gtin), comment.clone());
                }
                comments.add(Subject::Card(id), comment);
            } else {
                comments.add(subject(row.position, row.gtin.as_ref()), comment);
            }
        }

        let names_an_entry =
            |messages: &Messages| messages.0.keys().any(|it| *it != Subject::Nobody);
        let blames_an_entry = [&details, &reasons, &comments].into_iter().any(names_an_entry);
        let FeedStatus { state, received_at, updated_at, .. } = status;
        Self { state, received_at, updated_at, details, reasons, comments, common, blames_an_entry }
    }

    /// Why the entry never reached a moderator. An entry that is blameless in a feed rejected for
    /// another's fault has no such reason.
    pub(super) fn refusals(&self, entry: EntryKey) -> Vec<Problem> {
        let is_rejected = self.state == FeedState::Rejected;
        let reasons = self.reasons.of_entry(entry);
        if !is_rejected && reasons.is_empty() {
            return Vec::new();
        }
        // No moderator has seen a rejected feed, so its comments are refusals too.
        let own = [self.details.of_entry(entry), reasons, self.comments.of_entry(entry)];
        if let Some(problems) = own.into_iter().find(|problems| !problems.is_empty()) {
            return problems;
        }
        let mut problems = self.common.clone();
        if !self.blames_an_entry {
            problems.extend(self.details.of(Subject::Nobody));
            problems.extend(self.reasons.of(Subject::Nobody));
            problems.extend(self.comments.of(Subject::Nobody));
            if problems.is_empty() {
                problems.push(Problem::error("the catalog rejected the feed and gave no reason"));
            }
        }
        problems
    }

    /// The moderator's comments. Those that name no entry count for a card that has none.
    pub(super) fn comments(&self, entry: EntryKey) -> Vec<Problem> {
        let own = self.comments.of_entry(entry);
        if own.is_empty() && entry.card_id.is_some() {
            return self.comments.of(Subject::Nobody);
        }
        own
    }
}

impl Messages {
    fn add(&mut self, subject: Subject, problem: Problem) {
        let problems = self.0.entry(subject).or_default();
        if problems.last() != Some(&problem) {
            problems.push(problem);
        }
    }

    fn of(&self, subject: Subject) -> Vec<Problem> {
        self.0.get(&subject).cloned().unwrap_or_default()
    }

    fn of_entry(&self, entry: EntryKey) -> Vec<Problem> {
        let card = match entry.card_id {
            Some(id) => Subject::Card(id),
            None => Subject::GtinOfCard(entry.gtin),
        };
        let subjects = [Subject::Position(entry.position), card, Subject::Gtin(entry.gtin)];
        subjects.into_iter().flat_map(|subject| self.of(subject)).collect()
    }
}

fn subject(position: Option<usize>, code: Option<&Barcode>) -> Subject {
    match (position, code.map(Barcode::gtin)) {
        (Some(position), _) => Subject::Position(position),
        (None, Some(Some(gtin))) => Subject::Gtin(gtin),
        (None, Some(None)) => Subject::Other,
        (None, None) => Subject::Nobody,
    }
}

fn problem(error: &FeedError) -> Problem {
    about(error.attribute_id, &error.text)
}

fn about(attribute: Option<u64>, message: &str) -> Problem {
    let mut problem = Problem::error(message);
    problem.field = attribute.map(convert::field);
    problem
}
