use markirovka_core::{Gtin, Result};
use serde::{Serialize, de::DeserializeOwned};

use crate::database::{Database, keys, params, to_json};

/// The GTINs that catalogs issued, and the products that got them.
#[derive(Debug)]
pub struct IssuedGtins<'a>(pub(crate) &'a Database);

impl IssuedGtins<'_> {
    /// Each GTIN that a product has, with that product in the workflow's own type.
    pub async fn given<P: DeserializeOwned>(&self) -> Result<Vec<(Gtin, P)>> {
        let sql = "SELECT gtin, product FROM issued_gtins WHERE product IS NOT NULL ORDER BY gtin";
        let rows = self.0.rows(sql, &[]).await?;
        rows.iter().map(|row| Ok((row.parsed(0)?, row.json(1)?))).collect()
    }

    /// The GTINs of `system` that no product has.
    pub async fn spare(&self, system: &str) -> Result<Vec<Gtin>> {
        let sql =
            "SELECT gtin FROM issued_gtins WHERE system = $1 AND product IS NULL ORDER BY gtin";
        self.0.rows(sql, params![system]).await?.iter().map(|row| row.parsed(0)).collect()
    }

    /// Keeps `gtins` as spares, unless they are known, and removes the note called `request` in the
    /// same transaction.
    pub async fn add_spare(&self, system: &str, gtins: &[Gtin], request: &str) -> Result<()> {
        let insert = "INSERT INTO issued_gtins SELECT v ->> 0, $2, NULL FROM {rows} \
                      WHERE true ON CONFLICT DO NOTHING";
        let mut transaction = self.0.write().await?;
        transaction.execute(insert, params![keys(gtins)?, system]).await?;
        transaction.execute("DELETE FROM notes WHERE name = $1", params![request]).await?;
        transaction.commit().await
    }

    /// Gives each GTIN to its product, or describes that product anew.
    pub async fn give<P: Serialize>(&self, products: &[(Gtin, &P)]) -> Result<()> {
        if products.is_empty() {
            return Ok(());
        }
        let rows = products.iter().map(|(gtin, product)| Ok((gtin, to_json(product)?)));
        let rows = to_json(&rows.collect::<Result<Vec<_>>>()?)?;
        let sql = "UPDATE issued_gtins SET product = v ->> 1 FROM {rows} WHERE gtin = v ->> 0";
        self.0.execute(sql, params![rows]).await.map(drop)
    }
}
