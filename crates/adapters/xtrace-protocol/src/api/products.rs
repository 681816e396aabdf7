//! Reading the product registry (chapter 10). It shows no drafts.

use std::fmt;

use chrono::{DateTime, Utc};
use futures::stream::BoxStream;
use markirovka_core::{Error, ErrorKind, Gtin, Result, Tnved, setters};
use markirovka_http::{Request, lenient};
use serde::Deserialize;

use super::{CardStatus, PackageType, ProductCard, ProductGroup, ProductMatch, ProductSummary};
use crate::{
    Protocol,
    operations::{PRODUCT_CARD, PRODUCT_FILE, PRODUCTS_BY_GTIN, SEARCH_PRODUCTS},
    paging,
    wire::iso,
};

/// Which cards of a product group to list.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ProductFilter {
    /// The group.
    pub product_group: ProductGroup,
    /// Only the cards of the owner with this taxpayer number.
    pub inn: Option<String>,
    /// Only the cards of this product.
    pub gtin: Option<Gtin>,
    /// Only cards in this status.
    pub status: Option<CardStatus>,
    /// Only cards with exactly this customs commodity code.
    pub tnved: Option<Tnved>,
    /// Only cards last changed from this time.
    pub updated_at_from: Option<DateTime<Utc>>,
    /// Only cards last changed at or before this time.
    pub updated_at_to: Option<DateTime<Utc>>,
    /// Only cards of this kind of package.
    pub package_type: Option<PackageType>,
}

impl ProductFilter {
    /// Every card of `product_group` that the account may see.
    pub fn new(product_group: ProductGroup) -> Self {
        Self {
            product_group,
            inn: None,
            gtin: None,
            status: None,
            tnved: None,
            updated_at_from: None,
            updated_at_to: None,
            package_type: None,
        }
    }
}

setters!(ProductFilter {
    inn: impl Into<String>,
    gtin: Gtin,
    status: CardStatus,
    tnved: Tnved,
    updated_at_from: DateTime<Utc>,
    updated_at_to: DateTime<Utc>,
    package_type: PackageType,
});

/// Which cards of a GTIN to list. Several owners may each have one.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct GtinFilter {
    /// The product.
    pub gtin: Gtin,
    /// Only cards in this group.
    pub product_group: Option<ProductGroup>,
    /// Only cards in this status.
    pub status: Option<CardStatus>,
    /// The size of a page. The default is 20.
    pub limit: Option<u32>,
    /// How many cards to skip.
    pub offset: Option<u32>,
}

impl GtinFilter {
    /// Every card of `gtin` that the account may see.
    pub fn new(gtin: Gtin) -> Self {
        Self { gtin, product_group: None, status: None, limit: None, offset: None }
    }
}

setters!(GtinFilter { product_group: ProductGroup, status: CardStatus, limit: u32, offset: u32 });

/// One page of a GTIN's cards.
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct ProductMatches {
    /// The cards.
    pub products: Vec<ProductMatch>,
    /// Whether more follow.
    #[serde(default, deserialize_with = "lenient::flag")]
    pub has_next_page: bool,
}

/// A file that is attached to a card.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ProductFile {
    /// Its media type, such as `image/jpeg`.
    pub content_type: Option<String>,
    /// Its content.
    pub bytes: Vec<u8>,
}

impl fmt::Debug for ProductFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "ProductFile({:?}, {} bytes)", self.content_type, self.bytes.len())
    }
}

/// Far more cards than one GTIN has: a service that goes on past this is ignoring the offset.
const MOST_CARDS_OF_A_GTIN: u32 = 1_000;

#[allow(missing_docs, reason = "`shared_methods!` documents them on each client")]
impl Protocol {
    pub async fn search_products(&self, filter: &ProductFilter) -> Result<Vec<ProductSummary>> {
        let request = Request::new(SEARCH_PRODUCTS)
            .query("productGroup", &filter.product_group)
            .query_each("inn", &filter.inn)
            .query_each("gtin", filter.gtin)
            .query_each("status", &filter.status)
            .query_each("tnved", &filter.tnved)
            .query_each("updatedAtFrom", filter.updated_at_from.map(iso))
            .query_each("updatedAtTo", filter.updated_at_to.map(iso))
            .query_each("packageType", &filter.package_type);
        self.pipeline.json(request).await
    }

    pub async fn products_by_gtin_page(&self, filter: &GtinFilter) -> Result<ProductMatches> {
        let request = Request::new(PRODUCTS_BY_GTIN)
            .query("gtin", filter.gtin)
            .query_each("productGroup", &filter.product_group)
            .query_each("status", &filter.status)
            .query_each("limit", filter.limit)
            .query_each("offset", filter.offset);
        self.pipeline.json(request).await
    }

    pub fn products_by_gtin(&self, filter: GtinFilter) -> BoxStream<'_, Result<ProductMatch>> {
        paging::rows(filter.offset, move |offset| {
            let filter = GtinFilter { offset, ..filter.clone() };
            async move {
                let page = self.products_by_gtin_page(&filter).await?;
                let count = u32::try_from(page.products.len()).unwrap_or(u32::MAX);
                let next = page.has_next_page.then(|| offset.unwrap_or(0).saturating_add(count));
                if next.is_some_and(|next| next > MOST_CARDS_OF_A_GTIN) {
                    return Err(Error::new(ErrorKind::Decode, "the GTIN's cards do not end"));
                }
                Ok((page.products, next))
            }
        })
    }

    pub async fn product_card(&self, id: &str) -> Result<ProductCard> {
        self.pipeline.json(Request::new(PRODUCT_CARD).segment(id)).await
    }

    pub async fn product_file(&self, id: &str) -> Result<ProductFile> {
        let id = id.rsplit_once('.').map_or(id, |(stem, _extension)| stem);
        let reply = self.pipeline.send(Request::new(PRODUCT_FILE).segment(id)).await?;
        let content_type = reply.header("content-type").map(str::to_owned);
        let is_message =
            content_type.as_ref().is_some_and(|it| it.contains("html") || it.contains("json"));
        if is_message || reply.body().is_empty() {
            let message = format!("the reply is no file: {}", reply.excerpt());
            return Err(reply.fault(Error::new(ErrorKind::Decode, message)));
        }
        Ok(ProductFile { content_type, bytes: reply.into_raw().body })
    }
}
