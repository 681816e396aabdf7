//! What a 404 for a read of several cards means.
//!
//! The catalog probably leaves absent cards out, and answers 404 only if all are absent. But it may
//! answer 404 if any one is, and then cards that exist would be made again. So a 404 is believed
//! only once the catalog has been seen to leave a card out.

use std::collections::HashSet;

use markirovka_core::{ErrorKind, Gtin, Result, Skipped};
use markirovka_http::Request;

use super::{CardKey, Protocol};
use crate::{
    cards::Detail,
    model::{Card, CardList, ETagList},
    operations, or_none,
};

type Cards = Vec<Result<Card, Skipped>>;

const ROWS_IN_A_PAGE: u64 = 1000;

impl Protocol {
    /// Notes it if `cards`, which are one reply, lack one of the `keys` that were asked for.
    pub(super) fn note_left_out(&self, keys: &[CardKey], cards: &[Result<Card, Skipped>]) {
        if cards.is_empty() || cards.len() >= keys.len() {
            return;
        }
        let may_answer = |key: &CardKey, card: &Result<Card, Skipped>| match (key, card) {
            (CardKey::Id(id), Ok(card)) => card.id == Some(*id),
            (CardKey::Gtin(gtin), Ok(card)) => {
                card.gtin().is_none() || card.identifiers.iter().any(|it| it.gtin() == Some(*gtin))
            }
            (_, Err(_)) => true,
        };
        if keys.iter().any(|key| !cards.iter().any(|card| may_answer(key, card))) {
            self.quirks.leaves_out_absent.get_or_init(|| true);
        }
    }

    /// The cards that exist among `keys`, whose reads were all answered with 404.
    pub(super) async fn behind_404(&self, base: &Request, keys: &[CardKey]) -> Result<Cards> {
        let leaves_out_absent = || self.quirks.leaves_out_absent.get().copied();
        let Some(first) = keys.first().filter(|_| leaves_out_absent() != Some(true)) else {
            return Ok(Vec::new());
        };
        if base.operation().name != operations::FEED_PRODUCT.name {
            // No write depends on the other reads, and their quota is small.
            let is_strict = leaves_out_absent() == Some(false);
            return if is_strict { self.one_by_one(base, keys).await } else { Ok(Vec::new()) };
        }
        if leaves_out_absent().is_none() && matches!(first, CardKey::Gtin(_)) {
            match self.try_a_mixed_read(base, keys).await {
                Ok(Account::Empty) => return Ok(Vec::new()),
                Ok(Account::HasCards) => {}
                Err(error) if error.is_retryable() => return Err(error),
                Err(_) => return self.one_by_one(base, keys).await,
            }
        }
        if leaves_out_absent() == Some(true) {
            return Ok(Vec::new());
        }
        if matches!(first, CardKey::Gtin(_))
            && let Some(listed) = self.listed_gtins().await?
        {
            let is_listed =
                |key: &&CardKey| matches!(key, CardKey::Gtin(gtin) if listed.contains(gtin));
            let present: Vec<_> = keys.iter().filter(is_listed).copied().collect();
            return self.in_batches_or_alone(base, &present).await;
        }
        self.one_by_one(base, keys).await
    }

    /// Reads a card that exists together with `keys`, to learn how the catalog answers.
    async fn try_a_mixed_read(&self, base: &Request, keys: &[CardKey]) -> Result<Account> {
        let Some(id) = self.any_card_id().await? else { return Ok(Account::Empty) };
        let known = self.one_read(base, &[CardKey::Id(id)], Detail::Whole).await?;
        let Some(known) = known.iter().flatten().find_map(Card::gtin).map(CardKey::Gtin) else {
            return Ok(Account::HasCards);
        };
        // It was missed, or has only just appeared. Either way the 404 cannot be believed.
        if keys.contains(&known) {
            return Ok(Account::HasCards);
        }
        let mut mixed = vec![known];
        mixed.extend(keys.iter().take(self.dialect.cards_in_a_read - 1));
        if self.one_read(base, &mixed, Detail::Whole).await?.is_empty() {
            self.quirks.leaves_out_absent.get_or_init(|| false);
        }
        Ok(Account::HasCards)
    }

    async fn any_card_id(&self) -> Result<Option<u64>> {
        let first = |list: CardList| Ok(list.cards.first().map(|row| row.id));
        match self.list_page((None, None), 0, 1, first).await {
            Err(error) if error.kind() == ErrorKind::TooLarge => {
                let list = self.read::<ETagList>(self.request(operations::ETAGSLIST)).await;
                let first = or_none(list.map(|list| list.cards.first().map(|row| row.id)))?;
                first.map(Some).ok_or(error)
            }
            id => id,
        }
    }

    /// The GTINs of all the account's cards, unless those are too many to list or moved meanwhile.
    async fn listed_gtins(&self) -> Result<Option<HashSet<Gtin>>> {
        let mut gtins = HashSet::new();
        let mut ids = HashSet::new();
        let mut offset = 0;
        loop {
            let whole = |list: CardList| Ok((list.cards, list.total));
            let (rows, total) =
                match self.list_page((None, None), offset, ROWS_IN_A_PAGE, whole).await {
                    Err(error) if error.kind() == ErrorKind::TooLarge => return Ok(None),
                    page => page?,
                };
            offset += rows.len() as u64;
            for row in &rows {
                ids.insert(row.id);
                if let Some(gtin) = row.gtin.as_ref().and_then(|code| code.gtin()) {
                    gtins.insert(gtin);
                }
            }
            if rows.is_empty() || offset >= total || offset != ids.len() as u64 {
                return Ok((ids.len() as u64 == total).then_some(gtins));
            }
        }
    }

    async fn in_batches_or_alone(&self, base: &Request, keys: &[CardKey]) -> Result<Cards> {
        let mut cards = Vec::new();
        for batch in keys.chunks(self.dialect.cards_in_a_read) {
            let found = self.identified_cards(base, batch, Detail::Whole).await?;
            if found.is_empty() && batch.len() > 1 {
                cards.extend(self.one_by_one(base, batch).await?);
            }
            cards.extend(found);
        }
        Ok(cards)
    }

    async fn one_by_one(&self, base: &Request, keys: &[CardKey]) -> Result<Cards> {
        let reads = keys.chunks(1).map(|key| self.one_read(base, key, Detail::Whole)).collect();
        Ok(self.all(reads).await?.into_iter().flatten().collect())
    }
}

enum Account {
    Empty,
    HasCards,
}
