//! One target's part of a run, in passes. Each pass looks, decides, writes and signs, a window of
//! products at a time, so that memory does not grow with all that a catalog says of a long sheet.

use std::{
    collections::{BTreeMap, HashMap},
    time::Duration,
};

use markirovka_core::{Error, FeedCapabilities, Problem, Result, Tracked, text::count};
use markirovka_store::Store;

use super::{
    Line, Mode, Publisher, Target, categories::Categories, change::ChangePool, columns::ColumnUse,
    input::Input, item::Item, write::Outbox,
};
use crate::waiting::Awaited;

const LONGEST_PAUSE: Duration = Duration::from_secs(300);

/// How many products are looked at together.
pub(super) const WINDOW: usize = 500;

/// How many passes in a row may meet a passing fault before a wait gives up.
const FAILED_PASSES: u32 = 3;

/// How many lines repeat one problem's allowed values. A list of countries takes 15 KB each time.
const LISTS_OF_ALLOWED: usize = 1_000;

pub(super) struct Run<'a> {
    pub(super) publisher: &'a Publisher,
    pub(super) target: &'a Target,
    pub(super) input: &'a Input<'a>,
    pub(super) mode: Mode,
    pub(super) system: &'static str,
    pub(super) abilities: FeedCapabilities,
    pub(super) items: Vec<Item>,
    pub(super) categories: Categories,
    pub(super) columns: ColumnUse,
    pub(super) changes: ChangePool,
    /// How many writes of this run the catalog has rejected.
    pub(super) rejections: usize,
    times_listed: HashMap<Option<String>, usize>,
    pub(super) failure: Option<Error>,
}

/// The work that one pass has found.
pub(super) struct Pass<'a> {
    pub(super) store: &'a Store,
    pub(super) outbox: Outbox,
    /// The items that may be signed, by position.
    pub(super) to_sign: BTreeMap<usize, Tracked>,
    /// The items that are looked at again before the pass ends.
    pub(super) to_revisit: Vec<usize>,
}

impl<'a> Run<'a> {
    pub(super) fn new(
        publisher: &'a Publisher,
        target: &'a Target,
        input: &'a Input<'a>,
        mode: Mode,
    ) -> Self {
        Self {
            publisher,
            target,
            input,
            mode,
            system: target.system(),
            abilities: target.sink.feed_capabilities(),
            items: input.products.iter().copied().map(Item::new).collect(),
            categories: Categories::default(),
            columns: ColumnUse::default(),
            changes: ChangePool::default(),
            rejections: 0,
            times_listed: HashMap::new(),
            failure: None,
        }
    }

    pub(super) async fn carry_out(mut self) -> Self {
        self.failure = self.passes().await.err();
        self
    }

    /// Each product's line, with its index in the list.
    pub(super) fn into_lines(self) -> impl Iterator<Item = (usize, Line)> + use<> {
        self.items.into_iter().filter_map(|item| Some((item.listed.index, item.line?)))
    }

    async fn passes(&mut self) -> Result<()> {
        let waiter = &self.publisher.waiter;
        let mut pauses = waiter.pauses(LONGEST_PAUSE);
        let mut failed_passes = 0;
        let waits = self.mode == Mode::PublishAndWait;
        loop {
            match self.pass().await {
                Ok(()) => failed_passes = 0,
                Err(error) if waits && error.is_retryable() && failed_passes < FAILED_PASSES => {
                    tracing::warn!(%error, "a pass failed; trying again");
                    failed_passes += 1;
                }
                Err(error) => return Err(error),
            }
            if !waits || self.items.iter().all(Item::is_done) {
                return Ok(());
            }
            let detail = self.open_states();
            let awaited = Awaited { system: self.system, subject: "the catalog", detail: &detail };
            waiter.wait(awaited, pauses.next()).await?;
        }
    }

    async fn pass(&mut self) -> Result<()> {
        let publisher = self.publisher;
        // Held for a pass and not for a run, which may last days.
        let lock = if self.mode == Mode::Plan {
            None
        } else {
            let name = format!("publish {}", self.system);
            Some(publisher.waiter.lock(&publisher.store, self.system, &name).await?)
        };
        let mut pass = Pass {
            store: lock.as_ref().map_or(&publisher.store, |lock| lock.store()),
            outbox: Outbox::new(self.abilities.submit_size),
            to_sign: BTreeMap::new(),
            to_revisit: (0..self.items.len()).collect(),
        };
        while !pass.to_revisit.is_empty() {
            let mut open = std::mem::take(&mut pass.to_revisit);
            open.retain(|at| self.items.get(*at).is_some_and(|item| !item.is_done()));
            for (number, window) in open.chunks(WINDOW).enumerate() {
                self.report("checking", number * WINDOW, open.len());
                self.look(&mut pass, window).await?;
                self.send_full_batches(&mut pass).await?;
            }
            self.send_the_rest(&mut pass).await?;
            // Once for all, since a signer may ask a person each time.
            if pass.to_revisit.is_empty() {
                self.sign(&mut pass).await?;
            }
        }
        Ok(())
    }

    pub(super) fn report(&self, step: &'static str, done: usize, total: usize) {
        let observer = &self.publisher.waiter.observer;
        observer.progress(self.system, step, done as u64, Some(total as u64));
    }

    /// Removes the allowed values from the problems of a column that has listed them often enough.
    pub(super) fn shorten(&mut self, problems: &mut [Problem]) {
        for problem in problems.iter_mut().filter(|problem| !problem.allowed.is_empty()) {
            let field = problem.field.as_ref().map(ToString::to_string);
            let times = self.times_listed.entry(field).or_default();
            *times += 1;
            if *times > LISTS_OF_ALLOWED {
                problem.allowed = Vec::new();
            }
        }
    }

    /// Such as `2 cards: moderation, 1 card: processing`.
    fn open_states(&self) -> String {
        let mut counts = BTreeMap::<_, usize>::new();
        for item in self.items.iter().filter(|item| !item.is_done()) {
            *counts
                .entry(item.state().map_or("not read yet", |state| state.as_str()))
                .or_default() += 1;
        }
        let parts =
            counts.iter().map(|(state, n)| format!("{}: {state}", count(n, "card", "cards")));
        parts.collect::<Vec<_>>().join(", ")
    }
}
