use markirovka_core::{
    Capabilities, Cursor, Entry, Error, ErrorKind, Fetched, Gtin, IndexPage, Listing, Ntin,
    Product, ProductSource, Result, Skipped, async_trait,
};

use crate::{
    Natcat,
    account::{OwnCard, RequestList, Standing, publication_order},
    api::{RequestId, RequestSummary},
    cache::age,
    config::{PAGE_SIZE, SYSTEM, codes},
    convert, error, operations,
};

#[async_trait]
impl ProductSource for Natcat {
    fn capabilities(&self) -> Capabilities {
        Capabilities::new(SYSTEM)
    }

    async fn products(&self, gtins: &[Gtin]) -> Result<Vec<Product>> {
        let mut products = Vec::new();
        for standing in self.standings(gtins, &[], age::NOW).await?.values() {
            if let Some(product) = product_of(standing)? {
                products.push(product);
            }
        }
        Ok(products)
    }

    /// The account's cards are those of its completed requests. The cursor is the number of the
    /// last request, so it does not depend on the order of the catalog's list.
    async fn index(&self, listing: &Listing) -> Result<IndexPage> {
        if listing.changed_since.is_some() {
            let message = "the National Catalog cannot list cards by the time of their change";
            return Err(Error::unsupported(message));
        }
        let after: Option<RequestId> = match &listing.cursor {
            Some(cursor) => Some(cursor.as_str().parse()?),
            None => None,
        };
        let list = self.request_list(if after.is_some() { age::RECENT } else { age::NOW }).await?;
        let mut rest = list.rows().filter(|row| row.is_completed() && Some(row.id) > after);
        let rows: Vec<_> = rest.by_ref().take(PAGE_SIZE as usize).collect();
        let next = match (rows.last(), rest.next()) {
            (Some(last), Some(_)) => Some(Cursor::new(last.id.to_string())),
            _ => None,
        };
        let entries = self.all(rows.iter().map(|row| self.entry(&list, row)).collect()).await?;
        Ok(IndexPage::new(entries.into_iter().flatten().collect(), next))
    }

    async fn fetch(&self, ids: &[String]) -> Result<Fetched> {
        let ids: Vec<RequestId> = ids.iter().filter_map(|id| id.parse().ok()).collect();
        if ids.is_empty() {
            return Ok(Fetched::default());
        }
        let mut list = self.request_list(age::RECENT).await?;
        if ids.iter().any(|id| !list.row(*id).is_some_and(RequestSummary::is_completed)) {
            list = self.request_list(age::NOW).await?;
        }
        let rows = ids.iter().filter_map(|id| list.row(*id)).filter(|row| row.is_completed());
        let reads = rows.map(|row| self.fetch_one(&list, row)).collect();
        Ok(self.all(reads).await?.into_iter().flatten().collect())
    }
}

/// The account's own card or request, or else the only card of someone else.
fn product_of(standing: &Standing) -> Result<Option<Product>> {
    if let Some(mut own) = standing.own_product()
        && standing.own_card_count() <= 1
    {
        convert::name_other_cards(&mut own, &standing.lookup.cards);
        return Ok(Some(own));
    }
    if let Some(message) = standing.several_cards() {
        let error = Error::new(ErrorKind::Conflict, message);
        return Err(error.with_origin(SYSTEM, operations::PRODUCTS.name));
    }
    if let Some(refusal) = &standing.lookup.refusal {
        return Err(refusal.clone());
    }
    Ok(standing.lookup.cards.first().map(|card| convert::from_card(standing.gtin, card)))
}

impl Natcat {
    /// The entry of the card that the completed request `row` made, or `None` if it only edited one.
    async fn entry(&self, list: &RequestList, row: &RequestSummary) -> Result<Option<Entry>> {
        let rows = self.rows_of_same_card(list, row).await?;
        if rows.iter().any(|other| other.id < row.id) {
            return Ok(None);
        }
        let mut entry = Entry::new(row.id.to_string());
        entry.updated_at = rows.iter().filter_map(|row| row.changed_at()).max();
        Ok(Some(entry))
    }

    /// The completed requests that led to the same card as `row`, itself among them.
    async fn rows_of_same_card<'a>(
        &self,
        list: &'a RequestList,
        row: &'a RequestSummary,
    ) -> Result<Vec<&'a RequestSummary>> {
        let namesakes = list.namesakes(row);
        if namesakes.len() == 1 {
            return Ok(namesakes);
        }
        let Some(ntin) = self.ntin_of(row.id).await? else { return Ok(vec![row]) };
        let mut rows = Vec::new();
        for namesake in namesakes {
            if self.ntin_of(namesake.id).await? == Some(ntin) {
                rows.push(namesake);
            }
        }
        Ok(rows)
    }

    async fn ntin_of(&self, completed: RequestId) -> Result<Option<Ntin>> {
        let load = async {
            let state = error::optional(self.request_state(completed).await)?;
            Ok(state.and_then(|state| state.ntin))
        };
        self.cache.ntins.get_or_load(completed, age::REFERENCE, load).await
    }

    async fn fetch_one(
        &self,
        list: &RequestList,
        row: &RequestSummary,
    ) -> Result<Option<Result<Product, Skipped>>> {
        let id = row.id.to_string();
        let card = match self.own_card(list, row).await {
            Ok(Some(card)) => card,
            Ok(None) => return Ok(None),
            // A path means that the reply was a request or a card, with one field of a wrong shape.
            Err(error) if error.kind() == ErrorKind::Decode && error.path().is_some() => {
                return Ok(Some(Err(Skipped::damaged(id, error.to_string()))));
            }
            Err(error) => return Err(error),
        };
        Ok(Some(match (card.last.gtin(), card.last.value(codes::GTIN)) {
            (Some(gtin), _) => Ok(card.product(gtin)),
            (None, Some(text)) => Err(Skipped::damaged(id, format!("\"{text}\" is not a GTIN"))),
            (None, None) => Err(Skipped::without_gtin(id)),
        }))
    }

    async fn own_card(&self, list: &RequestList, row: &RequestSummary) -> Result<Option<OwnCard>> {
        let mut requests = Vec::new();
        for row in self.rows_of_same_card(list, row).await? {
            if let Some(request) = self.own_request(row).await? {
                requests.push(request);
            }
        }
        let last = requests.iter().max_by_key(|request| publication_order(request));
        let (Some(first), Some(last)) = (requests.first(), last) else { return Ok(None) };
        let card = match last.ntin() {
            Some(ntin) => error::optional(self.card(&ntin.into()).await)?,
            None => None,
        };
        Ok(Some(OwnCard { first: first.clone(), last: last.clone(), card }))
    }
}
