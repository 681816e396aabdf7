//! Who may use whose GTINs (3.5.1, 3.5.2).

use futures::{StreamExt, stream, stream::BoxStream};
use markirovka_core::{Error, Gtin, Result, setters};
use markirovka_nk_protocol::{by_offset, missing, reply, wire::Gather};

use super::{AccessError, Barcode, until_short};
use crate::{
    Kmt,
    config::{GTINS_IN_A_REQUEST, ITEMS_IN_A_PAGE},
    operations::{LINKED_ACCOUNTS, LINKED_GTINS},
};

/// Which of the account's sub-accounts (субаккаунты) to list.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SubaccountQuery {
    /// Only the one with this taxpayer id (ИНН), with its GTINs. The page is then one of those.
    pub inn: Option<String>,
    /// The size of a page: 10,000 at most.
    pub limit: Option<u32>,
    /// How many to skip.
    pub offset: Option<u64>,
}

setters!(SubaccountQuery { inn: impl Into<String>, limit: u32, offset: u64 });

/// Which of the GTINs that other accounts share with this one to list.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SharedGtinQuery {
    /// Only those of the owner with this taxpayer id (ИНН).
    pub inn: Option<String>,
    /// Only these.
    pub gtins: Option<Vec<Gtin>>,
    /// The size of a page: 10,000 at most.
    pub limit: Option<u32>,
    /// How many to skip.
    pub offset: Option<u64>,
}

setters!(SharedGtinQuery {
    inn: impl Into<String>,
    gtins: impl Into<Vec<Gtin>>,
    limit: u32,
    offset: u64,
});

/// One page of a list of access rights.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct AccessPage<T> {
    /// What was found.
    pub items: Vec<T>,
    /// What was wrong with the rest of the query. With nothing found, this is an `Err` instead.
    pub errors: Vec<AccessError>,
}

reply! {
    /// An account that may order codes for this one's GTINs.
    pub struct Subaccount {
        /// Its taxpayer id.
        inn: String = "account_inn",
        /// Its name.
        name: Option<String> = "account_name",
        /// Whether it may use all of them.
        full_access: bool = "full_access",
        /// The GTINs that it was given by name. They come only when it is asked for by `inn`.
        gtins: Vec<Barcode> = "access_allowed" => Gather::column("gtin"),
    }

    /// Another account's GTIN that this one may order codes for.
    pub struct SharedGtin {
        /// The owner's taxpayer id.
        owner_inn: String = "producer_inn",
        /// The owner's name.
        owner_name: Option<String> = "producer_name",
        /// The GTIN.
        gtin: Option<Barcode> = "gtin" | "GTIN",
    }

    struct Subaccounts {
        items: Option<Vec<Subaccount>> = "linked_accounts",
        errors: Vec<AccessError> = "errors",
    }

    struct SharedGtins {
        items: Option<Vec<SharedGtin>> = "linked_gtins",
        errors: Vec<AccessError> = "errors",
    }
}

impl<T> AccessPage<T> {
    fn new(items: Option<Vec<T>>, errors: Vec<AccessError>) -> Result<Self> {
        Ok(Self { items: items.ok_or_else(|| missing("list"))?, errors })
    }
}

impl Kmt {
    /// One page of the account's sub-accounts (`linked-accounts`).
    pub async fn subaccounts_page(
        &self,
        query: &SubaccountQuery,
    ) -> Result<AccessPage<Subaccount>> {
        self.check_limit(&LINKED_ACCOUNTS, query.limit, ITEMS_IN_A_PAGE)?;
        let request = (self.protocol.request(LINKED_ACCOUNTS))
            .query_each("inn", &query.inn)
            .query_each("limit", query.limit)
            .query_each("offset", query.offset);
        self.protocol
            .read_with(request, |it: Subaccounts| AccessPage::new(it.items, it.errors))
            .await
    }

    /// All the account's sub-accounts, without their GTINs.
    pub fn subaccounts(&self) -> BoxStream<'_, Result<Subaccount>> {
        by_offset(0, move |offset| async move {
            let query = SubaccountQuery::default().limit(ITEMS_IN_A_PAGE).offset(offset);
            Ok(until_short(self.subaccounts_page(&query).await?.items, ITEMS_IN_A_PAGE))
        })
    }

    /// All the GTINs that the sub-account `inn` was given by name.
    pub fn subaccount_gtins(&self, inn: &str) -> BoxStream<'_, Result<Barcode>> {
        let query = SubaccountQuery::default().inn(inn).limit(ITEMS_IN_A_PAGE);
        by_offset(0, move |offset| {
            let query = query.clone().offset(offset);
            async move {
                let accounts = self.subaccounts_page(&query).await?.items.into_iter();
                Ok(until_short(accounts.flat_map(|it| it.gtins).collect(), ITEMS_IN_A_PAGE))
            }
        })
    }

    /// One page of the GTINs that other accounts share with this one (`linked-gtins`). The query
    /// may name from 1 to 1,000.
    pub async fn shared_gtins_page(
        &self,
        query: &SharedGtinQuery,
    ) -> Result<AccessPage<SharedGtin>> {
        self.check_limit(&LINKED_GTINS, query.limit, ITEMS_IN_A_PAGE)?;
        if query.gtins.as_ref().is_some_and(|it| !(1..=GTINS_IN_A_REQUEST).contains(&it.len())) {
            let error = Error::invalid("one request names from 1 to 1,000 GTINs");
            return Err(self.protocol.refuse(&LINKED_GTINS, error));
        }
        let joined =
            |gtins: &Vec<Gtin>| gtins.iter().map(Gtin::as_str).collect::<Vec<_>>().join(";");
        let request = (self.protocol.request(LINKED_GTINS))
            .query_each("inn", &query.inn)
            .query_each("gtin", query.gtins.as_ref().map(joined))
            .query_each("limit", query.limit)
            .query_each("offset", query.offset);
        self.protocol
            .read_with(request, |it: SharedGtins| AccessPage::new(it.items, it.errors))
            .await
    }

    /// Every page of [`shared_gtins_page`](Self::shared_gtins_page). The query may name any number
    /// of GTINs. Only a page has the [`errors`](AccessPage::errors) that stand beside its items.
    pub fn shared_gtins(&self, mut query: SharedGtinQuery) -> BoxStream<'_, Result<SharedGtin>> {
        let skipped = usize::try_from(query.offset.unwrap_or(0)).unwrap_or(usize::MAX);
        let Some(gtins) = query.gtins.take() else { return self.shared_gtin_pages(query) };
        let parts =
            gtins.chunks(GTINS_IN_A_REQUEST).map(|part| query.clone().gtins(part).offset(0));
        let all = stream::iter(parts.collect::<Vec<_>>()).flat_map(|it| self.shared_gtin_pages(it));
        let is_kept = move |(at, item): (usize, Result<_>)| {
            std::future::ready((at >= skipped || item.is_err()).then_some(item))
        };
        all.enumerate().filter_map(is_kept).boxed()
    }

    fn shared_gtin_pages(&self, query: SharedGtinQuery) -> BoxStream<'_, Result<SharedGtin>> {
        let limit = query.limit.unwrap_or(ITEMS_IN_A_PAGE);
        by_offset(query.offset.unwrap_or(0), move |offset| {
            let query = query.clone().offset(offset).limit(limit);
            async move { Ok(until_short(self.shared_gtins_page(&query).await?.items, limit)) }
        })
    }
}
