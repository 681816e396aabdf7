//! The writes of a pass: submitting and signing.

use std::time::Duration;

use chrono::Utc;
use markirovka_core::{Error, ErrorKind, Gtin, Problem, Result, Submission, Submitted};

use super::{
    State,
    entry::Entry,
    judge::rejection,
    run::{Item, Run},
};

/// How many replies of one card may be lost before a run gives up on it.
const LOST_REPLIES: u32 = 5;

const HEARTBEAT: Duration = Duration::from_secs(5);

/// A write, by the place of its item.
type Write = (usize, Submission, Entry);

impl Run<'_> {
    pub(super) async fn submit(&mut self) -> Result<()> {
        let take = |(at, item): (usize, &mut Item<'_>)| {
            item.write.take().map(|(card, entry)| (at, card, entry))
        };
        let mut writes: Vec<Write> = self.items.iter_mut().enumerate().filter_map(take).collect();
        let total = writes.len() as u64;
        let mut size = self.abilities.submit_size.max(1);
        let mut accepted = Vec::new();
        while !writes.is_empty() {
            self.publisher.observer.progress(
                self.system,
                "sending",
                total - writes.len() as u64,
                Some(total),
            );
            let batch = writes.get(..size).unwrap_or(&writes);
            let Some(taken) = self.submit_batch(batch).await? else {
                // One bad card made the catalog refuse them all: look for it in a smaller batch.
                size = batch.len().div_ceil(2);
                continue;
            };
            accepted.extend(taken);
            writes.drain(..batch.len());
            size = size.saturating_mul(2).min(self.abilities.submit_size.max(1));
        }
        self.refresh(&accepted).await
    }

    /// Gives the items that were accepted, or `None` if several were refused as one.
    async fn submit_batch(&mut self, batch: &[Write]) -> Result<Option<Vec<usize>>> {
        let journal = self.publisher.store.journal();
        let intent = |(_, card, entry): &Write| {
            (card.product.gtin, Entry { sent_at: Utc::now(), ..entry.clone() })
        };
        let mut entries: Vec<_> = batch.iter().map(intent).collect();
        journal.put(self.system, &entries).await?;

        let cards: Vec<_> = batch.iter().map(|(_, card, _)| card.clone()).collect();
        let answers = self.keeping_fresh(&entries, self.target.sink.submit(&cards)).await.and_then(
            |answers| {
                self.target
                    .one_each(cards.len(), answers)
                    .map_err(|error| error.with_kind(ErrorKind::OutcomeUnknown))
            },
        );
        let is_refusal =
            |error: &Error| matches!(error.kind(), ErrorKind::Invalid | ErrorKind::TooLarge);
        let answers = match answers {
            Err(error) if is_refusal(&error) && batch.len() == 1 => {
                Ok(vec![Submitted::Refused(problems_of(&error))])
            }
            other => other,
        };
        for (position, (_, entry)) in entries.iter_mut().enumerate() {
            // The time to settle runs from the end of the attempt, which may have waited for quota.
            entry.sent_at = Utc::now();
            match answers.as_ref().map(|answers| answers.get(position)) {
                Ok(Some(Submitted::Accepted(receipt))) => {
                    (entry.state, entry.receipt) = (State::Processing, Some(receipt.clone()));
                }
                Ok(Some(Submitted::Refused(problems))) => {
                    (entry.state, entry.problems) = (State::Rejected, problems.clone());
                }
                Err(error) if error.kind() != ErrorKind::OutcomeUnknown => {
                    entry.state = State::Absent
                }
                _ => {}
            }
        }
        journal.put(self.system, &entries).await?;

        let mut accepted = Vec::new();
        for ((at, ..), (_, entry)) in batch.iter().zip(entries) {
            let Some(item) = self.items.get_mut(*at) else { continue };
            match (entry.state, &answers) {
                (State::Unconfirmed, Err(error)) => {
                    item.show(State::Unconfirmed, []);
                    note_lost_reply(item, error);
                }
                (State::Rejected, _) => item.show(State::Rejected, rejection(None, Some(&entry))),
                (State::Processing, _) => {
                    item.show(State::Processing, []);
                    accepted.push(*at);
                }
                _ => {}
            }
            item.written |= answers.is_ok();
            item.may_sign = entry.receipt.is_some();
            item.entry = Some(entry);
        }
        match answers {
            Err(error) if is_refusal(&error) => Ok(None),
            Err(error) if error.kind() != ErrorKind::OutcomeUnknown => Err(error),
            _ => Ok(Some(accepted)),
        }
    }

    /// A write may wait minutes for quota before it leaves. Its intent is dated anew meanwhile, so
    /// that after a kill the time to settle runs from when the write could last have left.
    async fn keeping_fresh<T>(
        &self,
        intents: &[(Gtin, Entry)],
        write: impl Future<Output = T>,
    ) -> T {
        let mut write = std::pin::pin!(write);
        loop {
            if let Ok(outcome) = tokio::time::timeout(HEARTBEAT, &mut write).await {
                return outcome;
            }
            let mut intents = intents.to_vec();
            intents.iter_mut().for_each(|(_, entry)| entry.sent_at = Utc::now());
            if let Err(error) = self.publisher.store.journal().put(self.system, &intents).await {
                tracing::warn!(%error, "could not date an intent anew");
            }
        }
    }

    pub(super) async fn sign(&mut self) -> Result<()> {
        let awaits = |item: &Item<'_>| {
            item.line.as_ref().is_some_and(|line| line.state == State::AwaitingSignature)
        };
        let ready = self
            .items
            .iter()
            .enumerate()
            .filter(|(_, item)| item.may_sign && !item.is_done && awaits(item));
        let (places, tracked): (Vec<_>, Vec<_>) =
            ready.map(|(at, item)| (at, item.tracked())).unzip();
        let Some(signer) = self.target.signer.as_deref().filter(|_| !places.is_empty()) else {
            return Ok(());
        };
        self.publisher.observer.progress(self.system, "signing", 0, Some(places.len() as u64));
        let answers = self.target.sink.sign(&tracked, signer).await;
        let mut answers =
            match answers.and_then(|answers| self.target.one_each(places.len(), answers)) {
                // A signer's fault is never retried: a wrong PIN locks a token.
                Err(error) if error.kind() != ErrorKind::OutcomeUnknown => return Err(error),
                answers => answers.map(Vec::into_iter),
            };
        // Before the answers are shown: a card that was signed after all has not failed.
        self.refresh(&places).await?;
        for at in places {
            let problems = answers.as_mut().map(|answers| answers.next().unwrap_or_default());
            let Some(item) = self.items.get_mut(at).filter(|item| awaits(item)) else { continue };
            match problems {
                Ok(problems) if !problems.is_empty() => {
                    item.show(State::AwaitingSignature, problems)
                }
                Ok(_) => note_lost_reply(
                    item,
                    &Error::invalid("the catalog took the signature, and still asks for one"),
                ),
                Err(error) => note_lost_reply(item, error),
            }
        }
        Ok(())
    }

    /// Asks where these items stand after a write, and stores it.
    async fn refresh(&mut self, places: &[usize]) -> Result<()> {
        let tracked = places.iter().filter_map(|at| self.items.get(*at)).map(Item::tracked);
        let mut progress = self.target.progress_of(tracked.collect()).await?;
        let mut items = std::mem::take(&mut self.items);
        for item in &mut items {
            let Some(progress) = progress.remove(&item.gtin()) else { continue };
            let state = State::of_write(progress.stage);
            item.entry.iter_mut().for_each(|entry| entry.follow(progress.clone()));
            let problems = if state == State::Rejected {
                rejection(Some(progress), item.entry.as_ref())
            } else {
                Vec::new()
            };
            item.show(state, problems);
            self.follow(item, state);
        }
        self.items = items;
        if places.is_empty() { Ok(()) } else { self.save_entries().await }
    }
}

fn note_lost_reply(item: &mut Item<'_>, error: &Error) {
    item.lost_replies += 1;
    let problem = if item.lost_replies < LOST_REPLIES {
        Problem::warning(error.to_string())
    } else {
        Problem::error(error.to_string())
    };
    let state = item.line.as_ref().map_or(State::Unconfirmed, |line| line.state);
    let problem = item.places.locate(problem);
    item.doubt = Some(problem.clone());
    item.show(state, [problem]);
}

fn problems_of(error: &Error) -> Vec<Problem> {
    if error.problems().is_empty() {
        vec![Problem::error(error.to_string())]
    } else {
        error.problems().to_vec()
    }
}
