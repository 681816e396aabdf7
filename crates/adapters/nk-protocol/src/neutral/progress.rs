//! Where a submitted card stands. The card says how far it has come; only its feed says why it was
//! turned down.

use std::collections::{BTreeSet, HashMap};

use markirovka_core::{Gtin, Problem, Progress, Receipt, Result, Stage, Status, Tracked};

use super::{Fork, convert, source};
use crate::{
    Protocol,
    model::{Barcode, Card, ErrorDetails, FeedError, FeedState, FeedStatus, ModeratorComment},
    or_none,
};

/// An entry of a feed, which a receipt names as `feed:position`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Slot {
    pub(super) feed: u64,
    pub(super) position: usize,
}

impl Slot {
    pub(super) fn receipt(self) -> Receipt {
        Receipt::new(format!("{}:{}", self.feed, self.position))
    }

    fn of(item: &Tracked) -> Option<Self> {
        let (feed, position) = item.receipt.as_ref()?.as_str().split_once(':')?;
        Some(Self { feed: feed.parse().ok()?, position: position.parse().ok()? })
    }
}

/// For `FeedSink::progress`.
pub async fn progress(fork: &dyn Fork, items: &[Tracked]) -> Result<Vec<Progress>> {
    let protocol = fork.protocol();
    protocol.ensure_owner()?;
    // Feeds first: a card read after its feed was processed shows what the feed did.
    let ids: BTreeSet<_> = items.iter().filter_map(Slot::of).map(|slot| slot.feed).collect();
    let feeds = protocol.all(ids.iter().map(|id| feed(protocol, *id)).collect()).await?;
    let feeds: HashMap<_, _> = ids.into_iter().zip(feeds).collect();
    let entry = |item: &Tracked| {
        let slot = Slot::of(item)?;
        let feed = feeds.get(&slot.feed)?.as_ref()?;
        Some(Entry { feed, position: slot.position, gtin: item.gtin })
    };

    let is_waiting = |item: &&Tracked| entry(item).is_some_and(|it| it.is_waiting());
    let gtins: Vec<_> = items.iter().filter(|it| !is_waiting(it)).map(|it| it.gtin).collect();
    let cards = source::own_by_gtin(fork, &gtins).await?;
    let progress = |item: &Tracked| {
        let mut progress = judge(entry(item), cards.get(&item.gtin));
        for problem in &mut progress.problems {
            problem.message = protocol.pipeline.scrub(&problem.message);
        }
        progress
    };
    Ok(items.iter().map(progress).collect())
}

/// A feed's status in both forms: the plain one has the moderator's comments, and the verbose one
/// the attribute of each refusal. A feed is forgotten after a year.
async fn feed(protocol: &Protocol, id: u64) -> Result<Option<FeedStatus>> {
    let found = or_none(protocol.feed_status_by_entry(id, false).await.map(Some))?;
    let Some(mut status) = found else { return Ok(None) };
    let has_refusals = status.state == FeedState::Rejected || !status.refusals.reasons.is_empty();
    if has_refusals && status.details.is_none() {
        status.details = protocol.feed_status_by_entry(id, true).await?.details;
    }
    Ok(Some(status))
}

fn judge(entry: Option<Entry<'_>>, card: Option<&Card>) -> Progress {
    if let Some(entry) = &entry {
        if entry.is_waiting() {
            return Progress::new(Stage::Processing);
        }
        let refusals = entry.refusals(card);
        if !refusals.is_empty() {
            return Progress::rejected(refusals);
        }
    }
    let comments = |card| entry.as_ref().map(|it| it.comments(card)).unwrap_or_default();
    let rejected = |message: &str| Progress::rejected(vec![Problem::error(message)]);
    let Some(card) = card else {
        return match comments(None) {
            comments if !comments.is_empty() => Progress::rejected(comments),
            _ if entry.is_some_and(|it| it.is_under_way()) => Progress::new(Stage::Processing),
            _ => Progress::new(Stage::Absent),
        };
    };
    match convert::status(card) {
        Status::Draft => Progress::new(Stage::Draft),
        Status::AwaitingSignature => Progress::new(Stage::Signature),
        Status::Published => Progress::new(Stage::Published),
        Status::Archived => rejected("the card is archived"),
        Status::Blocked => rejected("the card is blocked"),
        Status::Rejected => match comments(Some(card)) {
            none if none.is_empty() => rejected("a moderator sent it back: see the web cabinet"),
            comments => Progress::rejected(comments),
        },
        // A status of the future is waited out, since acting on it could do harm.
        _ => Progress::new(Stage::Moderation),
    }
}

/// One entry in the status of its feed.
struct Entry<'a> {
    feed: &'a FeedStatus,
    position: usize,
    gtin: Gtin,
}

impl Entry<'_> {
    fn is_waiting(&self) -> bool {
        self.feed.state == FeedState::Processing
    }

    /// Whether a card that is not there may yet appear.
    fn is_under_way(&self) -> bool {
        matches!(self.feed.state, FeedState::Received | FeedState::Unknown(_))
    }

    /// Whether a message with these marks is about this entry, if it has any.
    fn is_named(&self, position: Option<usize>, code: Option<&Barcode>) -> Option<bool> {
        let by_position = position.map(|position| position == self.position);
        by_position.or_else(|| Some(code?.gtin() == Some(self.gtin)))
    }

    /// Why the entry never reached a moderator. An entry that is blameless in a feed rejected for
    /// its neighbours' faults has none: its card shows whether it was applied.
    fn refusals(&self, card: Option<&Card>) -> Vec<Problem> {
        let feed = self.feed;
        let is_rejected = feed.state == FeedState::Rejected;
        let (entries, common) = match &feed.details {
            Some(ErrorDetails { entries, common }) => (entries.as_slice(), common.as_slice()),
            None => Default::default(),
        };
        let reasons = &feed.refusals.reasons;
        let plain = |position| reasons.iter().filter(move |it| it.position == position);
        let is_refused = is_rejected || plain(Some(self.position)).next().is_some();

        let own =
            entries.iter().filter(|it| self.is_named(it.position, it.gtin.as_ref()) == Some(true));
        let mut problems: Vec<_> =
            own.filter(|_| is_refused).flat_map(|it| &it.errors).map(problem).collect();
        if problems.is_empty() {
            problems.extend(plain(Some(self.position)).map(|it| Problem::error(&it.message)));
        }
        // No moderator has seen a rejected feed, so its `item`s are refusals too.
        if problems.is_empty() && is_rejected {
            problems = self.marked(card, Some(true));
        }
        if problems.is_empty() && is_rejected {
            problems.extend(common.iter().filter(|it| !it.text.is_empty()).map(problem));
            let blames_others = !entries.is_empty()
                || reasons.iter().any(|it| it.position.is_some())
                || !self.marked(card, Some(false)).is_empty();
            if !blames_others {
                problems.extend(plain(None).map(|it| Problem::error(&it.message)));
                problems.extend(self.marked(card, None));
            }
            if problems.is_empty() && !blames_others {
                problems.push(Problem::error("the catalog rejected the feed and gave no reason"));
            }
        }
        problems
    }

    /// The moderator's comments. Those that name no entry stand in for a card that has none.
    fn comments(&self, card: Option<&Card>) -> Vec<Problem> {
        let own = self.marked(card, Some(true));
        if own.is_empty() && card.is_some() { self.marked(card, None) } else { own }
    }

    /// The comments that are about this entry, about another, or (`None`) name no entry.
    fn marked(&self, card: Option<&Card>, mark: Option<bool>) -> Vec<Problem> {
        let id = card.and_then(|card| card.id);
        // The card's id goes before the code, which may be a package's.
        let is_own = |it: &ModeratorComment| match (it.position, it.card_id, id) {
            (None, Some(named), Some(id)) => Some(named == id),
            _ => self.is_named(it.position, it.gtin.as_ref()).or(it.card_id.map(|_| false)),
        };
        let comments = self.feed.comments.iter().filter(|it| is_own(it) == mark);
        let mut comments: Vec<_> = comments.map(|it| about(it.attribute_id, &it.message)).collect();
        comments.dedup();
        comments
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
