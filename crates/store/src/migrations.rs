use markirovka_core::{Error, ErrorKind, Result};
use sqlx::{
    SqlSafeStr,
    migrate::{Migration, MigrationType, Migrator},
};

use crate::database::{Pool, failed};

/// A released migration is never edited: add the next one.
const SCRIPTS: &[(i64, &str, &str)] =
    &[(1, "initial", include_str!("../migrations/0001_initial.sql"))];

/// Fails, having written nothing, if a newer version wrote the store. Says whether it is behind.
pub(crate) async fn is_behind(pool: &Pool) -> Result<bool> {
    let has_history = match pool {
        Pool::Sqlite(_) => "SELECT 1 FROM sqlite_master WHERE name = '_sqlx_migrations'",
        #[cfg(feature = "postgres")]
        Pool::Postgres(_) => "SELECT 1 WHERE to_regclass('_sqlx_migrations') IS NOT NULL",
    };
    if pool.rows(has_history, &[]).await?.is_empty() {
        return Ok(true);
    }
    let rows = pool.rows("SELECT COALESCE(MAX(version), 0) FROM _sqlx_migrations", &[]).await?;
    let found = rows.first().map_or(Ok(0), |row| row.int(0))?;
    let known = SCRIPTS.last().map_or(0, |(version, ..)| *version);
    if found > known {
        let message = format!(
            "the store has format {found}, written by a newer markirovka; this one reads up to \
             {known}. Upgrade to open it"
        );
        return Err(Error::new(ErrorKind::Store, message));
    }
    Ok(found < known)
}

pub(crate) async fn run(pool: &Pool) -> Result<()> {
    let migration = |&(version, name, sql): &(i64, &'static str, &'static str)| {
        Migration::new(version, name.into(), MigrationType::Simple, sql.into_sql_str(), false)
    };
    let migrator = Migrator::with_migrations(SCRIPTS.iter().map(migration).collect());
    match pool {
        Pool::Sqlite(pool) => migrator.run(pool).await,
        #[cfg(feature = "postgres")]
        Pool::Postgres(pool) => migrator.run(pool).await,
    }
    .map_err(failed)
}
