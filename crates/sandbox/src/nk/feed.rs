//! Feeds, and the way of their cards through processing and moderation.

use std::time::Duration;

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};

use super::{
    Catalog,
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

#[derive(Clone, Debug, Deserialize, Serialize)]
pub(super) struct Feed {
    pub(super) sender: Account,
    pub(super) owner: Account,
    pub(super) received: DateTime<Utc>,
    pub(super) changed: DateTime<Utc>,
    /// Its entries, until they are processed.
    pub(super) waiting: Vec<Entry>,
    pub(super) items: Vec<Item>,
}

/// What became of one entry.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub(super) struct Item {
    pub(super) gtin: Option<String>,
    pub(super) card: Option<u64>,
    pub(super) outcome: Outcome,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
pub(super) enum Outcome {
    Invalid(Vec<Objection>),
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
}

impl Feed {
    /// The manual's `status_id` and `status`.
    pub(super) fn status(&self) -> (u8, &'static str) {
        let any = |test: fn(&Outcome) -> bool| self.items.iter().any(|item| test(&item.outcome));
        if !self.waiting.is_empty() {
            (4, "Processing")
        } else if !any(|it| !matches!(it, Outcome::Invalid(_))) {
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
        let delay = self.processing_delay;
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
            match event {
                Event::Process { feed } => self.process(feed, at),
                Event::Abandon { feed } => {
                    if let Some(feed) = self.feeds.get_mut(&feed) {
                        feed.waiting.clear();
                        feed.changed = at;
                    }
                }
                Event::Moderate { card } => self.moderate(card, at),
            }
        }
    }

    fn process(&mut self, id: u64, at: DateTime<Utc>) {
        let Some(mut feed) = self.feeds.remove(&id) else { return };
        for (position, entry) in std::mem::take(&mut feed.waiting).into_iter().enumerate() {
            let saved = self.save(&entry, feed.owner, (id, position), at);
            let card = saved.as_ref().ok().copied().or(entry.good_id.map(|id| id.0));
            let known = card.and_then(|card| self.shelf.get(card)).map(|card| card.gtin);
            let gtin = known.or_else(|| Gtin::parse(entry.gtin.as_deref()?));
            feed.items.push(Item {
                gtin: gtin.map(|gtin| gtin.to_string()).or(entry.gtin),
                card,
                outcome: saved.map_or_else(Outcome::Invalid, |_| Outcome::Saved),
            });
        }
        feed.changed = at;
        self.feeds.insert(id, feed);
    }

    fn save(
        &mut self,
        entry: &Entry,
        owner: Account,
        source: (u64, usize),
        at: DateTime<Utc>,
    ) -> Result<u64, Vec<Objection>> {
        let (gtin, content) = self.starting_point(entry, owner).map_err(|fault| vec![fault])?;
        let content = Edit { fork: self.fork, entry, gtin, content }.apply()?;
        let existing = entry.good_id.map(|id| id.0);
        if existing.is_none() {
            *self.creations.entry(gtin).or_default() += 1;
        }
        let mut holders = content.packs.iter().filter_map(|pack| self.shelf.with_gtin(pack.gtin));
        if let Some(Card { id, gtin, .. }) = holders.find(|card| Some(card.id) != existing) {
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
                id
            }
        };
        if entry.moderation.0 {
            self.send_to_moderation(id, at);
        }
        Ok(id)
    }

    fn starting_point(&self, entry: &Entry, owner: Account) -> Result<(Gtin, Content), Objection> {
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
            card.draft.iter_mut().for_each(|draft| draft.stage = stage);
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
