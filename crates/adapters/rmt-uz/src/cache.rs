use std::{
    any::{Any, TypeId},
    collections::HashMap,
    sync::Arc,
    time::Duration,
};

use markirovka_core::Result;
use tokio::{sync::Mutex, time::Instant};

/// One run over a sheet loads things once, and a long-lived process still sees the operator's changes.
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
        let key = (TypeId::of::<T>(), name.to_owned());
        let mut known = self.0.lock().await;
        if let Some((loaded_at, value)) = known.get(&key)
            && loaded_at.elapsed() < FRESH_FOR
            && let Ok(value) = value.clone().downcast()
        {
            return Ok(value);
        }
        let value = Arc::new(load.await?);
        known.insert(key, (Instant::now(), value.clone()));
        Ok(value)
    }
}
