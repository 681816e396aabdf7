use std::collections::BTreeMap;

use markirovka_core::{Gtin, Result};

use super::Ledger;

/// How many codes of one GTIN in one order are in each state.
#[derive(Debug)]
pub struct LineCounts {
    /// The product.
    pub gtin: Gtin,
    /// The order's reference.
    pub reference: String,
    /// Asked for.
    pub ordered: u64,
    /// Came in packs.
    pub received: u64,
    /// Can be printed.
    pub stored: u64,
    /// Given to jobs, whatever became of them.
    pub taken: u64,
    /// Issued and beyond recovery.
    pub lost: u64,
    /// The taken codes that have a state.
    pub states: BTreeMap<String, u64>,
}

impl Ledger<'_> {
    /// The counts, by GTIN and then from the oldest order.
    pub async fn counts(&self) -> Result<Vec<LineCounts>> {
        let totals = "SELECT gtin, reference, CAST(SUM(ordered) AS BIGINT), CAST(SUM(received) AS BIGINT), \
                      CAST(SUM(stored) AS BIGINT), CAST(SUM(taken) AS BIGINT), CAST(SUM(lost) AS BIGINT) \
                      FROM order_lines JOIN order_parts ON order_parts.id = part \
                      GROUP BY gtin, reference ORDER BY gtin, MIN(order_lines.id)";
        let states = "SELECT gtin, reference, state, CAST(SUM(size) AS BIGINT) FROM \
                      (SELECT line, state, COUNT(*) AS size FROM codes WHERE state IS NOT NULL \
                      GROUP BY line, state) AS reported JOIN order_lines ON order_lines.id = line \
                      JOIN order_parts ON order_parts.id = part GROUP BY gtin, reference, state";
        // States first: a code is taken before it has one, so the later totals cover them.
        let mut by_order = BTreeMap::<_, BTreeMap<_, _>>::new();
        for row in self.0.rows(states, &[]).await? {
            let order =
                by_order.entry((row.parsed::<Gtin>(0)?, row.text(1)?.to_owned())).or_default();
            order.insert(row.text(2)?.to_owned(), row.count(3)?);
        }
        (self.0.rows(totals, &[]).await?.iter())
            .map(|row| {
                let (gtin, reference) = (row.parsed(0)?, row.text(1)?.to_owned());
                Ok(LineCounts {
                    states: by_order.remove(&(gtin, reference.clone())).unwrap_or_default(),
                    gtin,
                    reference,
                    ordered: row.count(2)?,
                    received: row.count(3)?,
                    stored: row.count(4)?,
                    taken: row.count(5)?,
                    lost: row.count(6)?,
                })
            })
            .collect()
    }
}
