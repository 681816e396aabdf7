//! What happens to a request while its author waits.

use chrono::{DateTime, Utc};
use markirovka_core::text::fold;
use serde::{Deserialize, Serialize};

use super::{
    NatcatSandbox,
    cards::Card,
    content::Content,
    has_passed,
    request::{Remark, Status},
};

#[derive(Debug, Serialize, Deserialize)]
pub(super) enum Ruling {
    Revise(Vec<Remark>),
    Refuse(String),
}

impl NatcatSandbox {
    /// A moderator takes a request halfway through the delay, and answers at its end.
    pub(super) fn moderate_due(&mut self, now: DateTime<Utc>) {
        let mut due = Vec::new();
        for request in self.requests.values_mut() {
            if !matches!(request.status, Status::OnModeration | Status::Accepted) {
                continue;
            }
            if has_passed(self.moderation_delay, request.changed_at(), now) {
                due.push(request.id);
            } else if has_passed(self.moderation_delay / 2, request.changed_at(), now) {
                request.status = Status::Accepted;
            }
        }
        for id in due {
            if !self.stop_if_alike(id, now) {
                self.moderate(id, now);
            }
        }
    }

    fn moderate(&mut self, id: u64, now: DateTime<Utc>) {
        let Some(request) = self.requests.get_mut(&id) else { return };
        match request.content.gtin().and_then(|gtin| self.verdicts.remove(&gtin)) {
            Some(Ruling::Revise(remarks)) => {
                request.remarks = remarks;
                request.move_to(Status::UnderRevision, now);
            }
            Some(Ruling::Refuse(comment)) => {
                request.comment = Some(comment);
                request.move_to(Status::Rejected, now);
            }
            None if request.auto_publication => self.complete(id, now),
            None => request.move_to(Status::ReadyToPublish, now),
        }
    }

    /// The search for look-alikes, which says whether it stopped the request. A card with the same
    /// GTIN and name is the very product. Someone else's card with either is a look-alike.
    pub(super) fn stop_if_alike(&mut self, id: u64, now: DateTime<Utc>) -> bool {
        let Some(request) = self.requests.get_mut(&id) else { return false };
        if request.edits.is_some() || request.is_declared_new {
            return false;
        }
        let name = |content: &Content| content.value("name_ru").map(fold);
        let gtin = request.content.gtin();
        let wanted_name = name(&request.content);
        let same_gtin = |card: &Card| gtin.is_some() && card.content.gtin() == gtin;
        let same_name = |card: &Card| name(&card.content) == wanted_name;

        if let Some(card) = self.cards.values().find(|card| same_gtin(card) && same_name(card)) {
            request.result = Some(card.ntin);
            request.comment = Some("Такая карточка товара уже существует в каталоге".to_owned());
            request.move_to(Status::Rejected, now);
            return true;
        }
        let foreign = self.cards.values().filter(|card| card.is_foreign);
        let alike = foreign.filter(|card| same_gtin(card) || same_name(card));
        let ntins: Vec<_> = alike.map(|card| card.ntin).collect();
        let is_stopped = !ntins.is_empty();
        request.look_alikes = Some(ntins);
        if is_stopped {
            request.move_to(Status::AwaitingDecision, now);
        }
        is_stopped
    }

    /// Makes or changes the request's card.
    pub(super) fn complete(&mut self, id: u64, now: DateTime<Utc>) {
        let Some(request) = self.requests.get(&id) else { return };
        let content = request.content.clone();
        let search_lag = self.search_lag;
        let ntin = match request.edits.and_then(|ntin| self.cards.get_mut(&ntin)) {
            Some(card) => {
                card.content = content;
                card.updated_at = now;
                card.ntin
            }
            None => {
                let Some(card) = self.add_card(content, now) else { return };
                card.search_lag = search_lag;
                card.ntin
            }
        };
        if let Some(request) = self.requests.get_mut(&id) {
            request.result = Some(ntin);
            request.move_to(Status::Completed, now);
        }
    }
}
