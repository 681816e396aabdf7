//! What the account has for a GTIN.
//!
//! The catalog cannot be asked this. A card names no owner, the list of requests has no GTIN, and
//! only a request's details have one. So the details are read of every request that could matter:
//! all that are not completed, and those completed ones that bear the name of a card with the GTIN,
//! since a published name never changes.

mod list;
mod request;
mod standing;

use std::{
    collections::{BTreeMap, BTreeSet, HashSet},
    sync::Arc,
    time::Duration,
};

pub(crate) use list::RequestList;
use markirovka_core::{Error, Gtin, Result, text::fold};
pub(crate) use request::{OwnRequest, Phase};
pub(crate) use standing::{OwnCard, Standing, publication_order};

use crate::{
    Natcat,
    api::{Card, CardCode, RequestId, RequestSummary},
    cache::age,
    config::{codes, guesses},
    convert, error,
};

/// The published cards with one GTIN, of all owners.
#[derive(Debug, Default)]
pub(crate) struct Lookup {
    pub(crate) cards: Vec<Card>,
    /// The catalog refused to say which there are. This concerns no other GTIN.
    pub(crate) refusal: Option<Error>,
}

impl Natcat {
    /// Where each of `gtins` stands. `names` are more Russian names that their requests may bear.
    /// The list and the look-ups are read again if they are older than `max_age`.
    pub(crate) async fn standings(
        &self,
        gtins: &[Gtin],
        names: &[&str],
        max_age: Duration,
    ) -> Result<BTreeMap<Gtin, Standing>> {
        let gtins: BTreeSet<Gtin> = gtins.iter().copied().collect();
        if gtins.is_empty() {
            return Ok(BTreeMap::new());
        }
        // Cards before requests: a card that is published in between must not pass for another's.
        let lookups = gtins.iter().map(|gtin| self.lookup(*gtin, max_age)).collect();
        let lookups = self.all(lookups).await?;
        let list = self.request_list(max_age).await?;

        let cards = lookups.iter().flat_map(|lookup| &lookup.cards);
        let card_names = cards.filter_map(|card| card.name_ru.as_deref());
        let names: HashSet<_> = card_names.chain(names.iter().copied()).map(fold).collect();
        let ids = self.requests_to_read(&list, &gtins, &names);
        let mut found = self.requests_for(&gtins, &ids, &list).await?;

        // An edit leads by its name to the request that made the card.
        let names = found.iter().filter_map(|request| request.value(codes::NAME_RU));
        let names = names.map(|name| fold(&name)).collect();
        let more_ids = &self.requests_to_read(&list, &gtins, &names) - &ids;
        found.extend(self.requests_for(&gtins, &more_ids, &list).await?);
        found.sort_by_key(|request| request.id());

        let mut requests = BTreeMap::<_, Vec<_>>::new();
        for request in found {
            requests.entry(request.gtin()).or_default().push(request);
        }
        let mut standings = BTreeMap::new();
        for (gtin, lookup) in gtins.into_iter().zip(lookups) {
            let requests = requests.remove(&Some(gtin)).unwrap_or_default();
            standings.insert(gtin, Standing::new(gtin, lookup, &requests));
        }
        Ok(standings)
    }

    fn requests_to_read(
        &self,
        list: &RequestList,
        gtins: &BTreeSet<Gtin>,
        names: &HashSet<String>,
    ) -> BTreeSet<RequestId> {
        let latest_completed = list.latest_completed(guesses::LATEST_COMPLETED.max(gtins.len()));
        let may_matter = |row: &&RequestSummary| match self.cache.gtins.get(&row.id, age::ANY) {
            Some((known_row, gtin)) if known_row == **row => {
                gtin.is_some_and(|gtin| gtins.contains(&gtin))
            }
            _ => {
                !row.is_completed()
                    || latest_completed.contains(&row.id)
                    || row.names.name_ru.as_ref().is_none_or(|name| names.contains(&fold(name)))
            }
        };
        let remembered = gtins.iter().filter_map(|gtin| self.cache.latest.get(gtin, age::ANY));
        list.rows().filter(may_matter).map(|row| row.id).chain(remembered).collect()
    }

    /// Those of the requests `ids` that are for one of `gtins`.
    async fn requests_for(
        &self,
        gtins: &BTreeSet<Gtin>,
        ids: &BTreeSet<RequestId>,
        list: &RequestList,
    ) -> Result<Vec<Arc<OwnRequest>>> {
        let reads = ids.iter().map(|id| self.request_for(gtins, *id, list.row(*id))).collect();
        Ok(self.all(reads).await?.into_iter().flatten().collect())
    }

    /// The request `id`, if it exists and is for one of `gtins`.
    async fn request_for(
        &self,
        gtins: &BTreeSet<Gtin>,
        id: RequestId,
        row: Option<&RequestSummary>,
    ) -> Result<Option<Arc<OwnRequest>>> {
        if let Some(request) = self.cache.completed.get(&id, age::ANY) {
            return Ok(Some(request));
        }
        let Some(details) = error::optional(self.request_details(id).await)? else {
            return Ok(None);
        };
        let gtin = convert::gtin_of(&details.attributes);
        if let Some(row) = row {
            self.cache.gtins.put(id, (row.clone(), gtin));
        }
        if !gtin.is_some_and(|gtin| gtins.contains(&gtin)) {
            return Ok(None);
        }
        self.with_state(details, row).await
    }

    pub(crate) async fn lookup(&self, gtin: Gtin, max_age: Duration) -> Result<Arc<Lookup>> {
        let load = async { Ok(Arc::new(self.read_lookup(gtin).await?)) };
        self.cache.lookups.get_or_load(gtin, max_age, load).await
    }

    /// The catalog may compare digits as text, so both lengths that it takes are tried.
    async fn read_lookup(&self, gtin: Gtin) -> Result<Lookup> {
        let (usual, padded) = (CardCode::from(gtin), CardCode::padded(gtin));
        let mut replies = Vec::new();
        if usual != padded {
            replies.push(self.cards_with_code(&usual).await);
        }
        replies.push(self.card(&padded).await.map(|card| vec![card]));

        let mut lookup = Lookup::default();
        for reply in replies {
            match error::optional(reply) {
                Ok(cards) => lookup.cards.extend(cards.unwrap_or_default()),
                Err(error) if error::is_refusal(&error) => lookup.refusal = Some(error),
                Err(error) => return Err(error),
            }
        }
        // The same digits may be another card's NTIN.
        lookup.cards.retain(|card| card.gtin.as_deref().and_then(convert::gtin) == Some(gtin));
        lookup.cards.sort_by_key(|card| card.id);
        lookup.cards.dedup_by_key(|card| card.id);
        if !lookup.cards.is_empty() {
            lookup.refusal = None;
        }
        Ok(lookup)
    }
}
