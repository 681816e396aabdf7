//! Reading the journal and the catalog for one window of products.

use std::collections::HashMap;

use markirovka_core::{Gtin, Image, Product, Progress, Result, Stage, Status, Tracked};

use super::{
    Mode, State,
    entry::Entry,
    run::{Pass, Run},
    wanted::Wanted,
};

/// A catalog may name one faulty card a feed, so each rejection allows one drop more than this.
const UNEXPLAINED_DROPS: usize = 4;

/// What the journal and the catalog say of one item.
pub(super) struct Seen {
    /// The item's position in the run.
    pub(super) at: usize,
    pub(super) gtin: Gtin,
    pub(super) entry: Option<Entry>,
    /// `None` until it is read, since most passes only wait and have no use for it.
    pub(super) wanted: Option<Wanted>,
    pub(super) card: Option<Product>,
    pub(super) progress: Option<Progress>,
}

impl Seen {
    pub(super) fn tracked(&self) -> Tracked {
        Entry::tracked(self.entry.as_ref(), self.gtin)
    }

    /// The images that the catalog has taken from this store.
    pub(super) fn taken_images(&self) -> Vec<Image> {
        match (&self.entry, &self.wanted) {
            (Some(entry), Some(wanted)) => entry.taken_images(wanted, self.card.as_ref()),
            _ => Vec::new(),
        }
    }
}

impl Run<'_> {
    /// Decides on each item of `window`, and puts the writes into the outbox.
    pub(super) async fn look(&mut self, pass: &mut Pass<'_>, window: &[usize]) -> Result<()> {
        let mut all = self.read_journal(pass, window).await?;

        // Poll the feed before reading cards, or a feed that finishes in between is missed.
        let is_followed = |seen: &&mut Seen| seen.entry.as_ref().is_some_and(Entry::is_followed);
        self.poll(all.iter_mut().filter(is_followed).collect()).await?;

        let mut open = Vec::new();
        for seen in &mut all {
            if !self.only_waits(seen) {
                open.push(seen);
            }
        }
        self.read_wanted(pass, &mut open).await?;
        self.read_cards(&mut open).await?;
        let mut writes = Vec::new();
        for seen in open {
            writes.extend(self.judge(pass, seen).await?);
        }
        let writes = self.without_refused(writes).await?;
        if self.mode != Mode::Plan {
            self.save(pass, &mut all).await?;
            pass.outbox.add(writes);
        }
        Ok(())
    }

    /// Another process may have written since the last pass, so the journal is read anew.
    pub(super) async fn read_journal(
        &self,
        pass: &Pass<'_>,
        window: &[usize],
    ) -> Result<Vec<Seen>> {
        let items = window.iter().filter_map(|at| Some((*at, self.items.get(*at)?)));
        let gtins: Vec<_> = items.clone().map(|(_, item)| item.gtin()).collect();
        let entries = pass.store.journal().entries(self.system, &gtins).await?;
        let mut entries: HashMap<_, Entry> = entries.into_iter().collect();
        let mut all = Vec::new();
        for (at, item) in items {
            let gtin = item.gtin();
            let entry = entries.remove(&gtin);
            all.push(Seen { at, gtin, entry, wanted: None, card: None, progress: None });
        }
        Ok(all)
    }

    /// Reads what the last write of each was to bring about.
    pub(super) async fn read_wanted(&self, pass: &Pass<'_>, all: &mut [&mut Seen]) -> Result<()> {
        let written = all.iter().filter(|seen| seen.entry.is_some());
        let gtins: Vec<_> = written.map(|seen| seen.gtin).collect();
        let cards = pass.store.journal().wanted_cards(self.system, &gtins).await?;
        let mut cards: HashMap<_, Wanted> = cards.into_iter().collect();
        for seen in all {
            seen.wanted = cards.remove(&seen.gtin);
        }
        Ok(())
    }

    /// Asks what became of the last write of each, and records it in its entry.
    pub(super) async fn poll(&mut self, mut all: Vec<&mut Seen>) -> Result<()> {
        let tracked: Vec<_> = all.iter().map(|seen| seen.tracked()).collect();
        let answers = self.target.progress_of(&tracked).await?;
        self.rejections += answers.iter().filter(|it| it.stage == Stage::Rejected).count();
        for (seen, progress) in all.iter_mut().zip(answers) {
            if let Some(entry) = &mut seen.entry {
                entry.follow(&progress);
                if progress.stage == Stage::Dropped {
                    if let Some(item) = self.items.get_mut(seen.at) {
                        item.note_dropped(UNEXPLAINED_DROPS + self.rejections);
                    }
                    continue;
                }
            }
            seen.progress = Some(progress);
        }
        Ok(())
    }

    /// Whether the item has its line, and nothing can be done for it now.
    fn only_waits(&mut self, seen: &Seen) -> bool {
        let Some(item) = self.items.get_mut(seen.at) else { return true };
        if item.line.is_none() {
            return false;
        }
        match (&seen.entry, &seen.progress) {
            (Some(entry), Some(_))
                if matches!(entry.state, State::Processing | State::Moderation) =>
            {
                item.show_state(entry.state);
                true
            }
            _ => item.is_done(),
        }
    }

    async fn read_cards(&mut self, all: &mut [&mut Seen]) -> Result<()> {
        let is_real =
            |seen: &Seen| self.items.get(seen.at).is_some_and(|it| !it.listed.is_provisional);
        let gtins: Vec<_> = all.iter().filter(|seen| is_real(seen)).map(|seen| seen.gtin).collect();
        if gtins.is_empty() {
            return Ok(());
        }
        let cards = self.target.sink.cards(&gtins).await?;
        let mut cards: HashMap<_, _> = cards.into_iter().map(|card| (card.gtin, card)).collect();
        for seen in all.iter_mut() {
            seen.card = cards.remove(&seen.gtin);
        }

        let mut unclear: Vec<_> = all.iter_mut().filter(|seen| is_unclear(seen)).collect();
        let tracked: Vec<_> = unclear.iter().map(|seen| seen.tracked()).collect();
        for (seen, progress) in unclear.iter_mut().zip(self.target.progress_of(&tracked).await?) {
            seen.progress = Some(progress);
        }
        self.adopt_cards_of_lost_writes(all).await
    }

    /// A lost write that shows late makes its repeat be refused. The card that it made is followed.
    async fn adopt_cards_of_lost_writes(&self, all: &mut [&mut Seen]) -> Result<()> {
        let is_refused_repeat =
            |entry: &Entry| entry.state == State::Rejected && entry.follows_lost_write;
        let mut repeats: Vec<_> = (all.iter_mut())
            .filter(|seen| {
                seen.card.is_some() && seen.entry.as_ref().is_some_and(is_refused_repeat)
            })
            .collect();
        let by_gtin: Vec<_> = repeats.iter().map(|seen| Tracked::new(seen.gtin, None)).collect();
        for (seen, progress) in repeats.iter_mut().zip(self.target.progress_of(&by_gtin).await?) {
            if !matches!(progress.stage, Stage::Rejected | Stage::Absent)
                && let Some(entry) = &mut seen.entry
            {
                entry.end(State::of(progress.stage));
                entry.follows_lost_write = false;
                seen.progress = Some(progress);
            }
        }
        Ok(())
    }

    /// Stores the entries that have changed.
    pub(super) async fn save(&self, pass: &Pass<'_>, all: &mut [Seen]) -> Result<()> {
        let mut changed = Vec::new();
        for seen in all {
            if let Some(entry) = seen.entry.as_mut().filter(|entry| entry.is_changed) {
                entry.is_changed = false;
                changed.push((seen.gtin, &*entry));
            }
        }
        pass.store.journal().put(self.system, &changed).await
    }
}

/// Whether the card alone does not say where the item stands.
fn is_unclear(seen: &Seen) -> bool {
    match &seen.card {
        _ if seen.progress.is_some() => false,
        Some(card) => card.status != Status::Published,
        // A card that was once accepted may only be hidden, which its receipt can tell.
        None => seen.entry.as_ref().is_some_and(|entry| entry.receipt.is_some()),
    }
}
