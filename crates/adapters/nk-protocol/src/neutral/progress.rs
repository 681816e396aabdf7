//! Where a submitted card stands. The card says how far it has come; only its feed says why it was
//! turned down.

use std::collections::{BTreeSet, HashMap};

use chrono::{FixedOffset, TimeDelta, Utc};
use markirovka_core::{Gtin, Problem, Progress, Result, Stage, Status, Tracked};

use super::{
    Fork, convert,
    feed_report::{EntryKey, FeedReport},
    memory::CardToSign,
    receipt::{self, Purpose, Slot},
    source,
};
use crate::model::{Card, FeedState, Timestamp};

/// A guess: how long a new card may stay unreadable after its feed has been moderated.
const NEW_CARD_LAG: TimeDelta = TimeDelta::minutes(2);
/// The manual gives a feed a day.
const FEED_LIFETIME: TimeDelta = TimeDelta::days(1);
/// A guess: how the catalog says that a GTIN already has a card.
const DUPLICATE_WORDS: [&str; 6] =
    ["уже существ", "уже занят", "уже есть", "уже создан", "дубл", "already exist"];

/// For `FeedSink::progress`.
pub async fn progress(fork: &dyn Fork, items: &[Tracked]) -> Result<Vec<Progress>> {
    let protocol = fork.protocol();
    protocol.ensure_owner()?;
    // Poll the feeds before reading cards, or a feed that finishes in between is misread.
    let slots: Vec<_> = items.iter().map(|item| item.receipt.as_ref().and_then(Slot::of)).collect();
    let ids: BTreeSet<_> = slots.iter().flatten().map(|slot| slot.feed).collect();
    let reads = ids.iter().map(|id| FeedReport::read(protocol, *id)).collect();
    let feeds: HashMap<_, _> = ids.iter().copied().zip(protocol.all(reads).await?).collect();

    let mut entries = Vec::new();
    for (item, slot) in items.iter().zip(slots) {
        let entry = slot.and_then(|slot| {
            let feed = feeds.get(&slot.feed)?.as_ref()?;
            Some(Entry { feed, slot, gtin: item.gtin, zone: protocol.dialect.zone })
        });
        entries.push((item.gtin, entry));
    }

    let processed = entries.iter().filter(|(_, entry)| !entry.is_some_and(Entry::is_waiting));
    let gtins: Vec<_> = processed.map(|(gtin, _)| *gtin).collect();
    // Only its values tell whether an update has touched a card.
    let is_update = |entry: Entry| matches!(entry.slot.purpose, Purpose::Update(_));
    let mut cards = if entries.iter().any(|(_, entry)| entry.is_some_and(is_update)) {
        source::own_by_gtin(fork, &gtins).await?
    } else {
        source::standings(fork, &gtins).await?
    };
    // A new card can be missing from its first read, and this one would then stay rejected.
    let unseen: Vec<_> = (entries.iter().filter_map(|(_, entry)| *entry))
        .filter(|entry| !cards.contains_key(&entry.gtin) && is_duplicate(&entry.refusals(None)))
        .map(|entry| entry.gtin)
        .collect();
    cards.extend(source::own_by_gtin(fork, &unseen).await?);

    let mut all = Vec::new();
    for (gtin, entry) in entries {
        let card = cards.get(&gtin);
        let mut progress = match entry {
            Some(entry) => entry.progress(card),
            None => card.map_or(Progress::new(Stage::Absent), |card| of_card(card, Vec::new())),
        };
        progress.readiness = card.and_then(convert::readiness);
        for problem in &mut progress.problems {
            problem.message = protocol.pipeline.scrub(&problem.message);
        }
        if let (Stage::Signature, Some(&Card { id: Some(id), is_set, .. })) = (progress.stage, card)
        {
            protocol.memory.unsigned.insert(gtin, CardToSign { id, is_set });
        }
        all.push(progress);
    }
    Ok(all)
}

/// The card's own stage. `comments` explain it if a moderator sent it back.
fn of_card(card: &Card, comments: Vec<Problem>) -> Progress {
    let rejected = |message: &str| Progress::rejected(vec![Problem::error(message)]);
    match convert::status(card) {
        Status::Draft => Progress::new(Stage::Draft),
        Status::AwaitingSignature => Progress::new(Stage::Signature),
        Status::Published => Progress::new(Stage::Published),
        Status::Archived => rejected("the card is archived"),
        Status::Blocked => rejected("the card is blocked"),
        Status::Rejected if comments.is_empty() => {
            rejected("a moderator sent it back: see the web cabinet")
        }
        Status::Rejected => Progress::rejected(comments),
        // An unknown status is waited out, since acting on it could do harm.
        _ => Progress::new(Stage::Moderation),
    }
}

fn is_duplicate(refusals: &[Problem]) -> bool {
    refusals.iter().any(|refusal| {
        let message = refusal.message.to_lowercase();
        DUPLICATE_WORDS.iter().any(|words| message.contains(words))
    })
}

/// One entry in the status of its feed.
#[derive(Clone, Copy)]
struct Entry<'a> {
    feed: &'a FeedReport,
    slot: Slot,
    gtin: Gtin,
    zone: FixedOffset,
}

impl Entry<'_> {
    fn progress(self, card: Option<&Card>) -> Progress {
        if self.is_waiting() {
            return Progress::new(Stage::Processing);
        }
        match card {
            Some(card) => self.with_card(card),
            None => self.without_card(),
        }
    }

    fn with_card(self, card: &Card) -> Progress {
        let refusals = self.refusals(Some(card));
        if !refusals.is_empty() {
            // Another write may have made the card, such as an earlier feed whose reply was lost.
            // But a draft or a rejected card may be this entry's own, and the refusal its reason.
            let has_moved_on = !matches!(convert::status(card), Status::Draft | Status::Rejected);
            let was_made_otherwise = match self.slot.purpose {
                Purpose::Create => has_moved_on || is_duplicate(&refusals),
                Purpose::Update(_) => false,
                Purpose::Unknown => is_duplicate(&refusals),
            };
            if was_made_otherwise {
                return of_card(card, Vec::new());
            }
            return Progress::rejected(refusals);
        }
        let comments = self.feed.comments(self.key(Some(card)));
        if self.feed.state == FeedState::Rejected && self.is_untouched(card) {
            return Progress::new(Stage::Dropped);
        }
        let is_overdue = self.age_of(self.feed.received_at).is_some_and(|age| age > FEED_LIFETIME);
        if self.is_under_way() && !is_overdue && self.is_untouched(card) {
            // A refused update leaves the card as it was, too.
            let own = self.feed.comments(self.key(None));
            if own.is_empty() {
                return Progress::new(Stage::Processing);
            }
            return Progress::rejected(own);
        }
        of_card(card, comments)
    }

    fn without_card(self) -> Progress {
        let mut problems = self.refusals(None);
        if problems.is_empty() {
            problems = self.feed.comments(self.key(None));
        }
        if !problems.is_empty() {
            return Progress::rejected(problems);
        }
        let is_recent = self.age_of(self.feed.updated_at).is_some_and(|it| it.abs() < NEW_CARD_LAG);
        Progress::new(match self.feed.state {
            FeedState::Rejected => Stage::Dropped,
            FeedState::Moderated if is_recent => Stage::Processing,
            _ if self.is_under_way() => Stage::Processing,
            _ => Stage::Absent,
        })
    }

    fn is_waiting(self) -> bool {
        self.feed.state == FeedState::Processing
    }

    /// Whether what the entry does may yet show.
    fn is_under_way(self) -> bool {
        matches!(self.feed.state, FeedState::Received | FeedState::Unknown(_))
    }

    /// Whether the card is still as it was before the feed.
    fn is_untouched(self, card: &Card) -> bool {
        match (self.slot.purpose, card.updated_at, self.feed.received_at) {
            (Purpose::Update(before), ..) => receipt::fingerprint(card) == before,
            (Purpose::Unknown, Some(updated), Some(received)) => {
                updated.to_utc(self.zone) < received.to_utc(self.zone)
            }
            _ => false,
        }
    }

    fn age_of(self, time: Option<Timestamp>) -> Option<TimeDelta> {
        time.map(|time| Utc::now() - time.to_utc(self.zone))
    }

    fn refusals(self, card: Option<&Card>) -> Vec<Problem> {
        self.feed.refusals(self.key(card))
    }

    fn key(self, card: Option<&Card>) -> EntryKey {
        let card_id = card.and_then(|card| card.id);
        EntryKey { position: self.slot.position, gtin: self.gtin, card_id }
    }
}
