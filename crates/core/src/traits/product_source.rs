use std::collections::HashMap;

use async_trait::async_trait;
use futures::{StreamExt, TryStreamExt, stream, stream::BoxStream};

use crate::{Cursor, Fetched, Gtin, IndexPage, Listing, Product, Result};

/// A system that product cards can be read from.
///
/// Listing has two steps, so that a copy can be kept at the least cost in quota: [`index`] says
/// cheaply which cards there are, and [`fetch`] reads those that the caller lacks.
/// [`ProductSourceExt`] joins them into streams.
///
/// [`index`]: Self::index
/// [`fetch`]: Self::fetch
#[async_trait]
pub trait ProductSource: Send + Sync {
    /// The system's name, limits and abilities.
    fn capabilities(&self) -> Capabilities;

    /// The cards of these GTINs, in any order: the account's own in any status, and failing that
    /// another owner's published one. Absent GTINs are left out. Any number may be asked for.
    async fn products(&self, gtins: &[Gtin]) -> Result<Vec<Product>>;

    /// The card of `gtin`. Absence is no error.
    async fn product(&self, gtin: &Gtin) -> Result<Option<Product>> {
        let found = self.products(std::slice::from_ref(gtin)).await?;
        Ok(found.into_iter().find(|product| product.gtin == *gtin))
    }

    /// One page of the account's cards.
    ///
    /// Following [`IndexPage::next`] to its end gives every card that exists throughout, once. If
    /// cards change meanwhile, some may come twice, but none that stayed the same is missed. A page
    /// may be empty and still have a next.
    async fn index(&self, listing: &Listing) -> Result<IndexPage>;

    /// The account's cards with these ids, in any order. Absent ids are left out. Any number may
    /// be asked for; [`Capabilities::fetch_size`] of them cost one read.
    async fn fetch(&self, ids: &[String]) -> Result<Fetched>;
}

/// The name, limits and abilities of a [`ProductSource`].
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Capabilities {
    /// The system's short name, such as `kmt`.
    pub system: &'static str,
    /// How many cards one read returns.
    pub fetch_size: usize,
    /// Whether [`ProductSource::index`] works at all.
    pub list: bool,
    /// Whether it takes [`Listing::changed_since`]. If not, that is `Unsupported`.
    pub changed_since: bool,
}

impl Capabilities {
    /// A system that lists its cards and reads them one at a time.
    pub fn new(system: &'static str) -> Self {
        Self { system, fetch_size: 1, list: true, changed_since: false }
    }
}

/// One page of whole cards.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ProductPage {
    /// The cards, and those that could not be read.
    pub cards: Fetched,
    /// Where to go on from, now or in a later run.
    pub next: Option<Cursor>,
}

/// Streams over any [`ProductSource`].
pub trait ProductSourceExt: ProductSource {
    /// The pages of `listing`, each with the cursor that resumes after it.
    fn pages(&self, listing: Listing) -> BoxStream<'_, Result<ProductPage>> {
        stream::try_unfold(Some(listing), move |listing| async move {
            let Some(listing) = listing else { return Ok(None) };
            let page = whole_page(self, &listing).await?;
            let rest = page.next.clone().map(|cursor| listing.cursor(cursor));
            Ok(Some((page, rest)))
        })
        .boxed()
    }

    /// The cards of `listing`. [`pages`](Self::pages) also names those that could not be read.
    fn list(&self, listing: Listing) -> BoxStream<'_, Result<Product>> {
        let cards = |page: ProductPage| stream::iter(page.cards.products).map(Ok);
        self.pages(listing).map_ok(cards).try_flatten().boxed()
    }
}

impl<T: ProductSource + ?Sized> ProductSourceExt for T {}

async fn whole_page<S>(source: &S, listing: &Listing) -> Result<ProductPage>
where
    S: ProductSource + ?Sized,
{
    let IndexPage { entries, next, .. } = source.index(listing).await?;
    let lacking = entries.iter().filter(|entry| entry.product.is_none());
    let lacking: Vec<_> = lacking.map(|entry| entry.id.clone()).collect();
    let mut cards =
        if lacking.is_empty() { Fetched::default() } else { source.fetch(&lacking).await? };
    let mut fetched: HashMap<_, _> = cards.products.drain(..).map(|p| (p.id.clone(), p)).collect();
    cards.products = (entries.into_iter())
        .filter_map(|entry| entry.product.or_else(|| fetched.remove(&Some(entry.id))))
        .collect();
    Ok(ProductPage { cards, next })
}
