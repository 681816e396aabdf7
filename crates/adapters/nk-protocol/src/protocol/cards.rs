//! Reading and listing cards.

use std::collections::HashSet;

use chrono::{DateTime, Utc};
use markirovka_core::{Error, Gtin, Result, Skipped};
use markirovka_http::{Operation, Request};
use serde_json::json;

use super::Protocol;
use crate::{
    cards::{Detail, decode_each_card},
    error::missing,
    feed_body::without_blanks,
    model::{Card, ETag, MarkCheck, Tagged},
    operations, or_none,
};

const CODES_IN_A_CHECK: usize = 100;

/// How a card is asked for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum CardKey {
    /// By the GTIN of the product or of one of its packages.
    Gtin(Gtin),
    /// By the catalog's id.
    Id(u64),
}

impl Protocol {
    /// The cards of any number of `keys`, in as few reads as the fork allows. `base` is a
    /// [`request`](Self::request) for one of the three reads. Absent cards are left out.
    pub async fn cards(&self, base: Request, keys: &[CardKey]) -> Result<Vec<Card>> {
        let read = async |request| or_none(self.read::<Vec<Card>>(request).await);
        let reads = self.card_requests(&base, keys).into_iter().map(read).collect();
        Ok(distinct(self.all(reads).await?, |card| card.id))
    }

    /// One read of cards, or `None` if its ETag is still `known`.
    pub async fn cards_if_changed(
        &self,
        base: Request,
        keys: &[CardKey],
        known: Option<&ETag>,
    ) -> Result<Option<Tagged<Vec<Card>>>> {
        let Ok([request]) = <[_; 1]>::try_from(self.card_requests(&base, keys)) else {
            let most = self.dialect.cards_in_a_read;
            let error = Error::invalid(format!("one ETag covers from 1 to {most} cards"));
            return Err(self.refuse(base.operation(), error));
        };
        self.read_list_if_changed(request, known).await
    }

    /// As [`read_if_changed`](Self::read_if_changed), for a list that is 404 when it is empty.
    pub async fn read_list_if_changed<T: crate::wire::Wire>(
        &self,
        request: Request,
        known: Option<&ETag>,
    ) -> Result<Option<Tagged<Vec<T>>>> {
        match or_none(self.read_if_changed(request, known).await.map(Some))? {
            Some(list_if_changed) => Ok(list_if_changed),
            None => Ok(Some(Tagged { value: Vec::new(), etag: None })),
        }
    }

    /// As [`cards`](Self::cards), but a damaged card leaves the others whole. A card that does not
    /// name its own GTIN is given the one that it was asked for by.
    pub async fn each_card(
        &self,
        operation: Operation,
        keys: &[CardKey],
    ) -> Result<Vec<Result<Card, Skipped>>> {
        self.read_cards(operation, keys, Detail::Whole).await
    }

    /// As [`each_card`](Self::each_card) of the account's own cards, where only their ids, codes,
    /// statuses and times of change matter. A card may lack all else.
    pub async fn each_standing(&self, gtins: &[Gtin]) -> Result<Vec<Result<Card, Skipped>>> {
        let keys: Vec<_> = gtins.iter().copied().map(CardKey::Gtin).collect();
        self.read_cards(operations::FEED_PRODUCT, &keys, Detail::Standing).await
    }

    async fn read_cards(
        &self,
        operation: Operation,
        keys: &[CardKey],
        detail: Detail,
    ) -> Result<Vec<Result<Card, Skipped>>> {
        let base = self.request(operation);
        let batches = unique(keys);
        let batches = batches.chunks(self.dialect.cards_in_a_read);
        let reads =
            batches.clone().map(|keys| self.identified_cards(&base, keys, detail)).collect();
        let mut found = self.all(reads).await?;
        let mut doubtful = Vec::new();
        for (keys, cards) in batches.zip(&found) {
            if cards.is_empty() && keys.len() > 1 {
                doubtful.extend_from_slice(keys);
            }
        }
        found.push(self.behind_404(&base, &doubtful).await?);
        Ok(distinct(found, |card| card.as_ref().ok()?.id))
    }

    pub(super) async fn identified_cards(
        &self,
        base: &Request,
        keys: &[CardKey],
        detail: Detail,
    ) -> Result<Vec<Result<Card, Skipped>>> {
        let mut cards = self.one_read(base, keys, detail).await?;
        let is_nameless =
            |card: &Result<Card, _>| card.as_ref().is_ok_and(|it| it.gtin().is_none());
        let by_gtin = keys.iter().all(|key| matches!(key, CardKey::Gtin(_)));
        if by_gtin && keys.len() > 1 && cards.iter().any(is_nameless) {
            cards.retain(|card| !is_nameless(card));
            let found = cards.iter().flatten().filter_map(Card::gtin).map(CardKey::Gtin);
            let found: HashSet<_> = found.collect();
            for key in keys.iter().filter(|key| !found.contains(key)) {
                cards.extend(self.one_read(base, &[*key], detail).await?);
            }
        }
        Ok(cards)
    }

    pub(super) async fn one_read(
        &self,
        base: &Request,
        keys: &[CardKey],
        detail: Detail,
    ) -> Result<Vec<Result<Card, Skipped>>> {
        let sent = self.send(with_keys(base.clone(), keys)).await;
        let Some(reply) = or_none(sent.map(Some))? else { return Ok(Vec::new()) };
        let mut cards =
            decode_each_card(reply.body(), detail).map_err(|error| self.fault(&reply, error))?;
        for card in &mut cards {
            match (card, keys) {
                (Ok(card), _) if card.id.is_none() => return Err(reply.fault(missing("card id"))),
                (Ok(card), [CardKey::Gtin(gtin)]) => card.assume_gtin(*gtin),
                (Ok(card), [CardKey::Id(_), ..]) => card.infer_gtin(),
                (Ok(_), _) => {}
                (Err(skipped), _) => skipped.reason = self.pipeline.scrub(&skipped.reason),
            }
        }
        self.note_left_out(keys, &cards);
        Ok(cards)
    }

    fn card_requests(&self, base: &Request, keys: &[CardKey]) -> Vec<Request> {
        let keys = unique(keys);
        keys.chunks(self.dialect.cards_in_a_read).map(|it| with_keys(base.clone(), it)).collect()
    }

    /// A request for the account's cards that changed in a period. Its reply is a
    /// [`CardList`](crate::model::CardList).
    pub fn list_request(&self, from: Option<DateTime<Utc>>, to: Option<DateTime<Utc>>) -> Request {
        let list = &self.dialect.list;
        let local = |time: DateTime<Utc>| {
            time.with_timezone(&self.dialect.zone).format("%Y-%m-%d %H:%M:%S")
        };
        let request = self.request(list.operation.clone());
        request.query_each(list.from, from.map(local)).query_each(list.to, to.map(local))
    }

    /// `mark-check`, for any number of GTINs and of customs codes or their first digits.
    pub async fn mark_check(&self, gtins: &[Gtin], tnveds: &[&str]) -> Result<MarkCheck> {
        let is_code = |code: &str| {
            (2..=10).contains(&code.len()) && code.bytes().all(|byte| byte.is_ascii_digit())
        };
        if let Some(bad) = tnveds.iter().find(|code| !is_code(code)) {
            let error = Error::invalid(format!("\"{bad}\" is not 2 to 10 digits of a TN VED code"));
            return Err(self.refuse(&operations::MARK_CHECK, error));
        }
        let mut gtins = gtins;
        let mut tnveds = tnveds;
        let mut reads = Vec::new();
        while !gtins.is_empty() || !tnveds.is_empty() {
            let some_gtins = take(&mut gtins, CODES_IN_A_CHECK);
            let some_tnveds = take(&mut tnveds, CODES_IN_A_CHECK - some_gtins.len());
            let body = without_blanks(json!({"gtins": some_gtins, "tnveds": some_tnveds}));
            reads.push(self.read_with(self.request(operations::MARK_CHECK).json(&body), answered));
        }
        let mut all = MarkCheck::default();
        for part in self.all(reads).await? {
            all.gtins.extend(part.gtins);
            all.tnveds.extend(part.tnveds);
        }
        Ok(all)
    }
}

fn answered(check: MarkCheck) -> Result<MarkCheck> {
    if check == MarkCheck::default() { Err(missing("answers")) } else { Ok(check) }
}

/// Cuts up to `most` items off the front.
pub(super) fn take<'a, T>(items: &mut &'a [T], most: usize) -> &'a [T] {
    items.split_off(..most.min(items.len())).unwrap_or_default()
}

fn with_keys(request: Request, keys: &[CardKey]) -> Request {
    let mut gtins = Vec::new();
    let mut ids = Vec::new();
    for key in keys {
        match key {
            CardKey::Gtin(gtin) => gtins.push(gtin.to_string()),
            CardKey::Id(id) => ids.push(id.to_string()),
        }
    }
    let (gtin_name, id_name) =
        if keys.len() == 1 { ("gtin", "good_id") } else { ("gtins", "good_ids") };
    let joined = |texts: Vec<String>| (!texts.is_empty()).then(|| texts.join(";"));
    request.query_each(gtin_name, joined(gtins)).query_each(id_name, joined(ids))
}

fn unique(keys: &[CardKey]) -> Vec<CardKey> {
    let mut seen = HashSet::new();
    keys.iter().copied().filter(|key| seen.insert(*key)).collect()
}

/// Two keys can name one card.
fn distinct<T>(batches: Vec<Vec<T>>, id: impl Fn(&T) -> Option<u64>) -> Vec<T> {
    let mut seen = HashSet::new();
    batches.into_iter().flatten().filter(|card| id(card).is_none_or(|id| seen.insert(id))).collect()
}
