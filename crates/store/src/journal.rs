use markirovka_core::{Gtin, Result};
use serde::{Serialize, de::DeserializeOwned};

use crate::database::{Database, Param, Row, damaged, keys, params, to_json};

const PUT_ENTRIES: &str = "INSERT INTO publications VALUES {values} \
                           ON CONFLICT (system, gtin) DO UPDATE SET entry = excluded.entry";
const PUT_CARDS: &str = "INSERT INTO wanted_cards VALUES {values} \
                         ON CONFLICT (system, gtin) DO UPDATE SET card = excluded.card";

/// The publishing journal. For each system and GTIN it has an entry, and the card that the entry's
/// write was to bring about. Both are of the workflow's own types.
#[derive(Debug)]
pub struct Journal<'a>(pub(crate) &'a Database);

impl Journal<'_> {
    /// The entries that these GTINs have.
    pub async fn entries<E: DeserializeOwned>(
        &self,
        system: &str,
        gtins: &[Gtin],
    ) -> Result<Vec<(Gtin, E)>> {
        let sql = "SELECT gtin, entry FROM publications \
                   WHERE system = $2 AND gtin IN (SELECT v ->> 0 FROM {rows})";
        self.0.rows(sql, params![keys(gtins)?, system]).await?.iter().map(decoded).collect()
    }

    /// The cards that these GTINs' entries wanted. Each GTIN must have an entry, and stand once.
    pub async fn wanted_cards<C: DeserializeOwned>(
        &self,
        system: &str,
        gtins: &[Gtin],
    ) -> Result<Vec<(Gtin, C)>> {
        if gtins.is_empty() {
            return Ok(Vec::new());
        }
        let sql = "SELECT gtin, card FROM wanted_cards \
                   WHERE system = $2 AND gtin IN (SELECT v ->> 0 FROM {rows})";
        let rows = self.0.rows(sql, params![keys(gtins)?, system]).await?;
        // Without its card, a write that was made could pass for one that was not.
        if rows.len() < gtins.len() {
            return Err(damaged("an entry of the journal has lost its card"));
        }
        rows.iter().map(decoded).collect()
    }

    /// Up to `limit` of a system's entries, by GTIN, from the one that follows `after`.
    pub async fn page<E: DeserializeOwned>(
        &self,
        system: &str,
        after: Option<Gtin>,
        limit: i64,
    ) -> Result<Vec<(Gtin, E)>> {
        let sql = "SELECT gtin, entry FROM publications WHERE system = $1 AND gtin > $2 \
                   ORDER BY gtin LIMIT $3";
        let after = after.as_ref().map_or("", Gtin::as_str);
        self.0.rows(sql, params![system, after, limit]).await?.iter().map(decoded).collect()
    }

    /// The systems that have entries.
    pub async fn systems(&self) -> Result<Vec<String>> {
        let rows =
            self.0.rows("SELECT DISTINCT system FROM publications ORDER BY system", &[]).await?;
        rows.iter().map(|row| row.text(0).map(Into::into)).collect()
    }

    /// Stores the entries of new writes with their cards: all of them, or none.
    pub async fn begin<E: Serialize, C: Serialize>(
        &self,
        system: &str,
        entries: &[(Gtin, E)],
        cards: &[(Gtin, C)],
    ) -> Result<()> {
        let (entries, cards) = (encoded(system, entries)?, encoded(system, cards)?);
        let mut transaction = self.0.write().await?;
        transaction.execute_with_values(PUT_ENTRIES, &entries).await?;
        transaction.execute_with_values(PUT_CARDS, &cards).await?;
        transaction.commit().await
    }

    /// Stores what has come of earlier writes: all the entries, or none.
    pub async fn put<E: Serialize>(&self, system: &str, entries: &[(Gtin, E)]) -> Result<()> {
        if entries.is_empty() {
            return Ok(());
        }
        let entries = encoded(system, entries)?;
        let mut transaction = self.0.write().await?;
        transaction.execute_with_values(PUT_ENTRIES, &entries).await?;
        transaction.commit().await
    }
}

fn encoded<'a, T: Serialize>(
    system: &'a str,
    values: &'a [(Gtin, T)],
) -> Result<Vec<[Param<'a>; 3]>> {
    let mut rows = Vec::new();
    for (gtin, value) in values {
        rows.push([system.into(), gtin.as_str().into(), to_json(value)?.into()]);
    }
    Ok(rows)
}

fn decoded<T: DeserializeOwned>(row: &Row) -> Result<(Gtin, T)> {
    Ok((row.parsed(0)?, row.json(1)?))
}
