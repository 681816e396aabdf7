use chrono::{DateTime, Utc};
use markirovka_core::{Gtin, OrderId, OrderRequest, PackId, Result};

use super::Ledger;
use crate::database::{params, to_json};

/// One order at the service.
#[derive(Debug)]
pub struct PartRow {
    /// Its key.
    pub id: i64,
    /// What is sent.
    pub request: OrderRequest,
    /// When it was last about to be sent, unless that surely failed.
    pub sent_at: Option<DateTime<Utc>>,
    /// The service's id, once known.
    pub order: Option<OrderId>,
}

/// One GTIN of a part.
#[derive(Debug, Clone)]
pub struct LineRow {
    /// Its key.
    pub id: i64,
    /// The product.
    pub gtin: Gtin,
    /// How many codes were asked for.
    pub ordered: u32,
    /// How many came in the stored packs.
    pub received: u32,
    /// How many of those can be printed.
    pub stored: u32,
    /// The last stored pack.
    pub last_pack: Option<PackId>,
}

impl Ledger<'_> {
    /// Stores an order and its parts, unless its reference is known. Gives the stored request.
    pub async fn open_order(
        &self,
        system: &str,
        request: &OrderRequest,
        parts: &[OrderRequest],
    ) -> Result<OrderRequest> {
        let reference = request.reference.as_str();
        let mut transaction = self.0.write().await?;
        let find = "SELECT request FROM orders WHERE system = $1 AND reference = $2";
        if let Some(known) = transaction.rows(find, params![system, reference]).await?.first() {
            return known.json(0);
        }
        let insert = "INSERT INTO orders VALUES ($1, $2, $3)";
        transaction.execute(insert, params![system, reference, to_json(request)?]).await?;
        let last_part = transaction.number("SELECT COALESCE(MAX(id), 0) FROM order_parts").await?;
        for (id, part) in (last_part + 1..).zip(parts) {
            let insert = "INSERT INTO order_parts VALUES ($1, $2, $3, $4, NULL, NULL)";
            transaction.execute(insert, params![id, system, reference, to_json(part)?]).await?;
            let last_line =
                transaction.number("SELECT COALESCE(MAX(id), 0) FROM order_lines").await?;
            let lines: Vec<_> = part.lines.iter().map(|line| (line.gtin, line.quantity)).collect();
            let insert = "INSERT INTO order_lines (id, part, gtin, ordered) \
                          SELECT $2 + n + 1, $3, v ->> 0, CAST(v ->> 1 AS BIGINT) FROM {rows}";
            transaction.execute(insert, params![to_json(&lines)?, last_line, id]).await?;
        }
        transaction.commit().await.map(|()| request.clone())
    }

    /// Forgets an order of which nothing was placed or may have been, which frees its reference.
    pub async fn forget_unplaced(&self, system: &str, reference: &str) -> Result<()> {
        let mut transaction = self.0.write().await?;
        let begun = "SELECT 1 FROM order_parts WHERE system = $1 AND reference = $2 \
                     AND (sent_at IS NOT NULL OR order_id IS NOT NULL)";
        if transaction.rows(begun, params![system, reference]).await?.is_empty() {
            for sql in [
                "DELETE FROM order_lines WHERE part IN \
                 (SELECT id FROM order_parts WHERE system = $1 AND reference = $2)",
                "DELETE FROM order_parts WHERE system = $1 AND reference = $2",
                "DELETE FROM orders WHERE system = $1 AND reference = $2",
            ] {
                transaction.execute(sql, params![system, reference]).await?;
            }
        }
        transaction.commit().await
    }

    /// The parts of an order, in order.
    pub async fn parts(&self, system: &str, reference: &str) -> Result<Vec<PartRow>> {
        let sql = "SELECT id, request, sent_at, order_id FROM order_parts \
                   WHERE system = $1 AND reference = $2 ORDER BY id";
        (self.0.rows(sql, params![system, reference]).await?.iter())
            .map(|row| {
                Ok(PartRow {
                    id: row.int(0)?,
                    request: row.json(1)?,
                    sent_at: row.optional_int(2)?.and_then(DateTime::from_timestamp_millis),
                    order: row.optional_text(3)?.map(OrderId::new),
                })
            })
            .collect()
    }

    /// Moves a part's intent from what `part` holds to `sent_at`. False if another process, whose
    /// lock should have kept it out, moved it first.
    pub async fn set_sent(&self, part: &PartRow, sent_at: Option<DateTime<Utc>>) -> Result<bool> {
        let sql = "UPDATE order_parts SET sent_at = $1 \
                   WHERE id = $2 AND order_id IS NULL AND COALESCE(sent_at, 0) = $3";
        let millis = |time: Option<DateTime<Utc>>| time.map(|time| time.timestamp_millis());
        let before = millis(part.sent_at).unwrap_or(0);
        Ok(self.0.execute(sql, params![millis(sent_at), part.id, before]).await? == 1)
    }

    /// Stores the service's id of a part.
    pub async fn set_placed(&self, part: i64, order: &OrderId) -> Result<()> {
        let sql = "UPDATE order_parts SET order_id = $1 WHERE id = $2";
        self.0.execute(sql, params![order.as_str(), part]).await.map(drop)
    }

    /// The lines of a part, in order.
    pub async fn lines(&self, part: i64) -> Result<Vec<LineRow>> {
        let sql = "SELECT id, gtin, ordered, received, stored, last_pack FROM order_lines \
                   WHERE part = $1 ORDER BY id";
        (self.0.rows(sql, params![part]).await?.iter())
            .map(|row| {
                Ok(LineRow {
                    id: row.int(0)?,
                    gtin: row.parsed(1)?,
                    ordered: row.count(2)?,
                    received: row.count(3)?,
                    stored: row.count(4)?,
                    last_pack: row.optional_text(5)?.map(PackId::new),
                })
            })
            .collect()
    }

    /// Notes how many of a line's codes were issued and cannot be had again.
    pub async fn set_lost(&self, line: i64, lost: u32) -> Result<()> {
        let sql = "UPDATE order_lines SET lost = $1 WHERE id = $2";
        self.0.execute(sql, params![i64::from(lost), line]).await.map(drop)
    }
}
