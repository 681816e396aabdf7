//! `FeedSink::submit`, and `check`, which goes the same way and stops before the first write.

use std::collections::{HashMap, HashSet};

use markirovka_core::{
    Error, ErrorKind, Field, Gtin, Problem, Receipt, Result, Status, Submission, Submitted,
};

use super::{
    Fork, compose, convert,
    receipt::{self, Purpose, SENT_TO_MODERATION, Slot},
    source::{self, Lookup},
};
use crate::{
    Protocol,
    model::{Card, FeedEntry, SentToModeration},
    operations,
};

/// What one submission comes to.
enum Action {
    Refuse(Vec<Problem>),
    Feed(Box<FeedEntry>),
    /// Send this unchanged draft to a moderator.
    SendOn(u64),
    /// The draft has been sent on since the caller read it.
    Nothing,
}

/// For `FeedSink::check`.
pub async fn check(fork: &dyn Fork, batch: &[Submission]) -> Result<Vec<Vec<Problem>>> {
    let protocol = fork.protocol();
    protocol.ensure_owner()?;
    let mut lookups = HashMap::new();
    let mut unknown = Vec::new();
    for gtin in batch.iter().map(|submission| submission.product.gtin) {
        match protocol.memory.lookups.get(&gtin) {
            Some(lookup) => {
                lookups.insert(gtin, lookup);
            }
            None => unknown.push(gtin),
        }
    }
    lookups.extend(source::look_up(fork, &unknown).await?);

    let mut seen = HashSet::new();
    let mut all = Vec::new();
    for submission in batch {
        all.push(match action(fork, submission, &lookups, &mut seen).await? {
            Action::Refuse(problems) => problems,
            _ => Vec::new(),
        });
    }
    Ok(all)
}

/// For `FeedSink::submit`. The whole batch is one feed, apart from drafts that need no change.
pub async fn submit(fork: &dyn Fork, batch: &[Submission]) -> Result<Vec<Submitted>> {
    let protocol = fork.protocol();
    let most = protocol.dialect.cards_in_a_feed;
    if batch.len() > most {
        let error = Error::new(ErrorKind::TooLarge, format!("a feed holds {most} cards at most"));
        return Err(protocol.refuse(&operations::FEED, error));
    }
    protocol.ensure_owner()?;
    // A card to create must not exist. One to change is needed as the catalog spells it, with the
    // ids of its values, which a product lacks. So the cards are read afresh.
    let gtins: Vec<_> = batch.iter().map(|submission| submission.product.gtin).collect();
    let lookups = source::look_up(fork, &gtins).await?;
    let mut seen = HashSet::new();
    let mut actions = Vec::new();
    for submission in batch {
        actions.push(action(fork, submission, &lookups, &mut seen).await?);
    }

    // The feed goes last, so that no later error can lose its id.
    let mut entries = Vec::new();
    let mut outcomes = Vec::new();
    for (gtin, action) in gtins.iter().zip(actions) {
        protocol.memory.lookups.remove(gtin);
        outcomes.push(match action {
            Action::Refuse(problems) => Outcome::Known(Submitted::Refused(problems)),
            Action::SendOn(id) => Outcome::Known(send_on(protocol, id).await?),
            Action::Nothing => Outcome::Known(sent_on()),
            Action::Feed(entry) => {
                let purpose = match lookups.get(gtin) {
                    Some(Lookup::Own(card)) => Purpose::Update(receipt::fingerprint(card)),
                    _ => Purpose::Create,
                };
                entries.push(*entry);
                Outcome::InFeed { position: entries.len() - 1, purpose }
            }
        });
    }
    let feed = if entries.is_empty() { 0 } else { protocol.send_feed(&entries).await? };
    let submitted = outcomes.into_iter().map(|outcome| match outcome {
        Outcome::Known(submitted) => submitted,
        Outcome::InFeed { position, purpose } => {
            Submitted::Accepted(Slot { feed, position, purpose }.receipt())
        }
    });
    Ok(submitted.collect())
}

enum Outcome {
    Known(Submitted),
    InFeed { position: usize, purpose: Purpose },
}

async fn action(
    fork: &dyn Fork,
    submission: &Submission,
    lookups: &HashMap<Gtin, Lookup>,
    seen: &mut HashSet<Gtin>,
) -> Result<Action> {
    let Submission { product, current, .. } = submission;
    let refuse = |message| Ok(Action::Refuse(vec![Problem::error(message).field(Field::Gtin)]));
    if !seen.insert(product.gtin) {
        return refuse("the batch has this GTIN twice");
    }
    let card: Option<&Card> = match (current, lookups.get(&product.gtin)) {
        (Some(_), Some(Lookup::Own(card))) => Some(card),
        (Some(_), _) => return refuse("the card to change is no longer there"),
        (None, Some(Lookup::Own(_))) => {
            return refuse("the account already has a card of this GTIN");
        }
        (None, Some(Lookup::OnAnotherCard)) => {
            return refuse("this GTIN stands on the card of another product");
        }
        (None, _) => None,
    };
    let entry = match compose::entry(fork, product, card).await? {
        Ok(entry) => entry,
        Err(problems) => return Ok(Action::Refuse(problems)),
    };
    let was_draft = current.as_ref().is_some_and(|current| current.status == Status::Draft);
    if let (Some(card), Some(id)) = (card, entry.card_id)
        && was_draft
        && compose::changes_nothing(&entry, card)
    {
        match convert::status(card) {
            Status::Draft => return Ok(Action::SendOn(id)),
            Status::Moderation | Status::AwaitingSignature => return Ok(Action::Nothing),
            _ => {}
        }
    }
    Ok(Action::Feed(Box::new(entry)))
}

async fn send_on(protocol: &Protocol, card_id: u64) -> Result<Submitted> {
    let request = protocol.request(operations::FEED_MODERATION).query("good_id", card_id);
    match protocol.read::<SentToModeration>(request).await {
        Ok(_) => Ok(sent_on()),
        Err(error) if matches!(error.kind(), ErrorKind::Invalid | ErrorKind::NotFound) => {
            Ok(Submitted::Refused(vec![Problem::error(error.message())]))
        }
        Err(error) => Err(error),
    }
}

fn sent_on() -> Submitted {
    Submitted::Accepted(Receipt::new(SENT_TO_MODERATION))
}
