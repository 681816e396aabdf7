//! 2.10 to 2.12: signing a draft, and following it through moderation.

use std::fmt;

use base64::{Engine, engine::general_purpose::STANDARD};
use markirovka_core::{Error, Result, open_enum};
use markirovka_http::{Request, lenient};
use serde::{Deserialize, Deserializer, Serialize, de::Error as _};
use serde_json::Value as Json;

use super::{Attribute, CardId, CardStatus, Refusal, cards::says_rejected, files::is_document};
use crate::{Rmt, config::guesses, error, operations};

impl Rmt {
    /// The legally significant attributes of a draft. Sign exactly these bytes, detached.
    pub async fn sign_data(&self, id: &CardId) -> Result<Vec<u8>> {
        let reply = self.send(Request::new(operations::SIGN_DATA).segment(id)).await?;
        // The shape is not documented, but a signature must not go on what is plainly no card.
        let body = reply.body().trim_ascii();
        let is_json = matches!(body, [b'{' | b'[' | b'"', ..] | b"null");
        if !is_document(&reply) || (is_json && is_no_card(&reply.json()?)) {
            return Err(error::missing_in_reply(&reply, "attributes to sign"));
        }
        Ok(reply.into_raw().body)
    }

    /// Sends signed drafts to moderation. Each is taken or refused on its own, so read the results.
    pub async fn moderate(&self, cards: &[SignedCard]) -> Result<Vec<ModerationResult>> {
        if cards.is_empty() {
            return Err(Error::invalid("no cards were given"));
        }
        let reply = self.send(Request::new(operations::MODERATE).json(cards)).await?;
        let mut results: Vec<ModerationResult> = error::results(&reply)?;
        for refusal in results.iter_mut().flat_map(|result| &mut result.errors) {
            refusal.scrub(&self.pipeline);
        }
        Ok(results)
    }

    /// Where these cards stand with the moderator. Any number may be asked for.
    pub async fn moderation_status(&self, ids: &[CardId]) -> Result<Vec<Moderation>> {
        let batches = ids.chunks(guesses::STATUS_BATCH).map(|ids| {
            let request = Request::new(operations::MODERATION_STATUS).query_each("ids", ids);
            self.json::<Vec<Moderation>>(request)
        });
        Ok(self.read_all(batches.collect()).await?.into_iter().flatten().collect())
    }
}

/// Whether `json` is empty, or has only the fields of an error.
fn is_no_card(json: &Json) -> bool {
    const OF_ERROR: [&str; 5] = ["code", "description", "violations", "message", "error"];
    match json {
        Json::Object(fields) => fields.keys().all(|key| OF_ERROR.contains(&key.as_str())),
        Json::Array(items) => items.is_empty(),
        Json::String(text) => text.is_empty(),
        _ => true,
    }
}

/// A draft with the signature of its [`sign_data`](Rmt::sign_data).
#[derive(Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct SignedCard {
    /// The draft.
    pub id: CardId,
    signature: String,
}

impl SignedCard {
    /// The draft `id` with a detached signature, as binary CMS.
    pub fn new(id: CardId, signature: &[u8]) -> Self {
        Self { id, signature: STANDARD.encode(signature) }
    }
}

impl fmt::Debug for SignedCard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "SignedCard({})", self.id)
    }
}

/// Whether one draft passed the checks that come before the moderator.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ModerationResult {
    /// The draft.
    pub id: CardId,
    /// Why it was refused. It is empty if the draft is now with a moderator.
    pub errors: Vec<Refusal>,
}

impl<'de> Deserialize<'de> for ModerationResult {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        // The manual's table leaves open whether `error` is inside `results` or beside it.
        #[derive(Deserialize)]
        struct Wire {
            id: CardId,
            results: Option<Vec<Json>>,
            error: Option<Json>,
        }

        let Wire { id, results, error } = Wire::deserialize(deserializer)?;
        if results.is_none() && error.is_none() {
            return Err(D::Error::missing_field("results"));
        }
        Ok(Self { id, errors: results.iter().flatten().chain(&error).map(refusal).collect() })
    }
}

/// The shape of an error here is not documented, so one that is not the usual is kept as text.
fn refusal(result: &Json) -> Refusal {
    let error = result.get("error").filter(|error| !error.is_null()).unwrap_or(result);
    let usual = Refusal::deserialize(error).ok().filter(|refusal| {
        error.is_object() && (refusal.description.is_some() || !refusal.violations.is_empty())
    });
    usual.unwrap_or_else(|| Refusal {
        description: Some(error.as_str().map_or_else(|| error.to_string(), str::to_owned)),
        ..Refusal::default()
    })
}

/// Where one card stands with the moderator.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct Moderation {
    /// The card.
    pub id: CardId,
    /// The card's own status.
    pub status: CardStatus,
    /// A note on the last change of status.
    #[serde(default, deserialize_with = "lenient::option")]
    pub status_change_message: Option<String>,
    /// How far its last moderation has come, if it has had one.
    pub moderation_status: Option<ModerationStatus>,
    /// The attributes that the moderator of a rejected card commented on.
    #[serde(default, deserialize_with = "lenient::or_default")]
    pub attributes: Vec<Attribute>,
}

impl Moderation {
    /// Whether the card is a draft that a moderator sent back.
    pub fn is_rejected(&self) -> bool {
        self.status == CardStatus::Draft
            && (self.moderation_status == Some(ModerationStatus::Rejected)
                || says_rejected(self.status_change_message.as_deref()))
    }
}

open_enum! {
    /// How far a moderation has come.
    pub enum ModerationStatus {
        /// The card is in the queue.
        Created = "CREATED",
        /// A moderator is reading it.
        InProgress = "IN_PROGRESS",
        /// It passed and was published.
        Accepted = "DONE_ACCEPTED",
        /// It failed and is a draft again.
        Rejected = "DONE_REJECTED",
    }
}
