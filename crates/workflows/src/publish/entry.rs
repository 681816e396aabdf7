use chrono::{DateTime, Utc};
use markirovka_core::{
    Field, Gtin, Image, Ntin, Problem, Product, Progress, Readiness, Receipt, Stage, Tracked,
};
use serde::{Deserialize, Serialize};

use super::{Action, State, wanted::Wanted};
use crate::fit;

/// The journal's entry for one card: what came of its last write. This is a stored format.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Entry {
    pub(super) action: Action,
    pub(super) state: State,
    /// When the write, or the signature after it, could last have left.
    pub(super) sent_at: DateTime<Utc>,
    /// `None` until the catalog has answered.
    pub(super) receipt: Option<Receipt>,
    pub(super) problems: Vec<Problem>,
    /// The images that the catalog had taken before this write. The first format did not keep them.
    #[serde(default)]
    earlier_images: Option<Vec<Image>>,
    /// What the card had in each field that the write changes, until the card is seen as wanted.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) old_values: Vec<(Field, String)>,
    /// An earlier write got no reply and may still show, so that this one is refused as its double.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(super) follows_lost_write: bool,
    /// An earlier update got no reply and may still show, as an edit that changes nothing.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    follows_lost_update: bool,
    /// The card as such a write left it, to tell that edit from someone else's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    confirmed_card: Option<Box<Product>>,
    /// The write changes an unfinished edit that this store made earlier.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    continues_own_edit: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) ntin: Option<Ntin>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) readiness: Option<Readiness>,
    /// The product's row, if it has moved since the write.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) moved_to_row: Option<usize>,
    /// It differs from what the journal holds.
    #[serde(skip)]
    pub(super) is_changed: bool,
}

impl Entry {
    /// The intent to make a card, or to change these fields of `card`, after the write `last`.
    pub(super) fn intent(
        card: Option<(&Product, &[Field])>,
        last: Option<&Self>,
        taken_images: Vec<Image>,
    ) -> Self {
        let mut old_values = Vec::new();
        if let Some((card, fields)) = card {
            old_values.extend(fields.iter().map(|field| (field.clone(), fit::shown(card, field))));
        }
        let card = card.map(|(card, _)| card);
        Self {
            action: if card.is_some() { Action::Update } else { Action::Create },
            state: State::Unconfirmed,
            sent_at: Utc::now(),
            receipt: None,
            problems: Vec::new(),
            earlier_images: Some(taken_images),
            old_values,
            follows_lost_write: card.is_none()
                && last.is_some_and(|last| {
                    last.state == State::Unconfirmed || last.follows_lost_write
                }),
            follows_lost_update: card.is_some()
                && last.is_some_and(|last| last.state == State::Unconfirmed),
            confirmed_card: None,
            continues_own_edit: card.is_some_and(|card| card.is_pending_edit),
            ntin: card.and_then(|card| card.ntin),
            readiness: card.and_then(|card| card.readiness),
            moved_to_row: None,
            is_changed: true,
        }
    }

    pub(super) fn tracked(entry: Option<&Self>, gtin: Gtin) -> Tracked {
        Tracked::new(gtin, entry.and_then(|entry| entry.receipt.clone()))
    }

    /// Whether the catalog's word on the write is worth asking for.
    pub(super) fn is_followed(&self) -> bool {
        self.receipt.is_some() && self.state.is_in_flight()
    }

    /// Records what the catalog says of the write.
    pub(super) fn follow(&mut self, progress: &Progress) {
        if progress.stage == Stage::Dropped {
            self.end(State::Absent);
            return;
        }
        // A card that has left its moderator never becomes a draft again, unless it is edited anew.
        let was_sent_on = matches!(self.state, State::Moderation | State::AwaitingSignature);
        if was_sent_on && progress.stage == Stage::Draft && self.action == Action::Update {
            self.end(State::Published);
            return;
        }
        self.set_state(State::of_write(progress.stage));
        self.is_changed |= self.problems != progress.problems;
        self.problems.clone_from(&progress.problems);
        self.note(progress.ntin, progress.readiness);
    }

    pub(super) fn set_state(&mut self, state: State) {
        self.is_changed |= self.state != state;
        self.state = state;
        if !matches!(state, State::Rejected | State::AwaitingDecision) {
            self.problems.clear();
        }
    }

    /// Records where the write ended, and stops following it.
    pub(super) fn end(&mut self, state: State) {
        self.set_state(state);
        self.is_changed |= self.receipt.take().is_some();
    }

    /// Records that `card` is published as wanted.
    pub(super) fn confirm(&mut self, card: Option<&Product>) {
        self.set_state(State::Published);
        if self.follows_lost_update && self.confirmed_card.is_none() {
            self.confirmed_card = card.cloned().map(Box::new);
            self.is_changed = true;
        }
        self.is_changed |= !self.old_values.is_empty() || self.continues_own_edit;
        self.old_values.clear();
        self.continues_own_edit = false;
    }

    pub(super) fn note(&mut self, ntin: Option<Ntin>, readiness: Option<Readiness>) {
        let ntin = ntin.or(self.ntin);
        let readiness = readiness.or(self.readiness);
        self.is_changed |= ntin != self.ntin || readiness != self.readiness;
        self.ntin = ntin;
        self.readiness = readiness;
    }

    pub(super) fn note_row(&mut self, row: Option<usize>, wanted: &Wanted) {
        let moved_to_row = row.filter(|_| row != wanted.places.row);
        self.is_changed |= moved_to_row != self.moved_to_row;
        self.moved_to_row = moved_to_row;
    }

    /// Whether the catalog's word is not enough, and the card itself must be read.
    pub(super) fn needs_the_card(&self) -> bool {
        match self.state {
            State::Published => !self.old_values.is_empty(),
            State::Rejected => self.follows_lost_write,
            _ => false,
        }
    }

    /// The images that the catalog has taken from this store.
    pub(super) fn taken_images(&self, wanted: &Wanted, card: Option<&Product>) -> Vec<Image> {
        let sent = &wanted.card.images;
        let is_doubtful =
            matches!(self.state, State::Absent | State::Unconfirmed | State::Rejected);
        let is_taken = !is_doubtful
            || card.is_some_and(|card| self.action == Action::Create || self.shows_in(card));
        let mut images = match &self.earlier_images {
            Some(images) => images.clone(),
            None if is_taken => Vec::new(),
            // With no record of what was taken, each of these views is sent again.
            None => sent.iter().map(|it| Image::new(it.view.clone(), "")).collect(),
        };
        if is_taken {
            images.retain(|old| sent.iter().all(|new| new.view != old.view));
            images.extend(sent.iter().cloned());
        }
        images
    }

    /// Whether any field that the write changes has changed in `card`.
    fn shows_in(&self, card: &Product) -> bool {
        self.old_values.iter().any(|(field, old)| fit::shown(card, field) != *old)
    }

    /// Whether `card` shows nothing of the write. A catalog may keep a new picture at the old URL.
    pub(super) fn is_hidden_by(&self, card: &Product) -> bool {
        self.old_values.iter().any(|(field, _)| *field != Field::Images) && !self.shows_in(card)
    }

    /// Whether the write was to change each of `fields`, and `card` still has the old value in each.
    pub(super) fn left_unchanged(&self, fields: &[Field], card: &Product) -> bool {
        let is_old = |field: &Field| {
            self.old_values.iter().any(|(own, old)| own == field && fit::shown(card, field) == *old)
        };
        !fields.is_empty() && fields.iter().all(is_old)
    }

    /// Whether this store made the unfinished edit that `card` is.
    pub(super) fn made_edit(&self, card: &Product) -> bool {
        match self.state {
            _ if self.action != Action::Update => false,
            State::Published => {
                self.confirmed_card.as_ref().is_some_and(|own| has_same_values(own, card))
            }
            _ if self.continues_own_edit => true,
            State::Absent => self.shows_in(card),
            State::Unconfirmed | State::Rejected => {
                self.earlier_images.is_none() || self.shows_in(card)
            }
            _ => true,
        }
    }
}

fn has_same_values(one: &Product, other: &Product) -> bool {
    one.names == other.names
        && one.brand == other.brand
        && one.tnved == other.tnved
        && one.origin == other.origin
        && one.packaging == other.packaging
        && one.contents == other.contents
        && one.attributes == other.attributes
        && one.images == other.images
}
