//! `ProductSource`, except the listing.

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
};

use markirovka_core::{Capabilities, Error, ErrorKind, Fetched, Gtin, Product, Result, Skipped};

use super::{Fork, convert, countries};
use crate::{CardKey, Dialect, model::Card, operations};

/// What the account has under a GTIN.
#[derive(Debug, Clone)]
pub(super) enum Lookup {
    Own(Arc<Card>),
    /// The GTIN is that of a package on another product's card.
    OnAnotherCard,
    Absent,
}

/// For `ProductSource::capabilities`.
pub fn capabilities(fork: &dyn Fork) -> Capabilities {
    let dialect = fork.protocol().dialect;
    let mut capabilities = Capabilities::new(dialect.system);
    capabilities.fetch_size = dialect.cards_in_a_read;
    capabilities.changed_since = true;
    capabilities
}

/// For `ProductSource::products`.
pub async fn products(fork: &dyn Fork, gtins: &[Gtin]) -> Result<Vec<Product>> {
    let protocol = fork.protocol();
    let mut cards = fork.own_cards(&keys(gtins)).await?;
    let own = taken(&cards);
    let foreign: Vec<_> = gtins.iter().copied().filter(|gtin| !own.contains(gtin)).collect();
    cards.extend(protocol.each_card(operations::PRODUCT, &keys(&foreign)).await?);
    countries::use_codes(protocol, &mut cards).await?;
    Ok(of_gtins(&by_gtin(cards, protocol.dialect)?, gtins, protocol.dialect))
}

/// For `ProductSource::fetch`.
pub async fn fetch(fork: &dyn Fork, ids: &[String]) -> Result<Fetched> {
    let keys: Vec<_> = ids.iter().filter_map(|id| id.parse().ok()).map(CardKey::Id).collect();
    let cards = own_cards(fork, &keys).await?;
    let dialect = fork.protocol().dialect;
    Ok(cards.into_iter().map(|card| convert::product(&card?, dialect)).collect())
}

/// The account's own cards of `gtins`.
pub(super) async fn own_by_gtin(fork: &dyn Fork, gtins: &[Gtin]) -> Result<HashMap<Gtin, Card>> {
    by_gtin(own_cards(fork, &keys(gtins)).await?, fork.protocol().dialect)
}

/// As [`own_by_gtin`], but the cards may lack their values.
pub(super) async fn standings(fork: &dyn Fork, gtins: &[Gtin]) -> Result<HashMap<Gtin, Card>> {
    if gtins.is_empty() {
        return Ok(HashMap::new());
    }
    by_gtin(fork.own_standings(gtins).await?, fork.protocol().dialect)
}

/// What the account has under each of `gtins`.
pub(super) async fn look_up(fork: &dyn Fork, gtins: &[Gtin]) -> Result<HashMap<Gtin, Lookup>> {
    let cards = own_cards(fork, &keys(gtins)).await?;
    let taken = taken(&cards);
    let mut cards = by_gtin(cards, fork.protocol().dialect)?;
    let mut lookups = HashMap::new();
    for gtin in gtins {
        lookups.entry(*gtin).or_insert_with(|| match cards.remove(gtin) {
            Some(card) => Lookup::Own(Arc::new(card)),
            None if taken.contains(gtin) => Lookup::OnAnotherCard,
            None => Lookup::Absent,
        });
    }
    Ok(lookups)
}

/// The account's cards, with their countries as codes.
async fn own_cards(fork: &dyn Fork, keys: &[CardKey]) -> Result<Vec<Result<Card, Skipped>>> {
    if keys.is_empty() {
        return Ok(Vec::new());
    }
    let mut cards = fork.own_cards(keys).await?;
    countries::use_codes(fork.protocol(), &mut cards).await?;
    Ok(cards)
}

fn taken(cards: &[Result<Card, Skipped>]) -> HashSet<Gtin> {
    let identifiers = cards.iter().flatten().flat_map(|card| &card.identifiers);
    identifiers.filter_map(|identifier| identifier.gtin()).collect()
}

/// A package's GTIN finds the card of its consumer unit, which is not what was asked for.
fn of_gtins(cards: &HashMap<Gtin, Card>, gtins: &[Gtin], dialect: &Dialect) -> Vec<Product> {
    let mut seen = HashSet::new();
    let cards = gtins.iter().filter(|gtin| seen.insert(**gtin)).filter_map(|gtin| cards.get(gtin));
    cards.filter_map(|card| convert::product(card, dialect).ok()).collect()
}

/// A damaged card is an error here, since it would otherwise pass for an absent one.
fn by_gtin(cards: Vec<Result<Card, Skipped>>, dialect: &Dialect) -> Result<HashMap<Gtin, Card>> {
    let mut found = HashMap::new();
    for card in cards {
        let card = card.map_err(|Skipped { id, reason, .. }| {
            let error = Error::new(ErrorKind::Decode, format!("card {id} is unreadable: {reason}"));
            error.with_origin(dialect.system, operations::FEED_PRODUCT.name)
        })?;
        if let Some(gtin) = card.gtin() {
            found.entry(gtin).or_insert(card);
        }
    }
    Ok(found)
}

pub(super) fn keys(gtins: &[Gtin]) -> Vec<CardKey> {
    gtins.iter().copied().map(CardKey::Gtin).collect()
}
