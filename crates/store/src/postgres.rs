//! What is special about PostgreSQL: a schema of our own, and locks that end with their session.

use std::time::Duration;

use markirovka_core::{Error, Result};
use sqlx::{
    AssertSqlSafe, ConnectOptions, Connection, Executor, PgConnection, PgPool,
    postgres::{PgConnectOptions, PgPoolOptions, PgSslMode},
};
use tokio::task::JoinHandle;
use url::Url;

use crate::{
    database::{Pool, failed, lock_key},
    migrations,
};

const SCHEMA: &str = "markirovka";

/// Settings are made inside the transaction, since PgBouncer refuses them in the start-up message.
/// The server ends a client that freezes in a write, which would otherwise block every other.
pub(crate) const BEGIN_WRITE: &str = "BEGIN ISOLATION LEVEL READ COMMITTED; \
    SET LOCAL synchronous_commit = on; SET LOCAL idle_in_transaction_session_timeout = '30s'";

/// The server ends the session of a lock whose holder has frozen, and so sends no heartbeat.
const LOCK_LEASE: &str = "SET idle_session_timeout = '30s'";
const HEARTBEAT: Duration = Duration::from_secs(5);
const LOCK_POLL_INTERVAL: Duration = Duration::from_millis(50);
const CONNECT_TIMEOUT: Duration = Duration::from_secs(30);

/// The tables of format 1, which stood in the user's own schema.
const FIRST_TABLES: [&str; 14] = [
    "_sqlx_migrations",
    "bindings",
    "publications",
    "cards",
    "syncs",
    "orders",
    "order_parts",
    "order_lines",
    "codes",
    "set_aside",
    "job_ranges",
    "reports",
    "report_outcomes",
    "packages",
];

/// A release that knows only format 1 would start an empty store where the tables were. It fails
/// instead, since one of their names is taken.
const SIGNPOST: &str =
    "CREATE VIEW set_aside AS SELECT 'the markirovka store has moved to its own schema' AS note";

const INSUFFICIENT_PRIVILEGE: &str = "42501";

pub(crate) async fn open(url: &str) -> Result<Pool> {
    // The parser's own error may quote the URL, password and all.
    let options =
        options(url).ok_or_else(|| Error::config("the store's postgres:// URL is malformed"))?;
    // A pool would retry in silence until its timeout; one connection says what is wrong.
    let first = tokio::time::timeout(CONNECT_TIMEOUT, PgConnection::connect_with(&options));
    let mut first = first.await.map_err(failed)?.map_err(failed)?;
    let schema = prepare_schema(&mut first).await.map_err(failed)?;
    first.close().await.map_err(failed)?;

    let choose_schema = format!("SET search_path = {}", quoted(&schema));
    let pool = PgPoolOptions::new().max_connections(4).after_connect(move |connection, _| {
        let sql = AssertSqlSafe(choose_schema.clone());
        Box::pin(async move { connection.execute(sql).await.map(drop) })
    });
    let pool = Pool::Postgres(pool.connect_lazy_with(options));
    if migrations::is_behind(&pool).await? {
        migrations::run(&pool).await?;
    }
    Ok(pool)
}

/// Reads `url` as libpq does, for which naming a root certificate asks for verification.
fn options(url: &str) -> Option<PgConnectOptions> {
    let mut url = Url::parse(url).ok()?;
    let mut pairs: Vec<(String, String)> = url.query_pairs().into_owned().collect();
    let root = pairs.iter().find(|(name, _)| name == "sslrootcert").map(|(_, root)| root.clone());
    let is_system_root = root.as_deref() == Some("system");
    if is_system_root {
        pairs.retain(|(name, _)| name != "sslrootcert");
        url.query_pairs_mut().clear().extend_pairs(pairs);
    }
    // PgBouncer refuses `extra_float_digits` in the start-up message.
    let options = PgConnectOptions::from_url(&url).ok()?.extra_float_digits(None);
    Some(match options.get_ssl_mode() {
        _ if is_system_root => options.ssl_mode(PgSslMode::VerifyFull),
        PgSslMode::Require if root.is_some() => options.ssl_mode(PgSslMode::VerifyCa),
        _ => options,
    })
}

/// Makes our schema, moves a store of format 1 into it, and gives its name. It is one transaction.
async fn prepare_schema(connection: &mut PgConnection) -> sqlx::Result<String> {
    let mut transaction = connection.begin_with(BEGIN_WRITE).await?;
    let lock = sqlx::query("SELECT pg_advisory_xact_lock($1)").bind(lock_key("schema"));
    lock.execute(&mut *transaction).await?;
    let current: Option<String> =
        sqlx::query_scalar("SELECT current_schema()::text").fetch_one(&mut *transaction).await?;
    let current = current.unwrap_or_else(|| SCHEMA.to_owned());
    // Stores that are kept apart by their search path stay apart.
    let ours = match current.as_str() {
        "public" | SCHEMA => SCHEMA.to_owned(),
        other => format!("{SCHEMA}_{other}"),
    };
    if has_store(&mut transaction, &ours).await? {
        return Ok(ours);
    }

    let exists = sqlx::query_scalar("SELECT to_regnamespace($1) IS NOT NULL").bind(quoted(&ours));
    let exists: bool = exists.fetch_one(&mut *transaction).await?;
    let mut statements = Vec::new();
    if !exists {
        statements.push(format!("CREATE SCHEMA {}", quoted(&ours)));
    }
    if has_store(&mut transaction, &current).await? {
        statements.insert(0, format!("SET LOCAL search_path = {}", quoted(&current)));
        for table in FIRST_TABLES {
            statements.push(format!("ALTER TABLE IF EXISTS {table} SET SCHEMA {}", quoted(&ours)));
        }
        statements.push(SIGNPOST.to_owned());
    }
    match transaction.execute(AssertSqlSafe(statements.join("; "))).await {
        Ok(_) => transaction.commit().await.map(|()| ours),
        Err(sqlx::Error::Database(error))
            if error.code().as_deref() == Some(INSUFFICIENT_PRIVILEGE) =>
        {
            tracing::warn!(
                "the store stays in the schema {current}, since this role may not create {ours}"
            );
            transaction.rollback().await.map(|()| current)
        }
        Err(error) => Err(error),
    }
}

/// Whether `schema` holds a store that can be moved or opened, and not another program's history
/// of migrations.
async fn has_store(connection: &mut PgConnection, schema: &str) -> sqlx::Result<bool> {
    let history = format!("{}._sqlx_migrations", quoted(schema));
    let is_readable = "SELECT COALESCE(has_table_privilege(to_regclass($1), 'SELECT'), false)";
    if !sqlx::query_scalar(is_readable).bind(&history).fetch_one(&mut *connection).await? {
        return Ok(false);
    }
    let sql =
        format!("SELECT EXISTS (SELECT 1 FROM {history} WHERE version = 1 AND checksum = $1)");
    let checksum = migrations::initial().checksum.into_owned();
    sqlx::query_scalar(AssertSqlSafe(sql)).bind(checksum).fetch_one(connection).await
}

fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

/// A connection that holds an advisory lock until this is dropped.
#[derive(Debug)]
pub(crate) struct LockSession(JoinHandle<()>);

impl LockSession {
    pub(crate) async fn acquire(pool: &PgPool, name: &str) -> Result<Self> {
        let mut session = pool.acquire().await.map_err(failed)?.detach();
        // Servers before version 14 lack the setting.
        if let Err(error) = session.execute(LOCK_LEASE).await {
            tracing::debug!(%error, "the lock has no time limit");
        }
        loop {
            let attempt =
                sqlx::query_scalar("SELECT pg_try_advisory_lock($1)").bind(lock_key(name));
            if attempt.fetch_one(&mut session).await.map_err(failed)? {
                break;
            }
            tokio::time::sleep(LOCK_POLL_INTERVAL).await;
        }
        Ok(Self(tokio::spawn(async move {
            loop {
                tokio::time::sleep(HEARTBEAT).await;
                if session.execute("SELECT 1").await.is_err() {
                    return;
                }
            }
        })))
    }
}

impl Drop for LockSession {
    fn drop(&mut self) {
        self.0.abort();
    }
}
