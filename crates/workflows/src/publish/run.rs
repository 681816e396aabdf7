//! One target's part of a run, in passes. Each pass looks, decides, writes and signs.

use std::{
    collections::{BTreeSet, HashMap},
    sync::Arc,
    time::Duration,
};

use markirovka_core::{
    Description, Error, FeedCapabilities, Gtin, Problem, PropertyKey, Requirements, Result, Status,
    Submission, Tracked,
};

use super::{Line, Publisher, State, Target, entry::Entry};
use crate::fit::Places;

const LONGEST_PAUSE: Duration = Duration::from_secs(300);

/// How many cards are read between two reports of progress.
const CARDS_A_STEP: usize = 500;

/// How many passes in a row may meet a passing fault before a wait gives up.
const FAILED_PASSES: u32 = 3;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    Plan,
    Publish,
    Wait,
}

pub(super) struct Run<'a> {
    pub(super) publisher: &'a Publisher,
    pub(super) target: &'a Target,
    pub(super) system: &'static str,
    pub(super) abilities: FeedCapabilities,
    pub(super) items: Vec<Item<'a>>,
    /// By what chooses them, so that they are asked for once a category.
    pub(super) requirements: HashMap<String, Result<Arc<Requirements>>>,
    pub(super) used: BTreeSet<PropertyKey>,
    pub(super) failure: Option<Error>,
}

pub(super) struct Item<'a> {
    pub(super) description: &'a Description,
    pub(super) line: Option<Line>,
    pub(super) entry: Option<Entry>,
    pub(super) places: Places,
    /// Its requirements were found, so its columns can be judged.
    pub(super) is_fitted: bool,
    /// A later pass has nothing to do for it.
    pub(super) is_done: bool,
    /// The write that this pass is to make, with the entry that announces it.
    pub(super) write: Option<(Submission, Entry)>,
    pub(super) may_sign: bool,
    pub(super) written: bool,
    /// Writes and signatures whose reply was lost.
    pub(super) lost_replies: u32,
    /// The warning about the last of them, which is withdrawn once its fate is known.
    pub(super) doubt: Option<Problem>,
}

impl Item<'_> {
    pub(super) fn gtin(&self) -> Gtin {
        self.description.product.gtin
    }

    pub(super) fn tracked(&self) -> Tracked {
        Entry::tracked(self.entry.as_ref(), self.gtin())
    }

    pub(super) fn show(&mut self, state: State, problems: impl IntoIterator<Item = Problem>) {
        let Some(line) = &mut self.line else { return };
        line.state = state;
        if let Some(doubt) =
            self.doubt.take_if(|_| !matches!(state, State::Unconfirmed | State::AwaitingSignature))
        {
            line.problems.retain(|problem| *problem != doubt);
        }
        for problem in problems.into_iter().map(|problem| self.places.locate(problem)) {
            if !line.problems.contains(&problem) {
                line.problems.push(problem);
            }
        }
        self.is_done |= line.has_failed();
    }
}

impl<'a> Run<'a> {
    pub(super) fn new(
        publisher: &'a Publisher,
        target: &'a Target,
        descriptions: &'a [Description],
    ) -> Self {
        let item = |description| Item {
            description,
            line: None,
            entry: None,
            places: Places::of(description),
            is_fitted: false,
            is_done: false,
            write: None,
            may_sign: false,
            written: false,
            lost_replies: 0,
            doubt: None,
        };
        Self {
            publisher,
            target,
            system: target.system(),
            abilities: target.sink.feed_capabilities(),
            items: descriptions.iter().map(item).collect(),
            requirements: HashMap::new(),
            used: BTreeSet::new(),
            failure: None,
        }
    }

    pub(super) async fn carry_out(mut self, mode: Mode) -> Self {
        let mut pauses = self.publisher.timing.pauses(LONGEST_PAUSE);
        let mut failed_passes = 0;
        loop {
            match self.pass(mode).await {
                Ok(()) => failed_passes = 0,
                Err(error)
                    if mode == Mode::Wait
                        && error.is_retryable()
                        && failed_passes < FAILED_PASSES =>
                {
                    tracing::warn!(%error, "a pass failed; trying again");
                    failed_passes += 1;
                }
                Err(error) => {
                    self.failure = Some(error);
                    return self;
                }
            }
            if mode != Mode::Wait || self.items.iter().all(|item| item.is_done) {
                return self;
            }
            self.publisher.observer.wait(self.system, "the catalog", pauses.next()).await;
        }
    }

    async fn pass(&mut self, mode: Mode) -> Result<()> {
        if mode == Mode::Plan {
            return self.look().await;
        }
        // Held for a pass and not for a run, which may last days.
        let _alone = self.publisher.store.lock(&format!("publish {}", self.system)).await?;
        self.look().await?;
        self.save_entries().await?;
        self.submit().await?;
        self.sign().await
    }

    /// Reads the journal and the catalog, and decides on every item that is not done.
    async fn look(&mut self) -> Result<()> {
        let (sink, observer) = (&self.target.sink, &self.publisher.observer);
        // Another process may have written since the last pass, so no entry is carried over.
        self.items.iter_mut().for_each(|item| (item.entry, item.write) = (None, None));
        let mut open: Vec<_> = self.items.iter_mut().filter(|item| !item.is_done).collect();
        let gtins: Vec<_> = open.iter().map(|item| item.gtin()).collect();
        let mut entries: HashMap<_, Entry> = self
            .publisher
            .store
            .journal()
            .entries(self.system, &gtins)
            .await?
            .into_iter()
            .collect();
        for item in &mut open {
            item.entry = entries.remove(&item.gtin());
        }

        // Writes before cards: the other way round, a write could end between the two unseen.
        let is_followed = |item: &Item<'_>| item.entry.as_ref().is_some_and(Entry::is_followed);
        let followed = open.iter().filter(|item| is_followed(item)).map(|item| item.tracked());
        let mut progress = self.target.progress_of(followed.collect()).await?;
        open.retain_mut(|item| {
            let followed = item.entry.as_mut().zip(progress.get(&item.description.product.gtin));
            let Some((entry, progress)) = followed else { return true };
            entry.follow(progress.clone());
            let (state, is_known) = (entry.state, item.line.is_some());
            let only_waits = is_known && matches!(state, State::Processing | State::Moderation);
            if only_waits {
                item.show(state, []);
            }
            !only_waits
        });

        let gtins: Vec<_> = open.iter().map(|item| item.gtin()).collect();
        let mut cards = HashMap::new();
        for (done, some) in (0..).step_by(CARDS_A_STEP).zip(gtins.chunks(CARDS_A_STEP)) {
            observer.progress(self.system, "checking", done, Some(gtins.len() as u64));
            cards.extend(sink.cards(some).await?.into_iter().map(|card| (card.gtin, card)));
        }
        let is_unclear = |item: &Item<'_>| {
            let card = cards.get(&item.gtin());
            // A card that was once accepted may only be hidden, which its receipt can tell.
            let was_accepted = item.tracked().receipt.is_some();
            !progress.contains_key(&item.gtin())
                && card.map_or(was_accepted, |card| card.status != Status::Published)
        };
        let unclear: Vec<_> =
            open.iter().filter(|item| is_unclear(item)).map(|item| item.tracked()).collect();
        progress.extend(self.target.progress_of(unclear).await?);

        let gtins: BTreeSet<_> = gtins.into_iter().collect();
        let mut items = std::mem::take(&mut self.items);
        let mut judged = Ok(());
        for item in items.iter_mut().filter(|item| gtins.contains(&item.gtin())) {
            let gtin = item.gtin();
            judged = self.judge(item, cards.remove(&gtin), progress.remove(&gtin)).await;
            if judged.is_err() {
                break;
            }
        }
        self.items = items;
        judged
    }

    pub(super) async fn save_entries(&self) -> Result<()> {
        let entries =
            self.items.iter().filter_map(|item| Some((item.gtin(), item.entry.as_ref()?)));
        self.publisher.store.journal().put(self.system, &entries.collect::<Vec<_>>()).await
    }
}
