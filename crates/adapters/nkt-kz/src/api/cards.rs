//! Reading cards.

use markirovka_core::{Gtin, Result, setters};
use markirovka_http::{Operation, Request};
use markirovka_nk_protocol::CardKey;

use super::{Card, ETag, MarkCheck, Tagged};
use crate::{Nkt, operations};

/// Which cards to read. Each takes a request of its own.
///
/// The optional fields are for a published card that the catalog lacks: given a GTIN,
/// `supplier_id` and `party_id`, the operator looks for the product at its supplier and describes it.
/// They go with every card of the query, so ask for such a product alone. `short-product` takes
/// only the name and the category, and `feed-product` none of them.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct CardQuery {
    /// Cards by GTIN.
    pub gtins: Vec<Gtin>,
    /// Cards by id.
    pub ids: Vec<u64>,
    /// The supplier of the missing product.
    pub supplier_id: Option<u64>,
    /// The retail chain that asks for it.
    pub party_id: Option<u64>,
    /// Its name.
    pub product_name: Option<String>,
    /// Its category.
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

setters!(CardQuery {
    supplier_id: u64,
    party_id: u64,
    product_name: impl Into<String>,
    category_id: u64,
});

impl Nkt {
    /// The account's own cards in any status (`feed-product`, which is only named). Absent ones
    /// are left out. The neutral traits do without this method where the service lacks it.
    pub async fn own_cards(&self, query: &CardQuery) -> Result<Vec<Card>> {
        self.protocol.cards(self.protocol.request(operations::FEED_PRODUCT), &query.keys()).await
    }

    /// Anyone's published cards (`product`). Absent ones are left out.
    pub async fn published_cards(&self, query: &CardQuery) -> Result<Vec<Card>> {
        self.protocol.cards(self.product_request(query), &query.keys()).await
    }

    /// One [published card](Self::published_cards) with its mark, or `None`, at no cost in quota,
    /// if that is still `known`.
    pub async fn published_cards_if_changed(
        &self,
        query: &CardQuery,
        known: Option<&ETag>,
    ) -> Result<Option<Tagged<Vec<Card>>>> {
        self.protocol.cards_if_changed(self.product_request(query), &query.keys(), known).await
    }

    /// Published cards in short (`short-product`). Only an account with the role of integrator
    /// (Интегратор/Разработчик ПО) may call it.
    pub async fn short_cards(&self, query: &CardQuery) -> Result<Vec<Card>> {
        self.protocol.cards(self.search(operations::SHORT_PRODUCT, query), &query.keys()).await
    }

    /// One [short card](Self::short_cards) with its mark, or `None` if that is still `known`.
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

    fn product_request(&self, query: &CardQuery) -> Request {
        (self.search(operations::PRODUCT, query))
            .query_each("supplier_id", query.supplier_id)
            .query_each("party_id", query.party_id)
    }

    fn search(&self, operation: Operation, query: &CardQuery) -> Request {
        (self.protocol.request(operation))
            .query_each("product_name", &query.product_name)
            .query_each("cat_id", query.category_id)
    }
}
