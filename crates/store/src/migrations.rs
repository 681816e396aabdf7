use markirovka_core::{Error, ErrorKind, Result};
use sqlx::{
    SqlSafeStr,
    migrate::{Migration, MigrationType, Migrator},
};

use crate::database::{Pool, failed};

/// The newest format. A released migration is never edited: add the next one.
const FORMAT: i64 = 3;

const INITIAL: &str = include_str!("../migrations/0001_initial.sql");
const CIRCULATION_ON_SQLITE: &str = concat!(
    include_str!("../migrations/0002_circulation.sql"),
    include_str!("../migrations/0002_circulation.sqlite.sql")
);
#[cfg(feature = "postgres")]
const CIRCULATION_ON_POSTGRES: &str = concat!(
    include_str!("../migrations/0002_circulation.sql"),
    include_str!("../migrations/0002_circulation.postgres.sql")
);
const CARDS_AND_JOBS: &str = include_str!("../migrations/0003_cards_and_jobs.sql");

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
    if found > FORMAT {
        let message = format!(
            "the store has format {found}, written by a newer markirovka; this one reads up to \
             {FORMAT}. Upgrade to open it"
        );
        return Err(Error::new(ErrorKind::Store, message));
    }
    Ok(found < FORMAT)
}

/// Each migration is one transaction, so a run that is killed leaves the earlier format whole.
pub(crate) async fn run(pool: &Pool) -> Result<()> {
    let migrator = |circulation| {
        Migrator::with_migrations(vec![
            initial(),
            migration(2, "circulation", circulation),
            migration(3, "cards and jobs", CARDS_AND_JOBS),
        ])
    };
    match pool {
        Pool::Sqlite(pool) => migrator(CIRCULATION_ON_SQLITE).run(pool).await,
        #[cfg(feature = "postgres")]
        Pool::Postgres(pool) => migrator(CIRCULATION_ON_POSTGRES).run(pool).await,
    }
    .map_err(failed)
}

pub(crate) fn initial() -> Migration {
    migration(1, "initial", INITIAL)
}

fn migration(version: i64, name: &'static str, sql: &'static str) -> Migration {
    Migration::new(version, name.into(), MigrationType::Simple, sql.into_sql_str(), false)
}
