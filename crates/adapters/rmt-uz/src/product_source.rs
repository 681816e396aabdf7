use futures::TryStreamExt;
use markirovka_core::{
    Capabilities, Cursor, Entry, Error, ErrorKind, Fetched, Gtin, IndexPage, Listing, Product,
    ProductSource, Result, Skipped, async_trait,
};

use crate::{
    Rmt,
    api::{Card, CardFilter, CardId, CardQuery, CardStatus, CardSummary, ListPosition},
    config::SYSTEM,
    convert, error,
};

#[async_trait]
impl ProductSource for Rmt {
    fn capabilities(&self) -> Capabilities {
        Capabilities::new(SYSTEM)
    }

    async fn products(&self, gtins: &[Gtin]) -> Result<Vec<Product>> {
        let mut gtins = gtins.to_vec();
        gtins.sort();
        gtins.dedup();
        let reads = gtins.iter().map(|gtin| self.product_of(gtin)).collect();
        Ok(self.read_all(reads).await?.into_iter().flatten().collect())
    }

    async fn index(&self, listing: &Listing) -> Result<IndexPage> {
        if listing.changed_since.is_some() {
            return Err(Error::unsupported("RMT cannot list cards by the time of their change"));
        }
        let position = match &listing.cursor {
            Some(cursor) => cursor.as_str().parse()?,
            None => ListPosition::start(0),
        };
        let (rows, next) = self.summaries_at(CardFilter::default(), position).await?;
        let entries = rows.into_iter().map(|row| Entry::new(row.id.0)).collect();
        Ok(IndexPage::new(entries, next.map(|position| Cursor::new(position.to_string()))))
    }

    async fn fetch(&self, ids: &[String]) -> Result<Fetched> {
        let reads = ids.iter().map(|id| self.fetch_one(id)).collect();
        Ok(self.read_all(reads).await?.into_iter().flatten().collect())
    }
}

impl Rmt {
    /// The participant's card of `gtin`, or the copy in which it is being edited.
    pub(crate) async fn card_of(&self, gtin: &Gtin) -> Result<Option<Card>> {
        // The filter matches parts, so the shortest form finds the GTIN in any length, and others too.
        let filter = CardFilter::default().gtin(gtin.shortest());
        let mut rows: Vec<_> = self.card_summaries(filter).try_collect().await?;
        // A row with an unreadable GTIN is kept, and its card is read to learn the GTIN.
        rows.retain(|row| row.gtin.is_none_or(|listed| listed == *gtin));
        rows.sort_by_key(|row| (row.gtin.is_none(), status_rank(row), row.id.clone()));
        for row in rows {
            // Fail if a listed card cannot be read. Treating it as absent would create a second one.
            let card = self.whole_card(&row.id).await?;
            if row.gtin.is_none() && card.gtin.is_some_and(|held| held != *gtin) {
                continue;
            }
            let copy = match &card.child_id {
                Some(id) => self.card_if_any(id).await?,
                None => None,
            };
            return Ok(Some(copy.unwrap_or(card)));
        }
        Ok(None)
    }

    /// The whole card, or `None` if the service says that there is none with this id.
    pub(crate) async fn card_if_any(&self, id: &CardId) -> Result<Option<Card>> {
        match self.whole_card(id).await {
            Err(error) if error::is_absence(&error) => Ok(None),
            card => card.map(Some),
        }
    }

    /// A card with its constraints, which say how to read its values.
    pub(crate) async fn whole_card(&self, id: &CardId) -> Result<Card> {
        self.card(id, &CardQuery::default().with_constraints(true)).await
    }

    async fn product_of(&self, gtin: &Gtin) -> Result<Option<Product>> {
        let Some(card) = self.card_of(gtin).await? else { return Ok(None) };
        self.neutral(&card).await?.map(Some).map_err(|Skipped { id, reason, .. }| {
            Error::new(ErrorKind::Decode, format!("the card {id} of {gtin}: {reason}"))
                .with_origin(SYSTEM, crate::operations::PRODUCT.name)
        })
    }

    async fn fetch_one(&self, id: &str) -> Result<Option<Result<Product, Skipped>>> {
        match self.whole_card(&CardId(id.to_owned())).await {
            Ok(card) => self.neutral(&card).await.map(Some),
            Err(error) if error::is_absence(&error) => Ok(None),
            Err(error) if error::is_refusal(&error) && id.parse::<CardId>().is_err() => Ok(None),
            // A path means that the reply was a card, with one field of the wrong shape.
            Err(error) if error.kind() == ErrorKind::Decode && error.path().is_some() => {
                Ok(Some(Err(Skipped::damaged(id, error.to_string()))))
            }
            Err(error) => Err(error),
        }
    }

    async fn neutral(&self, card: &Card) -> Result<Result<Product, Skipped>> {
        let filled = card.attributes().filter(|attribute| attribute.value.is_some()).collect();
        Ok(convert::product(card, &self.dictionaries_of(filled).await?))
    }
}

/// Which of several cards of one GTIN stands for it: the one that has come furthest.
fn status_rank(row: &CardSummary) -> u8 {
    match row.status.as_ref().map(|status| &status.code) {
        Some(CardStatus::Published) => 0,
        Some(CardStatus::OnModeration) => 1,
        Some(CardStatus::Draft) => 2,
        _ => 3,
    }
}
