//! Locks between processes. The system or the server frees one when its holder dies, so a killed
//! run never blocks the next.

use std::{
    fs::{File, TryLockError},
    path::Path,
    time::Duration,
};

use markirovka_core::Result;

use crate::database::{Pool, failed, lock_key};

/// Held until it is dropped.
#[derive(Debug)]
pub struct Lock {
    _file: Option<File>,
    #[cfg(feature = "postgres")]
    _session: Option<sqlx::PgConnection>,
}

impl Lock {
    /// Waits for the lock called `name`. A SQLite store keeps its locks as files in `folder`.
    pub(crate) async fn acquire(pool: &Pool, folder: &Path, name: &str) -> Result<Self> {
        match pool {
            Pool::Sqlite(_) => Ok(Self {
                _file: Some(lock_file(folder, name).await.map_err(failed)?),
                #[cfg(feature = "postgres")]
                _session: None,
            }),
            #[cfg(feature = "postgres")]
            Pool::Postgres(pool) => {
                let mut session = pool.acquire().await.map_err(failed)?.detach();
                let lock = sqlx::query("SELECT pg_advisory_lock($1)").bind(lock_key(name));
                lock.execute(&mut session).await.map_err(failed)?;
                Ok(Self { _file: None, _session: Some(session) })
            }
        }
    }
}

async fn lock_file(folder: &Path, name: &str) -> std::io::Result<File> {
    std::fs::create_dir_all(folder)?;
    let file = File::create(folder.join(format!("{:016x}", lock_key(name))))?;
    loop {
        match file.try_lock() {
            Ok(()) => return Ok(file),
            // Polled, since a thread blocked on the lock could not be cancelled.
            Err(TryLockError::WouldBlock) => tokio::time::sleep(Duration::from_millis(25)).await,
            Err(TryLockError::Error(error)) => return Err(error),
        }
    }
}
