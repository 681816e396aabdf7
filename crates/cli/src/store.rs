use std::{path::Path, sync::Arc};

use markirovka::{Error, Result, workflows::Store};
use tokio::sync::OnceCell;

/// The store, which is opened when it is first needed. Clones share it.
#[derive(Clone)]
pub(crate) struct LazyStore {
    /// A file's path or a URL.
    location: String,
    is_sandbox: bool,
    opened: Arc<OnceCell<Store>>,
}

impl LazyStore {
    pub(crate) fn new(location: String, is_sandbox: bool) -> Self {
        Self { location, is_sandbox, opened: Arc::default() }
    }

    /// The path of a SQLite store that has not been made yet.
    pub(crate) fn missing_file(&self) -> Option<&Path> {
        let path = self.location.strip_prefix("sqlite://").unwrap_or(&self.location);
        Some(Path::new(path)).filter(|file| !path.contains("://") && !file.exists())
    }

    /// Opens the store, and makes it if need be.
    pub(crate) async fn open(&self) -> Result<&Store> {
        let open = || async {
            if let Some(folder) = self.missing_file().and_then(Path::parent)
                && self.is_sandbox
            {
                std::fs::create_dir_all(folder)
                    .map_err(|error| Error::from(error).context(folder.display()))?;
            }
            let store = Store::open(&self.location).await?;
            store.bind("sandbox", if self.is_sandbox { "on" } else { "off" }).await?;
            Ok::<_, Error>(store)
        };
        self.opened.get_or_try_init(open).await
    }

    /// The store, if it is there and opens, for work that can do without one.
    pub(crate) async fn if_usable(&self) -> Option<&Store> {
        match self.missing_file() {
            Some(_) => None,
            None => self.open().await.ok(),
        }
    }

    pub(crate) async fn close(&self) {
        if let Some(store) = self.opened.get() {
            store.clone().close().await;
        }
    }
}
