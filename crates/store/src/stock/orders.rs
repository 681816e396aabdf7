use chrono::{DateTime, Utc};
use markirovka_core::{Gtin, OrderId, OrderRequest, PackId, Result};

use super::Ledger;
use crate::database::{Row, Transaction, params, to_json};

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
    /// When it was placed.
    pub ordered_at: Option<DateTime<Utc>>,
    /// It was sent again after a lost reply, so the service may have it twice.
    pub was_resent: bool,
    /// This store has closed it.
    pub is_closed: bool,
}

impl PartRow {
    fn read(row: &Row) -> Result<Self> {
        Ok(Self {
            id: row.int(0)?,
            request: row.json(1)?,
            sent_at: row.optional_time(2)?,
            order: row.optional_text(3)?.map(OrderId::new),
            ordered_at: row.optional_time(4)?,
            was_resent: row.int(5)? != 0,
            is_closed: row.int(6)? != 0,
        })
    }
}

/// One line of an order, as far as choosing codes needs it.
#[derive(Debug, Clone)]
pub struct ShelfLine {
    /// Its key.
    pub id: i64,
    /// The product.
    pub gtin: Gtin,
    /// The system that issued its codes.
    pub system: String,
    /// The reference of the whole order.
    pub reference: String,
    /// What was asked for.
    pub request: OrderRequest,
    /// The place of business, if it is known.
    pub place: Option<String>,
    /// When it was ordered.
    pub ordered_at: Option<DateTime<Utc>>,
    /// When its unreported codes lapse.
    pub expires_at: Option<DateTime<Utc>>,
    /// The number of its first unused code.
    pub taken: i64,
    /// How many of its codes are in the store.
    pub stored: i64,
}

/// The start of a query whose rows [`ShelfLine::read`] reads.
macro_rules! select_shelf_lines {
    ($rest:literal) => {
        concat!(
            "SELECT order_lines.id, gtin, system, reference, request, place, ordered_at, \
             expires_at, taken, stored",
            $rest
        )
    };
}
pub(super) use select_shelf_lines;

impl ShelfLine {
    pub(super) fn read(row: &Row) -> Result<Self> {
        Ok(Self {
            id: row.int(0)?,
            gtin: row.parsed(1)?,
            system: row.text(2)?.to_owned(),
            reference: row.text(3)?.to_owned(),
            request: row.json(4)?,
            place: row.optional_string(5)?,
            ordered_at: row.optional_time(6)?,
            expires_at: row.optional_time(7)?,
            taken: row.int(8)?,
            stored: row.int(9)?,
        })
    }

    /// How many of its codes are unused.
    pub fn unused(&self) -> i64 {
        self.stored - self.taken
    }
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
    /// How many the service will never issue.
    pub unissued: u32,
    /// When its unreported codes lapse.
    pub expires_at: Option<DateTime<Utc>>,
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
        for part in parts {
            insert_part(&mut transaction, system, reference, part).await?;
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
        let sql = "SELECT id, request, sent_at, order_id, ordered_at, resent, closed \
                   FROM order_parts WHERE system = $1 AND reference = $2 ORDER BY id";
        self.0.rows(sql, params![system, reference]).await?.iter().map(PartRow::read).collect()
    }

    /// The parts that were sent to `system` after `since`, oldest first.
    pub async fn sent_parts(&self, system: &str, since: DateTime<Utc>) -> Result<Vec<PartRow>> {
        let sql = "SELECT id, request, sent_at, order_id, ordered_at, resent, closed \
                   FROM order_parts WHERE system = $1 AND sent_at > $2 ORDER BY id";
        self.0.rows(sql, params![system, Some(since)]).await?.iter().map(PartRow::read).collect()
    }

    /// Stores when a part is about to be sent, or with `None` that it surely was not.
    pub async fn set_sent(&self, part: &PartRow) -> Result<()> {
        let sql = "UPDATE order_parts SET sent_at = $1, resent = $2 WHERE id = $3";
        let values = params![part.sent_at, i64::from(part.was_resent), part.id];
        self.0.execute(sql, values).await.map(drop)
    }

    /// Stores the service's id of a part, its date and its place of business.
    pub async fn set_placed(&self, part: &PartRow, place: Option<&str>) -> Result<()> {
        let sql = "UPDATE order_parts SET order_id = $1, ordered_at = $2, \
                   place = COALESCE(place, $3) WHERE id = $4";
        let order = part.order.as_ref().map(OrderId::as_str);
        self.0.execute(sql, params![order, part.ordered_at, place, part.id]).await.map(drop)
    }

    /// Notes that a part was closed at the service.
    pub async fn set_closed(&self, part: i64) -> Result<()> {
        let sql = "UPDATE order_parts SET closed = 1 WHERE id = $1";
        self.0.execute(sql, params![part]).await.map(drop)
    }

    /// Every line of every order, oldest first.
    pub async fn shelf(&self) -> Result<Vec<ShelfLine>> {
        let sql = select_shelf_lines!(
            " FROM order_lines JOIN order_parts ON order_parts.id = part ORDER BY order_lines.id"
        );
        self.0.rows(sql, &[]).await?.iter().map(ShelfLine::read).collect()
    }

    /// The lines of a part, in order.
    pub async fn lines(&self, part: i64) -> Result<Vec<LineRow>> {
        let sql = "SELECT id, gtin, ordered, received, stored, last_pack, unissued, expires_at \
                   FROM order_lines WHERE part = $1 ORDER BY id";
        (self.0.rows(sql, params![part]).await?.iter())
            .map(|row| {
                Ok(LineRow {
                    id: row.int(0)?,
                    gtin: row.parsed(1)?,
                    ordered: row.count(2)?,
                    received: row.count(3)?,
                    stored: row.count(4)?,
                    last_pack: row.optional_text(5)?.map(PackId::new),
                    unissued: row.count(6)?,
                    expires_at: row.optional_time(7)?,
                })
            })
            .collect()
    }

    /// Stores a line's expiry, and how many of its codes will never be issued.
    pub async fn set_prospects(&self, line: &LineRow) -> Result<()> {
        let sql = "UPDATE order_lines SET unissued = $1, expires_at = $2 WHERE id = $3";
        let values = params![i64::from(line.unissued), line.expires_at, line.id];
        self.0.execute(sql, values).await.map(drop)
    }

    /// Notes how many of a line's codes were issued and cannot be had again.
    pub async fn set_lost(&self, line: i64, lost: u32) -> Result<()> {
        let sql = "UPDATE order_lines SET lost = $1 WHERE id = $2";
        self.0.execute(sql, params![i64::from(lost), line]).await.map(drop)
    }
}

/// Stores a part and its lines. Gives the part's key and that of its first line.
pub(super) async fn insert_part(
    transaction: &mut Transaction,
    system: &str,
    reference: &str,
    part: &OrderRequest,
) -> Result<(i64, i64)> {
    let id = transaction.number("SELECT COALESCE(MAX(id), 0) + 1 FROM order_parts").await?;
    let insert = "INSERT INTO order_parts (id, system, reference, request) VALUES ($1, $2, $3, $4)";
    transaction.execute(insert, params![id, system, reference, to_json(part)?]).await?;
    let first_line = transaction.number("SELECT COALESCE(MAX(id), 0) + 1 FROM order_lines").await?;
    let lines: Vec<_> = part.lines.iter().map(|line| (line.gtin, line.quantity)).collect();
    let insert = "INSERT INTO order_lines (id, part, gtin, ordered) \
                  SELECT $2 + n, $3, v ->> 0, CAST(v ->> 1 AS BIGINT) FROM {rows}";
    transaction.execute(insert, params![to_json(&lines)?, first_line, id]).await?;
    Ok((id, first_line))
}
