//! `FeedSink`: its abilities, reading cards and signing them.

use std::{
    borrow::Cow,
    collections::{HashMap, HashSet},
    time::Duration,
};

use markirovka_core::{FeedCapabilities, Gtin, Problem, Product, Result, Signer, Tracked};

use super::{
    CATEGORY, Fork, KIT, KIT_LABEL, SET_COUNT, SET_COUNT_LABEL, convert,
    gtins::GTINS_AT_ONCE,
    memory::CardToSign,
    source::{self, Lookup},
};
use crate::model::{CardError, DocumentQuery};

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
    capabilities.selectors = vec![CATEGORY, KIT];
    capabilities.named_selectors = vec![(KIT, KIT_LABEL)];
    if dialect.has_set_models {
        capabilities.selectors.push(SET_COUNT);
        capabilities.named_selectors.push((SET_COUNT, SET_COUNT_LABEL));
    }
    capabilities.gtins_at_once = GTINS_AT_ONCE;
    capabilities.settle_time = SETTLE_TIME;
    capabilities
}

/// For `FeedSink::cards`.
pub async fn cards(fork: &dyn Fork, gtins: &[Gtin]) -> Result<Vec<Product>> {
    let protocol = fork.protocol();
    protocol.ensure_owner()?;
    let mut lookups = source::look_up(fork, gtins).await?;
    let mut products = Vec::new();
    for gtin in gtins {
        let Some(lookup) = lookups.remove(gtin) else { continue };
        if let Lookup::Own(card) = &lookup
            && let Ok(mut product) = convert::product(card, protocol.dialect)
        {
            // A description that says "no kit" is compared with this. Other reads leave it out, so
            // that it fills no column of an export.
            if !card.is_kit {
                product.attributes.push(convert::kit(false));
            }
            products.push(product);
        }
        protocol.memory.lookups.insert(*gtin, lookup);
    }
    Ok(products)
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
    let cards = cards_to_sign(fork, &gtins).await?;
    let ids = |is_set| {
        let cards = gtins.iter().filter_map(|gtin| cards.get(gtin));
        DocumentQuery::ids(cards.filter(|card| card.is_set == is_set).map(|card| card.id))
    };
    // The question of publication is not put for sets.
    let queries = [ids(false).publication_agreement(protocol.publication_agreement), ids(true)];
    let outcome = protocol.sign_cards(&queries, signer).await?;

    let signed: HashSet<_> = outcome.signed.iter().collect();
    let problems = |gtin: &Gtin| {
        let Some(id) = cards.get(gtin).map(|card| card.id) else {
            return vec![Problem::error("the account has no such card")];
        };
        if signed.contains(&id) {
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

/// Reads only the cards that `progress` has not just read.
async fn cards_to_sign(fork: &dyn Fork, gtins: &[Gtin]) -> Result<HashMap<Gtin, CardToSign>> {
    let unsigned = &fork.protocol().memory.unsigned;
    let mut cards = HashMap::new();
    let mut unknown = Vec::new();
    for gtin in gtins {
        match unsigned.get(gtin) {
            Some(card) => {
                unsigned.remove(gtin);
                cards.insert(*gtin, card);
            }
            None => unknown.push(*gtin),
        }
    }
    for (gtin, card) in source::standings(fork, &unknown).await? {
        if let Some(id) = card.id {
            cards.insert(gtin, CardToSign { id, is_set: card.is_set });
        }
    }
    Ok(cards)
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
