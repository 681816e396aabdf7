use std::collections::{HashMap, HashSet};

use chrono::{DateTime, Utc};
use futures::{StreamExt, TryStreamExt, stream, stream::BoxStream};
use markirovka_core::{
    Cursor, Entry, Error, ErrorKind, Fetched, Gtin, Listing, Product, ProductSource, Result,
    Skipped,
};
use markirovka_store::{
    Store,
    internal::{CardRow, CardStamp, Cards},
};
use serde::{Deserialize, Serialize};

use crate::{Event, event::Observer, publish::last_published, waiting::Waiter};

/// Reads in flight. The client's own limit on concurrency still holds.
const READS: usize = 8;

/// Cards in one read from the store.
const PAGE: i64 = 500;

/// A local copy of catalogs' cards, kept at the least cost in quota.
#[derive(Debug, Clone)]
pub struct LocalCopy {
    store: Store,
    waiter: Waiter,
}

/// What a sync did.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
#[must_use]
pub struct SyncSummary {
    /// Products in the copy now.
    pub total: u64,
    /// Products that are new or differ.
    pub changed: u64,
    /// Cards that are gone from the catalog.
    pub removed: u64,
    /// Cards that have no GTIN, and so are no marked products.
    pub without_gtin: u64,
    /// Cards that could not be read. Every sync tries them again.
    pub damaged: Vec<Skipped>,
}

impl SyncSummary {
    /// Whether the copy holds every product.
    pub fn is_complete(&self) -> bool {
        self.damaged.is_empty()
    }
}

/// Where the sync of one system stands. This is a stored format.
#[derive(Debug, Default, Serialize, Deserialize)]
struct SyncState {
    /// The number of the latest run. Each card has that of the last run that saw it.
    run: i64,
    /// When the last finished run began: the copy has every change made before.
    complete_as_of: Option<DateTime<Utc>>,
    unfinished: Option<Unfinished>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
struct Unfinished {
    began_at: DateTime<Utc>,
    full: bool,
    changed_since: Option<DateTime<Utc>>,
    cursor: Option<Cursor>,
}

impl LocalCopy {
    /// The copy in `store`.
    pub fn new(store: Store) -> Self {
        Self { store, waiter: Waiter::default() }
    }

    /// Calls `observer` as the work goes on.
    #[must_use]
    pub fn on_event(mut self, observer: impl Fn(&Event) + Send + Sync + 'static) -> Self {
        self.waiter.observer = Observer::new(observer);
        self
    }

    /// Copies every card the first time, and afterwards what has changed. A sync that was stopped
    /// goes on from where it was.
    pub async fn sync(&self, source: &dyn ProductSource) -> Result<SyncSummary> {
        self.run(source, false).await
    }

    /// Compares every card, and so also notices those that are gone or were edited without a new
    /// date.
    pub async fn sync_full(&self, source: &dyn ProductSource) -> Result<SyncSummary> {
        self.run(source, true).await
    }

    /// When the last finished sync of `system` began, if there was one.
    pub async fn synced_at(&self, system: &str) -> Result<Option<DateTime<Utc>>> {
        let state: Option<SyncState> = self.store.cards(system).state().await?;
        Ok(state.and_then(|state| state.complete_as_of))
    }

    /// The copy's products of `system`. No request is made.
    pub fn products<'a>(&'a self, system: &'a str) -> BoxStream<'a, Result<Product>> {
        let pages = stream::try_unfold(String::new(), move |after| async move {
            let page = self.store.cards(system).page(&after, PAGE).await?;
            let last = page.last().map(|(id, _)| id.clone());
            Ok::<_, Error>(
                last.map(|last| (stream::iter(page).map(|(_, product)| Ok(product)), last)),
            )
        });
        pages.try_flatten().boxed()
    }

    /// The products of `gtins` that the store has, each from the first of `systems` that has it: in
    /// its copy, or else as this store last published it there. No request is made.
    pub async fn find(&self, gtins: &[Gtin], systems: &[&str]) -> Result<Vec<Product>> {
        let mut lacking: HashSet<_> = gtins.iter().copied().collect();
        let mut found = Vec::new();
        for system in systems {
            let mut products = self.products(system);
            while !lacking.is_empty()
                && let Some(product) = products.try_next().await?
            {
                if lacking.remove(&product.gtin) {
                    found.push(product);
                }
            }
            let gtins: Vec<_> = lacking.iter().copied().collect();
            for product in last_published(&self.store, system, &gtins).await? {
                lacking.remove(&product.gtin);
                found.push(product);
            }
        }
        Ok(found)
    }

    async fn run(&self, source: &dyn ProductSource, full: bool) -> Result<SyncSummary> {
        let abilities = source.capabilities();
        let name = format!("sync {}", abilities.system);
        let lock = self.waiter.lock(&self.store, abilities.system, &name).await?;
        let cards = lock.store().cards(abilities.system);
        let mut state: SyncState = cards.state().await?.unwrap_or_default();
        let mut sync = Syncing {
            source,
            cards,
            observer: &self.waiter.observer,
            run: state.run,
            summary: SyncSummary::default(),
        };

        // A stopped run misses what changed while it was stopped, so a fresh run follows it.
        let mut is_due = full;
        if let Some(stopped) = state.unfinished.clone().filter(|stopped| stopped.full || !full) {
            is_due &= !stopped.full;
            sync.finish(&mut state, stopped).await?;
        }
        let changed_since = state.complete_as_of.filter(|_| abilities.changed_since && !is_due);
        state.run += 1;
        sync.run = state.run;
        sync.finish(
            &mut state,
            Unfinished { began_at: Utc::now(), full: is_due, changed_since, cursor: None },
        )
        .await?;

        let Syncing { cards, mut summary, .. } = sync;
        let (total, without_gtin) = cards.counts().await?;
        summary.total = total;
        summary.without_gtin = without_gtin;
        summary.damaged = cards.damaged().await?;
        Ok(summary)
    }
}

struct Syncing<'a> {
    source: &'a dyn ProductSource,
    cards: Cards<'a>,
    observer: &'a Observer,
    run: i64,
    summary: SyncSummary,
}

impl Syncing<'_> {
    async fn finish(&mut self, state: &mut SyncState, mut run: Unfinished) -> Result<()> {
        let system = self.source.capabilities().system;
        let mut listed = 0;
        loop {
            state.unfinished = Some(run.clone());
            self.cards.set_state(state).await?;
            let mut listing = Listing::all();
            listing.changed_since = run.changed_since;
            listing.versions = run.full;
            listing.cursor = run.cursor;
            let page = self.source.index(&listing).await?;
            if page.next.is_some() && page.next == listing.cursor {
                return Err(Error::new(ErrorKind::Decode, format!("{system} repeats one page")));
            }
            listed += page.entries.len() as u64;
            self.take_in(page.entries, run.full).await?;
            self.observer.progress(system, "copying", listed, page.total);
            run.cursor = page.next;
            if run.cursor.is_none() {
                break;
            }
        }
        if run.changed_since.is_none() {
            self.check_unlisted().await?;
        }
        let damaged = self.cards.damaged().await?;
        self.read(damaged.into_iter().map(|card| Entry::new(card.id)).collect()).await?;
        state.complete_as_of = Some(run.began_at);
        state.unfinished = None;
        self.cards.set_state(state).await
    }

    /// Stores the cards that a page carries, and reads those whose stamp has moved.
    async fn take_in(&mut self, entries: Vec<Entry>, full: bool) -> Result<()> {
        let ids: Vec<_> = entries.iter().map(|entry| entry.id.as_str()).collect();
        let stored = self.cards.stamps(&ids).await?;
        let is_current = |entry: &Entry| {
            let (listed, stored) = (stamp(entry), stored.get(&entry.id)?);
            let by_date =
                !full && listed.listed_at.is_some() && listed.listed_at == stored.listed_at;
            Some(listed.version.map_or(by_date, |version| stored.version == Some(version)))
        };
        let mut carried = Vec::new();
        let mut current = Vec::new();
        let mut stale = Vec::new();
        let mut seen = HashSet::new();
        for mut entry in entries.into_iter().rev().filter(|entry| seen.insert(entry.id.clone())) {
            match entry.product.take() {
                Some(product) => {
                    carried.push(CardRow { stamp: stamp(&entry), id: entry.id, card: Ok(product) })
                }
                None if is_current(&entry) == Some(true) => current.push(entry.id),
                None => stale.push(entry),
            }
        }
        self.summary.changed += self.cards.put(self.run, &carried).await?;
        if !current.is_empty() {
            self.cards
                .mark_seen(self.run, &current.iter().map(String::as_str).collect::<Vec<_>>())
                .await?;
        }
        self.read(stale).await
    }

    /// A card can slip between the pages of a changing list, so only a read proves it gone.
    async fn check_unlisted(&mut self) -> Result<()> {
        let mut after = String::new();
        loop {
            let unlisted = self.cards.unseen(self.run, &after, PAGE).await?;
            let Some(last) = unlisted.last() else { return Ok(()) };
            after = last.clone();
            self.read(unlisted.into_iter().map(Entry::new).collect()).await?;
        }
    }

    /// Reads and stores these cards, and removes those that the catalog does not have.
    async fn read(&mut self, entries: Vec<Entry>) -> Result<()> {
        let (source, cards, run) = (self.source, &self.cards, self.run);
        let size = source.capabilities().fetch_size.max(1);
        let reads: Vec<_> =
            entries.chunks(size).map(|entries| read_some(source, cards, run, entries)).collect();
        // Twice as many as are on the wire, so that storing one read overlaps with the next.
        let mut reads = stream::iter(reads).buffer_unordered(2 * READS);
        while let Some((changed, removed)) = reads.try_next().await? {
            self.summary.changed += changed;
            self.summary.removed += removed;
        }
        Ok(())
    }
}

/// One read. Gives how many cards changed, and how many were removed.
async fn read_some(
    source: &dyn ProductSource,
    cards: &Cards<'_>,
    run: i64,
    entries: &[Entry],
) -> Result<(u64, u64)> {
    let ids: Vec<_> = entries.iter().map(|entry| entry.id.clone()).collect();
    let Fetched { products, skipped, .. } = source.fetch(&ids).await?;
    let products =
        products.into_iter().map(|product| (product.id.clone().unwrap_or_default(), Ok(product)));
    let mut found: HashMap<_, _> =
        skipped.into_iter().map(|card| (card.id.clone(), Err(card))).chain(products).collect();
    let (mut rows, mut gone) = (Vec::new(), Vec::new());
    for entry in entries {
        let was_listed = stamp(entry) != CardStamp::default();
        // A card that is listed but not served may be only late. It counts as damaged until the
        // end of the run, when it is asked for once more.
        let withheld =
            || Err(Skipped::damaged(&entry.id, "it is listed, but the catalog did not return it"));
        match found.remove(&entry.id).or_else(|| was_listed.then(withheld)) {
            Some(card) => rows.push(CardRow { id: entry.id.clone(), stamp: stamp(entry), card }),
            None => gone.push(entry.id.as_str()),
        }
    }
    Ok((cards.put(run, &rows).await?, cards.remove(&gone).await?))
}

fn stamp(entry: &Entry) -> CardStamp {
    CardStamp {
        listed_at: entry.updated_at.map(|time| time.timestamp_millis()),
        version: entry.version.clone(),
    }
}
