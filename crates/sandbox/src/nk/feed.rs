//! Feeds, and the way of their cards through processing and moderation.

use std::time::Duration;

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};

use super::{
    Catalog, Fork,
    account::Account,
    card::{Card, Content, Draft, Published, Stage},
    edit::{Edit, feed_gtin},
    entry::Entry,
    gtin::Gtin,
    rules::Objection,
    time::later,
};

/// A feed that waits longer than this for processing is rejected.
const PATIENCE: Duration = Duration::from_hours(24);
const TECHNICAL_PREFIX: u64 = 290_000_000_000;
const INDUSTRIAL_PREFIX: u64 = 40_000_000_000;

#[derive(Clone, Debug, Deserialize, Serialize)]
pub(super) struct Feed {
    pub(super) sender: Account,
    pub(super) owner: Account,
    pub(super) received: DateTime<Utc>,
    pub(super) changed: DateTime<Utc>,
    /// Its entries, until they are processed.
    pub(super) waiting: Vec<Entry>,
    pub(super) items: Vec<Item>,
    /// Whether it already says `Received`, although its entries still wait.
    #[serde(default)]
    pub(super) is_acknowledged: bool,
}

/// What became of one entry.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub(super) struct Item {
    pub(super) gtin: Option<String>,
    pub(super) card: Option<u64>,
    pub(super) outcome: Outcome,
    /// Whether the catalog issued its GTIN.
    #[serde(default)]
    pub(super) got_gtin: bool,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
pub(super) enum Outcome {
    Invalid(Vec<Objection>),
    /// Lost with its feed, for another entry's fault.
    Dropped,
    Saved,
    Approved,
    Declined(Vec<Objection>),
    Signed,
}

/// Something that happens when its time comes.
#[derive(Clone, Copy, Debug, Deserialize, Eq, Ord, PartialEq, PartialOrd, Serialize)]
pub(super) enum Event {
    Process { feed: u64 },
    Abandon { feed: u64 },
    Moderate { card: u64 },
    Acknowledge { feed: u64 },
}

impl Feed {
    /// The manual's `status_id` and `status`.
    pub(super) fn status(&self) -> (u8, &'static str) {
        let any = |test: fn(&Outcome) -> bool| self.items.iter().any(|item| test(&item.outcome));
        if !self.waiting.is_empty() {
            if self.is_acknowledged { (1, "Received") } else { (4, "Processing") }
        } else if !any(|it| !matches!(it, Outcome::Invalid(_) | Outcome::Dropped)) {
            (0, "Rejected")
        } else if any(|it| matches!(it, Outcome::Saved)) {
            (1, "Received")
        } else if any(|it| matches!(it, Outcome::Approved))
            || !any(|it| matches!(it, Outcome::Signed))
        {
            (2, "Moderated")
        } else {
            (3, "Signed")
        }
    }
}

impl Catalog {
    pub(super) fn receive(&mut self, feed: Feed) -> u64 {
        let id = self.feeds.last_key_value().map_or(7001, |(last, _)| last + 1);
        let processing = self.behaviour.next_feed_delay.take().unwrap_or(self.processing_delay);
        let delay = processing.saturating_add(self.behaviour.show_delay);
        if delay > processing {
            self.agenda.insert((later(feed.received, processing), Event::Acknowledge { feed: id }));
        }
        self.agenda.insert(if delay > PATIENCE {
            (later(feed.received, PATIENCE), Event::Abandon { feed: id })
        } else {
            (later(feed.received, delay), Event::Process { feed: id })
        });
        self.feeds.insert(id, feed);
        id
    }

    /// Lets everything happen that is due, each thing at its own time.
    pub(super) fn advance(&mut self, now: DateTime<Utc>) {
        while let Some(&(at, event)) = self.agenda.first().filter(|(at, _)| *at <= now) {
            self.agenda.pop_first();
            self.only_read = false;
            match event {
                Event::Process { feed } => self.process(feed, at),
                Event::Abandon { feed } => {
                    if let Some(feed) = self.feeds.get_mut(&feed) {
                        feed.waiting.clear();
                        feed.changed = at;
                    }
                }
                Event::Acknowledge { feed } => {
                    if let Some(feed) = self.feeds.get_mut(&feed) {
                        feed.is_acknowledged = true;
                        feed.changed = at;
                    }
                }
                Event::Moderate { card } => self.moderate(card, at),
            }
        }
    }

    fn process(&mut self, id: u64, at: DateTime<Utc>) {
        let Some(mut feed) = self.feeds.remove(&id) else { return };
        let entries = std::mem::take(&mut feed.waiting);
        let is_valid = |entry| self.is_valid(entry, feed.owner);
        let is_lost = self.behaviour.rejects_whole_feeds && !entries.iter().all(is_valid);
        for (position, entry) in entries.into_iter().enumerate() {
            let (saved, outcome) = if is_lost && self.is_valid(&entry, feed.owner) {
                (None, Outcome::Dropped)
            } else {
                match self.save(&entry, feed.owner, (id, position), at) {
                    Ok(card) => (Some(card), Outcome::Saved),
                    Err(objections) => (None, Outcome::Invalid(objections)),
                }
            };
            let card = saved.or(entry.good_id.map(|id| id.0));
            let known = card.and_then(|card| self.shelf.get(card)).map(|card| card.gtin);
            let gtin = known.or_else(|| Gtin::parse(entry.gtin.as_deref()?));
            feed.items.push(Item {
                gtin: gtin.map(|gtin| gtin.to_string()).or(entry.gtin),
                card,
                outcome,
                got_gtin: saved.is_some() && (entry.is_tech_gtin.0 || entry.is_sim.0),
            });
        }
        feed.changed = at;
        self.feeds.insert(id, feed);
    }

    fn is_valid(&self, entry: &Entry, owner: Account) -> bool {
        let edited = self.edited(entry, owner);
        edited.is_ok_and(|(_, content)| self.other_holder(entry, &content).is_none())
    }

    /// The card's GTIN and content as `entry` would leave them.
    fn edited(&self, entry: &Entry, owner: Account) -> Result<(Gtin, Content), Vec<Objection>> {
        let (gtin, content) = self.starting_point(entry, owner).map_err(|fault| vec![fault])?;
        let frozen = self.behaviour.frozen_attribute;
        Ok((gtin, Edit { fork: self.fork, entry, gtin, content, frozen }.apply()?))
    }

    /// Another card that has one of the GTINs in `content`.
    fn other_holder(&self, entry: &Entry, content: &Content) -> Option<&Card> {
        let mut holders = content.packs.iter().filter_map(|pack| self.shelf.with_gtin(pack.gtin));
        holders.find(|card| Some(card.id) != entry.good_id.map(|id| id.0))
    }

    fn save(
        &mut self,
        entry: &Entry,
        owner: Account,
        source: (u64, usize),
        at: DateTime<Utc>,
    ) -> Result<u64, Vec<Objection>> {
        let (gtin, content) = self.edited(entry, owner)?;
        let existing = entry.good_id.map(|id| id.0);
        if existing.is_none() {
            *self.creations.entry(gtin).or_default() += 1;
        }
        if let Some(Card { id, gtin, .. }) = self.other_holder(entry, &content) {
            let text = format!("Код товара уже занят карточкой {id} (GTIN {gtin})");
            return Err(vec![Objection::new(text)]);
        }

        if !self.brands.contains(&content.brand) {
            self.brands.push(content.brand.clone());
        }
        let draft = Some(Box::new(Draft { content, stage: Stage::Draft, source }));
        let id = match existing {
            Some(id) => {
                self.shelf.change(id, Some(at), |card| card.draft = draft);
                id
            }
            None => {
                let card = Card { draft, ..self.blank_card(gtin, owner, at) };
                let id = card.id;
                self.shelf.insert(card);
                if self.behaviour.misses_first_read {
                    self.behaviour.unread_cards.insert(id);
                }
                id
            }
        };
        if entry.moderation.0 {
            self.send_to_moderation(id, at);
        }
        Ok(id)
    }

    fn starting_point(&self, entry: &Entry, owner: Account) -> Result<(Gtin, Content), Objection> {
        if entry.is_sim.0 {
            let has_code = entry.good_id.is_some() || entry.gtin.is_some() || entry.is_tech_gtin.0;
            if self.fork == Fork::Nkt || has_code || entry.is_kit.is_some() {
                return Err(Objection::new("Параметр is_sim не применим к этому товару"));
            }
            let gtin = Gtin::with_check_digit(INDUSTRIAL_PREFIX + self.last_card_id);
            return Ok((gtin, Content::default()));
        }
        let Some(id) = entry.good_id else {
            let gtin = match (&entry.gtin, entry.is_tech_gtin.0) {
                (Some(gtin), false) => feed_gtin(self.fork, gtin)?,
                (None, true) => Gtin::with_check_digit(TECHNICAL_PREFIX + self.last_card_id),
                _ => return Err(Objection::new("Нужен либо gtin, либо is_tech_gtin")),
            };
            return Ok((gtin, Content::default()));
        };
        let card = self.shelf.get(id.0).filter(|card| card.owner == owner);
        let card = card.ok_or_else(|| Objection::new(format!("Товар {} не найден", id.0)))?;
        if card.archived || card.stage() == Some(Stage::Moderation) {
            return Err(Objection::new("Карточка в текущем статусе недоступна для редактирования"));
        }
        if entry.gtin.as_ref().is_some_and(|gtin| Gtin::parse(gtin) != Some(card.gtin)) {
            return Err(Objection::new("Код товара изменить нельзя"));
        }
        Ok((card.gtin, card.content().into_owned()))
    }

    pub(super) fn blank_card(&mut self, gtin: Gtin, owner: Account, at: DateTime<Utc>) -> Card {
        self.last_card_id += 1;
        Card {
            id: self.last_card_id,
            gtin,
            owner,
            published: None,
            draft: None,
            archived: false,
            created: at,
            updated: at,
            first_signed: None,
            revision: 0,
        }
    }

    pub(super) fn send_to_moderation(&mut self, card: u64, at: DateTime<Utc>) {
        self.move_draft(card, Stage::Moderation, Outcome::Saved, at);
        self.agenda.insert((later(at, self.moderation_delay), Event::Moderate { card }));
    }

    fn moderate(&mut self, card: u64, at: DateTime<Utc>) {
        let Some(gtin) = self.shelf.get(card).map(|card| card.gtin) else { return };
        match self.rejections.remove(&gtin) {
            Some(reasons) => self.move_draft(card, Stage::Errors, Outcome::Declined(reasons), at),
            None => self.move_draft(card, Stage::NotSigned, Outcome::Approved, at),
        }
    }

    pub(super) fn publish(&mut self, card: u64, at: DateTime<Utc>) {
        self.record(card, Outcome::Signed, at);
        self.shelf.change(card, Some(at), |card| {
            if let Some(draft) = card.draft.take() {
                card.published = Some(Published::Stored(Box::new(draft.content)));
                card.first_signed.get_or_insert(at);
            }
        });
    }

    fn move_draft(&mut self, card: u64, stage: Stage, outcome: Outcome, at: DateTime<Utc>) {
        self.record(card, outcome, at);
        self.shelf.change(card, Some(at), |card| {
            if let Some(draft) = &mut card.draft {
                draft.stage = stage;
            }
        });
    }

    /// Notes a draft's fate in the feed that wrote it.
    fn record(&mut self, card: u64, outcome: Outcome, at: DateTime<Utc>) {
        let Some(draft) = self.shelf.get(card).and_then(|card| card.draft.as_ref()) else { return };
        let (feed, position) = draft.source;
        if let Some(feed) = self.feeds.get_mut(&feed)
            && let Some(item) = feed.items.get_mut(position)
        {
            item.outcome = outcome;
            feed.changed = at;
        }
    }
}
