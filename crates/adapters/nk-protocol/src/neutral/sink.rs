//! `FeedSink`, except requirements and progress.

use std::{borrow::Cow, collections::HashSet, time::Duration};

use markirovka_core::{
    Error, ErrorKind, FeedCapabilities, Field, Gtin, Problem, Product, Result, Signer, Submission,
    Submitted, Tracked,
};

use super::{CATEGORY, Fork, compose::Composer, progress::Slot, source};
use crate::{
    model::{CardError, DocumentQuery},
    operations,
};

/// How long a feed whose reply was lost is given to show its cards. The manual allows a feed a
/// day; if it is that slow, the catalog refuses the second card of the same GTIN.
const SETTLE_TIME: Duration = Duration::from_secs(120);

/// For `FeedSink::feed_capabilities`.
pub fn feed_capabilities(fork: &dyn Fork) -> FeedCapabilities {
    let dialect = fork.protocol().dialect;
    let mut capabilities = FeedCapabilities::default();
    capabilities.submit_size = dialect.cards_in_a_feed;
    capabilities.update = true;
    capabilities.moderation = true;
    capabilities.signatures = dialect.signatures.to_vec();
    capabilities.selectors = vec![CATEGORY];
    capabilities.settle_time = SETTLE_TIME;
    capabilities
}

/// For `FeedSink::cards`.
pub async fn cards(fork: &dyn Fork, gtins: &[Gtin]) -> Result<Vec<Product>> {
    fork.protocol().ensure_owner()?;
    Ok(source::of_gtins(&source::own_by_gtin(fork, gtins).await?, gtins, fork.protocol().dialect))
}

/// For `FeedSink::submit`. The whole batch is one feed.
pub async fn submit(fork: &dyn Fork, batch: &[Submission]) -> Result<Vec<Submitted>> {
    let protocol = fork.protocol();
    let most = protocol.dialect.cards_in_a_feed;
    if batch.len() > most {
        let error = Error::new(ErrorKind::TooLarge, format!("a feed holds {most} cards at most"));
        return Err(protocol.refuse(&operations::FEED, error));
    }
    protocol.ensure_owner()?;
    // A card to create must not exist. One to change is needed as the catalog spells it, with the
    // ids of its values, which a product lacks.
    let gtins: Vec<_> = batch.iter().map(|submission| submission.product.gtin).collect();
    let (cards, taken) = source::own_and_taken(fork, &gtins).await?;

    let mut composer = Composer::new(fork);
    let (mut entries, mut positions, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
    for Submission { product, current, .. } in batch {
        let refuse = |message| Err(vec![Problem::error(message).field(Field::Gtin)]);
        let entry = match (current, cards.get(&product.gtin)) {
            _ if !seen.insert(product.gtin) => refuse("the batch has this GTIN twice"),
            (Some(_), None) => refuse("the card to change is no longer there"),
            (None, Some(_)) => refuse("the account already has a card of this GTIN"),
            (None, None) if taken.contains(&product.gtin) => {
                refuse("this GTIN stands on the card of another product")
            }
            (_, card) => composer.entry(product, card).await?,
        };
        let position = entries.len();
        positions.push(entry.map(|entry| entries.push(entry)).map(|()| position));
    }

    let feed = if entries.is_empty() { 0 } else { protocol.send_feed(&entries).await? };
    let outcome = |position| match position {
        Ok(position) => Submitted::Accepted(Slot { feed, position }.receipt()),
        Err(problems) => Submitted::Refused(problems),
    };
    Ok(positions.into_iter().map(outcome).collect())
}

/// For `FeedSink::sign`.
pub async fn sign(
    fork: &dyn Fork,
    items: &[Tracked],
    signer: &dyn Signer,
) -> Result<Vec<Vec<Problem>>> {
    let protocol = fork.protocol();
    protocol.ensure_owner()?;
    signer.capabilities().choose(protocol.dialect.signatures)?;
    let gtins: Vec<_> = items.iter().map(|item| item.gtin).collect();
    let cards = source::own_by_gtin(fork, &gtins).await?;
    let ids = |is_set| {
        let cards = gtins.iter().filter_map(|gtin| cards.get(gtin));
        DocumentQuery::ids(cards.filter(|card| card.is_set == is_set).filter_map(|card| card.id))
    };
    // The question of publication is not put for sets.
    let queries = [ids(false).publication_agreement(protocol.publication_agreement), ids(true)];
    let outcome = protocol.sign_cards(&queries, signer).await?;

    let problems = |gtin: &Gtin| {
        let Some(id) = cards.get(gtin).and_then(|card| card.id) else {
            return vec![Problem::error("the account has no such card")];
        };
        if outcome.signed.contains(&id) {
            return Vec::new();
        }
        let is_own = |error: &&CardError| match (error.card_id, &error.gtin) {
            (Some(card), _) => card == id,
            (None, Some(code)) => code.gtin() == Some(*gtin),
            (None, None) => true,
        };
        let own = outcome.errors.iter().filter(is_own);
        let mut problems: Vec<_> =
            own.map(|error| Problem::error(protocol.pipeline.scrub(&error.message))).collect();
        if problems.is_empty() {
            problems.push(Problem::error("the catalog did not confirm the signature"));
        }
        problems
    };
    Ok(gtins.iter().map(problems).collect())
}

/// For `FeedSink::stored_text`: `text` without the characters that the server silently drops.
pub fn stored_text(text: &str) -> Cow<'_, str> {
    let is_kept = |character: &char| {
        matches!(u32::from(*character),
            0x0A | 0x0D | 0x20..=0x7F | 0xA1..=0x24F | 0x2B0..=0x3FF | 0x400..=0x52F
            | 0x2000..=0x209F | 0x2116 | 0x2264 | 0x2265 | 0x4E00..=0x9FFF)
    };
    if text.chars().all(|it| is_kept(&it)) {
        Cow::Borrowed(text)
    } else {
        text.chars().filter(is_kept).collect()
    }
}
