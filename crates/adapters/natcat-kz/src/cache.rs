//! What a client remembers between calls.

use std::{
    collections::HashMap,
    hash::Hash,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use markirovka_core::{Choice, Gtin, Ntin, Result};
use tokio::time::Instant;

use crate::{
    account::{Lookup, OwnRequest, RequestList},
    api::{Attribute, DictionaryItem, RequestId, RequestSummary},
};

/// The greatest ages at which a cached value is still used.
pub(crate) mod age {
    use std::time::Duration;

    /// Read it again.
    pub(crate) const NOW: Duration = Duration::ZERO;
    /// For the steps that follow a look at the cards, so that each row need not repeat it.
    pub(crate) const RECENT: Duration = Duration::from_secs(60);
    /// Long enough for one run over a sheet, and short enough for a process that never ends.
    pub(crate) const REFERENCE: Duration = Duration::from_secs(10 * 60);
    /// For what does not change.
    pub(crate) const ANY: Duration = Duration::MAX;
}

#[derive(Default)]
pub(crate) struct Cache {
    pub(crate) attributes: Table<(), Arc<Vec<Attribute>>>,
    /// By the dictionary's code.
    pub(crate) choices: Table<String, Arc<Vec<Choice>>>,
    /// The levels of ОКТРУ, by the id of their parent.
    pub(crate) categories: Table<Option<u64>, Arc<Vec<DictionaryItem>>>,
    pub(crate) list: Table<(), Arc<RequestList>>,
    pub(crate) lookups: Table<Gtin, Arc<Lookup>>,
    /// Each request's GTIN, which holds for as long as its row of the list stays the same.
    pub(crate) gtins: Table<RequestId, (RequestSummary, Option<Gtin>)>,
    pub(crate) completed: Table<RequestId, Arc<OwnRequest>>,
    /// The card that each completed request led to.
    pub(crate) ntins: Table<RequestId, Option<Ntin>>,
    /// The latest request that this client made or followed for a GTIN. The list may lack it yet.
    pub(crate) latest: Table<Gtin, RequestId>,
}

/// Values by key, each with the time at which it was read.
pub(crate) struct Table<K, V>(Mutex<HashMap<K, (Instant, V)>>);

impl<K, V> Default for Table<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Eq + Hash, V: Clone> Table<K, V> {
    pub(crate) fn get(&self, key: &K, max_age: Duration) -> Option<V> {
        let entries = self.entries();
        let (read_at, value) = entries.get(key)?;
        (read_at.elapsed() < max_age).then(|| value.clone())
    }

    pub(crate) fn put(&self, key: K, value: V) {
        self.entries().insert(key, (Instant::now(), value));
    }

    pub(crate) async fn get_or_load(
        &self,
        key: K,
        max_age: Duration,
        load: impl Future<Output = Result<V>>,
    ) -> Result<V> {
        if let Some(value) = self.get(&key, max_age) {
            return Ok(value);
        }
        let value = load.await?;
        self.put(key, value.clone());
        Ok(value)
    }

    /// Runs `write` with the entry set aside. The entry comes back only if the write succeeds, so
    /// a write that fails or is dropped halfway leaves nothing stale behind.
    pub(crate) async fn keep_if_ok<T>(
        &self,
        key: K,
        write: impl Future<Output = Result<T>>,
    ) -> Result<T> {
        let entry = self.entries().remove(&key);
        let written = write.await?;
        if let Some(entry) = entry {
            self.entries().insert(key, entry);
        }
        Ok(written)
    }

    pub(crate) fn remove(&self, key: &K) {
        self.entries().remove(key);
    }

    fn entries(&self) -> MutexGuard<'_, HashMap<K, (Instant, V)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
