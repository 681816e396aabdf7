//! Locks between processes. The system or the server frees one when its holder dies, so a killed
//! run never blocks the next.

use std::{
    fs::{File, TryLockError},
    path::Path,
    time::Duration,
};

use markirovka_core::Result;

use crate::{
    Store,
    database::{Fence, Pool, failed, lock_key, params},
};

/// A lock is polled, since a thread that is blocked on it could not be cancelled.
const POLL_INTERVAL: Duration = Duration::from_millis(25);

/// Held until it is dropped.
#[derive(Debug)]
pub struct Lock {
    store: Store,
    _hold: Hold,
}

#[derive(Debug)]
enum Hold {
    File {
        _file: File,
    },
    #[cfg(feature = "postgres")]
    Session {
        _session: crate::postgres::LockSession,
    },
}

impl Lock {
    /// The store to write to under this lock. Its writes fail once another process has taken the
    /// lock over.
    pub fn store(&self) -> &Store {
        &self.store
    }

    /// Waits for the lock called `name`.
    pub(crate) async fn acquire(store: &Store, name: &str) -> Result<Self> {
        let mut store = store.clone();
        store.database.fence = None;
        let hold = match &store.database.pool {
            Pool::Sqlite(_) => Hold::File { _file: lock_file(&store.locks, name).await? },
            #[cfg(feature = "postgres")]
            Pool::Postgres(pool) => {
                Hold::Session { _session: crate::postgres::LockSession::acquire(pool, name).await? }
            }
        };
        // A file lock cannot be lost while its holder lives.
        if !matches!(hold, Hold::File { .. }) {
            store.database.fence = Some(next_turn(&store, name).await?);
        }
        Ok(Self { store, _hold: hold })
    }
}

async fn next_turn(store: &Store, name: &str) -> Result<Fence> {
    let sql = "INSERT INTO fences VALUES ($1, 1) \
               ON CONFLICT (name) DO UPDATE SET turn = fences.turn + 1 RETURNING turn";
    let mut transaction = store.database.write().await?;
    let rows = transaction.rows(sql, params![name]).await?;
    let turn = rows.first().map_or(Ok(0), |row| row.int(0))?;
    transaction.commit().await?;
    Ok(Fence { name: name.to_owned(), turn })
}

/// A SQLite store keeps its locks as files in `folder`.
pub(crate) async fn lock_file(folder: &Path, name: &str) -> Result<File> {
    let in_folder = |error| failed(error).context(folder.display());
    std::fs::create_dir_all(folder).map_err(in_folder)?;
    let file = File::create(folder.join(format!("{:016x}", lock_key(name)))).map_err(in_folder)?;
    loop {
        match file.try_lock() {
            Ok(()) => return Ok(file),
            Err(TryLockError::WouldBlock) => tokio::time::sleep(POLL_INTERVAL).await,
            Err(TryLockError::Error(error)) => return Err(in_folder(error)),
        }
    }
}
