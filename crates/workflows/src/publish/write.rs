//! Submitting cards: the intent is stored first, and the receipt after.

use std::{collections::VecDeque, time::Duration};

use chrono::Utc;
use markirovka_core::{
    Error, ErrorKind, Gtin, Problem, Result, Submission, Submitted, text::count,
};

use super::{
    Mode, State,
    entry::Entry,
    look::Seen,
    run::{Pass, Run},
    wanted::Wanted,
};

const HEARTBEAT: Duration = Duration::from_secs(5);

/// How many cards may be refused alone, with no word of which value is wrong and no card accepted
/// in between, before the refusal is taken to be about the account.
const PROBES: usize = 5;

pub(super) struct Write {
    pub(super) submission: Submission,
    pub(super) intent: Intent,
}

/// What the journal keeps of a write.
pub(super) struct Intent {
    /// The item's position in the run.
    pub(super) at: usize,
    pub(super) entry: Entry,
    pub(super) wanted: Wanted,
}

/// The writes that wait to be sent.
pub(super) struct Outbox {
    queue: VecDeque<Write>,
    largest_batch: usize,
    /// It halves while the catalog refuses whole batches, to find the card at fault.
    next_batch: usize,
    /// Cards that were refused alone. They are blamed only once the catalog accepts another.
    suspects: Vec<(Write, Error)>,
    accepted: usize,
}

impl Outbox {
    pub(super) fn new(submit_size: usize) -> Self {
        let size = submit_size.max(1);
        Self {
            queue: VecDeque::new(),
            largest_batch: size,
            next_batch: size,
            suspects: Vec::new(),
            accepted: 0,
        }
    }

    pub(super) fn add(&mut self, writes: Vec<Write>) {
        self.queue.extend(writes);
    }

    fn put_back(&mut self, batch: Vec<Write>) {
        for write in batch.into_iter().rev() {
            self.queue.push_front(write);
        }
    }

    /// The error of a catalog that refuses whatever it is sent.
    fn refusal_of_all(&mut self) -> Result<()> {
        let tried = self.suspects.len();
        let Some((_, error)) = self.suspects.pop() else { return Ok(()) };
        Err(error.context(format_args!(
            "the catalog refused {} and named no fault in a card, so the cause may be the account",
            count(tried, "card", "different cards, each sent alone,")
        )))
    }
}

impl Run<'_> {
    /// Leaves out the writes that the adapter itself would refuse, and adds its warnings.
    pub(super) async fn without_refused(&mut self, writes: Vec<Write>) -> Result<Vec<Write>> {
        if writes.is_empty() {
            return Ok(writes);
        }
        let sink = &self.target.sink;
        let (submissions, intents) = split(writes);
        let faults = self.target.one_each(submissions.len(), sink.check(&submissions).await?)?;
        let cards: Vec<_> = intents.iter().map(|intent| &intent.wanted.card).collect();
        let warnings = self.target.one_each(cards.len(), sink.warnings(&cards).await)?;

        let mut good = Vec::new();
        for (write, (mut problems, warnings)) in
            join(submissions, intents).zip(faults.into_iter().zip(warnings))
        {
            let Some(item) = self.items.get_mut(write.intent.at) else { continue };
            problems.extend(warnings);
            let is_valid = !problems.iter().any(Problem::is_error);
            if is_valid && item.listed.is_provisional && self.mode != Mode::Plan {
                problems.push(Problem::error(
                    "no GTIN is issued until the row's other faults are mended",
                ));
            }
            if problems.iter().any(Problem::is_error) {
                item.refuse(problems, &write.intent.wanted.places);
            } else if let Some(state) = item.state() {
                item.show(state, problems, &write.intent.wanted.places);
                good.push(write);
            }
        }
        Ok(good)
    }

    pub(super) async fn send_full_batches(&mut self, pass: &mut Pass<'_>) -> Result<()> {
        while pass.outbox.queue.len() >= pass.outbox.largest_batch {
            self.send_batch(pass).await?;
        }
        Ok(())
    }

    pub(super) async fn send_the_rest(&mut self, pass: &mut Pass<'_>) -> Result<()> {
        while !pass.outbox.queue.is_empty() {
            self.send_batch(pass).await?;
        }
        // No card is left to try the account with, so the earlier ones must speak for it.
        if pass.outbox.accepted > 0 {
            self.blame_suspects(pass).await?;
        }
        pass.outbox.refusal_of_all()
    }

    async fn send_batch(&mut self, pass: &mut Pass<'_>) -> Result<()> {
        let outbox = &mut pass.outbox;
        self.report("sending", outbox.accepted, outbox.accepted + outbox.queue.len());
        let size = outbox.next_batch.min(outbox.queue.len());
        let (submissions, mut intents) = split(outbox.queue.drain(..size).collect());
        let answers = self.submit(pass, &submissions, &mut intents).await?;
        let mut batch: Vec<_> = join(submissions, intents).collect();
        let error = match answers {
            Ok(answers) => return self.take_answers(pass, batch, answers).await,
            Err(error) => error,
        };

        let is_lost = error.kind() == ErrorKind::OutcomeUnknown;
        for write in &mut batch {
            write.intent.entry.set_state(if is_lost { State::Unconfirmed } else { State::Absent });
        }
        self.store_entries(pass, batch.iter().map(|write| &write.intent)).await?;
        if is_lost {
            for write in batch {
                if let Some(item) = self.items.get_mut(write.intent.at) {
                    item.note_lost_reply(State::Unconfirmed, error.to_string());
                }
            }
            return Ok(());
        }
        if !matches!(error.kind(), ErrorKind::Invalid | ErrorKind::TooLarge) {
            return Err(error);
        }
        self.take_refusal(pass, batch, error).await
    }

    /// The outer error is the store's, and the inner one the catalog's.
    async fn submit(
        &self,
        pass: &Pass<'_>,
        submissions: &[Submission],
        intents: &mut [Intent],
    ) -> Result<Result<Vec<Submitted>>> {
        let date = |intents: &mut [Intent]| {
            for Intent { entry, .. } in intents {
                entry.state = State::Unconfirmed;
                entry.sent_at = Utc::now();
            }
        };
        date(intents);
        self.store_intents(pass, intents).await?;

        // A write may wait minutes for quota. Its timestamp is refreshed meanwhile, so that after a
        // kill the settle time runs from when the write could last have left.
        let mut write = self.target.sink.submit(submissions);
        let answers = loop {
            if let Ok(answers) = tokio::time::timeout(HEARTBEAT, &mut write).await {
                break answers;
            }
            date(intents);
            match self.store_entries(pass, intents.iter()).await {
                // Another process has taken the lock over, so this write must not leave.
                Err(error) if error.kind() == ErrorKind::Conflict => return Err(error),
                Err(error) => {
                    tracing::warn!(%error, "could not refresh the pending write's timestamp")
                }
                Ok(()) => {}
            }
        };
        date(intents);
        Ok(answers.and_then(|answers| {
            let answers = self.target.one_each(submissions.len(), answers);
            answers.map_err(|error| error.with_kind(ErrorKind::OutcomeUnknown))
        }))
    }

    async fn take_answers(
        &mut self,
        pass: &mut Pass<'_>,
        batch: Vec<Write>,
        answers: Vec<Submitted>,
    ) -> Result<()> {
        let accepted = answers.iter().filter(|it| matches!(it, Submitted::Accepted(_))).count();
        let outbox = &mut pass.outbox;
        outbox.accepted += accepted;
        outbox.next_batch = outbox.next_batch.saturating_mul(2).min(outbox.largest_batch);
        self.record(pass, batch.into_iter().zip(answers).collect()).await?;
        if accepted > 0 {
            self.blame_suspects(pass).await?;
        }
        Ok(())
    }

    /// The catalog refused the batch as a whole, and wrote nothing.
    async fn take_refusal(
        &mut self,
        pass: &mut Pass<'_>,
        mut batch: Vec<Write>,
        error: Error,
    ) -> Result<()> {
        let outbox = &mut pass.outbox;
        outbox.next_batch = batch.len().div_ceil(2);
        if batch.len() > 1 {
            outbox.put_back(batch);
            return Ok(());
        }
        let Some(write) = batch.pop() else { return Ok(()) };
        if is_about_the_card(&error, write.submission.product.gtin) {
            return self.record(pass, vec![(write, refusal(&error))]).await;
        }
        outbox.suspects.push((write, error));
        if outbox.suspects.len() >= PROBES {
            return outbox.refusal_of_all();
        }
        // Neighbours share their faults, so the next card comes from elsewhere in the sheet.
        outbox.queue.rotate_left(outbox.queue.len() * 2 / 5);
        Ok(())
    }

    async fn blame_suspects(&mut self, pass: &mut Pass<'_>) -> Result<()> {
        let suspects = std::mem::take(&mut pass.outbox.suspects).into_iter();
        self.record(pass, suspects.map(|(write, error)| (write, refusal(&error))).collect()).await
    }

    /// Stores the catalog's answers, and follows the writes that it accepted.
    async fn record(
        &mut self,
        pass: &mut Pass<'_>,
        answered: Vec<(Write, Submitted)>,
    ) -> Result<()> {
        let mut all = Vec::new();
        for (write, answer) in answered {
            let Intent { at, mut entry, wanted } = write.intent;
            match answer {
                Submitted::Accepted(receipt) => {
                    entry.state = State::Processing;
                    entry.receipt = Some(receipt);
                }
                Submitted::Refused(problems) => {
                    entry.state = State::Rejected;
                    entry.problems = problems;
                }
                _ => {}
            }
            if let Some(item) = self.items.get_mut(at) {
                item.note_answer();
                if entry.state != State::Rejected {
                    item.show_state(entry.state);
                }
            }
            entry.is_changed = true;
            all.push(Seen {
                at,
                gtin: wanted.card.gtin,
                entry: Some(entry),
                wanted: Some(wanted),
                card: None,
                progress: None,
            });
        }
        self.save(pass, &mut all).await?;
        let is_accepted = |seen: &&mut Seen| seen.entry.as_ref().is_some_and(Entry::is_followed);
        self.poll(all.iter_mut().filter(is_accepted).collect()).await?;
        self.take_progress(pass, &mut all).await
    }

    async fn store_intents(&self, pass: &Pass<'_>, intents: &[Intent]) -> Result<()> {
        let entries: Vec<_> = intents.iter().map(|it| (it.wanted.card.gtin, &it.entry)).collect();
        let cards: Vec<_> = intents.iter().map(|it| (it.wanted.card.gtin, &it.wanted)).collect();
        pass.store.journal().begin(self.system, &entries, &cards).await
    }

    async fn store_entries<'i>(
        &self,
        pass: &Pass<'_>,
        intents: impl Iterator<Item = &'i Intent>,
    ) -> Result<()> {
        let entries: Vec<_> = intents.map(|it| (it.wanted.card.gtin, &it.entry)).collect();
        pass.store.journal().put(self.system, &entries).await
    }
}

/// Adapters take submissions as one slice.
fn split(writes: Vec<Write>) -> (Vec<Submission>, Vec<Intent>) {
    writes.into_iter().map(|write| (write.submission, write.intent)).unzip()
}

fn join(submissions: Vec<Submission>, intents: Vec<Intent>) -> impl Iterator<Item = Write> {
    submissions.into_iter().zip(intents).map(|(submission, intent)| Write { submission, intent })
}

fn is_about_the_card(error: &Error, gtin: Gtin) -> bool {
    error.kind() == ErrorKind::TooLarge
        || error.problems().iter().any(|problem| problem.field.is_some())
        || error.to_string().contains(gtin.shortest())
}

fn refusal(error: &Error) -> Submitted {
    if error.problems().is_empty() {
        Submitted::Refused(vec![Problem::error(error.to_string())])
    } else {
        Submitted::Refused(error.problems().to_vec())
    }
}
