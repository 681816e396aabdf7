use markirovka_core::{Gtin, Result};
use serde::{Serialize, de::DeserializeOwned};

use crate::database::{Database, Row, keys, params, to_json};

/// The publishing journal: one entry, of the workflow's own type, for each system and GTIN.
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
        self.0.rows(sql, params![keys(gtins)?, system]).await?.iter().map(entry).collect()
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
        self.0.rows(sql, params![system, after, limit]).await?.iter().map(entry).collect()
    }

    /// The systems that have entries.
    pub async fn systems(&self) -> Result<Vec<String>> {
        let rows =
            self.0.rows("SELECT DISTINCT system FROM publications ORDER BY system", &[]).await?;
        rows.iter().map(|row| row.text(0).map(Into::into)).collect()
    }

    /// Stores all the entries, or none.
    pub async fn put<E: Serialize>(&self, system: &str, entries: &[(Gtin, E)]) -> Result<()> {
        if entries.is_empty() {
            return Ok(());
        }
        let mut rows = Vec::new();
        for (gtin, entry) in entries {
            rows.push([system.into(), gtin.as_str().into(), to_json(entry)?.into()]);
        }
        let sql = "INSERT INTO publications VALUES {values} \
                   ON CONFLICT (system, gtin) DO UPDATE SET entry = excluded.entry";
        let mut transaction = self.0.write().await?;
        transaction.execute_with_values(sql, &rows).await?;
        transaction.commit().await
    }
}

fn entry<E: DeserializeOwned>(row: &Row) -> Result<(Gtin, E)> {
    Ok((row.parsed(0)?, row.json(1)?))
}
