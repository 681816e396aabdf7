use markirovka_core::{Gtin, Result};

use super::{Ledger, ShelfLine, orders::select_shelf_lines};
use crate::database::{Row, damaged, params};

const RANGES: &str = select_shelf_lines!(
    ", start, size FROM job_ranges JOIN order_lines ON order_lines.id = line \
     JOIN order_parts ON order_parts.id = part WHERE job = $1 ORDER BY line"
);
const UNUSED: &str = select_shelf_lines!(
    " FROM order_lines JOIN order_parts ON order_parts.id = part \
     WHERE gtin = $1 AND taken < stored ORDER BY order_lines.id"
);

/// Codes that follow each other in one line.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Range {
    /// The line's key.
    pub line: i64,
    /// The number of the first code.
    pub start: i64,
    /// How many codes.
    pub size: i64,
}

/// The codes that one job was given.
#[derive(Debug, Clone)]
pub struct JobRow {
    /// The line that its first code is from.
    pub first_line: ShelfLine,
    /// Its codes in order, each range with its line.
    pub ranges: Vec<(Range, ShelfLine)>,
}

impl JobRow {
    fn read(rows: &[Row]) -> Result<Option<Self>> {
        let mut ranges = Vec::new();
        for row in rows {
            let line = ShelfLine::read(row)?;
            ranges.push((Range { line: line.id, start: row.int(10)?, size: row.int(11)? }, line));
        }
        let first_line = ranges.first().map(|(_, line)| line.clone());
        Ok(first_line.map(|first_line| Self { first_line, ranges }))
    }
}

/// What [`Ledger::take`] found or did.
#[derive(Debug)]
pub enum Taken {
    /// The job has just got its codes.
    Now(JobRow),
    /// A job of that name was already there.
    Before(JobRow),
}

impl Ledger<'_> {
    /// The job called `name`.
    pub async fn job(&self, name: &str) -> Result<Option<JobRow>> {
        JobRow::read(&self.0.rows(RANGES, params![name]).await?)
    }

    /// The names of all jobs, from the one with the oldest codes.
    pub async fn job_names(&self) -> Result<Vec<String>> {
        let sql = "SELECT job FROM job_ranges GROUP BY job ORDER BY MIN(line * 100000000 + start)";
        self.0.rows(sql, &[]).await?.iter().map(|row| row.text(0).map(Into::into)).collect()
    }

    /// The lines of `gtin` that have unused codes, oldest first.
    pub async fn unused(&self, gtin: Gtin) -> Result<Vec<ShelfLine>> {
        self.0.rows(UNUSED, params![gtin.as_str()]).await?.iter().map(ShelfLine::read).collect()
    }

    /// Gives a new job the codes that `choose` picks from the starts of the [unused](Self::unused)
    /// lines, all or none.
    ///
    /// Only a counter on each line moves, so the cost does not grow with the stock.
    pub async fn take(
        &self,
        name: &str,
        gtin: Gtin,
        choose: impl FnOnce(&[ShelfLine]) -> Result<Vec<Range>>,
    ) -> Result<Taken> {
        let mut transaction = self.0.write().await?;
        if let Some(known) = JobRow::read(&transaction.rows(RANGES, params![name]).await?)? {
            return Ok(Taken::Before(known));
        }
        let unused = transaction.rows(UNUSED, params![gtin.as_str()]).await?;
        let unused = unused.iter().map(ShelfLine::read).collect::<Result<Vec<_>>>()?;
        for Range { line, start, size } in choose(&unused)? {
            let assign = "INSERT INTO job_ranges VALUES ($1, $2, $3, $4)";
            transaction.execute(assign, params![name, line, start, size]).await?;
            let advance = "UPDATE order_lines SET taken = taken + $1 WHERE id = $2";
            transaction.execute(advance, params![size, line]).await?;
        }
        let job = JobRow::read(&transaction.rows(RANGES, params![name]).await?)?;
        let job = job.ok_or_else(|| damaged("a new job has no codes"))?;
        transaction.commit().await.map(|()| Taken::Now(job))
    }
}
