//! Signatures and the moderator.

use base64::{Engine, engine::general_purpose::STANDARD};
use chrono::{DateTime, Utc};
use markirovka_core::SignatureKind;
use serde::Deserialize;
use serde_json::{Value, json};

use super::{
    RmtSandbox,
    card::{Card, Stage, id_of},
    dictionaries::{Lang, REQUIRED_LANGUAGES},
    refusal::{Answer, Refusal, Violation, body, ok},
};
use crate::kit::{Context, Request, Response};

#[derive(Deserialize)]
struct Signed {
    id: String,
    signature: String,
}

impl RmtSandbox {
    pub(super) fn sign_data(&self, id: &str) -> Answer {
        Ok(Response::bytes(200, "application/json", document(self.card(id)?)))
    }

    pub(super) fn send_to_moderation(&mut self, request: &Request, context: &Context) -> Answer {
        let cards: Vec<Signed> = body(request)?;
        if cards.is_empty() {
            return Err(Refusal::of_field("products", "must not be empty"));
        }
        // A card that does not exist fails the request before any other is taken.
        for signed in &cards {
            self.card(&signed.id)?;
        }
        let results = cards.iter().map(|signed| {
            let refusal = self.enqueue(signed, context).err();
            let errors: Vec<_> = refusal.iter().map(|r| json!({ "error": r.to_json() })).collect();
            json!({ "id": signed.id, "results": errors })
        });
        ok(&results.collect())
    }

    fn enqueue(&mut self, signed: &Signed, context: &Context) -> Result<(), Refusal> {
        let card = self.card_mut(&signed.id)?;
        card.must_be_draft()?;
        Refusal::unless_empty(missing_values(card))?;
        let signature = STANDARD.decode(&signed.signature).unwrap_or_default();
        if !context.verify(SignatureKind::Detached, document(card).as_bytes(), &signature) {
            return Err(Refusal::new(400, "Signature verification failed"));
        }
        card.stage = Stage::OnModeration;
        card.touch(context.now);
        let serial = card.serial;
        self.queue.insert(serial, context.now);
        Ok(())
    }

    /// Gives a verdict on each card that has waited long enough.
    pub(super) fn moderate_due(&mut self, now: DateTime<Utc>) {
        let delay = self.moderation_delay;
        let is_due =
            |since: &DateTime<Utc>| (now - *since).to_std().is_ok_and(|waited| waited >= delay);
        let due: Vec<_> = self.queue.extract_if(.., |_, since| is_due(since)).collect();
        for (serial, _) in due {
            let card = self.position(serial).and_then(|at| self.cards.get_mut(at));
            let Some(card) = card.filter(|card| card.stage == Stage::OnModeration) else {
                continue;
            };
            card.stage =
                self.rejections.remove(&card.gtin).map_or(Stage::Published, Stage::Rejected);
            card.touch(now);
            // A published copy takes the place of the card that it was made from.
            if card.stage == Stage::Published
                && let Some(parent) = card.parent.take()
            {
                self.cards.retain(|card| card.serial != parent);
            }
        }
    }

    pub(super) fn moderation_status(&self, request: &Request) -> Answer {
        let ids = request.params("ids");
        if ids.is_empty() {
            return Err(Refusal::of_field("ids", "must not be empty"));
        }
        ok(&ids.into_iter().map(|id| self.card(id).map(status)).collect::<Result<_, _>>()?)
    }
}

/// The manual does not show this reply. It is pretty-printed on purpose, so that a client which
/// parses it and serializes it again signs the wrong bytes.
fn document(card: &Card) -> String {
    let attributes = card.layout().specs().filter_map(|spec| {
        let value = card.value(spec, Lang::default())?;
        Some(json!({ "code": spec.code, "value": value, "unit": card.units.get(spec.code) }))
    });
    let attributes: Value = attributes.collect();
    let id = id_of(card.serial);
    let gtin = card.gtin;
    let tnved = &card.tnved;
    format!("{:#}\r\n", json!({ "id": id, "gtin": gtin, "tnved": tnved, "attributes": attributes }))
}

fn missing_values(card: &Card) -> Vec<Violation> {
    let mut violations = Vec::new();
    for language in REQUIRED_LANGUAGES {
        for spec in card.incomplete_attributes(language) {
            let message = match card.values.get(spec.code) {
                Some(_) => format!("must be filled in language '{language}'"),
                None => "must not be null".to_owned(),
            };
            violations.push((spec.code.to_owned(), message));
        }
    }
    let with_units = card.layout().specs().filter(|spec| !spec.units.is_empty());
    let bare =
        with_units.filter(|s| card.values.contains_key(s.code) && !card.units.contains_key(s.code));
    violations.extend(bare.map(|spec| (spec.code.to_owned(), "unit must not be null".to_owned())));
    violations.sort();
    violations.dedup();
    violations
}

fn status(card: &Card) -> Value {
    let moderation_status = match card.stage {
        Stage::Draft => None,
        Stage::OnModeration => Some("IN_PROGRESS"),
        Stage::Rejected(_) => Some("DONE_REJECTED"),
        Stage::Published | Stage::Blocked(_) => Some("DONE_ACCEPTED"),
    };
    let lang = Lang::default();
    let commented = card.layout().specs().filter_map(|spec| {
        let comments = Some(card.comments(spec)).filter(|comments| !comments.is_empty())?;
        let name = lang.text(spec.name);
        let value = card.value(spec, lang);
        Some(json!({ "code": spec.code, "name": name, "value": value, "comments": comments }))
    });
    json!({
        "id": id_of(card.serial), "status": card.status(), "moderation_status": moderation_status,
        "status_change_message": Some(card.status_message()).filter(|message| !message.is_empty()),
        "attributes": matches!(card.stage, Stage::Rejected(_)).then(|| commented.collect::<Value>()),
    })
}
