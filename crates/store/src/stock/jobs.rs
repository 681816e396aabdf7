use markirovka_core::{
    Error, ErrorKind, Gtin, IdentificationCode, MarkingCode, OrderRequest, Result,
};

use super::{Ledger, REFUSED, SPOILED};
use crate::database::{Row, damaged, params, to_json};

const RANGES: &str = "SELECT line, start, size, gtin, request FROM job_ranges \
                      JOIN order_lines ON order_lines.id = line \
                      JOIN order_parts ON order_parts.id = part WHERE job = $1 ORDER BY line";

/// The codes that one job was given.
#[derive(Debug, Clone)]
pub struct JobRow {
    /// Their product.
    pub gtin: Gtin,
    /// The product group that they were ordered in.
    pub group: String,
    /// Each as a line, its first code and a count.
    pub ranges: Vec<(i64, i64, i64)>,
}

impl JobRow {
    /// How many codes it has.
    pub fn count(&self) -> u64 {
        self.ranges.iter().map(|(_, _, size)| size.unsigned_abs()).sum()
    }

    fn read(rows: &[Row]) -> Result<Option<Self>> {
        let Some(first) = rows.first() else { return Ok(None) };
        let ranges = rows.iter().map(|row| Ok((row.int(0)?, row.int(1)?, row.int(2)?)));
        let group = first.json::<OrderRequest>(4)?.group;
        Ok(Some(Self { gtin: first.parsed(3)?, group, ranges: ranges.collect::<Result<_>>()? }))
    }
}

/// A code and what has been reported of it.
#[derive(Debug)]
pub struct StoredCode {
    /// The code.
    pub code: MarkingCode,
    /// Its state, if it has one.
    pub state: Option<String>,
}

impl Ledger<'_> {
    /// The job called `name`.
    pub async fn job(&self, name: &str) -> Result<Option<JobRow>> {
        JobRow::read(&self.0.rows(RANGES, params![name]).await?)
    }

    /// Gives the `count` oldest unused codes to a new job, all or none. A job that exists is
    /// returned as it is, with `true`.
    ///
    /// Only a counter on each line moves, so the cost does not grow with the stock.
    pub async fn take(&self, name: &str, gtin: Gtin, count: u32) -> Result<(JobRow, bool)> {
        let mut transaction = self.0.write().await?;
        if let Some(known) = JobRow::read(&transaction.rows(RANGES, params![name]).await?)? {
            return Ok((known, true));
        }
        let unused = "SELECT id, taken, stored - taken FROM order_lines \
                      WHERE gtin = $1 AND taken < stored ORDER BY id";
        let mut wanted = i64::from(count);
        for line in transaction.rows(unused, params![gtin.as_str()]).await? {
            let (id, start, size) = (line.int(0)?, line.int(1)?, line.int(2)?.min(wanted));
            if size == 0 {
                break;
            }
            let assign = "INSERT INTO job_ranges VALUES ($1, $2, $3, $4)";
            transaction.execute(assign, params![name, id, start, size]).await?;
            let advance = "UPDATE order_lines SET taken = taken + $1 WHERE id = $2";
            transaction.execute(advance, params![size, id]).await?;
            wanted -= size;
        }
        let job = JobRow::read(&transaction.rows(RANGES, params![name]).await?)?;
        let Some(job) = job.filter(|_| wanted == 0) else {
            transaction.rollback().await?;
            let unused = i64::from(count) - wanted;
            let message =
                format!("{count} codes of {gtin} were asked for, and {unused} are unused");
            return Err(Error::new(ErrorKind::OutOfStock, message));
        };
        transaction.commit().await.map(|()| (job, false))
    }

    /// The oldest unused code of `gtin`.
    pub async fn peek(&self, gtin: Gtin) -> Result<Option<MarkingCode>> {
        let sql = "SELECT id, taken FROM order_lines WHERE gtin = $1 AND taken < stored ORDER BY id LIMIT 1";
        let lines = self.0.rows(sql, params![gtin.as_str()]).await?;
        let Some(line) = lines.first() else { return Ok(None) };
        Ok(self.codes(line.int(0)?, line.int(1)?, 1).await?.pop().map(|stored| stored.code))
    }

    /// `size` codes of a line, from the one numbered `start`.
    pub async fn codes(&self, line: i64, start: i64, size: i64) -> Result<Vec<StoredCode>> {
        let sql = "SELECT unit || tail, state FROM codes \
                   WHERE line = $1 AND number >= $2 AND number < $3 ORDER BY number";
        let rows = self.0.rows(sql, params![line, start, start + size]).await?;
        if rows.len() as i64 != size {
            return Err(damaged("codes of a job are missing"));
        }
        (rows.iter())
            .map(|row| {
                let code = MarkingCode::issued(row.text(0)?).map_err(damaged)?;
                Ok(StoredCode { code, state: row.optional_text(1)?.map(Into::into) })
            })
            .collect()
    }

    /// Marks codes as spoiled, unless they are already reported.
    pub async fn spoil(&self, codes: &[IdentificationCode]) -> Result<()> {
        let sql = "UPDATE codes SET state = $2 WHERE COALESCE(state, $3) = $3 \
                   AND unit IN (SELECT v ->> 0 FROM {rows})";
        let keys: Vec<_> = codes.iter().map(|code| [code]).collect();
        self.0.execute(sql, params![to_json(&keys)?, SPOILED, REFUSED]).await.map(drop)
    }
}
