use std::{
    any::{Any, TypeId},
    collections::HashMap,
    sync::Arc,
    time::Duration,
};

use markirovka_core::Result;
use tokio::{sync::Mutex, time::Instant};

/// Long enough for one run over a sheet, and short enough for a process that never ends.
const FRESH_FOR: Duration = Duration::from_secs(10 * 60);

type Loaded = (Instant, Arc<dyn Any + Send + Sync>);

/// Reference data, by its type and name.
#[derive(Default)]
pub(crate) struct Cache(Mutex<HashMap<(TypeId, String), Loaded>>);

impl Cache {
    /// The lock is held while loading, so that tasks that want the same thing ask once.
    pub(crate) async fn get<T: Any + Send + Sync>(
        &self,
        name: &str,
        load: impl Future<Output = Result<T>>,
    ) -> Result<Arc<T>> {
        let (mut known, key) = (self.0.lock().await, (TypeId::of::<T>(), name.to_owned()));
        let fresh = known.get(&key).filter(|(at, _)| at.elapsed() < FRESH_FOR);
        if let Some(value) = fresh.and_then(|(_, value)| value.clone().downcast().ok()) {
            return Ok(value);
        }
        let value = Arc::new(load.await?);
        known.insert(key, (Instant::now(), value.clone()));
        Ok(value)
    }
}
