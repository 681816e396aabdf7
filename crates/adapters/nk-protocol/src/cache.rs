//! Answers that a client keeps for a while.

use std::{
    collections::HashMap,
    hash::Hash,
    sync::{Mutex, MutexGuard, PoisonError},
    time::{Duration, Instant},
};

/// A map whose values expire. It holds at least the last `capacity` values, and at most twice that.
pub struct Cache<K, V> {
    lifetime: Duration,
    capacity: usize,
    generations: Mutex<Generations<K, V>>,
}

struct Generations<K, V> {
    newer: HashMap<K, (Instant, V)>,
    older: HashMap<K, (Instant, V)>,
}

impl<K: Eq + Hash, V: Clone> Cache<K, V> {
    /// An empty cache.
    pub fn new(lifetime: Duration, capacity: usize) -> Self {
        let generations = Generations { newer: HashMap::new(), older: HashMap::new() };
        Self { lifetime, capacity, generations: Mutex::new(generations) }
    }

    /// The value of `key`, unless it has expired.
    pub fn get(&self, key: &K) -> Option<V> {
        let generations = self.lock();
        let (stored_at, value) = generations.newer.get(key).or(generations.older.get(key))?;
        (stored_at.elapsed() < self.lifetime).then(|| value.clone())
    }

    /// Keeps `value` from now on.
    pub fn insert(&self, key: K, value: V) {
        let mut generations = self.lock();
        if generations.newer.len() >= self.capacity {
            generations.older = std::mem::take(&mut generations.newer);
        }
        generations.newer.insert(key, (Instant::now(), value));
    }

    /// Forgets the value of `key`.
    pub fn remove(&self, key: &K) {
        let mut generations = self.lock();
        generations.newer.remove(key);
        generations.older.remove(key);
    }

    fn lock(&self) -> MutexGuard<'_, Generations<K, V>> {
        self.generations.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<K, V> std::fmt::Debug for Cache<K, V> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Cache").finish_non_exhaustive()
    }
}
