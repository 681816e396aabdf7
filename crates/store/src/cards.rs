use std::collections::HashMap;

use markirovka_core::{Product, Result, Skipped};
use serde::{Serialize, de::DeserializeOwned};

use crate::database::{Database, keys, params, to_json};

/// The local copy of one system's cards.
#[derive(Debug)]
pub struct Cards<'a> {
    pub(crate) database: &'a Database,
    pub(crate) system: &'a str,
}

/// What the listing said of a card when it was last read.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct CardStamp {
    /// Its time of change.
    pub listed_at: Option<i64>,
    /// Its version.
    pub version: Option<String>,
}

/// A card to store.
#[derive(Debug)]
pub struct CardRow {
    /// The system's id.
    pub id: String,
    /// What the listing said.
    pub stamp: CardStamp,
    /// The card, or why it could not be read.
    pub card: Result<Product, Skipped>,
}

impl Cards<'_> {
    /// Where the sync stands, in the workflow's own type.
    pub async fn state<S: DeserializeOwned>(&self) -> Result<Option<S>> {
        let rows = self
            .database
            .rows("SELECT state FROM syncs WHERE system = $1", params![self.system])
            .await?;
        rows.first().map(|row| row.json(0)).transpose()
    }

    /// Stores where the sync stands.
    pub async fn set_state(&self, state: &impl Serialize) -> Result<()> {
        let sql = "INSERT INTO syncs VALUES ($1, $2) \
                   ON CONFLICT (system) DO UPDATE SET state = excluded.state";
        self.database.execute(sql, params![self.system, to_json(state)?]).await.map(drop)
    }

    /// The stamps of those of `ids` that are stored and not damaged.
    pub async fn stamps(&self, ids: &[&str]) -> Result<HashMap<String, CardStamp>> {
        let sql = "SELECT id, listed_at, version FROM cards \
                   WHERE system = $2 AND fault IS NULL AND id IN (SELECT v ->> 0 FROM {rows})";
        let rows = self.database.rows(sql, params![keys(ids)?, self.system]).await?;
        (rows.iter())
            .map(|row| {
                let version = row.optional_text(2)?.map(Into::into);
                Ok((row.text(0)?.into(), CardStamp { listed_at: row.optional_int(1)?, version }))
            })
            .collect()
    }

    /// Stores cards as seen in `run`, and says how many are new or differ. A damaged card keeps
    /// its last good body, and a stamp that a listing lacks keeps its last value.
    pub async fn put(&self, run: i64, cards: &[CardRow]) -> Result<u64> {
        if cards.is_empty() {
            return Ok(0);
        }
        let rows = cards.iter().map(|CardRow { id, stamp, card }| {
            let damaged = card.as_ref().err().filter(|skipped| !skipped.without_gtin);
            let fault = damaged.map(|skipped| skipped.reason.replace('\0', " "));
            Ok((
                id,
                stamp.listed_at,
                &stamp.version,
                fault,
                card.as_ref().ok().map(to_json).transpose()?,
            ))
        });
        let rows = to_json(&rows.collect::<Result<Vec<_>>>()?)?;
        let differing = "SELECT COUNT(*) FROM {rows} WHERE v ->> 4 IS NOT NULL AND NOT EXISTS \
                         (SELECT 1 FROM cards WHERE system = $2 AND id = v ->> 0 AND body = v ->> 4)";
        let upsert = "INSERT INTO cards \
                      SELECT $2, v ->> 0, $3, CAST(v ->> 1 AS BIGINT), v ->> 2, v ->> 3, v ->> 4 \
                      FROM {rows} WHERE true ON CONFLICT (system, id) DO UPDATE SET \
                      run = excluded.run, fault = excluded.fault, \
                      listed_at = COALESCE(excluded.listed_at, cards.listed_at), \
                      version = COALESCE(excluded.version, cards.version), \
                      body = CASE WHEN excluded.fault IS NULL THEN excluded.body ELSE cards.body END";
        let mut transaction = self.database.write().await?;
        let changed = transaction.rows(differing, params![&*rows, self.system]).await?;
        transaction.execute(upsert, params![rows, self.system, run]).await?;
        transaction.commit().await?;
        changed.first().map_or(Ok(0), |row| row.count(0))
    }

    /// Notes that `run` saw these cards unchanged.
    pub async fn mark_seen(&self, run: i64, ids: &[&str]) -> Result<()> {
        let sql =
            "UPDATE cards SET run = $3 WHERE system = $2 AND id IN (SELECT v ->> 0 FROM {rows})";
        self.database.execute(sql, params![keys(ids)?, self.system, run]).await.map(drop)
    }

    /// Up to `limit` ids after `after` that `run` has not seen.
    pub async fn unseen(&self, run: i64, after: &str, limit: i64) -> Result<Vec<String>> {
        let sql =
            "SELECT id FROM cards WHERE system = $1 AND id > $2 AND run < $3 ORDER BY id LIMIT $4";
        let rows = self.database.rows(sql, params![self.system, after, run, limit]).await?;
        rows.iter().map(|row| row.text(0).map(Into::into)).collect()
    }

    /// Removes cards, and says how many there were.
    pub async fn remove(&self, ids: &[&str]) -> Result<u64> {
        if ids.is_empty() {
            return Ok(0);
        }
        let sql = "DELETE FROM cards WHERE system = $2 AND id IN (SELECT v ->> 0 FROM {rows})";
        self.database.execute(sql, params![keys(ids)?, self.system]).await
    }

    /// The cards that could not be read.
    pub async fn damaged(&self) -> Result<Vec<Skipped>> {
        let sql = "SELECT id, fault FROM cards WHERE system = $1 AND fault IS NOT NULL ORDER BY id";
        let rows = self.database.rows(sql, params![self.system]).await?;
        rows.iter().map(|row| Ok(Skipped::damaged(row.text(0)?, row.text(1)?))).collect()
    }

    /// How many products the copy holds, and how many cards that have no GTIN.
    pub async fn counts(&self) -> Result<(u64, u64)> {
        let sql = "SELECT COUNT(CASE WHEN body IS NOT NULL THEN 1 END), \
                   COUNT(CASE WHEN body IS NULL AND fault IS NULL THEN 1 END) FROM cards WHERE system = $1";
        let rows = self.database.rows(sql, params![self.system]).await?;
        rows.first().map_or(Ok((0, 0)), |row| Ok((row.count(0)?, row.count(1)?)))
    }

    /// Up to `limit` products whose ids come after `after`, each with its id.
    pub async fn page(&self, after: &str, limit: i64) -> Result<Vec<(String, Product)>> {
        let sql = "SELECT id, body FROM cards WHERE system = $1 AND id > $2 AND body IS NOT NULL \
                   ORDER BY id LIMIT $3";
        let rows = self.database.rows(sql, params![self.system, after, limit]).await?;
        rows.iter().map(|row| Ok((row.text(0)?.into(), row.json(1)?))).collect()
    }
}
