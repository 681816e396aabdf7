//! Reading cards (3.1.1 to 3.1.3, 3.1.6).

use markirovka_core::{Gtin, Result, setters};
use markirovka_http::{Operation, Request};
use markirovka_nk_protocol::CardKey;

use super::{Card, ETag, MarkCheck, Tagged};
use crate::{Kmt, operations};

/// Which cards to read.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct CardQuery {
    /// Cards by GTIN.
    pub gtins: Vec<Gtin>,
    /// Cards by id.
    pub ids: Vec<u64>,
    /// For own cards: also those that the account may use as another's sub-account.
    pub subaccount: Option<bool>,
    /// For published cards: the name of a product that the catalog should look for if it lacks it.
    pub product_name: Option<String>,
    /// For published cards: the category of such a product.
    pub category_id: Option<u64>,
}

impl CardQuery {
    /// The cards of these GTINs.
    pub fn gtins(gtins: impl IntoIterator<Item = Gtin>) -> Self {
        Self { gtins: gtins.into_iter().collect(), ..Self::default() }
    }

    /// The cards with these ids.
    pub fn ids(ids: impl IntoIterator<Item = u64>) -> Self {
        Self { ids: ids.into_iter().collect(), ..Self::default() }
    }

    fn keys(&self) -> Vec<CardKey> {
        let gtins = self.gtins.iter().copied().map(CardKey::Gtin);
        gtins.chain(self.ids.iter().copied().map(CardKey::Id)).collect()
    }
}

setters!(CardQuery { subaccount: bool, product_name: impl Into<String>, category_id: u64 });

impl Kmt {
    /// The account's own cards in any status (`feed-product`), 25 to a request. Absent ones are
    /// left out.
    pub async fn own_cards(&self, query: &CardQuery) -> Result<Vec<Card>> {
        let request = self.protocol.request(operations::FEED_PRODUCT);
        let request = request.query_each("subaccount", query.subaccount.map(u8::from));
        self.protocol.cards(request, &query.keys()).await
    }

    /// Anyone's published cards (`product`), 25 to a request. Absent ones are left out. It has a
    /// small quota of its own, so prefer [`own_cards`](Self::own_cards) for the account's.
    pub async fn published_cards(&self, query: &CardQuery) -> Result<Vec<Card>> {
        self.protocol.cards(self.search(operations::PRODUCT, query), &query.keys()).await
    }

    /// Up to 25 [published cards](Self::published_cards) with their mark, or `None`, at no cost in
    /// quota, if that is still `known`.
    pub async fn published_cards_if_changed(
        &self,
        query: &CardQuery,
        known: Option<&ETag>,
    ) -> Result<Option<Tagged<Vec<Card>>>> {
        let request = self.search(operations::PRODUCT, query);
        self.protocol.cards_if_changed(request, &query.keys(), known).await
    }

    /// Published cards in short (`short-product`), 25 to a request. Only an account with the role
    /// of integrator (Интегратор/Разработчик ПО) may call it.
    pub async fn short_cards(&self, query: &CardQuery) -> Result<Vec<Card>> {
        self.protocol.cards(self.search(operations::SHORT_PRODUCT, query), &query.keys()).await
    }

    /// Up to 25 [short cards](Self::short_cards) with their mark, or `None` if that is still `known`.
    pub async fn short_cards_if_changed(
        &self,
        query: &CardQuery,
        known: Option<&ETag>,
    ) -> Result<Option<Tagged<Vec<Card>>>> {
        let request = self.search(operations::SHORT_PRODUCT, query);
        self.protocol.cards_if_changed(request, &query.keys(), known).await
    }

    /// Whether these products and customs codes must be marked (`mark-check`), 100 to a request.
    /// A code may be given by its first 2 to 10 digits.
    pub async fn mark_check(&self, gtins: &[Gtin], tnveds: &[&str]) -> Result<MarkCheck> {
        self.protocol.mark_check(gtins, tnveds).await
    }

    fn search(&self, operation: Operation, query: &CardQuery) -> Request {
        (self.protocol.request(operation))
            .query_each("product_name", &query.product_name)
            .query_each("cat_id", query.category_id)
    }
}
