//! One way to run SQL on either engine.

use std::borrow::Cow;

use chrono::{DateTime, Utc};
use markirovka_core::{Error, ErrorKind, Result};
use serde::{Serialize, de::DeserializeOwned};
use sha2::{Digest, Sha256};
use sqlx::{AssertSqlSafe, Row as _};

/// Runs `$body` with `$inner` bound to whichever engine's value `$value` holds.
macro_rules! on_engine {
    ($type:ident, $value:expr, $inner:ident => $body:expr) => {
        match $value {
            $type::Sqlite($inner) => $body,
            #[cfg(feature = "postgres")]
            $type::Postgres($inner) => $body,
        }
    };
}

/// A query with its parameters bound.
macro_rules! bound {
    ($sql:expr, $params:expr) => {
        $params.iter().fold(sqlx::query(AssertSqlSafe($sql)), |query, param| match param {
            Param::Int(number) => query.bind(*number),
            Param::Text(text) => query.bind(text.as_deref()),
        })
    };
}

/// Builds the parameters of a query.
macro_rules! params {
    ($($value:expr),* $(,)?) => { &[$($crate::database::Param::from($value)),*] };
}
pub(crate) use params;

#[derive(Clone)]
pub(crate) enum Pool {
    Sqlite(sqlx::SqlitePool),
    #[cfg(feature = "postgres")]
    Postgres(sqlx::PgPool),
}

/// A pool, and the lock under which its writes are made.
#[derive(Debug, Clone)]
pub(crate) struct Database {
    pub(crate) pool: Pool,
    pub(crate) fence: Option<Fence>,
}

/// One holder's turn at a lock. A holder can lose its lock unawares, with its connection.
#[derive(Debug, Clone)]
pub(crate) struct Fence {
    pub(crate) name: String,
    pub(crate) turn: i64,
}

pub(crate) enum Transaction {
    Sqlite(sqlx::Transaction<'static, sqlx::Sqlite>),
    #[cfg(feature = "postgres")]
    Postgres(sqlx::Transaction<'static, sqlx::Postgres>),
}

pub(crate) enum Row {
    Sqlite(sqlx::sqlite::SqliteRow),
    #[cfg(feature = "postgres")]
    Postgres(sqlx::postgres::PgRow),
}

pub(crate) enum Param<'a> {
    Int(Option<i64>),
    Text(Option<Cow<'a, str>>),
}

/// In a query, `{rows}` is a table of the JSON array in `$1`: its items `v`, numbered `n` from 0.
/// It carries any number of rows in one statement.
const ROWS: &str = "{rows}";
const SQLITE_ROWS: &str = "(SELECT key AS n, value AS v FROM json_each($1)) AS given";
#[cfg(feature = "postgres")]
const POSTGRES_ROWS: &str = "(SELECT n - 1 AS n, v FROM json_array_elements($1::json) \
                             WITH ORDINALITY AS items (v, n)) AS given";

const VALUES: &str = "{values}";
/// Well below the number of parameters that either engine allows.
const VALUES_A_STATEMENT: usize = 500;

impl Database {
    pub(crate) async fn rows(&self, sql: &'static str, params: &[Param<'_>]) -> Result<Vec<Row>> {
        self.pool.rows(sql, params).await
    }

    /// Runs one statement in a transaction of its own.
    pub(crate) async fn execute(&self, sql: &'static str, params: &[Param<'_>]) -> Result<u64> {
        let mut transaction = self.write().await?;
        let changed = transaction.execute(sql, params).await?;
        transaction.commit().await.map(|()| changed)
    }

    /// Begins a write, unless another process has taken over the lock.
    pub(crate) async fn write(&self) -> Result<Transaction> {
        let mut transaction = self.pool.write().await?;
        if let Some(Fence { name, turn }) = &self.fence {
            let sql = "SELECT 1 FROM fences WHERE name = $1 AND turn = $2";
            if transaction.rows(sql, params![name.as_str(), *turn]).await?.is_empty() {
                let message = format!(
                    "store: the lock \"{name}\" was lost with its connection, and another process \
                     has taken the work over; run the command again"
                );
                return Err(Error::new(ErrorKind::Conflict, message));
            }
        }
        Ok(transaction)
    }
}

impl Pool {
    pub(crate) async fn rows(&self, sql: &'static str, params: &[Param<'_>]) -> Result<Vec<Row>> {
        let mut reading = match self {
            Self::Sqlite(pool) => Transaction::Sqlite(pool.begin().await.map_err(failed)?),
            #[cfg(feature = "postgres")]
            Self::Postgres(pool) => Transaction::Postgres(pool.begin().await.map_err(failed)?),
        };
        let rows = reading.rows(sql, params).await?;
        reading.commit().await.map(|()| rows)
    }

    /// Begins a transaction that no other writer overlaps, on either engine. Writes are short, and
    /// one rule for both engines is easier to trust than two.
    async fn write(&self) -> Result<Transaction> {
        match self {
            Self::Sqlite(pool) => {
                pool.begin_with("BEGIN IMMEDIATE").await.map(Transaction::Sqlite).map_err(failed)
            }
            #[cfg(feature = "postgres")]
            Self::Postgres(pool) => {
                let begun = pool.begin_with(crate::postgres::BEGIN_WRITE).await;
                let mut transaction = Transaction::Postgres(begun.map_err(failed)?);
                let key = lock_key("write");
                transaction.execute("SELECT pg_advisory_xact_lock($1)", params![key]).await?;
                Ok(transaction)
            }
        }
    }

    pub(crate) async fn close(&self) {
        on_engine!(Self, self, pool => pool.close().await);
    }
}

impl Transaction {
    pub(crate) async fn execute(&mut self, sql: &'static str, params: &[Param<'_>]) -> Result<u64> {
        let sql = self.dialect(sql);
        on_engine!(Self, self, transaction => {
            bound!(sql, params).execute(&mut **transaction).await.map(|done| done.rows_affected())
        })
        .map_err(failed)
    }

    /// Runs `sql` with `rows` bound in the place of `{values}`. For long texts this is faster than
    /// `{rows}`, which escapes them as JSON and parses them again.
    pub(crate) async fn execute_with_values<const N: usize>(
        &mut self,
        sql: &'static str,
        rows: &[[Param<'_>; N]],
    ) -> Result<()> {
        for rows in rows.chunks(VALUES_A_STATEMENT) {
            let sql = sql.replace(VALUES, &self.placeholders(rows.len(), N));
            on_engine!(Self, self, transaction => {
                bound!(sql, rows.as_flattened()).execute(&mut **transaction).await.map(drop)
            })
            .map_err(failed)?;
        }
        Ok(())
    }

    pub(crate) async fn rows(
        &mut self,
        sql: &'static str,
        params: &[Param<'_>],
    ) -> Result<Vec<Row>> {
        let sql = self.dialect(sql);
        on_engine!(Self, self, transaction => {
            let rows = bound!(sql, params).fetch_all(&mut **transaction).await;
            rows.map(|rows| rows.into_iter().map(Row::from).collect())
        })
        .map_err(failed)
    }

    /// The one number that `sql` selects.
    pub(crate) async fn number(&mut self, sql: &'static str) -> Result<i64> {
        self.rows(sql, &[]).await?.first().map_or(Ok(0), |row| row.int(0))
    }

    pub(crate) async fn commit(self) -> Result<()> {
        on_engine!(Self, self, transaction => transaction.commit().await).map_err(failed)
    }

    pub(crate) async fn rollback(self) -> Result<()> {
        on_engine!(Self, self, transaction => transaction.rollback().await).map_err(failed)
    }

    /// Such as `(?, ?), (?, ?)`. SQLite would find each numbered parameter by a linear search.
    fn placeholders(&self, rows: usize, columns: usize) -> String {
        let marks = match self {
            Self::Sqlite(_) => vec![Cow::from("?"); rows * columns],
            #[cfg(feature = "postgres")]
            Self::Postgres(_) => (1..=rows * columns).map(|at| format!("${at}").into()).collect(),
        };
        let tuples: Vec<_> = marks.chunks(columns).map(|row| row.join(", ")).collect();
        format!("({})", tuples.join("), ("))
    }

    fn dialect(&self, sql: &str) -> String {
        match self {
            Self::Sqlite(_) => sql.replace(ROWS, SQLITE_ROWS),
            #[cfg(feature = "postgres")]
            Self::Postgres(_) => sql.replace(ROWS, POSTGRES_ROWS),
        }
    }
}

impl Row {
    pub(crate) fn optional_int(&self, column: usize) -> Result<Option<i64>> {
        on_engine!(Self, self, row => row.try_get(column)).map_err(failed)
    }

    pub(crate) fn optional_text(&self, column: usize) -> Result<Option<&str>> {
        on_engine!(Self, self, row => row.try_get(column)).map_err(failed)
    }

    pub(crate) fn int(&self, column: usize) -> Result<i64> {
        self.optional_int(column)?.ok_or_else(|| damaged("a number is missing"))
    }

    pub(crate) fn count<T: TryFrom<i64>>(&self, column: usize) -> Result<T> {
        self.int(column)?.try_into().map_err(|_| damaged("a count is out of range"))
    }

    pub(crate) fn text(&self, column: usize) -> Result<&str> {
        self.optional_text(column)?.ok_or_else(|| damaged("a text is missing"))
    }

    pub(crate) fn parsed<T: std::str::FromStr<Err: std::fmt::Display>>(
        &self,
        column: usize,
    ) -> Result<T> {
        self.text(column)?.parse().map_err(damaged)
    }

    pub(crate) fn json<T: DeserializeOwned>(&self, column: usize) -> Result<T> {
        serde_json::from_str(self.text(column)?).map_err(damaged)
    }

    pub(crate) fn optional_time(&self, column: usize) -> Result<Option<DateTime<Utc>>> {
        Ok(self.optional_int(column)?.and_then(DateTime::from_timestamp_millis))
    }

    pub(crate) fn optional_string(&self, column: usize) -> Result<Option<String>> {
        Ok(self.optional_text(column)?.map(str::to_owned))
    }
}

impl From<sqlx::sqlite::SqliteRow> for Row {
    fn from(row: sqlx::sqlite::SqliteRow) -> Self {
        Self::Sqlite(row)
    }
}

#[cfg(feature = "postgres")]
impl From<sqlx::postgres::PgRow> for Row {
    fn from(row: sqlx::postgres::PgRow) -> Self {
        Self::Postgres(row)
    }
}

impl From<i64> for Param<'_> {
    fn from(number: i64) -> Self {
        Self::Int(Some(number))
    }
}

impl From<Option<i64>> for Param<'_> {
    fn from(number: Option<i64>) -> Self {
        Self::Int(number)
    }
}

impl From<Option<DateTime<Utc>>> for Param<'_> {
    fn from(time: Option<DateTime<Utc>>) -> Self {
        Self::Int(time.map(|time| time.timestamp_millis()))
    }
}

impl<'a> From<&'a str> for Param<'a> {
    fn from(text: &'a str) -> Self {
        Self::Text(Some(text.into()))
    }
}

impl<'a> From<Option<&'a str>> for Param<'a> {
    fn from(text: Option<&'a str>) -> Self {
        Self::Text(text.map(Into::into))
    }
}

impl From<String> for Param<'_> {
    fn from(text: String) -> Self {
        Self::Text(Some(text.into()))
    }
}

pub(crate) fn to_json(value: &(impl Serialize + ?Sized)) -> Result<String> {
    serde_json::to_string(value).map_err(failed)
}

/// The parameter for a `{rows}` of one column.
pub(crate) fn keys<T: Serialize>(items: impl IntoIterator<Item = T>) -> Result<String> {
    to_json(&items.into_iter().map(|item| [item]).collect::<Vec<_>>())
}

pub(crate) fn failed(cause: impl std::error::Error + Send + Sync + 'static) -> Error {
    Error::new(ErrorKind::Store, format!("store: {cause}")).with_source(cause)
}

pub(crate) fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Store, format!("store: a row is damaged: {cause}"))
}

impl std::fmt::Debug for Pool {
    /// Leaves out the location, which may hold a password.
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Sqlite(_) => "Store(SQLite)",
            #[cfg(feature = "postgres")]
            Self::Postgres(_) => "Store(PostgreSQL)",
        })
    }
}

/// The number of the lock called `name`. Every version must derive the same.
pub(crate) fn lock_key(name: &str) -> i64 {
    let digest = Sha256::digest(format!("markirovka {name}"));
    digest.iter().take(8).fold(0, |key, byte| key << 8 | i64::from(*byte))
}
