//! What a client and its clones remember between calls, to save requests.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError},
    time::{Duration, Instant},
};

use markirovka_core::Gtin;

use crate::{api::ProductRow, definitions::Definitions};

const DEFINITIONS_LIFETIME: Duration = Duration::from_secs(10 * 60);

#[derive(Default)]
pub(crate) struct Memory {
    /// Whether `getProducts` understands a filter on the GTIN, once that was tried out.
    pub(crate) gtin_filter_works: OnceLock<bool>,
    /// The same for a filter on the name.
    pub(crate) name_filter_works: OnceLock<bool>,
    /// All of Sfera's attribute definitions, and when they were read.
    definitions: Mutex<Option<(Arc<Definitions>, Instant)>>,
    /// The products' ids for each GTIN that had several products when it was last looked up.
    duplicates: Mutex<HashMap<Gtin, Vec<String>>>,
}

impl Memory {
    pub(crate) fn recent_definitions(&self) -> Option<Arc<Definitions>> {
        let (definitions, read_at) = lock(&self.definitions).clone()?;
        (read_at.elapsed() < DEFINITIONS_LIFETIME).then_some(definitions)
    }

    pub(crate) fn note_definitions(&self, definitions: Arc<Definitions>) {
        *lock(&self.definitions) = Some((definitions, Instant::now()));
    }

    pub(crate) fn duplicates_of(&self, gtin: Gtin) -> Option<Vec<String>> {
        lock(&self.duplicates).get(&gtin).cloned()
    }

    /// Notes which of the account's products have `gtin`.
    pub(crate) fn note_products(&self, gtin: Gtin, rows: &[ProductRow]) {
        let mut duplicates = lock(&self.duplicates);
        if rows.len() > 1 {
            duplicates.insert(gtin, rows.iter().map(|row| row.id.clone()).collect());
        } else {
            duplicates.remove(&gtin);
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
