use std::{
    fmt, fs, io,
    path::{Path, PathBuf},
    time::Duration,
};

use markirovka_core::{Error, Result};
use sqlx::sqlite::{SqliteConnectOptions, SqlitePoolOptions, SqliteSynchronous};

use crate::{
    cards::Cards,
    database::{Database, Pool, failed, params},
    gtins::IssuedGtins,
    journal::Journal,
    lock::{Lock, lock_file},
    migrations,
    notes::Notes,
    stock::Ledger,
};

/// How long to wait for another process's write.
const PATIENCE: Duration = Duration::from_secs(600);

/// A database that the workflows keep their state in. Clones share its connections, and any number
/// of processes may use it at once.
///
/// Opening creates it or migrates it. One written by a newer version is refused, untouched.
#[derive(Clone)]
pub struct Store {
    pub(crate) database: Database,
    pub(crate) locks: PathBuf,
}

impl Store {
    /// Opens `postgres://…` on PostgreSQL, and anything else as the path of a SQLite file.
    pub async fn open(location: &str) -> Result<Self> {
        match location.split_once("://") {
            Some(("postgres" | "postgresql", _)) => Self::postgres(location).await,
            Some(("sqlite", path)) => Self::sqlite(path).await,
            Some(_) => Err(Error::config("a store is a file's path or a postgres:// URL")),
            None => Self::sqlite(location).await,
        }
    }

    /// Opens the SQLite file at `path`. It holds unprinted codes, so on Unix only its owner may
    /// read it. It must be on a local disk.
    pub async fn sqlite(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::open_file(path).await.map_err(|error| error.context(path.display()))
    }

    /// Ties `name` to `value` on first use, and afterwards refuses any other value. With a system
    /// and its environment, it keeps a test environment's codes out of a production store.
    pub async fn bind(&self, name: &str, value: &str) -> Result<()> {
        const FIND: &str = "SELECT value FROM bindings WHERE name = $1";
        let mut bound = self.database.rows(FIND, params![name]).await?;
        if bound.is_empty() {
            let insert = "INSERT INTO bindings VALUES ($1, $2) ON CONFLICT DO NOTHING";
            self.database.execute(insert, params![name, value]).await?;
            bound = self.database.rows(FIND, params![name]).await?;
        }
        match bound.first().map(|row| row.text(0)).transpose()? {
            Some(other) if other != value => Err(Error::config(format!(
                "this store was used with {name} = {other}, not {value}; keep a separate store for each"
            ))),
            _ => Ok(()),
        }
    }

    /// Closes the connections, which leaves a SQLite store as one file that can be copied.
    pub async fn close(self) {
        self.database.pool.close().await;
    }

    #[doc(hidden)]
    pub async fn lock(&self, name: &str) -> Result<Lock> {
        Lock::acquire(self, name).await
    }

    #[doc(hidden)]
    pub fn journal(&self) -> Journal<'_> {
        Journal(&self.database)
    }

    #[doc(hidden)]
    pub fn cards<'a>(&'a self, system: &'a str) -> Cards<'a> {
        Cards { database: &self.database, system }
    }

    #[doc(hidden)]
    pub fn ledger(&self) -> Ledger<'_> {
        Ledger(&self.database)
    }

    #[doc(hidden)]
    pub fn issued_gtins(&self) -> IssuedGtins<'_> {
        IssuedGtins(&self.database)
    }

    #[doc(hidden)]
    pub fn notes(&self) -> Notes<'_> {
        Notes(&self.database)
    }

    fn on(pool: Pool, locks: PathBuf) -> Self {
        Self { database: Database { pool, fence: None }, locks }
    }

    async fn open_file(path: &Path) -> Result<Self> {
        let path = create_private(path).map_err(failed)?;
        let options = SqliteConnectOptions::new()
            .filename(&path)
            .busy_timeout(PATIENCE)
            .synchronous(SqliteSynchronous::Full)
            // On macOS a plain fsync leaves the data in the drive's cache. Elsewhere these do nothing.
            .pragma("fullfsync", "ON")
            .pragma("checkpoint_fullfsync", "ON")
            .pragma("cache_size", "-16384");
        let pool = SqlitePoolOptions::new().max_connections(2).acquire_timeout(PATIENCE);
        let sqlite = pool.test_before_acquire(false).connect_with(options).await.map_err(failed)?;
        let store = Self::on(Pool::Sqlite(sqlite.clone()), beside(&path, "-locks"));
        let is_behind = match migrations::is_behind(&store.database.pool).await {
            Ok(is_behind) => is_behind,
            Err(error) => {
                store.close().await;
                return Err(error);
            }
        };
        for suffix in ["", "-wal", "-shm"] {
            make_private(&beside(&path, suffix)).map_err(failed)?;
        }
        if is_behind {
            let _lock = lock_file(&store.locks, "migrate").await?;
            sqlx::query("PRAGMA journal_mode = WAL").execute(&sqlite).await.map_err(failed)?;
            migrations::run(&store.database.pool).await?;
        }
        Ok(store)
    }

    #[cfg(feature = "postgres")]
    async fn postgres(url: &str) -> Result<Self> {
        Ok(Self::on(crate::postgres::open(url).await?, PathBuf::new()))
    }

    #[cfg(not(feature = "postgres"))]
    async fn postgres(_url: &str) -> Result<Self> {
        Err(Error::unsupported("a PostgreSQL store needs the feature `postgres`"))
    }
}

/// Creates the file if need be, and gives its one true path, on which all processes' locks agree.
fn create_private(path: &Path) -> io::Result<PathBuf> {
    let mut options = fs::OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    // Never opened if it exists: closing any handle would drop this process's SQLite locks on it.
    match options.write(true).create_new(true).open(path) {
        Err(error) if error.kind() != io::ErrorKind::AlreadyExists => Err(error),
        _ if path.is_dir() => Err(io::Error::other("it is a folder")),
        _ => path.canonicalize(),
    }
}

#[cfg(unix)]
fn make_private(path: &Path) -> io::Result<()> {
    use std::os::unix::fs::PermissionsExt;
    match fs::metadata(path) {
        Ok(file) if file.permissions().mode() & 0o077 != 0 => {
            fs::set_permissions(path, fs::Permissions::from_mode(0o600))
        }
        _ => Ok(()),
    }
}

#[cfg(not(unix))]
fn make_private(_path: &Path) -> io::Result<()> {
    Ok(())
}

fn beside(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

impl fmt::Debug for Store {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.database.pool.fmt(f)
    }
}
